import { anchoredBy } from './anchors.js';
import { BLOCK_GRANULES, BLOCK_WORDS } from './blocks.js';
import { BLOCK_FRONTIER, NAMES_USED } from './control.js';
import { HeapError } from './errors.js';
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

/** A copy of the objects, the roots and the names, to be read at leisure while the threads go on. */
export interface HeapImage
  extends Pick<
    HeapMemory,
    'blockStates' | 'blockTops' | 'slotCounts' | 'typeNames' | 'globalNames' | 'names'
  > {
  /** A buffer, because a structured clone cuts the length of a large typed array short. */
  readonly blocks: ArrayBuffer;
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

export function noMemoryForSnapshot(reason: string): HeapError {
  return new HeapError(
    'ERR_OUT_OF_MEMORY',
    `There is no memory for a snapshot: ${reason}. The heap goes on.`,
  );
}

/** Every thread must have answered a stop. */
export function takeImage(
  heap: HeapMemory,
  threads: readonly { name: string; id: number; record: WordIndex }[],
): HeapImage {
  const { words } = heap;
  const frontier = Atomics.load(words, BLOCK_FRONTIER);
  return {
    blocks: words.slice(0, frontier * BLOCK_WORDS).buffer,
    sizes: heap.sizes.slice(0, frontier * BLOCK_GRANULES),
    blockStates: heap.blockStates.slice(0, frontier),
    blockTops: heap.blockTops.slice(0, frontier),
    slotCounts: heap.slotCounts.slice(),
    typeNames: heap.typeNames.slice(),
    globalNames: heap.globalNames.slice(),
    names: heap.names.slice(0, Atomics.load(words, NAMES_USED) + 1),
    threads: threads.map(({ name, id, record }) => ({
      name,
      id,
      roots: words.slice(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]),
      handles: words[record + HANDLES],
      anchored: anchoredBy(heap, id),
    })),
  };
}

/** The large parts of an image. A message transfers them, so that they are never copied, and go with their last thread. */
export function buffersOf({ blocks, sizes, threads }: HeapImage): ArrayBuffer[] {
  return [blocks, sizes.buffer, ...threads.map(({ anchored }) => anchored.buffer)];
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
