/**
 * Ends a transaction, or a part of one: it empties the journal from the last entry on, and puts back what each place held.
 *
 * An undo passes backwards through the very states that the writes passed through, and needs no memory. Any step may be
 * done twice, so another thread can take it up after a death. Readers assume that some words never come back to a value,
 * so `DISTURBANCES` grows before each step, and a read that has seen it grow is repeated.
 */
import {
  COMMITTED,
  DISTURBANCES,
  GLOBALS,
  JOURNAL_CELL,
  JOURNAL_KIND,
  JOURNAL_PLACE,
  JOURNAL_VALUE,
  ORPHANED,
  TRANSACTIONS,
} from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { ByteArrays } from './byte-arrays.js';
import type { Cells } from './cells.js';
import { BYTES, COMPLEMENTED, DOUBLE, type Journal, KEPT_LOCK, SLOT, WORD } from './journal.js';
import type { Locks } from './locks.js';
import type { Primitives } from './primitives.js';
import { type Address, NULL, type StoredValue } from './values.js';

interface Parts {
  readonly cells: Cells;
  readonly journal: Journal;
  readonly locks: Locks;
  readonly primitives: Primitives;
  readonly byteArrays: ByteArrays;
}

export function createUndo(m: RawMutator, { cells, journal, locks, primitives, byteArrays }: Parts) {
  const { words } = cells;
  const { anchors } = m.heap;

  const kindAt = (entries: Int32Array, entry: number): number =>
    ~entries[entry + JOURNAL_KIND] & ~COMPLEMENTED;

  function valueAt(entries: Int32Array, entry: number): StoredValue {
    const value = entries[entry + JOURNAL_VALUE];
    return (~entries[entry + JOURNAL_KIND] & COMPLEMENTED ? ~value : value) as StoredValue;
  }

  /** Puts back what one entry's place held. */
  function restore(entries: Int32Array, entry: number): void {
    const cell = entries[entry + JOURNAL_CELL] as Address;
    const place = ~entries[entry + JOURNAL_PLACE];
    const kind = kindAt(entries, entry);
    const value = valueAt(entries, entry);
    if (kind === SLOT) cells.setAt(cell === NULL ? (GLOBALS as Address) : cell, place, value);
    else if (kind === WORD) cells.commit(place, value);
    else if (kind === DOUBLE) cells.storeDouble(place, primitives.peek(value) as number);
    else if (kind === BYTES) byteArrays.restore(cell, place, value as Address);
  }

  function unwind(mark: number, restores: boolean): void {
    for (let count = 0, entry = journal.last(); entry !== mark; entry = journal.last()) {
      if (kindAt(anchors, entry) === KEPT_LOCK)
        locks.letGo(~anchors[entry + JOURNAL_PLACE], valueAt(anchors, entry), restores);
      else if (restores) {
        Atomics.add(words, DISTURBANCES, 1);
        step('undo: announced');
        restore(anchors, entry);
        step('undo: restored');
      }
      journal.pop();
      if (restores) cells.poll(count++);
    }
  }

  /** Undoes all that was noted after the entry `mark`. A safepoint. */
  function undoTo(mark: number): void {
    if (journal.last() !== mark) m.perform(unwind, mark, true, undefined);
  }

  /** Ends the transaction that has written the journal: it is undone unless it has taken effect. `isOrphan` says that another began this. */
  function finish(isOrphan: boolean): void {
    if ((words[TRANSACTIONS] & 1) === 0) return;
    if (words[COMMITTED] === 0) undoTo(0);
    else unwind(0, false);
    journal.shrink(isOrphan);
    if (isOrphan) Atomics.store(words, ORPHANED, 0);
    step('undo: finished');
    journal.publish(TRANSACTIONS, (words[TRANSACTIONS] + 1) | 0);
  }

  /** A safepoint, like the next. */
  function noteDouble(cell: Address, at: number): void {
    journal.note(cell, at, DOUBLE, primitives.encode(cells.loadDouble(at)));
  }

  function noteBytes(array: Address, from: number, length: number): void {
    journal.note(array, from, BYTES, byteArrays.create(byteArrays.read(array, from, length)));
  }

  return { restore, undoTo, finish, noteDouble, noteBytes };
}
