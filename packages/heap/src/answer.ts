/**
 * A thread's part of a handshake. The thread does it at a safepoint, or the collector does it while the
 * thread is suspended. Any prefix of it may be done twice.
 */
import { step } from '@slideheap/sync';
import { blockOf, CELL_WORDS, GRANULE_SHIFT, SIZE_CLASSES } from './blocks.js';
import type { HeapMemory } from './memory.js';
import { isReference } from './object.js';
import {
  ANSWERED,
  BLOCK_PARITY,
  blockParityOf,
  EPOCH_MASK,
  GAP_CURSORS,
  GAP_RANGES,
  HANDLES,
  LOG_CHUNK,
  LOG_PARITY,
  LOGGED,
  MARK_ROOTS,
  PENDING_OBJECTS,
  PENDING_WORDS,
  ROOT_DEPTH,
  ROOTS,
  RUN_LIMIT,
  RUN_WORDS,
  RUNS,
  SNOOPED,
  STAMP,
  STOP,
} from './threads.js';
import type { WordIndex } from './units.js';

export function addPending(words: Int32Array, record: WordIndex, objects: number, size: number): void {
  const parity = blockParityOf(words[record + ANSWERED]);
  words[record + PENDING_OBJECTS + parity] += objects;
  words[record + PENDING_WORDS + parity] += size;
}

/** Ends a run, and leaves in its block's top how far the block is filled. */
export function closeRun(heap: HeapMemory, record: WordIndex, sizeClass: number): void {
  const { words } = heap;
  const run = record + RUNS + sizeClass * RUN_WORDS;
  const limit = words[run + RUN_LIMIT];
  if (limit === 0) return;
  const cursor = words[run];
  heap.blockTops[blockOf(limit - 1)] = cursor;
  step('close run: top written');
  words[run + RUN_LIMIT] = 0;
  addPending(words, record, (cursor - limit) / CELL_WORDS[sizeClass], cursor - limit);
}

export function closeRuns(heap: HeapMemory, record: WordIndex): void {
  const { words } = heap;
  // A handshake runs too seldom for V8 to compile it, and then a call for each closed run would be most of its pause.
  for (
    let sizeClass = 0, limit = record + RUNS + RUN_LIMIT;
    sizeClass < SIZE_CLASSES;
    sizeClass++, limit += RUN_WORDS
  )
    if (words[limit] !== 0) closeRun(heap, record, sizeClass);
  for (let range = 0; range < GAP_RANGES; range++) words[record + GAP_CURSORS + range] = 0;
}

/** Returns the number of references among the roots. */
function markRoots(heap: HeapMemory, record: WordIndex, epoch: number): number {
  const { words, marks } = heap;
  const end = record + ROOTS + words[record + ROOT_DEPTH];
  let marked = 0;
  for (let root = record + ROOTS; root < end; root++) {
    if (!isReference(words[root])) continue;
    marks[words[root] >> GRANULE_SHIFT] = epoch;
    marked++;
  }
  const handles = words[record + HANDLES];
  if (!isReference(handles)) return marked;
  marks[handles >> GRANULE_SHIFT] = epoch;
  return marked + 1;
}

/** What a thread has handed over with an answer, snooped since its last one, and marked. */
export interface Carried {
  logged: number;
  snooped: number;
  roots: number;
}

/** Does what `request` asks. The answer counts once the caller has stored `request` in `ANSWERED`. */
export function prepareAnswer(heap: HeapMemory, record: WordIndex, request: number): Carried {
  const { words } = heap;
  const changed = request ^ words[record + ANSWERED];
  const carried = { logged: 0, snooped: words[record + SNOOPED] >>> 0, roots: 0 };
  words[record + SNOOPED] = 0;
  if (changed & BLOCK_PARITY || request & STOP) closeRuns(heap, record);
  if (changed & LOG_PARITY) {
    words[record + LOG_CHUNK] = 0;
    carried.logged = words[record + LOGGED];
    words[record + LOGGED] = 0;
  }
  if (request & MARK_ROOTS) carried.roots = markRoots(heap, record, request & EPOCH_MASK);
  // Atomic, to be ordered with the check of a reader that is outside the heap: see `Thread.hasStamp`.
  Atomics.add(words, record + STAMP, 1);
  step('answer: prepared');
  return carried;
}
