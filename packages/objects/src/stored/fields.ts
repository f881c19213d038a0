/**
 * Classes with fields. Their instances are raw structs, whose definition in the heap's table of types has the whole
 * declaration, so that a thread without the class can read them, and one with another declaration is refused.
 */
import { describe, HeapError, type Named } from '@slideheap/heap';
import { internLayout, type Layout, layOutStruct } from '@slideheap/mutator';
import { jsonOfTexts, type StoredClass } from './classes.js';

export const FIELD_TYPES = ['int32', 'float64', 'any'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export interface Field {
  readonly key: string;
  readonly holds: FieldType;
  /** Its word, from the start of the instance. */
  readonly at: number;
}

export interface Declaration {
  readonly type: StoredClass;
  /** In the order in which they were declared. */
  readonly fields: readonly Field[];
  readonly keys: readonly string[];
  readonly layout: Layout;
}

const PREFIX = 'slideheap.fields ';

export function declareFields(type: StoredClass, declared: [string, FieldType][]): Declaration {
  const struct = layOutStruct(type.name, declared);
  const texts = declared.map(([key, holds]) => `${JSON.stringify(key)}: "${holds}"`).join(', ');
  const definition = `[{${texts}}, ${jsonOfTexts(type.members)}]`;
  const offsets = new Map(struct.fields.map(({ name, offset }) => [name, offset]));
  return {
    type,
    fields: declared.map(([key, holds]) => ({ key, holds, at: offsets.get(key) as number })),
    keys: declared.map(([key]) => key),
    layout: internLayout({ ...struct, name: PREFIX + type.name, definition }),
  };
}

/** The declaration that a type of the heap stands for, if it is a class with fields. */
export function declarationIn({ name, definition }: Named): Declaration | undefined {
  if (!name.startsWith(PREFIX)) return undefined;
  const [fields, members] = JSON.parse(definition);
  return declareFields({ name: name.slice(PREFIX.length), base: 'Object', members }, Object.entries(fields));
}

export function fitsField(value: unknown, holds: string): boolean {
  return holds === 'int32'
    ? typeof value === 'number' && (value | 0) === value
    : holds !== 'float64' || typeof value === 'number';
}

export function misfit(place: string, holds: string, value: unknown): HeapError {
  const wayOut =
    holds === 'int32' ? " Round it to a 32-bit integer, or declare it as 'float64' or 'any'." : '';
  return new HeapError(
    'ERR_TYPE_MISMATCH',
    `${place} holds ${describe(holds)}, not ${describe(value)}.${wayOut}`,
  );
}
