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
  TYPE_MASK,
  threadNameOf,
  wordsOf,
} from '@slideheap/heap';
import { now } from '@slideheap/sync';

/** The survey is cut short after this long. It reads the clock once in so many objects. */
const LONGEST_SURVEY_MS = 1000;
const CLOCK_MASK = 0xffff;

export interface Holder {
  readonly name: string;
  readonly objects: Iterable<number>;
  /** What a user can do about it. */
  readonly advice?: string;
}

export interface Holdings {
  /** Each object counts for the first holder that reaches it. */
  readonly holders: readonly (Omit<Holder, 'objects'> & { readonly bytes: number })[];
  readonly isComplete: boolean;
}

/** The first two globals have no name of their own, for they are the objects level's. */
const UNNAMED_GLOBALS = ['heap.root', 'tickets that no thread has redeemed'];

function globalsOf(heap: HeapMemory): Holder[] {
  return Array.from({ length: MAX_GLOBALS }, (_, index) => ({
    name: UNNAMED_GLOBALS[index] ?? `the global ${describe(nameAt(heap, heap.globalNames, index)?.name)}`,
    objects: [heap.words[sliceOf(GLOBALS, index) + FIRST_ELEMENT + (index & SLICE_MASK)]],
  }));
}

function threadsOf(heap: HeapMemory, adviceFor: (id: number) => string): Holder[] {
  const { words } = heap;
  return slotsInUse(heap).flatMap((slot) => {
    const record = recordOf(heap, slot);
    const id = words[record + THREAD_ID];
    if (id === 0) return [];
    const thread = `thread ${describe(threadNameOf(heap, slot))}`;
    const roots = words.slice(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]);
    return [
      {
        name: `the shared objects that ${thread} has in hand`,
        objects: anchoredBy(heap, id),
        advice: adviceFor(id),
      },
      { name: `the raw handles of ${thread}`, objects: [words[record + HANDLES]] },
      { name: `the roots of ${thread}`, objects: roots },
    ];
  });
}

/** `first` come before the globals and the threads. `adviceFor` is given a thread's id. */
export function surveyHolders(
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

  const holders = [...first, ...globalsOf(heap), ...threadsOf(heap, adviceFor)].map(
    ({ objects, ...holder }) => ({
      ...holder,
      bytes: weigh(objects),
    }),
  );
  return { holders, isComplete };
}
