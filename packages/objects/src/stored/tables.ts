/**
 * The store of a Map, a Set, or an object with many keys: a hash table that keeps the order of insertion.
 *
 *     store    [ index ][ unused ][ key ][ value ][ key ][ value ]…                                  slots
 *     index    [ capacity ][ used ][ deleted × 2 + deleting ][ victim ][ first ][ ranks… ][ hashes… ][ buckets… ]
 *     bucket   [ the high bits of the hash ][ entry + 1 ], or 0
 *
 * Entries are only appended. An insertion takes effect when `used` grows, a deletion when the value becomes
 * `ABSENT`, and a rehash when the object gets its new store. An entry's rank says when it was inserted, so an
 * iterator finds its place again in any later store. An empty table has no store.
 */
import { FIRST_ELEMENT, HeapError } from '@slideheap/heap';
import { NUMBER_ARRAYS, type RawMutator } from '@slideheap/mutator';
import { type Cells, indexOfSlot, slotOf } from './cells.js';
import type { Key, Keys } from './keys.js';
import type { Prefetch } from './prefetch.js';
import { ABSENT, type Address, NULL, type StoredValue, UNKNOWN } from './values.js';

const CAPACITY = FIRST_ELEMENT;
const USED = FIRST_ELEMENT + 1;
const DELETED = FIRST_ELEMENT + 2;
const VICTIM = FIRST_ELEMENT + 3;
/** No entry before this one is live, so a cache finds its oldest key at once. */
const FIRST = FIRST_ELEMENT + 4;
const RANKS = FIRST_ELEMENT + 5;
const DELETING = 1;
/** Words of the index for each entry: up to the hashes, up to the buckets, and in all. */
const TO_HASHES = 2;
const TO_BUCKETS = 3;
const INDEX_WORDS = 5;

const FIRST_KEY = 2;
const LEAST_CAPACITY = 4;
const LONGEST_SKIP = 256;
/** A rehash polls once for this many entries. */
const REHASH_RUN = 256;
const MAX_ENTRIES = 2 ** 26;
/** A search from outside the heap may be in freed memory. One that is longer than this is rare enough to enter for. */
const PROBES_OUTSIDE = 24;

/** The values of a table with this many entries are unlikely to be in a cache. */
const MANY_ENTRIES = 4096;
/** An iterator fetches this many values at a time. A power of two. */
const LOOK_AHEAD = 8;

export const NOT_FOUND = 0;
const GAVE_UP = -1;

