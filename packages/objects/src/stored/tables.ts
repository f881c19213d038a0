/**
 * The searches and changes of a hash table, whose store table-layout.ts describes.
 *
 * Entries are only appended, until a rehash or a compaction takes out the deleted ones. An insertion takes effect when `used` grows, a deletion when the value becomes
 * `ABSENT`, and a rehash when the object gets its new store. An entry's rank says when it was inserted, so an
 * iterator finds its place again in any later store. An empty table has no store.
 */
import { isHeapFull } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Key, Keys } from './keys.js';
import type { Locks } from './locks.js';
import type { Pages } from './pages.js';
import type { Prefetch } from './prefetch.js';
import { createCompaction } from './table-compaction.js';
import { CAPACITY, createTableLayout, DELETED, DELETING, FIRST, USED, VICTIM } from './table-layout.js';
import { createTableStores, ENTRY_WORDS, MAX_ENTRIES } from './table-stores.js';
import { ABSENT, type Address, NULL, type StoredValue, smallInt, UNKNOWN } from './values.js';

const LONGEST_SKIP = 256;
/** A search from outside the heap may be in freed memory. One that is longer than this is rare enough to enter for. */
const PROBES_OUTSIDE = 24;

/** The values of a table with this many entries are unlikely to be in a cache. */
const MANY_ENTRIES = 4096;
/** An iterator fetches this many values at a time. A power of two. */
const LOOK_AHEAD = 8;

/** A table of pages that finds no room for more buckets goes on until it has this many entries for each of its capacity. */
const MOST_CROWDING = 7 / 4;
/** Its deleted entries are taken out once they are this share: by a copy if there is ample room, and otherwise in place. */
const MOST_DELETED = { withRoom: 1 / 4, without: 1 / 16 };
/** It looks at those shares so often in each doubling. */
const LOOKS = 16;

const NOT_FOUND = -1;
const GAVE_UP = -2;

