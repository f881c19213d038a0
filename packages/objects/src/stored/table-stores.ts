/** Makes and fills the stores of tables. Each function but `append` is a safepoint. */
import { FIRST_ELEMENT, HeapError } from '@slideheap/heap';
import { NUMBER_ARRAYS, type RawMutator } from '@slideheap/mutator';
import { type Cells, slotOf } from './cells.js';
import type { Pages } from './pages.js';
import {
  BUCKET_ROW,
  CAPACITY,
  DELETED,
  FIRST,
  FIRST_KEY,
  HASH_ROW,
  INDEX,
  INDEX_WORDS,
  PAIR_ROW,
  RANK_ROW,
  RANKS,
  type TableLayout,
  TO_HASHES,
  USED,
} from './table-layout.js';
import { ABSENT, type Address, NULL, type StoredValue } from './values.js';

const LEAST_CAPACITY = 4;
export const MAX_ENTRIES = 2 ** 26;
/** A rehash polls once for this many entries. */
const REHASH_RUN = 256;
export const ENTRY_WORDS = INDEX_WORDS + 2;
const ENTRY_ROWS = [PAIR_ROW, RANK_ROW, HASH_ROW];

export function createTableStores(
  m: Pick<RawMutator, 'newArray' | 'safepoint'>,
  cells: Cells,
  pages: Pages,
  layout: TableLayout,
) {
  const { words, floats, journal, setWord, initialize, root } = cells;
  const { indexOf, rowOf, isPaged, keyWord, hashWord, bucketsOf, bucketWord, setHalf, used, valueAt } =
    layout;

  /** An empty store with room for `entries`. If it is in pages, only the first `wanted` have theirs yet. */
  function create(entries: number, wanted = entries): Address {
    if (entries > MAX_ENTRIES)
      throw new HeapError(
        'ERR_OUT_OF_RANGE',
        `A shared collection holds at most ${MAX_ENTRIES} keys. Split it.`,
      );
    const capacity = entries <= LEAST_CAPACITY ? LEAST_CAPACITY : 2 ** (32 - Math.clz32(entries - 1));
    return (
      pages.whole(capacity * ENTRY_WORDS, wanted * ENTRY_WORDS, createWhole, capacity) ||
      createPaged(capacity, wanted)
    );
  }

  function withIndex(capacity: number, indexWords: number, slots: number): Address {
    const index = root(m.newArray(NUMBER_ARRAYS.int32, RANKS - FIRST_ELEMENT + indexWords) as Address);
    words[index + CAPACITY] = capacity;
    const store = cells.newStore(slots);
    initialize(store, INDEX, index);
    cells.unroot();
    return store;
  }

  function createWhole(capacity: number): Address {
    return withIndex(capacity, capacity * INDEX_WORDS, FIRST_KEY + capacity * 2);
  }

  /** It has its buckets, and the rows of entries of `sharedWith`, or else new ones. */
  function createPaged(capacity: number, wanted: number, sharedWith = NULL): Address {
    const store = root(withIndex(capacity, 0, BUCKET_ROW + 1));
    for (const row of ENTRY_ROWS)
      initialize(store, row, sharedWith === NULL ? pages.create() : rowOf(sharedWith, row));
    initialize(store, BUCKET_ROW, pages.create());
    pages.provide(rowOf(store, BUCKET_ROW), 0, capacity * 2, 'integers');
    provide(store, 0, wanted);
    cells.unroot();
    return store;
  }

  /** Adds the pages that `count` entries from `first` on need. */
  function provide(store: Address, first: number, count: number): void {
    pages.provide(rowOf(store, PAIR_ROW), first * 2, count * 2, 'slots');
    pages.provide(rowOf(store, RANK_ROW), first * 2, count * 2, 'integers');
    pages.provide(rowOf(store, HASH_ROW), first, count, 'integers');
  }

  /** Adds a key that the store lacks. Returns `false` if there is no room. In a table of pages, the entry has its pages. */
  function append(store: Address, key: StoredValue, hash: number, value: StoredValue, rank: number): boolean {
    const index = indexOf(store);
    const capacity = words[index + CAPACITY];
    const entry = words[index + USED];
    const mask = capacity * 2 - 1;
    const buckets = bucketsOf(store);
    if (buckets !== 0 && entry === capacity) return false;
    // Writers that died may have left buckets behind, so even a free bucket is not certain.
    for (let probe = 0; probe <= mask; probe++) {
      const at = bucketWord(store, buckets, (hash + probe) & mask);
      if (words[at] !== 0 && !isLeftover(store, words[at], hash, mask)) continue;
      setHalf(store, entry, 0, key);
      setHalf(store, entry, 1, value);
      floats[layout.rankPlace(store, entry)] = rank;
      words[hashWord(store, entry)] = hash;
      if (journal.isNoting === true) journal.noteWord(store, at);
      words[at] = (hash & ~mask) | (entry + 1);
      setWord(index, USED, entry + 1);
      return true;
    }
    return false;
  }

  /** Tells the bucket of an earlier life of the same key. Left there, each would lengthen every search for that key. */
  function isLeftover(store: Address, bucket: number, hash: number, mask: number): boolean {
    return ((bucket ^ hash) & ~mask) === 0 && valueAt(store, (bucket & mask) - 1) === ABSENT;
  }

  /**
   * A copy without the deleted entries, which no other thread can reach yet. It has room for `entries`, and at least for
   * one more than the `present` ones. No safepoint follows the last poll.
   */
  function rehash(store: Address, present: number, entries: number): Address {
    const copy = root(create(entries, present + 1));
    const count = used(store);
    for (let first = 0; first < count; first += REHASH_RUN) {
      m.safepoint();
      const start = words[indexOf(copy) + USED];
      const copyRun = isPaged(store) || isPaged(copy) ? copyEntries : copyWholeEntries;
      const end = journal.without(() =>
        copyRun(store, copy, first, Math.min(first + REHASH_RUN, count), start),
      );
      fillBuckets(copy, start, end);
      words[indexOf(copy) + USED] = end;
    }
    cells.unroot();
    return copy;
  }

  /** A store with twice the buckets, which shares the pages of its entries with `store`. No deletion may be in progress. */
  function widen(store: Address): Address {
    const index = indexOf(store);
    const wider = root(createPaged(words[index + CAPACITY] * 2, 0, store));
    const count = used(store);
    for (let first = 0; first < count; first += REHASH_RUN) {
      m.safepoint();
      fillBuckets(wider, first, Math.min(first + REHASH_RUN, count));
    }
    for (const word of [USED, DELETED, FIRST]) words[indexOf(wider) + word] = words[index + word];
    cells.unroot();
    return wider;
  }

  /** Copies the live entries from `from` to `to` to those from `start` on, and returns where they end. */
  function copyEntries(store: Address, copy: Address, from: number, to: number, start: number): number {
    let end = start;
    for (let entry = from; entry < to; entry++) {
      const at = keyWord(store, entry);
      if (words[at + 1] === ABSENT) continue;
      setHalf(copy, end, 0, words[at] as StoredValue);
      setHalf(copy, end, 1, words[at + 1] as StoredValue);
      floats[layout.rankPlace(copy, end)] = layout.rankAt(store, entry);
      words[hashWord(copy, end++)] = words[hashWord(store, entry)];
    }
    return end;
  }

  /** `copyEntries` between two stores that are each in one piece, which is the usual case. */
  function copyWholeEntries(store: Address, copy: Address, from: number, to: number, start: number): number {
    const [oldIndex, index] = [indexOf(store), indexOf(copy)];
    const oldHashes = oldIndex + RANKS + words[oldIndex + CAPACITY] * TO_HASHES;
    const hashes = index + RANKS + words[index + CAPACITY] * TO_HASHES;
    let end = start;
    for (let entry = from; entry < to; entry++) {
      const at = slotOf(store, FIRST_KEY + entry * 2);
      if (words[at + 1] === ABSENT) continue;
      initialize(copy, FIRST_KEY + end * 2, words[at] as StoredValue);
      initialize(copy, FIRST_KEY + end * 2 + 1, words[at + 1] as StoredValue);
      floats[((index + RANKS) >> 1) + end] = floats[((oldIndex + RANKS) >> 1) + entry];
      words[hashes + end++] = words[oldHashes + entry];
    }
    return end;
  }

  /** The buckets have a short loop of their own, in which the processor fetches many of them at once. */
  function fillBuckets(store: Address, from: number, to: number): void {
    const mask = words[indexOf(store) + CAPACITY] * 2 - 1;
    const buckets = bucketsOf(store);
    for (let entry = from; entry < to; entry++) {
      if (buckets === 0 && words[keyWord(store, entry) + 1] === ABSENT) continue;
      const hash = words[hashWord(store, entry)];
      let place = hash & mask;
      while (words[bucketWord(store, buckets, place)] !== 0) place = (place + 1) & mask;
      words[bucketWord(store, buckets, place)] = (hash & ~mask) | (entry + 1);
    }
  }

  return { create, provide, append, rehash, widen, fillBuckets };
}

export type TableStores = ReturnType<typeof createTableStores>;
