/**
 * The elements of an array or a channel, and how to read them without a lock. The head is one of:
 *
 *     bounds    [ end ][ start ], four bits each, in a small integer or as null: the elements are in the inline slots
 *     a store   [ start ][ end ][ version ][ extras ][ …spare… ][ elements ][ …spare… ]
 *     in pages  [ start ][ end ][ version ][ extras ], and a row of pages. It never has to be
 *               replaced to grow, and its positions may be negative
 *     a patch   a store, with new bounds, and new values for some of its slots: see list-changes.ts
 *
 * A reader reads the head, the version, and then what it wants. That holds if both are the same afterwards.
 * `extras` is an object with the array's other properties, or null.
 */
import {
  FIRST_ELEMENT,
  FIRST_FIELD,
  HeapError,
  isHeapFull,
  LENGTH,
  SLICE_MASK,
  SLICE_SLOTS,
} from '@slideheap/heap';
import type { Value } from '@slideheap/mutator';
import { type Cells, slotOf } from './cells.js';
import { PAGE, type Pages } from './pages.js';
import { FIRST_INLINE, HEAD, TYPES } from './types.js';
import { type Address, integerIn, isAddress, NULL, type StoredValue, smallInt, VACATED } from './values.js';

/** Words of a store. */
const ROW = FIRST_FIELD;
export const START = FIRST_ELEMENT;
export const END = FIRST_ELEMENT + 1;
export const VERSION = FIRST_ELEMENT + 2;
/** Indexes in a store. */
export const EXTRAS = 3;
export const FIRST_ITEM = 4;

/** Words of a patch. Its items, a list's store of their own, take the place of the store's slots from `PATCH_FROM` on. */
export const PATCH_STORE = FIRST_FIELD;
export const PATCH_ITEMS = FIRST_FIELD + 1;
export const PATCH_FROM = FIRST_FIELD + 2;
export const PATCH_START = FIRST_FIELD + 3;
export const PATCH_END = FIRST_FIELD + 4;
export const PATCH_VACATED = FIRST_FIELD + 5;
export const PATCH_VACATED_END = FIRST_FIELD + 6;

/** Positions are small integers. A list in pages that has wandered this far, as a queue does, is copied. */
const MOST_POSITION = 2 ** 29 - 1;
/** A store with fewer slots than this is never in pages. */
const PAGED_STORE = 32;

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

/** A hole takes as much room as an element. Beyond this many, holes must be in proportion to the elements. */
const FREE_HOLES = 2 ** 22;
const HOLES_FOR_AN_ELEMENT = 8;

/** Refuses a step that would make `holes` holes beside so many elements. */
export function checkHoles(holes: number, elements: number): void {
  if (holes > FREE_HOLES && holes > elements * HOLES_FOR_AN_ELEMENT)
    throw new HeapError(
      'ERR_OUT_OF_RANGE',
      `This array would have ${holes} holes beside ${elements} elements, and each hole takes room in the heap. Use a Map for sparse data, or fill the array.`,
    );
}

/** The head of a list whose elements are in its inline slots from `start` to `end`. */
export function inlineBounds(start: number, end: number): StoredValue {
  return smallInt(start | (end << BOUND_BITS));
}

