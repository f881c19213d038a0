/** Writes the journal, whose layout `@slideheap/heap` describes. Only the holder of the gate does. Nothing here is a safepoint. */
import {
  BLOCK_WORDS,
  CHUNK_AFTER,
  CHUNK_BEFORE,
  COMMITTED,
  chunkOfEntry,
  entryBefore,
  forEachAnchorChunk,
  HeapError,
  JOURNAL_CELL,
  JOURNAL_ENTRY_WORDS,
  JOURNAL_FIRST,
  JOURNAL_KIND,
  JOURNAL_LAST,
  JOURNAL_PLACE,
  JOURNAL_VALUE,
  TRANSACTION_ID,
  TRANSACTIONS,
} from '@slideheap/heap';
import type { Anchors, RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import { type Address, NULL } from './values.js';

/** The kinds of entry. A double's old value is a stored number, and that of some bytes is a byte array. */
export const SLOT = 0;
export const WORD = 1;
export const DOUBLE = 2;
export const BYTES = 3;
export const KEPT_LOCK = 4;
/** Added to a kind: the value is the complement of a word that would have looked like an address. */
export const COMPLEMENTED = 8;

const NONE = -1;

export function createJournal(m: RawMutator, anchors: Anchors) {
  const { words, heap } = m;

  /** Strict: what was written before must be seen before it. */
  function publish(at: number, value: number): void {
    if (heap.strict) Atomics.store(words, at, value);
    else words[at] = value;
  }

  function last(): number {
    return words[JOURNAL_LAST];
  }

  /** Returns the first entry of a new chunk. */
  function addChunk(before: number): number {
    let chunk: number;
    try {
      chunk = anchors.takeChunk(TRANSACTION_ID);
    } catch (error) {
      if (!(error instanceof HeapError)) throw error;
      throw new HeapError(
        'ERR_HEAP_FULL',
        'This transaction has changed more than the heap can remember for an undo. Split it, or raise maxBytes.',
      );
    }
    step('journal: chunk taken');
    heap.anchors[chunk + CHUNK_BEFORE] = ~before;
    const first = chunk + JOURNAL_ENTRY_WORDS;
    if (before === 0) words[JOURNAL_FIRST] = first;
    else heap.anchors[chunkOfEntry(before) + CHUNK_AFTER] = ~first;
    return first;
  }

  function begin(): number {
    if ((words[TRANSACTIONS] & 1) === 0) {
      words[COMMITTED] = 0;
      if (heap.strict) Atomics.add(words, TRANSACTIONS, 1);
      else words[TRANSACTIONS]++;
      step('journal: begun');
    }
    return words[JOURNAL_FIRST] || addChunk(0);
  }

  function entryAfter(entry: number): number {
    if (entry === 0) return begin();
    const next = entry + JOURNAL_ENTRY_WORDS;
    if (chunkOfEntry(next) !== next) return next;
    const link = heap.anchors[chunkOfEntry(entry) + CHUNK_AFTER];
    return link === 0 ? addChunk(entry) : ~link;
  }

  /** Adds an entry, before its place is changed. The thread is inside the heap. */
  function note(cell: Address, place: number, kind: number, value: number): void {
    const entry = entryAfter(last());
    anchors.hold(entry + JOURNAL_CELL, cell < BLOCK_WORDS ? NULL : cell);
    heap.anchors[entry + JOURNAL_PLACE] = ~place;
    heap.anchors[entry + JOURNAL_KIND] = ~kind;
    anchors.hold(entry + JOURNAL_VALUE, value);
    publish(JOURNAL_LAST, entry);
    step('journal: noted');
  }

  /** The same for a value that is no slot's. */
  function noteInteger(cell: Address, at: number, kind: number, value: number): void {
    if (value > 0) note(cell, at, kind + COMPLEMENTED, ~value);
    else note(cell, at, kind, value);
  }

  /** Takes the last entry out, and lets go of what it held. */
  function pop(): void {
    const entry = last();
    publish(JOURNAL_LAST, entryBefore(heap.anchors, entry));
    step('journal: popped');
    anchors.release(entry + JOURNAL_CELL);
    anchors.release(entry + JOURNAL_VALUE);
  }

  /** Gives back all chunks but the first. After a death, `isSuspect` has it look for what was half taken or half cleared. */
  function shrink(isSuspect: boolean): void {
    const first = words[JOURNAL_FIRST];
    const kept = first === 0 ? NONE : chunkOfEntry(first);
    if (!isSuspect && heap.anchors[kept + CHUNK_AFTER] === 0) return;
    for (let at = kept + CHUNK_AFTER; chunkOfEntry(at) === kept; at++) anchors.release(at);
    step('journal: unlinked');
    forEachAnchorChunk(
      heap,
      (chunk, owner) => owner === TRANSACTION_ID && chunk !== kept && anchors.freeChunk(chunk),
    );
  }

  /** Runs `body`, whose writes change nothing that an undo must bring back. */
  function without<R>(body: () => R): R {
    const { isNoting } = journal;
    journal.isNoting = false;
    try {
      return body();
    } finally {
      journal.isNoting = isNoting;
    }
  }

  const journal = {
    /** This thread runs a transaction. */
    isOpen: false,
    /** It is changing a container, so each write of a word is noted first. */
    isNoting: false,
    /** The entry with which the change in progress took its container's lock, if it did. */
    lockEntry: NONE,
    /** What an undo on this thread must take back outside the heap. */
    onUndo: [] as (() => void)[],

    /** Whether the container that is being changed may get another form in place, which no earlier entry would fit. */
    mayRearrange: (): boolean => journal.isNoting === false || journal.lockEntry === last(),
    forgetLockEntry(): void {
      journal.lockEntry = NONE;
    },
    noteSlot: (cell: Address, at: number): void => note(cell, at, SLOT, words[at]),
    noteWord: (cell: Address, at: number): void => noteInteger(cell, at, WORD, words[at]),
    note,
    noteInteger,
    last,
    pop,
    shrink,
    publish,
    without,
  };
  return journal;
}

export type Journal = ReturnType<typeof createJournal>;