export function createTables(
  m: Pick<RawMutator, 'newArray' | 'safepoint'>,
  cells: Cells,
  locks: Locks,
  { matches, encodeKey }: Keys,
  pages: Pages,
  prefetch: Prefetch,
) {
  const { words, floats, journal, load, setWord, root, isInside, setHead } = cells;
  const layout = createTableLayout(cells, pages);
  const { indexOf, isPaged, keyWord, bucketsOf, bucketWord, setHalf, used, keyAt, valueAt, rankAt } = layout;
  const stores = createTableStores(m, cells, pages, layout);
  const { create, provide, append, rehash, widen } = stores;
  const { compact, movesOf, isUnmoved, awaitCompaction } = createCompaction(cells, locks, layout, stores);

  function storeOf(table: Address): Address {
    return cells.headOf(table) as Address;
  }

  /** The store of a table whose lock the caller holds, with no compaction left half done. A safepoint. */
  function storeToChange(table: Address): Address {
    const store = storeOf(table);
    if (!isPaged(store)) return store;
    awaitCompaction(table, store);
    if (journal.isNoting && journal.mayRearrange()) compactAhead(store);
    return store;
  }

  /** Once a transaction has changed a table, its entries must stay where they are. So one that will need it is compacted first. */
  function compactAhead(store: Address): void {
    const present = size(store);
    const isWasteful = used(store) - present > used(store) * MOST_DELETED.without;
    if (isWasteful && !pages.hasRoomToCopy(present * ENTRY_WORDS)) compact(store);
  }

  /** The rank of the next key that is added to a Map or a Set. The count is a double, which lies behind the lock. */
  function nextRank(table: Address): number {
    return ++floats[(cells.lockOf(table) + 2) >> 1];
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

  function valueIn(store: Address, key: Key, hash: number): StoredValue {
    const entry = find(store, key, hash, true);
    return entry >= 0 ? valueAt(store, entry) : entry === NOT_FOUND ? ABSENT : UNKNOWN;
  }

  /** What `read` finds in a store in pages, or `UNKNOWN` if its entries moved. Inside the heap, that has ended by then. */
  function readUnmoved(table: Address, store: Address, read: () => StoredValue): StoredValue {
    const moves = movesOf(store);
    const value = read();
    if (isUnmoved(table, store, moves)) return value;
    if (isInside()) awaitCompaction(table, store);
    return UNKNOWN;
  }

  function lookUpInPages(table: Address, store: Address, key: Key, hash: number): StoredValue {
    return readUnmoved(table, store, () => valueIn(store, key, hash));
  }

  /** The key's value in the table's store, or `ABSENT`, or `UNKNOWN` if it must be sought again, inside the heap. */
  function lookUp(table: Address, store: Address, key: Key, hash: number): StoredValue {
    return isPaged(store) ? lookUpInPages(table, store, key, hash) : valueIn(store, key, hash);
  }

  /** The key's value, or `ABSENT`. Outside the heap it may be `UNKNOWN`. */
  function get(table: Address, key: Key, hash: number): StoredValue {
    for (;;) {
      const value = lookUp(table, storeOf(table), key, hash);
      if (value !== UNKNOWN || !isInside()) return value;
    }
  }

  /** The number of keys, as a small integer. Outside the heap it may be `UNKNOWN`. */
  function countKeys(table: Address): StoredValue {
    for (;;) {
      const store = storeOf(table);
      const count = readUnmoved(table, store, () => smallInt(size(store)));
      if (count !== UNKNOWN || !isInside()) return count;
    }
  }

  /** Writes over the key's value, and tells whether there was one. The caller holds the lock. */
  function replace(table: Address, key: Key, hash: number, value: StoredValue): boolean {
    const store = storeToChange(table);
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
    const hasRoom = storeToChange(table) !== NULL && (!isPaged(storeOf(table)) || makeRoomInPages(table));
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
    const count = used(storeOf(table));
    // Only at these counts, so that a full heap is not collected in vain at every insertion.
    if (count > 0 && count % Math.ceil(words[indexOf(storeOf(table)) + CAPACITY] / LOOKS) === 0) tidy(table);
    const store = storeOf(table);
    if (used(store) === MAX_ENTRIES) return false;
    try {
      if (isPaged(store)) provide(store, used(store), 1);
    } catch (error) {
      if (!isHeapFull(error) || size(store) === used(store) || !journal.mayRearrange()) throw error;
      compact(store);
    }
    return true;
  }

  /** Takes the deleted entries out of a table of pages if they are many, or else gives it more buckets if it needs them. */
  function tidy(table: Address): void {
    const store = storeOf(table);
    const [count, present, capacity] = [used(store), size(store), words[indexOf(store) + CAPACITY]];
    const hasRoom = pages.hasRoomToCopy(present * ENTRY_WORDS);
    const isCrowded = count >= Math.min(capacity * MOST_CROWDING, MAX_ENTRIES);
    const mostDeleted = isCrowded ? 0 : count * (hasRoom ? MOST_DELETED.withRoom : MOST_DELETED.without);
    const grow = (): void => setHead(table, widen(store));
    settleDeletion(store);
    if (count - present > mostDeleted) {
      if (hasRoom) cells.ifRoom(() => setHead(table, rehash(store, present, present + 1)));
      if (storeOf(table) !== store) return;
      if (journal.mayRearrange()) compact(store);
      else if (isCrowded && count < MAX_ENTRIES) grow();
    } else if (present >= capacity && count < MAX_ENTRIES) {
      if (isCrowded) grow();
      else cells.ifRoom(grow);
    }
  }

  /** Deletes a key, and tells whether it was there. The caller holds the lock. It needs no memory. */
  function remove(table: Address, key: Key, hash: number): boolean {
    const before = storeToChange(table);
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
    setWord(index, VICTIM, victim);
    setWord(index, DELETED, words[index + DELETED] | DELETING);
    setHalf(store, victim, 1, ABSENT);
    settleDeletion(store);
    // Each deletion does a bounded share of the way, and the last key is never deleted here.
    let first = words[index + FIRST];
    for (const end = first + LONGEST_SKIP; first < end && valueAt(store, first) === ABSENT; ) first++;
    setWord(index, FIRST, first);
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
    setWord(index, DELETED, isGone ? deleted + 1 : deleted - 1);
  }

  return {
    storeOf,
    nextRank,
    lookUp,
    get,
    replace,
    size,
    countKeys,
    movesOf,
    isUnmoved,
    awaitCompaction,
    compact,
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
