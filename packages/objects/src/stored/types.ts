/**
 * The cells in which JavaScript's values lie. Each starts with the heap's two words of header.
 *
 *     other numbers, BigInts, strings   a box. Only a number's can change. A string may be in pieces
 *     constants                         see packed-cells.ts
 *     Uint8Array                        a raw uint8[], or a row of pages
 *     other binary values               a range of a uint8[]: see binaries.ts
 *     boxed primitives, RegExps         [ the primitive, or the literal as a string ]
 *     objects, arrays                   [ head ][ inline slots… ][ lock ]
 *     instances of classes, Errors      [ head ][ inline slots… ][ lock ][ class ]
 *     Maps, Sets, channels              [ head ][ lock ][ … ]
 *     of a subclass of Array            [ head ][ lock ][ class ]
 *     of a subclass of Map or Set       [ head ][ an object with its properties ][ lock ][ class ][ … ]
 *     of a class with `encode`          [ what `encode` gave ][ unused ][ class ]
 *     dates, mutexes, conditions        [ unused ][ lock ][ … ]
 *
 * A container's address never changes. Its head says where its contents are: in its inline slots, as they were copied
 * in, or in a store, which is replaced as it grows. Contents that have left the inline slots never return to them.
 *
 * Writers hold the lock. Each of their operations takes effect in one write of one word, so readers need no lock,
 * and a writer that dies leaves either the old contents or the new.
 */
import { FIRST_FIELD } from '@slideheap/heap';
import { arrayOf, type Layout, layOutStruct, struct, Text } from '@slideheap/mutator';

export const HEAD = FIRST_FIELD;
export const FIRST_INLINE = FIRST_FIELD + 1;
/** The lock of an object that has no inline slots. */
export const LOCK = FIRST_INLINE;
/** A date's time: a double. */
export const TIME = LOCK + 1;
/** The object that holds the properties of an instance of a subclass of Map or Set. It never changes. */
export const PROPERTIES = FIRST_INLINE;
/** A channel's words. A condition has the first, and then `BROADCASTS`. A claim has two words: see claims.ts. */
export const EVENTS = LOCK + 1;
export const CAPACITY = LOCK + 2;
export const IS_CLOSED = LOCK + 3;
export const SENDERS_CLAIM = LOCK + 4;
export const RECEIVERS_CLAIM = LOCK + 6;
export const BROADCASTS = LOCK + 2;
export const MUTEX_CLAIM = LOCK + 1;

/** The lock is an `int32`, because a field of kind `lock` would come after the others. */
const container = { head: 'any', lock: 'int32' } as const;
/** `insertions` counts the keys that were ever added. */
const table = { ...container, insertions: 'float64' } as const;
const headless = { unused: 'int32', lock: 'int32' } as const;

const bytes = arrayOf('uint8');
const buffer = struct('slideheap.ArrayBuffer', { bytes, maxLength: 'float64' });

export const TYPES = {
  string: Text,
  number: struct('slideheap.Number', { value: 'float64' }),
  bigint: struct('slideheap.BigInt', { hex: 'any' }),
  shape: struct('slideheap.Shape', { keys: Text, thread: 'int32', serial: 'float64' }),
  patch: struct('slideheap.Patch', {
    store: 'any',
    items: 'any',
    from: 'int32',
    start: 'int32',
    end: 'int32',
    vacated: 'int32',
    vacatedEnd: 'int32',
  }),
  piece: struct('slideheap.Piece', { next: 'any', size: 'int32' }),
  /** The same words as a list's store in one piece has, with its row in the place of the length. */
  pagedList: struct('slideheap.PagedList', {
    row: 'any',
    start: 'any',
    end: 'any',
    version: 'any',
    extras: 'any',
  }),
  map: struct('slideheap.Map', table),
  set: struct('slideheap.Set', table),
  date: struct('slideheap.Date', { ...headless, time: 'float64' }),
  boxed: struct('slideheap.Boxed', { head: 'any' }),
  regexp: struct('slideheap.RegExp', { head: 'any' }),
  encoded: struct('slideheap.Encoded', { head: 'any', unused: 'int32', class: 'int32' }),
  constant: struct('slideheap.Constant', {
    head: 'any',
    weight: 'int32',
    thread: 'int32',
    serial: 'float64',
  }),
  bytes,
  buffer,
  view: struct('slideheap.View', { bytes, buffer, type: 'int32', offset: 'int32', length: 'int32' }),
  pagedBytes: struct('slideheap.PagedBytes', { row: 'any', isBuffer: 'int32', length: 'int32' }),
  mutex: struct('slideheap.Mutex', { ...headless, since: 'int32', until: 'int32' }),
  condition: struct('slideheap.Condition', { ...headless, events: 'int32', broadcasts: 'int32' }),
  channel: struct('slideheap.Channel', {
    ...container,
    events: 'int32',
    capacity: 'int32',
    isClosed: 'int32',
    senderSince: 'int32',
    senderUntil: 'int32',
    receiverSince: 'int32',
    receiverUntil: 'int32',
  }),
};

const tableOfClass = {
  head: 'any',
  properties: 'any',
  lock: 'int32',
  class: 'int32',
  insertions: 'float64',
} as const;

/** The instances of subclasses. Each is of the same kind as the instances of its parent. */
export const SUBCLASS_TYPES = {
  array: struct('slideheap.ArrayOfClass', { ...container, class: 'int32' }),
  map: struct('slideheap.MapOfClass', tableOfClass),
  set: struct('slideheap.SetOfClass', tableOfClass),
};

export interface InlineType {
  readonly layout: Layout;
  /** Its number of inline slots. */
  readonly capacity: number;
}

function slotsOf(capacity: number): [string, string][] {
  return Array.from({ length: capacity }, (_, i) => [`v${i}`, 'any']);
}

function inlineTypes(
  name: string,
  capacities: readonly number[],
  ...more: [string, string][]
): readonly InlineType[] {
  return capacities.map((capacity) => {
    const layout = layOutStruct(`slideheap.${name}${capacity}`, [
      ['head', 'any'],
      ...slotsOf(capacity),
      ['lock', 'int32'],
      ...more,
    ]);
    return { layout, capacity };
  });
}

/** Each fills a cell of one of the heap's sizes. */
export const INLINE_TYPES = {
  object: inlineTypes('Object', [0, 2, 4, 6, 8, 10, 12, 16, 20, 24, 28, 36]),
  array: inlineTypes('Array', [0, 2, 4, 6, 8, 12]),
  instance: inlineTypes('Instance', [1, 3, 5, 7, 11, 19, 35], ['class', 'int32']),
};

/** A packed constant has one slot for each of its shapes. */
export const PACKED_TYPES: readonly InlineType[] = [2, 4, 8].map((capacity) => ({
  layout: layOutStruct(`slideheap.Packed${capacity}`, slotsOf(capacity)),
  capacity,
}));

/** `'raw'` is any type that a user has declared. */
export type Kind = keyof typeof TYPES | keyof typeof INLINE_TYPES | 'packed' | 'raw';
/** The kinds that have an identity, and so a handle. */
export type ObjectKind = Exclude<
  Kind,
  | 'string'
  | 'number'
  | 'bigint'
  | 'shape'
  | 'patch'
  | 'piece'
  | 'pagedList'
  | 'pagedBytes'
  | 'encoded'
  | 'constant'
  | 'packed'
>;
