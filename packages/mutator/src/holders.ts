/**
 * Finds out what holds a full heap's memory, for an error's message. It runs outside the heap while the others go on,
 * so its figures are near ones. It only reads, and follows a reference only to where the collector knows of an object.
 */
import {
  anchoredBy,
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  countSlots,
  describe,
  FIRST_ELEMENT,
  firstSlot,
  GLOBALS,
  HANDLES,
  HEADER,
  type HeapMemory,
  hasBit,
  isReference,
  MAX_GLOBALS,
  nameAt,
  nextUnit,
  ROOT_DEPTH,
  ROOTS,
  recordOf,
  SLICE_MASK,
  setBit,
  sliceOf,
  slotsInUse,
  THREAD_ID,
  TRANSACTION_ID,
  TYPE_MASK,
  threadNameOf,
  wordsOf,
} from '@slideheap/heap';
import { now } from '@slideheap/sync';
import type { HeapFull, Holdings } from './heap-full.js';
import type { Thread } from './thread.js';

/** The survey is cut short after this long. It reads the clock once in so many objects. */
const LONGEST_SURVEY_MS = 1000;
const CLOCK_MASK = 0xffff;
/** A program may catch the error, drop something and go on. After a slow survey, so many times its time pass before the next. */
const SLOW_SURVEY_MS = 100;
const SURVEY_REST_FACTOR = 20;
const HANDLE_ADVICE =
  'A thread holds a shared object until it drops or releases it, and next uses the heap or its event loop.';
const JOURNAL_ADVICE = 'A transaction keeps that until it ends, so split a large one.';
const TICKET_ADVICE = 'heap.discardTickets() gives up the tickets of threads that have ended.';

export interface Holder {
  readonly name: string;
  readonly objects: Iterable<number>;
  /** What a user can do about it. */
  readonly advice?: string;
}

/** The first two globals have no name of their own, for they are the objects level's. */
const UNNAMED_GLOBALS = ['heap.root', 'tickets that no thread has redeemed'];

function globalAt({ words }: HeapMemory, index: number): number {
  return words[sliceOf(GLOBALS, index) + FIRST_ELEMENT + (index & SLICE_MASK)];
}

function rootsIn({ words }: HeapMemory, record: number): Int32Array {
  return words.slice(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]);
}

/** The values from which a thread can reach objects without a handle of the objects level. */
export function rootsOf({ heap, record }: Thread): number[] {
  const globals = Array.from({ length: MAX_GLOBALS }, (_, index) => globalAt(heap, index));
  return [...globals, heap.words[record + HANDLES], ...rootsIn(heap, record)];
}

function globalsOf(heap: HeapMemory): Holder[] {
  return Array.from({ length: MAX_GLOBALS }, (_, index) => ({
    name: UNNAMED_GLOBALS[index] ?? `the global ${describe(nameAt(heap, heap.globalNames, index)?.name)}`,
    objects: [globalAt(heap, index)],
    advice: index === 1 ? TICKET_ADVICE : undefined,
  }));
}

function threadsOf(heap: HeapMemory, adviceFor: (id: number) => string): Holder[] {
  const { words } = heap;
  return slotsInUse(heap).flatMap((slot) => {
    const record = recordOf(heap, slot);
    const id = words[record + THREAD_ID];
    if (id === 0) return [];
    const thread = `thread ${describe(threadNameOf(heap, slot))}`;
    return [
      {
        name: `the shared objects that ${thread} has in hand`,
        objects: anchoredBy(heap, id),
        advice: adviceFor(id),
      },
      { name: `the raw handles of ${thread}`, objects: [words[record + HANDLES]] },
      { name: `the roots of ${thread}`, objects: rootsIn(heap, record) },
    ];
  });
}

/** `first` come before the globals and the threads. `adviceFor` is given a thread's id. */
function surveyHolders(
  heap: HeapMemory,
  first: readonly Holder[],
  adviceFor: (id: number) => string,
): Holdings {
  const { words, allocated, slotCounts } = heap;
  const seen = new Int32Array(Atomics.load(words, BLOCK_FRONTIER) * BLOCK_BITMAP_WORDS);
  const deadline = now() + LONGEST_SURVEY_MS;
  const pending: number[] = [];
  let visited = 0;
  let isComplete = true;

  function reach(object: number): void {
    // The heap may have grown since the survey began.
    if (object >> BITMAP_SHIFT >= seen.length) return;
    if (!isReference(object) || !hasBit(allocated, object) || hasBit(seen, object)) return;
    setBit(seen, object);
    pending.push(object);
  }

  function weigh(objects: Iterable<number>): number {
    let bytes = 0;
    for (const object of objects) reach(object);
    while (isComplete && pending.length > 0) {
      const object = pending.pop() as number;
      const size = Math.max(0, wordsOf(heap, object));
      const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
      bytes += size * 4;
      for (let unit = object; unit !== 0 && unit < object + size; unit = nextUnit(words, unit, shape))
        for (let at = firstSlot(unit, shape), end = at + countSlots(words, unit, shape); at < end; at++)
          reach(words[at]);
      isComplete = (++visited & CLOCK_MASK) !== 0 || now() < deadline;
    }
    return bytes;
  }

  const journal = {
    name: 'what a transaction has overwritten',
    objects: anchoredBy(heap, TRANSACTION_ID),
    advice: JOURNAL_ADVICE,
  };
  const holders = [...first, ...globalsOf(heap), journal, ...threadsOf(heap, adviceFor)].map(
    ({ objects, ...holder }) => ({
      ...holder,
      bytes: weigh(objects),
    }),
  );
  return { holders, isComplete };
}

/** Gives a function that adds the holders to an error. `own` has what the thread's objects level knows. */
export function createExplainer() {
  let nextSurvey = 0;
  return (
    error: HeapFull,
    thread: Thread,
    own: { listRoot(): Holder[]; readonly advice: string | undefined } | undefined,
  ): void => {
    const start = now();
    if (start < nextSurvey) return;
    const root = own?.listRoot() ?? [];
    const adviceFor = (id: number): string => (id === thread.attachment.id && own?.advice) || HANDLE_ADVICE;
    error.explain(thread.outside(() => surveyHolders(thread.heap, root, adviceFor)));
    const ms = now() - start;
    if (ms > SLOW_SURVEY_MS) nextSurvey = start + ms * SURVEY_REST_FACTOR;
  };
}
