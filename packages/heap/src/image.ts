import { anchoredBy } from './anchors.js';
import { BLOCK_BYTES, BLOCK_GRANULES, BLOCK_WORDS } from './blocks.js';
import { BLOCK_FRONTIER, NAMES_USED } from './control.js';
import { HeapError } from './errors.js';
import { copyJournal } from './journal.js';
import type { HeapMemory } from './memory.js';
import { countSlots, firstSlot, HEADER, nextUnit, TYPE_MASK } from './object.js';
import { HANDLES, ROOT_DEPTH, ROOTS } from './threads.js';
import type { WordIndex } from './units.js';

/** What one thread held when the heap was copied. */
export interface ThreadImage {
  readonly name: string;
  readonly id: number;
  readonly roots: Int32Array;
  readonly handles: number;
  readonly anchored: Int32Array<ArrayBuffer>;
}

/** A copy of the objects and the names, to be read at leisure while the threads go on. */
export interface CopiedObjects extends Pick<HeapMemory, 'typeNames' | 'names'> {
  /** A buffer, because a structured clone cuts the length of a large typed array short. */
  readonly blocks: ArrayBuffer;
}

/** What a saved heap is written from. The entries of `journal` undo the transaction that was open. */
export interface HeapCopy extends CopiedObjects {
  readonly binary: ArrayBuffer;
  readonly journal: Int32Array<ArrayBuffer>;
}

/** What a heap snapshot is written from. */
export interface HeapImage
  extends CopiedObjects,
    Pick<HeapMemory, 'blockStates' | 'blockTops' | 'slotCounts' | 'globalNames'> {
  readonly sizes: Uint16Array<ArrayBuffer>;
  readonly threads: readonly ThreadImage[];
}

/** An image in which the first word of each reachable object is no log pointer, but the object's id, negated. Its header has `NUMBERED`. */
export interface NumberedImage extends HeapImage {
  /** The number of reachable objects. */
  readonly objects: number;
  /** The table of all ids, which a thread keeps for the collector's successor. */
  readonly idTable: SharedArrayBuffer;
}

export function noMemoryForCopy(reason: string): HeapError {
  return new HeapError(
    'ERR_OUT_OF_MEMORY',
    `There is no memory for a copy of the heap: ${reason}. The heap goes on.`,
  );
}

function copyObjects({ words, typeNames, names }: HeapMemory, frontier: number): CopiedObjects {
  return {
    blocks: words.slice(0, frontier * BLOCK_WORDS).buffer,
    typeNames: typeNames.slice(),
    names: names.slice(0, Atomics.load(words, NAMES_USED) + 1),
  };
}

/** Every thread must have answered a stop. `second` is the heap's second buffer, of which most is never touched. */
export function takeCopy(heap: HeapMemory, second: SharedArrayBuffer): HeapCopy {
  const frontier = Atomics.load(heap.words, BLOCK_FRONTIER);
  // First, for a transaction that has taken effect by now has made all of its writes.
  const journal = copyJournal(heap);
  const binary = new Int32Array(frontier * BLOCK_WORDS);
  for (let block = 0; block < frontier; block++)
    if (heap.hasBytes[block] === 1)
      binary.set(new Int32Array(second, block * BLOCK_BYTES, BLOCK_WORDS), block * BLOCK_WORDS);
  return { ...copyObjects(heap, frontier), binary: binary.buffer, journal };
}

/** Every thread must have answered a stop. */
export function takeImage(
  heap: HeapMemory,
  threads: readonly { name: string; id: number; record: WordIndex }[],
): HeapImage {
  const { words } = heap;
  const frontier = Atomics.load(words, BLOCK_FRONTIER);
  return {
    ...copyObjects(heap, frontier),
    sizes: heap.sizes.slice(0, frontier * BLOCK_GRANULES),
    blockStates: heap.blockStates.slice(0, frontier),
    blockTops: heap.blockTops.slice(0, frontier),
    slotCounts: heap.slotCounts.slice(),
    globalNames: heap.globalNames.slice(),
    threads: threads.map(({ name, id, record }) => ({
      name,
      id,
      roots: words.slice(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]),
      handles: words[record + HANDLES],
      anchored: anchoredBy(heap, id),
    })),
  };
}

/** The large parts of a copy. A message transfers them, so that they are never copied, and go with their last thread. */
export function buffersOf(copy: HeapImage | HeapCopy): ArrayBuffer[] {
  return 'journal' in copy
    ? [copy.blocks, copy.binary, copy.journal.buffer]
    : [copy.blocks, copy.sizes.buffer, ...copy.threads.map(({ anchored }) => anchored.buffer)];
}

/** Visits what each slot of an object holds. No thread may be changing `words`. */
export function forEachSlot(
  words: Int32Array,
  slotCounts: Int32Array,
  object: number,
  visit: (slot: number) => void,
): void {
  const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
  for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
    for (let at = firstSlot(unit, shape), end = at + countSlots(words, unit, shape); at < end; at++)
      visit(words[at]);
  }
}