export function createTables(
  m: Pick<RawMutator, 'newArray' | 'safepoint'>,
  cells: Cells,
  { matches, encodeKey }: Keys,
  prefetch: Prefetch,
) {
  const { words, floats, load, commit, get, set, initialize, root, isInside, setHead } = cells;

  function storeOf(table: Address): Address {
    return cells.headOf(table) as Address;
  }

  function indexOf(store: Address): Address {
    return words[store + FIRST_ELEMENT] as Address;
  }

  /** The word of the key's value, which may have become `ABSENT` since. Outside the heap, it may give up. */
  function find(store: Address, key: Key, hash: number, prefetches = false): number {
    if (store === NULL) return NOT_FOUND;
    const index = indexOf(store);
    const capacity = words[index + CAPACITY];
    const used = load(index + USED);
    const mask = capacity * 2 - 1;
    const buckets = index + RANKS + capacity * TO_BUCKETS;
    for (let probe = 0; probe <= mask; probe++) {
      if (probe === PROBES_OUTSIDE && !isInside()) return GAVE_UP;
      const bucket = words[buckets + ((hash + probe) & mask)];
      if (bucket === 0) break;
      const entry = (bucket & mask) - 1;
      if (((bucket ^ hash) & ~mask) !== 0 || entry >= used) continue;
      const at = slotOf(store, FIRST_KEY + entry * 2);
      if (prefetches && used >= MANY_ENTRIES) {
        prefetch.cell(words[at] as StoredValue);
        prefetch.children(words[at + 1] as StoredValue);
      }
      if (matches(load(at), key) && load(at + 1) !== ABSENT) return at + 1;
    }
    return NOT_FOUND;
  }

  /** The key's value, or `ABSENT`. Outside the heap it may be `UNKNOWN`. */
  function lookUp(store: Address, key: Key, hash: number): StoredValue {
    const at = find(store, key, hash, true);
    return at > NOT_FOUND ? load(at) : at === NOT_FOUND ? ABSENT : UNKNOWN;
  }

  function size(store: Address): number {
    if (store === NULL) return 0;
    const index = indexOf(store);
    for (;;) {
      const deleted = load(index + DELETED);
      const used = load(index + USED);
      const isGone = deleted & DELETING && valueAt(store, load(index + VICTIM)) === ABSENT;
      if (load(index + DELETED) === deleted) return used - (deleted >> 1) - (isGone ? 1 : 0);
    }
  }

  /** The number of entries, deleted ones included. */
  function used(store: Address): number {
    return store === NULL ? 0 : load(indexOf(store) + USED);
  }

  /** Read the key first: if the value is then still there, so was the key. */
  function keyAt(store: Address, entry: number): StoredValue {
    return get(store, FIRST_KEY + entry * 2);
  }

  function valueAt(store: Address, entry: number): StoredValue {
    return get(store, FIRST_KEY + entry * 2 + 1);
  }

  function rankAt(store: Address, entry: number): number {
    return floats[((indexOf(store) + RANKS) >> 1) + entry];
  }

  /** For an iterator that has come to `entry`. */
  function prefetchFrom(store: Address, entry: number): void {
    if ((entry & (LOOK_AHEAD - 1)) !== 0 || entry < MANY_ENTRIES) return;
    const end = Math.min(entry + LOOK_AHEAD, used(store));
    for (let i = entry; i < end; i++)
      prefetch.cell(words[slotOf(store, FIRST_KEY + i * 2 + 1)] as StoredValue);
  }

  /** The first entry that ranks after `rank`. Unless the table was rehashed, that is `guess`. */
  function entryAfter(store: Address, rank: number, guess: number): number {
    let high = used(store);
    if (guess > 0 && guess <= high && rankAt(store, guess - 1) === rank) return guess;
    let low: number = high === 0 ? 0 : load(indexOf(store) + FIRST);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rankAt(store, middle) <= rank) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** An empty store with room for `entries`. A safepoint. */
  function create(entries: number): Address {
    if (entries > MAX_ENTRIES)
      throw new HeapError(
        'ERR_OUT_OF_RANGE',
        `A shared collection holds at most ${MAX_ENTRIES} keys. Split it.`,
      );
    const capacity = entries <= LEAST_CAPACITY ? LEAST_CAPACITY : 2 ** (32 - Math.clz32(entries - 1));
    const index = root(
      m.newArray(NUMBER_ARRAYS.int32, RANKS - FIRST_ELEMENT + capacity * INDEX_WORDS) as Address,
    );
    words[index + CAPACITY] = capacity;
    const store = cells.newStore(FIRST_KEY + capacity * 2);
    initialize(store, 0, index);
    cells.unroot();
    return store;
  }

  /** Adds a key that the store lacks. Returns `false` if there is no room. No safepoint. */
  function append(store: Address, key: StoredValue, hash: number, value: StoredValue, rank: number): boolean {
    const index = indexOf(store);
    const capacity = words[index + CAPACITY];
    const entry = words[index + USED];
    const mask = capacity * 2 - 1;
    const buckets = index + RANKS + capacity * TO_BUCKETS;
    // Writers that died may have left buckets behind, so even a free bucket is not certain.
    for (let probe = 0; entry < capacity && probe <= mask; probe++) {
      const at = buckets + ((hash + probe) & mask);
      if (words[at] !== 0 && !isLeftover(store, words[at], hash, mask)) continue;
      set(store, FIRST_KEY + entry * 2, key);
      set(store, FIRST_KEY + entry * 2 + 1, value);
      floats[((index + RANKS) >> 1) + entry] = rank;
      words[index + RANKS + capacity * TO_HASHES + entry] = hash;
      words[at] = (hash & ~mask) | (entry + 1);
      commit(index + USED, entry + 1);
      return true;
    }
    return false;
  }

  /** Adds a key that the table lacks. The caller holds the lock, and has rooted `value`, and `key` if that is an object. */
  function insert(table: Address, key: Key, hash: number, value: StoredValue, rank: number): void {
    const store = storeOf(table);
    const storedKey = root(encodeKey(key));
    if (store !== NULL && append(store, storedKey, hash, value, rank)) return;
    const present = size(store);
    const larger = rehash(store, Math.max(present + 1, Math.min(present + (present >> 1), MAX_ENTRIES)));
    append(larger, storedKey, hash, value, rank);
    setHead(table, larger);
  }

  /** Deletes a key, and tells whether it was there. The caller holds the lock. It needs no memory. */
  function remove(table: Address, key: Key, hash: number): boolean {
    const before = storeOf(table);
    if (find(before, key, hash) === NOT_FOUND) return false;
    const present = size(before);
    if (present === 1) {
      setHead(table, NULL);
      return true;
    }
    // Only at powers of two, so that a full heap is not collected in vain at every deletion.
    if ((present & (present - 1)) === 0 && present * 8 <= words[indexOf(before) + CAPACITY])
      cells.ifRoom(() => setHead(table, rehash(before, present * 2)));
    const store = storeOf(table);
    const index = indexOf(store);
    const at = find(store, key, hash);
    settleDeletion(store);
    commit(index + VICTIM, (indexOfSlot(store, at) - FIRST_KEY) >> 1);
    commit(index + DELETED, words[index + DELETED] | DELETING);
    cells.setAt(store, at, ABSENT);
    settleDeletion(store);
    // Each deletion does a bounded share of the way, and the last key is never deleted here.
    let first = words[index + FIRST];
    for (const end = first + LONGEST_SKIP; first < end && valueAt(store, first) === ABSENT; ) first++;
    commit(index + FIRST, first);
    return true;
  }

  /** Tells the bucket of an earlier life of the same key. Left there, each would lengthen every search for that key. */
  function isLeftover(store: Address, bucket: number, hash: number, mask: number): boolean {
    return ((bucket ^ hash) & ~mask) === 0 && valueAt(store, (bucket & mask) - 1) === ABSENT;
  }

  /** Counts the deletion in progress, if it has taken effect. It may be that of a writer that died. */
  function settleDeletion(store: Address): void {
    const index = indexOf(store);
    const deleted = words[index + DELETED];
    if (!(deleted & DELETING)) return;
    const victim = words[index + VICTIM];
    const isGone = valueAt(store, victim) === ABSENT;
    if (isGone) set(store, FIRST_KEY + victim * 2, ABSENT);
    commit(index + DELETED, isGone ? deleted + 1 : deleted - 1);
  }

  /** A copy without the deleted entries, which no other thread can reach yet. No safepoint follows the last poll. */
  function rehash(store: Address, entries: number): Address {
    const copy = root(create(entries));
    const count = used(store);
    for (let first = 0; first < count; first += REHASH_RUN) {
      m.safepoint();
      copyEntries(store, copy, first, Math.min(first + REHASH_RUN, count));
    }
    cells.unroot();
    return copy;
  }

  /** The buckets have a short loop of their own, in which the processor fetches many of them at once. */
  function copyEntries(store: Address, copy: Address, from: number, to: number): void {
    const [oldIndex, index] = [indexOf(store), indexOf(copy)];
    const capacity = words[index + CAPACITY];
    const oldHashes = oldIndex + RANKS + words[oldIndex + CAPACITY] * TO_HASHES;
    const hashes = index + RANKS + capacity * TO_HASHES;
    const start = words[index + USED];
    let end = start;
    for (let entry = from; entry < to; entry++) {
      const at = slotOf(store, FIRST_KEY + entry * 2);
      if (words[at + 1] === ABSENT) continue;
      initialize(copy, FIRST_KEY + end * 2, words[at] as StoredValue);
      initialize(copy, FIRST_KEY + end * 2 + 1, words[at + 1] as StoredValue);
      floats[((index + RANKS) >> 1) + end] = floats[((oldIndex + RANKS) >> 1) + entry];
      words[hashes + end++] = words[oldHashes + entry];
    }
    const mask = capacity * 2 - 1;
    const buckets = index + RANKS + capacity * TO_BUCKETS;
    for (let entry = start; entry < end; entry++) {
      const hash = words[hashes + entry];
      let place = hash & mask;
      while (words[buckets + place] !== 0) place = (place + 1) & mask;
      words[buckets + place] = (hash & ~mask) | (entry + 1);
    }
    words[index + USED] = end;
  }

  return {
    storeOf,
    find,
    lookUp,
    size,
    used,
    keyAt,
    valueAt,
    rankAt,
    prefetchFrom,
    entryAfter,
    create,
    append,
    insert,
    remove,
  };
}

export type Tables = ReturnType<typeof createTables>;
