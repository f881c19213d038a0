/**
 * The store of a Map, a Set, or an object with many keys: a hash table that keeps the order of insertion.
 *
 *     store    [ index ][ null ][ key ][ value ][ key ][ value ]…                                  slots
 *     index    [ capacity ][ used ][ deleted × 2 + deleting ][ victim ][ first ][ moves ][ pad ]
 *              [ ranks… ][ hashes… ][ buckets… ]
 *     bucket   [ the high bits of the hash ][ entry + 1 ], or 0
 *
 * There are two buckets for each entry of the capacity. A table that is large for its heap, or that finds no gap, has
 * its four lists in rows of pages, and its index ends before the ranks:
 *
 *     store    [ index ][ keys and values ][ ranks ][ hashes ][ buckets ]
 */
import { FIRST_ELEMENT } from '@slideheap/heap';
import { type Cells, slotOf } from './cells.js';
import type { Pages } from './pages.js';
import { type Address, NULL, type StoredValue } from './values.js';

/** Words of an index. */
export const CAPACITY = FIRST_ELEMENT;
export const USED = FIRST_ELEMENT + 1;
export const DELETED = FIRST_ELEMENT + 2;
export const VICTIM = FIRST_ELEMENT + 3;
/** No entry before this one is live, so a cache finds its oldest key at once. */
export const FIRST = FIRST_ELEMENT + 4;
/** Counts the beginnings and the ends of compactions, so it is odd during one: see table-compaction.ts. */
export const MOVES = FIRST_ELEMENT + 5;
export const RANKS = FIRST_ELEMENT + 7;
export const DELETING = 1;
/** Words of the index for each entry: up to the hashes, up to the buckets, and in all. */
export const TO_HASHES = 2;
const TO_BUCKETS = 3;
export const INDEX_WORDS = 5;

/** Indexes in a store. */
export const INDEX = 0;
export const FIRST_KEY = 2;
export const PAIR_ROW = 1;
export const RANK_ROW = 2;
export const HASH_ROW = 3;
export const BUCKET_ROW = 4;

export function createTableLayout(cells: Cells, pages: Pages) {
  const { words, floats, load } = cells;

  function indexOf(store: Address): Address {
    return words[store + FIRST_ELEMENT + INDEX] as Address;
  }

  function rowOf(store: Address, row: number): Address {
    return words[store + FIRST_ELEMENT + row] as Address;
  }

  function isPaged(store: Address): boolean {
    return words[store + FIRST_ELEMENT + PAIR_ROW] !== NULL;
  }

  /** The word of an entry's key. That of its value is the next. */
  function keyWord(store: Address, entry: number): number {
    return isPaged(store)
      ? pages.slotAt(rowOf(store, PAIR_ROW), entry * 2)
      : slotOf(store, FIRST_KEY + entry * 2);
  }

  /** The index of an entry's rank among the heap's doubles. */
  function rankPlace(store: Address, entry: number): number {
    return isPaged(store)
      ? pages.integerAt(rowOf(store, RANK_ROW), entry * 2) >> 1
      : ((indexOf(store) + RANKS) >> 1) + entry;
  }

  function hashWord(store: Address, entry: number): number {
    if (isPaged(store)) return pages.integerAt(rowOf(store, HASH_ROW), entry);
    const index = indexOf(store);
    return index + RANKS + words[index + CAPACITY] * TO_HASHES + entry;
  }

  /** The word of the first bucket, or 0 in a table of pages. */
  function bucketsOf(store: Address): number {
    const index = indexOf(store);
    return isPaged(store) ? 0 : index + RANKS + words[index + CAPACITY] * TO_BUCKETS;
  }

  /** `buckets` is what `bucketsOf` gave. */
  function bucketWord(store: Address, buckets: number, place: number): number {
    return buckets === 0 ? pages.integerAt(rowOf(store, BUCKET_ROW), place) : buckets + place;
  }

  /** Writes an entry's key, with a `half` of 0, or its value, with 1. */
  function setHalf(store: Address, entry: number, half: 0 | 1, value: StoredValue): void {
    if (isPaged(store)) pages.set(rowOf(store, PAIR_ROW), entry * 2 + half, value);
    else cells.set(store, FIRST_KEY + entry * 2 + half, value);
  }

  /** The number of entries, deleted ones included. */
  function used(store: Address): number {
    return store === NULL ? 0 : load(indexOf(store) + USED);
  }

  /** Read the key first: if the value is then still there, so was the key. */
  function keyAt(store: Address, entry: number): StoredValue {
    return load(keyWord(store, entry));
  }

  function valueAt(store: Address, entry: number): StoredValue {
    return load(keyWord(store, entry) + 1);
  }

  function rankAt(store: Address, entry: number): number {
    return floats[rankPlace(store, entry)];
  }

  return {
    indexOf,
    rowOf,
    isPaged,
    keyWord,
    rankPlace,
    hashWord,
    bucketsOf,
    bucketWord,
    setHalf,
    used,
    keyAt,
    valueAt,
    rankAt,
  };
}

export type TableLayout = ReturnType<typeof createTableLayout>;
