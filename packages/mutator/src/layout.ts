/** What a thread knows of the types and globals that it has declared, whatever heap they are used in. */
import { describe, HeapError } from '@slideheap/heap';

type LayoutKind = 'struct' | 'slots' | 'int32' | 'float64' | 'uint8' | 'text' | 'forward' | 'global';

export interface FieldLayout {
  readonly name: string;
  readonly kind: FieldStorage;
  readonly offset: number;
  /** The name of the type that a slot refers to, or `'any'`. */
  readonly target: string;
}

export interface Layout {
  /** Its place in this thread's table. */
  readonly index: number;
  readonly kind: LayoutKind;
  readonly name: string;
  /** Threads that use one name must agree on this text. */
  readonly definition: string;
  /** No object of this type can be on a cycle. */
  readonly acyclic: boolean;
  /** A struct's fields in address order, so slots first. */
  readonly fields: readonly FieldLayout[];
  /** A struct's size in words. */
  readonly size: number;
  /** What the elements of a reference array, or a global, refer to. */
  readonly target: string;
}

/**
 * A field, as the user holds it. Only a debug heap looks past the offset.
 *
 *     27           12 11       9 8       0
 *     [ layout index ][ storage ][ offset ]
 */
export const OFFSET_MASK = 0x1ff;
const STORAGE_SHIFT = 9;
const LAYOUT_SHIFT = 12;
export const MAX_LAYOUTS = 1 << 16;

export const FIELD_STORAGE = ['slot', 'int32', 'lock', 'float64'] as const;
export type FieldStorage = (typeof FIELD_STORAGE)[number];

export const LAYOUT = Symbol.for('slideheap.layout');
export interface Declared {
  readonly [LAYOUT]: Layout;
}

interface LayoutTable {
  readonly list: Layout[];
  readonly byKey: Map<string, Layout>;
}

/** One table for each thread, even if two copies of the library are loaded: fields hold its indexes. */
const TABLE = Symbol.for('slideheap.layouts');
const host = globalThis as { [TABLE]?: LayoutTable };
host[TABLE] ??= { list: [], byKey: new Map() };
const table = host[TABLE];

export function internLayout(parts: Pick<Layout, 'kind' | 'name'> & Partial<Layout>): Layout {
  const { kind, name, definition = kind, acyclic = false, fields = [], size = 0, target = 'any' } = parts;
  const key = JSON.stringify([kind, name, definition, acyclic]);
  let layout = table.byKey.get(key);
  if (!layout) {
    const index = table.list.length;
    if (index === MAX_LAYOUTS)
      throw new HeapError('ERR_TOO_MANY_TYPES', `A thread can declare ${MAX_LAYOUTS} types and globals.`);
    layout = { index, kind, name, definition, acyclic, fields, size, target };
    table.list.push(layout);
    table.byKey.set(key, layout);
  }
  return layout;
}

export function encodeField(layout: Layout, { kind, offset }: FieldLayout): number {
  return (layout.index << LAYOUT_SHIFT) | (FIELD_STORAGE.indexOf(kind) << STORAGE_SHIFT) | offset;
}

export function decodeField(code: unknown): { layout: Layout; field: FieldLayout } {
  const layout = typeof code === 'number' ? table.list[code >> LAYOUT_SHIFT] : undefined;
  const field = layout?.fields.find((candidate) => encodeField(layout, candidate) === code);
  if (layout && field) return { layout, field };
  throw new HeapError(
    'ERR_INVALID_ARGUMENT',
    `Expected a field of a struct, such as Order.id, not ${describe(code)}.`,
  );
}

export function layoutOf(declared: unknown): Layout | undefined {
  return (declared as Partial<Declared> | null | undefined)?.[LAYOUT];
}

export const ANY_ARRAY = internLayout({ kind: 'slots', name: 'any[]' });
export const TEXT = internLayout({ kind: 'text', name: 'Text', acyclic: true });
export const NUMBER_ARRAYS = {
  int32: internLayout({ kind: 'int32', name: 'int32[]', acyclic: true }),
  float64: internLayout({ kind: 'float64', name: 'float64[]', acyclic: true }),
  uint8: internLayout({ kind: 'uint8', name: 'uint8[]', acyclic: true }),
};
