/**
 * The journal holds what the open transaction has overwritten, so that any thread can undo it. It lies in chunks of
 * anchors that belong to no thread. So it takes no room in the heap, keeps its objects alive, and outlasts its writer.
 *
 *     chunk   [ ~the last entry before it ][ ~the first entry after it, or 0 ][ unused ][ unused ][ entries… ]
 *     entry   [ a cell that keeps the place alive, or 0 ][ ~the place ][ ~kind ][ what the place held ]
 *
 * The collector takes any anchor above 0 for an address, so numbers are stored as their complements.
 */
import { CHUNK_ANCHORS } from './anchors.js';
import { COMMITTED, DISTURBANCES, JOURNAL_LAST, ORPHANED } from './control.js';
import type { HeapMemory } from './memory.js';

/** In the place of a thread's id, it names the open transaction: as the owner of the journal's chunks, and of locks. */
export const TRANSACTION_ID = 2 ** 30 - 1;

export const CHUNK_BEFORE = 0;
export const CHUNK_AFTER = 1;
export const JOURNAL_ENTRY_WORDS = 4;
export const JOURNAL_CELL = 0;
export const JOURNAL_PLACE = 1;
export const JOURNAL_KIND = 2;
export const JOURNAL_VALUE = 3;

export function chunkOfEntry(entry: number): number {
  return entry & -CHUNK_ANCHORS;
}

/** The entry that was written before this one, or 0. */
export function entryBefore(anchors: Int32Array, entry: number): number {
  const chunk = chunkOfEntry(entry);
  const before = entry - JOURNAL_ENTRY_WORDS;
  return before === chunk ? ~anchors[chunk + CHUNK_BEFORE] : before;
}

/** Tells the threads that the open transaction will never go on. The next that reads or writes then undoes it. */
export function orphanJournal(words: Int32Array): void {
  Atomics.store(words, ORPHANED, 1);
  Atomics.add(words, DISTURBANCES, 1);
}

/**
 * The entries that would undo the open transaction, the latest first. Every thread must have answered a stop, so that none is added.
 * A transaction can still take effect meanwhile, and clear its entries.
 */
export function copyJournal({ words, anchors }: HeapMemory): Int32Array<ArrayBuffer> {
  const last = Atomics.load(words, JOURNAL_LAST);
  let length = 0;
  for (let entry = last; entry > 0; entry = entryBefore(anchors, entry)) length += JOURNAL_ENTRY_WORDS;
  const copy = new Int32Array(length);
  for (let entry = last, at = 0; entry > 0 && at < length; entry = entryBefore(anchors, entry))
    for (let word = 0; word < JOURNAL_ENTRY_WORDS; word++) copy[at++] = anchors[entry + word];
  return Atomics.or(words, COMMITTED, 0) === 0 ? copy : new Int32Array(0);
}
