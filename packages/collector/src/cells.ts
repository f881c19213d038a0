/** Finds and frees adopted objects. Any of the collector's threads may, in the blocks that it owns. */
import {
  BLOCK_BITMAP_WORDS,
  BLOCK_SHIFT,
  BLOCK_WORDS,
  type Block,
  blockOf,
  CELL_WORDS,
  CLASS_SHIFT,
  countBits,
  forEachObjectIn,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  isMixed,
  LARGE,
  lastObjectUpTo,
  POISON,
  setBit,
  sizeAt,
  wordsOf,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Owner } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import type { CycleWork } from './work.js';

/** In the place of a size of cells, for a mixed block. */
export const ANY_SIZE = -1;

export class Cells {
  /** Blocks that were adopted, or have had a cell freed, since they were last handed back. */
  readonly touched = new IntStack();
  /** For each touched block, the size of its cells. Otherwise 0. */
  readonly touchedCells: Int32Array;
  /** For each block of a large object, and each mixed block that an object runs on into, that object. */
  readonly covers: Int32Array;
  /** Freed objects that run on into later blocks. Those may have other owners, so they are left until `Space.publish`. */
  readonly freedCovers = new IntStack();
  private readonly single = new Int32Array(1);
  private readonly words: Int32Array;
  private readonly freed: Int32Array;
  private readonly debug: boolean;

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
    crew: Owner,
  ) {
    this.words = heap.words;
    this.freed = heap.freed;
    this.debug = heap.debug;
    this.touchedCells = crew.board.touchedCells;
    this.covers = crew.board.covers;
    crew.gathered(() => this.touched);
    crew.gathered(() => this.freedCovers);
  }

  /** Frees the first `count` objects. Their cells are not used again before `Space.publish`. */
  readonly free = (objects: Int32Array, count: number): void => {
    const { words, freed, touchedCells } = this;
    let freedWords = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      let size = touchedCells[blockOf(object)] || this.touch(blockOf(object));
      if (size === ANY_SIZE) size = this.measureFreed(object);
      step('free');
      setBit(freed, object);
      if (this.debug) words.fill(POISON, object, object + size);
      words[object + HEADER] = 0;
      freedWords += size;
    }
    this.work.freedBytes += freedWords * 4;
  };

  /** Frees the objects of `block` whose bits are set in `bitmap`, without touching them, and clears those bits. Returns their number. */
  readonly freeByBits = (block: number, bitmap: Int32Array): number => {
    const { freed, heap } = this;
    const isOneByOne = this.debug || isMixed(heap.blockStates[block] >> CLASS_SHIFT);
    let count = 0;
    if (isOneByOne) forEachObjectIn(heap, bitmap, block, this.freeUnread);
    for (let i = block * BLOCK_BITMAP_WORDS, end = i + BLOCK_BITMAP_WORDS; i < end; i++) {
      const bits = bitmap[i];
      bitmap[i] = 0;
      freed[i] |= bits;
      count += countBits(bits);
    }
    if (count === 0) return 0;
    const size = this.touch(block as Block);
    if (!isOneByOne) this.work.freedBytes += count * size * 4;
    return count;
  };

  /** The adopted object that `word` is a part of. */
  objectAt(word: number): number {
    const block = blockOf(word);
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    if (sizeClass < LARGE) return word - ((word & (BLOCK_WORDS - 1)) % CELL_WORDS[sizeClass]);
    return (isMixed(sizeClass) && lastObjectUpTo(this.heap, word)) || this.covers[block];
  }

  /** The adopted object that starts in the granule whose first word is `granule`. */
  objectIn(granule: number): number {
    return this.objectAt(granule + (1 << GRANULE_SHIFT) - 1);
  }

  /** Notes the later blocks that an object covers. */
  noteCover(object: number, size: number): void {
    if (blockOf(object + size - 1) > blockOf(object))
      this.covers.fill(object, blockOf(object) + 1, blockOf(object + size - 1) + 1);
  }

  /** Has `Space.publish` look at a block. Returns the size of its cells, or `ANY_SIZE`. */
  touch(block: Block): number {
    if (this.touchedCells[block] === 0) this.touched.push(block);
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    const size = isMixed(sizeClass) ? ANY_SIZE : wordsOf(this.heap, block << BLOCK_SHIFT);
    this.touchedCells[block] = size;
    return size;
  }

  private readonly freeUnread = (object: number): void => {
    if (this.debug) {
      this.single[0] = object;
      this.free(this.single, 1);
    } else this.work.freedBytes += this.measureFreed(object) * 4;
  };

  /** The size of a dying object of a mixed block. */
  private measureFreed(object: number): number {
    const size = sizeAt(this.heap.sizes, object);
    if (blockOf(object + size - 1) > blockOf(object)) this.freedCovers.push(object);
    return size;
  }
}