export function createLists(cells: Cells, pages: Pages) {
  const { words, load, headOf, typeOf, storeType } = cells;
  const patchType = cells.typeNumber('patch');

  function isPatch(head: StoredValue): boolean {
    return isAddress(head) && typeOf(head) === patchType;
  }

  function isPaged(store: Address): boolean {
    return typeOf(store) !== storeType;
  }

  function rowOf(store: Address): Address {
    return words[store + ROW] as Address;
  }

  function wordInStore(store: Address, position: number): number {
    return isPaged(store) ? pages.slotAt(rowOf(store), position) : slotOf(store, position);
  }

  function put(store: Address, position: number, value: StoredValue): void {
    if (isPaged(store)) pages.set(rowOf(store), position, value);
    else cells.set(store, position, value);
  }

  /** Like `put`, for a store that no other thread can reach yet. */
  function initialize(store: Address, position: number, value: StoredValue): void {
    if (isPaged(store)) pages.set(rowOf(store), position, value);
    else cells.initialize(store, position, value);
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
    return typeOf(head) === patchType ? wordInPatch(head, position) : wordInStore(head, position);
  }

  function wordInPatch(patch: Address, position: number): number {
    const items = words[patch + PATCH_ITEMS] as Address;
    const item = FIRST_ITEM + position - words[patch + PATCH_FROM];
    const isPatched = item >= FIRST_ITEM && item < integerIn(words[items + END] as StoredValue);
    return isPatched
      ? wordInStore(items, item)
      : wordInStore(words[patch + PATCH_STORE] as Address, position);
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
      if (!isAddress(head) || typeOf(head) !== storeType) {
        const before = versionOf(head);
        const value = getFromAnyHead(list, head, index);
        if (isUnchanged(list, head, before)) return value;
        continue;
      }
      // Written out, with no call that V8 might fail to inline.
      const version = load(head + VERSION);
      const position = integerIn(load(head + START)) + index;
      const value = position < integerIn(load(head + END)) ? load(slotOf(head, position)) : VACATED;
      if (load(list + HEAD) === head && load(head + VERSION) === version) return value;
    }
  }

  function getFromAnyHead(list: Address, head: StoredValue, index: number): StoredValue {
    const position = startOf(head) + index;
    return position < endOf(head) ? load(wordOf(list, head, position)) : VACATED;
  }

  function adjacentAt(head: StoredValue, position: number): number {
    if (!isAddress(head) || !isPaged(head)) return SLICE_SLOTS - (position & SLICE_MASK);
    return isPatch(head) ? 1 : pages.adjacentAt(rowOf(head), position);
  }

  /** Copies to `run` at most `most` adjacent elements from `index` on, as they were at one moment. Returns their number. */
  function readRun(list: Address, index: number, most: number, run: Int32Array): number {
    // Each failure halves the run, so that a busy writer cannot keep a reader out.
    for (let limit = most; ; limit = (limit + 1) >> 1) {
      const head = headOf(list);
      const version = versionOf(head);
      const position = startOf(head) + index;
      const count = Math.max(0, Math.min(limit, adjacentAt(head, position), endOf(head) - position));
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

  /**
   * A store whose `length` elements are null so far, with `lead` spare slots before them. One in pages is sure to have
   * only `coming` spare slots: after the elements, or before them if that is negative. A safepoint.
   */
  function create(length: number, capacity: number, lead = 0, coming = 0): Address {
    const slots = FIRST_ITEM + lead + capacity;
    const needed = length + Math.abs(coming);
    const whole =
      slots < PAGED_STORE ? cells.newStore(slots) : pages.whole(slots, needed, cells.newStore, slots);
    const store = whole || createPaged(FIRST_ITEM + lead + Math.min(coming, 0), needed);
    words[store + START] = smallInt(FIRST_ITEM + lead);
    words[store + END] = smallInt(FIRST_ITEM + lead + length);
    words[store + VERSION] = smallInt(0);
    return store;
  }

  function createPaged(first: number, count: number): Address {
    const row = cells.root(pages.create());
    pages.provide(row, first, count, 'slots');
    cells.unroot();
    return TYPES.pagedList.new(cells.mutator, { row: row as number as Value }) as number as Address;
  }

  /**
   * Tells whether a store has the positions from `start` to `end`, which overlap or touch its elements. One in pages is
   * given those that it lacks. A safepoint.
   */
  function makeRoom(store: Address, start: number, end: number): boolean {
    if (!isPaged(store)) return start >= FIRST_ITEM && end <= words[store + LENGTH];
    if (start < -MOST_POSITION || end > MOST_POSITION) return false;
    const [first, last] = [startOf(store), endOf(store)];
    try {
      if (start < first) pages.provide(rowOf(store), first - 1, start - first, 'slots');
      if (end > last) pages.provide(rowOf(store), last, end - last, 'slots');
    } catch (error) {
      if (isHeapFull(error)) trim(store);
      throw error;
    }
    return true;
  }

  /** Drops the pages that a store does not need, but for one at each end. Readers must know that its bounds have changed. */
  function trim(store: Address): void {
    if (!isPaged(store)) return;
    pages.dropFrom(rowOf(store), endOf(store) + 2 * PAGE, 1);
    pages.dropFrom(rowOf(store), startOf(store) - 2 * PAGE, -1);
  }

  /** The positions that a store has slots for. It must have been trimmed. */
  function extentOf(store: Address): [first: number, end: number] {
    if (!isPaged(store)) return [FIRST_ITEM, words[store + LENGTH]];
    return [
      pages.endFrom(rowOf(store), startOf(store) - 1, -1),
      pages.endFrom(rowOf(store), endOf(store), 1),
    ];
  }

  return {
    isPaged,
    wordInStore,
    put,
    initialize,
    makeRoom,
    trim,
    extentOf,
    isPatch,
    startOf,
    endOf,
    wordOf,
    length,
    get,
    readRun,
    extrasIn,
    create,
  };
}

export type Lists = ReturnType<typeof createLists>;
