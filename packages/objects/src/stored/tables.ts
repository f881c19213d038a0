/**
 * The searches and changes of a hash table, whose store table-layout.ts describes.
 *
 * Entries are only appended. An insertion takes effect when `used` grows, a deletion when the value becomes
 * `ABSENT`, and a rehash when the object gets its new store. An entry's rank says when it was inserted, so an
 * iterator finds its place again in any later store. An empty table has no store.
 */
import type { RawMutator } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Key, Keys } from './keys.js';
import type { Pages } from './pages.js';
import type { Prefetch } from './prefetch.js';
import { CAPACITY, createTableLayout, DELETED, DELETING, FIRST, USED, VICTIM } from './table-layout.js';
import { createTableStores, MAX_ENTRIES } from './table-stores.js';
import { ABSENT, type Address, NULL, type StoredValue, UNKNOWN } from './values.js';

const LONGEST_SKIP = 256;
/** A search from outside the heap may be in freed memory. One that is longer than this is rare enough to enter for. */
const PROBES_OUTSIDE = 24;

/** The values of a table with this many entries are unlikely to be in a cache. */
const MANY_ENTRIES = 4096;
/** An iterator fetches this many values at a time. A power of two. */
const LOOK_AHEAD = 8;

/** A table of pages that finds no room for more buckets goes on until it has this many entries for each of its capacity. */
const MOST_CROWDING = 7 / 4;
/** It is copied without its deleted entries, if there is room, once they are this share. It looks so often in each doubling. */
const MOST_DELETED = 1 / 4;
const LOOKS = 8;

const NOT_FOUND = -1;
const GAVE_UP = -2;

export function createTables(
  m: Pick<RawMutator, 'newArray' | 'safepoint'>,
  cells: Cells,
  { matches, encodeKey }: Keys,
  pages: Pages,
  prefetch: Prefetch,
) {
  const { words, load, commit, root, isInside, setHead } = cells;
  const layout = createTableLayout(cells, pages);
  const { indexOf, isPaged, keyWord, bucketsOf, bucketWord, setHalf, used, keyAt, valueAt, rankAt } = layout;
  const { create, provide, append, rehash, widen } = createTableStores(m, cells, pages, layout);

  function storeOf(table: Address): Address {
    return cells.headOf(table) as Address;
  }

  /** The key's entry, whose value may have become `ABSENT` since. Outside the heap, it may give up. */
  function find(store: Address, key: Key, hash: number, prefetches = false): number {
    if (store === NULL) return NOT_FOUND;
    const index = indexOf(store);
    const used = load(index + USED);
    const mask = words[index + CAPACITY] * 2 - 1;
    const buckets = bucketsOf(store);
    for (let probe = 0; probe <= mask; probe++) {
      if (probe === PROBES_OUTSIDE && !isInside()) return GAVE_UP;
      const bucket = words[bucketWord(store, buckets, (hash + probe) & mask)];
      if (bucket === 0) break;
      const entry = (bucket & mask) - 1;
      if (((bucket ^ hash) & ~mask) !== 0 || entry >= used) continue;
      const at = keyWord(store, entry);
      if (prefetches && used >= MANY_ENTRIES) {
        prefetch.cell(words[at] as StoredValue);
        prefetch.children(words[at + 1] as StoredValue);
      }
      if (matches(load(at), key) && load(at + 1) !== ABSENT) return entry;
    }
    return NOT_FOUND;
  }

  /** The key's value, or `ABSENT`. Outside the heap it may be `UNKNOWN`. */
  function lookUp(store: Address, key: Key, hash: number): StoredValue {
    const entry = find(store, key, hash, true);
    return entry >= 0 ? valueAt(store, entry) : entry === NOT_FOUND ? ABSENT : UNKNOWN;
  }

  /** Writes over the key's value, and tells whether there was one. The caller holds the lock. */
  function replace(store: Address, key: Key, hash: number, value: StoredValue): boolean {
    const entry = find(store, key, hash);
    if (entry !== NOT_FOUND) setHalf(store, entry, 1, value);
    return entry !== NOT_FOUND;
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

  /** For an iterator that has come to `entry`. */
  function prefetchFrom(store: Address, entry: number): void {
    if ((entry & (LOOK_AHEAD - 1)) !== 0 || entry < MANY_ENTRIES) return;
    const end = Math.min(entry + LOOK_AHEAD, used(store));
    for (let i = entry; i < end; i++) prefetch.cell(words[keyWord(store, i) + 1] as StoredValue);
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

  /** Adds a key that the table lacks. The caller holds the lock, and has rooted `value`, and `key` if that is an object. */
  function insert(table: Address, key: Key, hash: number, value: StoredValue, rank: number): void {
    const storedKey = root(encodeKey(key));
    const hasRoom = storeOf(table) !== NULL && (!isPaged(storeOf(table)) || makeRoomInPages(table));
    const store = storeOf(table);
    if (hasRoom && append(store, storedKey, hash, value, rank)) return;
    const present = size(store);
    const larger = rehash(
      store,
      present,
      Math.max(present + 1, Math.min(present + (present >> 1), MAX_ENTRIES)),
    );
    append(larger, storedKey, hash, value, rank);
    setHead(table, larger);
  }

  /** Readies a table of pages for one more entry. Returns `false` if only a copy can take it. */
  function makeRoomInPages(table: Address): boolean {
    const store = storeOf(table);
    const count = used(store);
    const capacity = words[indexOf(store) + CAPACITY];
    // Only at these counts, so that a full heap is not collected in vain at every insertion.
    if (count % Math.ceil(capacity / LOOKS) === 0 && count > 0) {
      const present = size(store);
      const isStale = count - present > count * MOST_DELETED;
      const renew = (): void => {
        settleDeletion(store);
        setHead(table, isStale ? rehash(store, present, present + 1) : widen(store));
      };
      if (count === MAX_ENTRIES) return false;
      if (count >= capacity * MOST_CROWDING) renew();
      else if (isStale || present >= capacity) cells.ifRoom(renew);
    }
    const latest = storeOf(table);
    if (isPaged(latest)) provide(latest, used(latest), 1);
    return true;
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
      cells.ifRoom(() => setHead(table, rehash(before, present, present * 2)));
    const store = storeOf(table);
    const index = indexOf(store);
    const victim = find(store, key, hash);
    settleDeletion(store);
    commit(index + VICTIM, victim);
    commit(index + DELETED, words[index + DELETED] | DELETING);
    setHalf(store, victim, 1, ABSENT);
    settleDeletion(store);
    // Each deletion does a bounded share of the way, and the last key is never deleted here.
    let first = words[index + FIRST];
    for (const end = first + LONGEST_SKIP; first < end && valueAt(store, first) === ABSENT; ) first++;
    commit(index + FIRST, first);
    return true;
  }

  /** Counts the deletion in progress, if it has taken effect. It may be that of a writer that died. */
  function settleDeletion(store: Address): void {
    const index = indexOf(store);
    const deleted = words[index + DELETED];
    if (!(deleted & DELETING)) return;
    const victim = words[index + VICTIM];
    const isGone = valueAt(store, victim) === ABSENT;
    if (isGone) setHalf(store, victim, 0, ABSENT);
    commit(index + DELETED, isGone ? deleted + 1 : deleted - 1);
  }

  return {
    storeOf,
    lookUp,
    replace,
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
