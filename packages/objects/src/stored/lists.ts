/**
 * The elements of an array or a channel, and how to read them without a lock. The head is one of:
 *
 *     bounds    [ end ][ start ], four bits each, in a small integer or as null: the elements are in the inline slots
 *     a store   [ start ][ end ][ version × 2 + being copied ][ extras ][ …spare… ][ elements ][ …spare… ]
 *     a patch   a store, with new bounds, and new values for some of its slots: see list-changes.ts
 *
 * A reader reads the head, the version, and then what it wants. That holds if both are the same afterwards.
 * `extras` is an object with the array's other properties, or null.
 */
import { FIRST_ELEMENT, FIRST_FIELD, HeapError, LENGTH, SLICE_MASK, SLICE_SLOTS } from '@slideheap/heap';
import { type Cells, slotOf } from './cells.js';
import { FIRST_INLINE, HEAD } from './types.js';
import { type Address, integerIn, isAddress, NULL, type StoredValue, smallInt, VACATED } from './values.js';

/** Words of a store. */
export const START = FIRST_ELEMENT;
export const END = FIRST_ELEMENT + 1;
export const VERSION = FIRST_ELEMENT + 2;
/** Indexes in a store. */
export const EXTRAS = 3;
export const FIRST_ITEM = 4;

/** Words of a patch. Its items take the place of the store's slots from `PATCH_FROM` on. */
export const PATCH_STORE = FIRST_FIELD;
export const PATCH_ITEMS = FIRST_FIELD + 1;
export const PATCH_FROM = FIRST_FIELD + 2;
export const PATCH_START = FIRST_FIELD + 3;
export const PATCH_END = FIRST_FIELD + 4;
export const PATCH_VACATED = FIRST_FIELD + 5;
export const PATCH_VACATED_END = FIRST_FIELD + 6;

const BOUND_BITS = 4;
const BOUND_MASK = (1 << BOUND_BITS) - 1;

export const MAX_LIST_LENGTH = 2 ** 28;
/** The most elements that `readRun` gives at once. */
export const LONGEST_RUN = SLICE_SLOTS;

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH)
    throw new HeapError(
      'ERR_OUT_OF_RANGE',
      `A shared array has at most ${MAX_LIST_LENGTH} elements, holes included, not ${length}. Use a Map for sparse data.`,
    );
}

/** The head of a list whose elements are in its inline slots from `start` to `end`. */
export function inlineBounds(start: number, end: number): StoredValue {
  return smallInt(start | (end << BOUND_BITS));
}

export function createLists(cells: Cells) {
  const { words, load, headOf, typeOf } = cells;
  const patchType = cells.typeNumber('patch');

  function isPatch(head: StoredValue): boolean {
    return isAddress(head) && typeOf(head) === patchType;
  }

  /** The position of the first element: among the inline slots, or in the store. */
  function startOf(head: StoredValue): number {
    if (!isAddress(head)) return head & BOUND_MASK;
    return typeOf(head) === patchType ? words[head + PATCH_START] : integerIn(load(head + START));
  }

  function endOf(head: StoredValue): number {
    if (!isAddress(head)) return (head >> BOUND_BITS) & BOUND_MASK;
    return typeOf(head) === patchType ? words[head + PATCH_END] : integerIn(load(head + END));
  }

  /** The word that holds the element at a position. */
  function wordOf(list: Address, head: StoredValue, position: number): number {
    if (!isAddress(head)) return list + FIRST_INLINE + position;
    return typeOf(head) === patchType ? wordInPatch(head, position) : slotOf(head, position);
  }

  function wordInPatch(patch: Address, position: number): number {
    const items = words[patch + PATCH_ITEMS] as Address;
    const item = position - words[patch + PATCH_FROM];
    const isPatched = item >= 0 && item < words[items + LENGTH];
    return isPatched ? slotOf(items, item) : slotOf(words[patch + PATCH_STORE] as Address, position);
  }

  /** Only a store has a version. In a patch, that word never changes. */
  function versionOf(head: StoredValue): number {
    return isAddress(head) ? load(head + VERSION) : 0;
  }

  /** The head comes first: the version changes once more before a patch gives the head back to its store. */
  function isUnchanged(list: Address, head: StoredValue, version: number): boolean {
    return headOf(list) === head && versionOf(head) === version;
  }

  function length(list: Address): number {
    for (;;) {
      const head = headOf(list);
      const version = versionOf(head);
      const start = startOf(head);
      const end = endOf(head);
      if (isUnchanged(list, head, version)) return end - start;
    }
  }

  /** The element, or `ABSENT` for a hole, or `VACATED` past the end. */
  function get(list: Address, index: number): StoredValue {
    for (;;) {
      const head = load(list + HEAD);
      if (!isAddress(head) || typeOf(head) === patchType) {
        const value = getWithoutStore(list, head, index);
        if (load(list + HEAD) === head) return value;
        continue;
      }
      // Written out, with no call that V8 might fail to inline.
      const version = load(head + VERSION);
      const position = integerIn(load(head + START)) + index;
      const value = position < integerIn(load(head + END)) ? load(slotOf(head, position)) : VACATED;
      if (load(list + HEAD) === head && load(head + VERSION) === version) return value;
    }
  }

  function getWithoutStore(list: Address, head: StoredValue, index: number): StoredValue {
    const position = startOf(head) + index;
    return position < endOf(head) ? load(wordOf(list, head, position)) : VACATED;
  }

  /** The element at a position of a store that no patch will change, or `VACATED` if that is outside its bounds. */
  function elementAt(store: Address, position: number): StoredValue {
    for (;;) {
      const version = versionOf(store);
      const value =
        position >= startOf(store) && position < endOf(store) ? load(slotOf(store, position)) : VACATED;
      if (versionOf(store) === version) return value;
    }
  }

  /** Copies to `run` at most `most` adjacent elements from `index` on, as they were at one moment. Returns their number. */
  function readRun(list: Address, index: number, most: number, run: Int32Array): number {
    // Each failure halves the run, so that a busy writer cannot keep a reader out.
    for (let limit = most; ; limit = (limit + 1) >> 1) {
      const head = headOf(list);
      const version = versionOf(head);
      const position = startOf(head) + index;
      const adjacent = isPatch(head) ? 1 : SLICE_SLOTS - (position & SLICE_MASK);
      const count = Math.max(0, Math.min(limit, adjacent, endOf(head) - position));
      const first = count === 0 ? 0 : wordOf(list, head, position);
      for (let i = 0; i < count; i++) run[i] = words[first + i];
      cells.fence();
      if (isUnchanged(list, head, version)) return count;
    }
  }

  /** The object that holds the array's other properties, or `NULL`. */
  function extrasIn(head: StoredValue): Address {
    if (!isAddress(head)) return NULL;
    return cells.get(isPatch(head) ? (words[head + PATCH_STORE] as Address) : head, EXTRAS) as Address;
  }

  /** A store whose `length` elements are null so far, with `lead` spare slots before them. A safepoint. */
  function create(length: number, capacity: number, lead = 0): Address {
    const store = cells.newStore(FIRST_ITEM + lead + capacity);
    words[store + START] = smallInt(FIRST_ITEM + lead);
    words[store + END] = smallInt(FIRST_ITEM + lead + length);
    words[store + VERSION] = smallInt(0);
    return store;
  }

  return { isPatch, startOf, endOf, wordOf, versionOf, length, get, elementAt, readRun, extrasIn, create };
}

export type Lists = ReturnType<typeof createLists>;
