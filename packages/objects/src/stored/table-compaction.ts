/**
 * Takes the deleted entries out of a table in pages, in place, when the heap has no room for a copy.
 *
 * The live entries slide down in their order, and the buckets are then filled anew. The store's `MOVES` is odd meanwhile.
 * A reader checks that word before and after its read, and waits for the lock while it is odd.
 *
 * The work can be begun again from any point, so whoever next finds the word odd finishes it for a writer that died.
 * An entry is whole in its new place before it is deleted in the old, so the worst that is left is one entry twice.
 */
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import type { Locks } from './locks.js';
import { CAPACITY, DELETED, FIRST, MOVES, type TableLayout, USED } from './table-layout.js';
import type { TableStores } from './table-stores.js';
import { ABSENT, type Address, type StoredValue } from './values.js';

/** The buckets of this many entries are filled between two safepoints. */
const RUN = 256;

export function createCompaction(
  cells: Cells,
  { locked, isLockedHere }: Locks,
  layout: TableLayout,
  { fillBuckets }: Pick<TableStores, 'fillBuckets'>,
) {
  const { words, floats, load, commit, fence, poll, headOf } = cells;
  const { indexOf, isPaged, keyWord, hashWord, bucketWord, rankPlace, setHalf } = layout;

  /** Returns the number of live entries, which then come first. */
  function slideEntries(store: Address, used: number): number {
    let kept = 0;
    let lastKey = ABSENT;
    for (let entry = 0; entry < used; entry++) {
      poll(entry);
      const at = keyWord(store, entry);
      const key = words[at] as StoredValue;
      const value = words[at + 1] as StoredValue;
      if (value !== ABSENT && key !== lastKey) {
        lastKey = key;
        if (kept++ === entry) continue;
        floats[rankPlace(store, kept - 1)] = floats[rankPlace(store, entry)];
        words[hashWord(store, kept - 1)] = words[hashWord(store, entry)];
        setHalf(store, kept - 1, 0, key);
        setHalf(store, kept - 1, 1, value);
        step('compaction: entry copied');
      }
      if (value !== ABSENT) setHalf(store, entry, 1, ABSENT);
      if (key !== ABSENT) setHalf(store, entry, 0, ABSENT);
    }
    return kept;
  }

  /** Begins a compaction or takes one up, and finishes it. The caller holds the lock. A safepoint. */
  function compact(store: Address): void {
    const index = indexOf(store);
    commit(index + MOVES, words[index + MOVES] | 1);
    fence();
    const kept = cells.journal.without(() => slideEntries(store, words[index + USED]));
    commit(index + USED, kept);
    commit(index + DELETED, 0);
    commit(index + FIRST, 0);
    for (let place = 0, end = words[index + CAPACITY] * 2; place < end; place++) {
      poll(place);
      words[bucketWord(store, 0, place)] = 0;
    }
    step('compaction: buckets cleared');
    for (let first = 0; first < kept; first += RUN) {
      poll(RUN - 1);
      fillBuckets(store, first, Math.min(first + RUN, kept));
    }
    commit(index + MOVES, (words[index + MOVES] + 1) | 0);
  }

  /** What a reader notes before it reads a store. */
  function movesOf(store: Address): number {
    return isPaged(store) ? load(indexOf(store) + MOVES) : 0;
  }

  /** Whether a read that began with `moves` holds. The head counts too, for a wider store moves the same entries. */
  function isUnmoved(table: Address, store: Address, moves: number): boolean {
    if (!isPaged(store)) return true;
    fence();
    return (moves & 1) === 0 && movesOf(store) === moves && headOf(table) === store;
  }

  /** Returns once no compaction of the table's store is under way. The thread is inside the heap. A safepoint. */
  function awaitCompaction(table: Address, store: Address): void {
    if ((movesOf(store) & 1) === 0) return;
    const finish = (): void => {
      if (headOf(table) === store && (movesOf(store) & 1) === 1) compact(store);
    };
    cells.root(store);
    if (isLockedHere(table)) finish();
    else locked(table, finish);
    cells.unroot();
  }

  return { compact, movesOf, isUnmoved, awaitCompaction };
}
