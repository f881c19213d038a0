/** The functions with which a user declares types and globals. */
import { describe, FIRST_FIELD, invalid, SLICE_SLOTS } from '@slideheap/heap';
import type {
  ArrayType,
  Content,
  ElementKind,
  FieldKind,
  Global,
  Struct,
  TextType,
  Type,
  Value,
} from './api.js';
import type { Builder } from './builder.js';
import { createConstructor } from './constructors.js';
import {
  ANY_ARRAY,
  encodeField,
  FIELD_STORAGE,
  type FieldLayout,
  type FieldStorage,
  internLayout,
  LAYOUT,
  type Layout,
  layoutOf,
  NUMBER_ARRAYS,
  TEXT,
} from './layout.js';

/** A struct is logged as one, so it is no larger than a slice. */
export const MAX_FIELDS = SLICE_SLOTS;
const MAX_NAME_LENGTH = 200;
const RESERVED_TYPE_NAME = /^(any|int32|float64|uint8|lock|Text)$|\[\]$/;
const RESERVED_FIELD_NAMES = ['new', '__proto__'];

function checkName(name: unknown, of: string): void {
  if (typeof name !== 'string' || name.length === 0 || name.length > MAX_NAME_LENGTH)
    throw invalid(
      `The name of ${of} is a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}.`,
    );
}

function checkStructName(name: string): void {
  checkName(name, 'a struct');
  if (RESERVED_TYPE_NAME.test(name))
    throw invalid(`${describe(name)} names a built-in type. Choose another name.`);
}

/** A type is acyclic if its slots name only acyclic types, which were all declared before it. */
function targetOf(kind: unknown, where: string, others: string): Pick<Layout, 'name' | 'acyclic'> {
  const layout = layoutOf(kind);
  if (layout && layout.kind !== 'global') return layout;
  if (kind === 'any') return { name: 'any', acyclic: false };
  throw invalid(`${where} must be ${others}'any', a declared type or ref('Name'), not ${describe(kind)}.`);
}

/** A struct's layout alone, for a caller that needs no constructor. */
export function layOutStruct(name: string, declared: [string, unknown][]): Layout {
  let acyclic = true;
  const unplaced = declared.map(([field, kind]): Omit<FieldLayout, 'offset'> => {
    checkName(field, `a field of ${describe(name)}`);
    if (RESERVED_FIELD_NAMES.includes(field)) throw invalid(`A field cannot be named ${describe(field)}.`);
    if (kind === 'int32' || kind === 'float64' || kind === 'lock') return { name: field, kind, target: kind };
    const target = targetOf(
      kind,
      `Field ${describe(field)} of ${describe(name)}`,
      "'int32', 'float64', 'lock', ",
    );
    acyclic &&= target.acyclic;
    return { name: field, kind: 'slot', target: target.name };
  });
  let size = FIRST_FIELD;
  const place = (storage: FieldStorage): FieldLayout[] =>
    unplaced
      .filter(({ kind }) => kind === storage)
      .map((field) => {
        const offset = storage === 'float64' ? size + (size & 1) : size;
        size = offset + (storage === 'float64' ? 2 : 1);
        return { ...field, offset };
      });
  const fields = FIELD_STORAGE.flatMap(place);
  const definition = `{${fields.map((field) => `${JSON.stringify(field.name)}: ${JSON.stringify(field.target)}`).join(', ')}}`;
  return internLayout({ kind: 'struct', name, definition, acyclic, fields, size });
}

/** Declares a struct. Threads that declare the same name, with the same fields in the same order, share the type. */
export function struct<const Name extends string, const Fields extends Record<string, FieldKind>>(
  name: Name,
  fields: Fields,
): Struct<Name, Fields> {
  checkStructName(name);
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw invalid(
      `The fields of ${describe(name)} are an object such as { id: 'int32' }, not ${describe(fields)}.`,
    );
  const declared = Object.entries(fields);
  if (declared.length > MAX_FIELDS)
    throw invalid(
      `${describe(name)} has ${declared.length} fields, and the limit is ${MAX_FIELDS}. Use an array.`,
    );
  const layout = layOutStruct(name, declared);
  const members = layout.fields.map((field) => [field.name, encodeField(layout, field)]);
  return Object.freeze(
    Object.fromEntries([[LAYOUT, layout], ['new', createConstructor(layout)], ...members]),
  );
}

/** Names a struct that is not declared yet, as a list's node must name itself. */
export function ref<const Name extends string>(name: Name): Type<Name> {
  checkStructName(name);
  return Object.freeze({ [LAYOUT]: internLayout({ kind: 'forward', name }) }) as unknown as Type<Name>;
}

function layOutArray(element: ElementKind): Layout {
  if (element === 'any') return ANY_ARRAY;
  if (element === 'int32' || element === 'float64' || element === 'uint8') return NUMBER_ARRAYS[element];
  const { name, acyclic } = targetOf(element, 'An element', "'int32', 'float64', 'uint8', ");
  return internLayout({ kind: 'slots', name: `${name}[]`, acyclic, target: name });
}

/** Declares the type of fixed-length arrays of `element`. */
export function arrayOf<const Element extends ElementKind>(element: Element): ArrayType<Content<Element>> {
  const layout = layOutArray(element);
  const create = (m: Builder, length: number): number => m.newArray(layout, length);
  return Object.freeze({ [LAYOUT]: layout, new: create }) as unknown as ArrayType<Content<Element>>;
}

/** The type of immutable strings. */
export const Text = Object.freeze({
  [LAYOUT]: TEXT,
  new: (m: Builder, text: string): number => m.newText(text),
}) as unknown as TextType;

/** Declares a global. Threads that declare the same name share the slot, which starts as `NULL`. */
export function globalSlot<const Kind extends Type | 'any'>(
  name: string,
  kind: Kind,
): Global<Extract<Content<Kind>, Value>> {
  checkName(name, 'a global');
  const target = targetOf(kind, `Global ${describe(name)}`, '').name;
  const layout = internLayout({
    kind: 'global',
    name,
    definition: `a global of ${JSON.stringify(target)}`,
    target,
  });
  return Object.freeze({ [LAYOUT]: layout }) as unknown as Global<Extract<Content<Kind>, Value>>;
}
