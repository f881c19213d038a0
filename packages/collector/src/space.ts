/** The collector's side of the blocks: it adopts those that threads have filled, frees cells, and hands blocks back. */
import {
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  BLOCK_SHIFT,
  BLOCK_SUPPLY,
  BLOCK_WORDS,
  type Block,
  blockOf,
  blockParityOf,
  CELL_WORDS,
  CLASS_SHIFT,
  CROWDED,
  countBits,
  FREE,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  hasBit,
  KEPT,
  LARGE,
  LARGE_TAIL,
  markCells,
  nextAllocated,
  nextFree,
  OWNER_MASK,
  PARTIAL,
  POISON,
  SIZE_CLASSES,
  setBit,
  TAKEN,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { IntStack } from './int-stack.js';
import { BATCH, type Prefetcher } from './prefetcher.js';
import type { CycleWork } from './work.js';

/** `Space.newborn` holds runs of adjacent objects: the first one, the end, and the size of each. */
export const NEWBORN_RUN = 3;

const CROWDED_WORDS = (BLOCK_WORDS * 7) / 8;

export class Space {
  /** The objects born between the last cycle's first handshake and this one's. */
  readonly newborn = new IntStack();
  /** Blocks that were adopted, or have had a cell freed, since they were last handed back. */
  private readonly touched = new IntStack();
  /** For each touched block, the size of its cells. Otherwise 0. */
  private readonly touchedCells: Int32Array;
  /** For each later block of a large object, the object. */
  private readonly largeObjects: Int32Array;
  private readonly batch = new Int32Array(BATCH);
  private readonly newbornBatch = new Int32Array(BATCH);
  private readonly supplied = new Uint8Array(SIZE_CLASSES + 1);
  private readonly words: Int32Array;
  private readonly freed: Int32Array;
  private readonly debug: boolean;

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
    private readonly prefetcher: Prefetcher,
  ) {
    this.words = heap.words;
    this.freed = heap.freed;
    this.debug = heap.debug;
    this.largeObjects = new Int32Array(heap.blockCount);
    this.touchedCells = new Int32Array(heap.blockCount);
  }

  /** Takes the blocks that the threads gave up when they answered `request`, and lists the new objects in them. */
  adopt(request: number): void {
    const { words, blockStates, blockTops } = this.heap;
    const givenUp = TAKEN | (blockParityOf(request) ^ 1);
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    let largeEnd = 0;
    this.newborn.clear();
    for (let block = 1 as Block; block < frontier; block++) {
      const state = blockStates[block];
      if ((state & OWNER_MASK) !== givenUp) continue;
      step('adopt: block');
      const sizeClass = state >> CLASS_SHIFT;
      const start = block << BLOCK_SHIFT;
      const top = blockTops[block];
      blockStates[block] = (sizeClass << CLASS_SHIFT) | KEPT;
      if (sizeClass < LARGE) {
        this.adoptCells(start, top, CELL_WORDS[sizeClass]);
        blockTops[block] = 0;
        // A block that was filled to its end has nothing to hand back.
        if (top + CELL_WORDS[sizeClass] <= start + BLOCK_WORDS) this.touch(block);
      } else if (top !== 0) {
        this.adoptRun(start, 1, top - start);
        this.largeObjects.fill(start, block, blockOf(top));
        largeEnd = top;
      } else if (start >= largeEnd) {
        // Its thread died, or overflowed its stack, before the large object was complete.
        this.handBack(block, FREE, LARGE);
      }
    }
  }

  /** Frees the first `count` objects. Their cells are not used again before `publish`. */
  readonly free = (objects: Int32Array, count: number): void => {
    const { words, freed, touchedCells } = this;
    let freedWords = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      const size = touchedCells[blockOf(object)] || this.touch(blockOf(object));
      step('free');
      if (this.debug) words.fill(POISON, object, object + size);
      words[object + HEADER] = 0;
      setBit(freed, object);
      freedWords += size;
    }
    this.work.freedBytes += freedWords * 4;
  };

  /** Calls `visit` with one batch of the new objects after another. It may change the batch. */
  forEachNewborn(visit: (objects: Int32Array, count: number) => void): void {
    const { items, length } = this.newborn;
    const batch = this.newbornBatch;
    let count = 0;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      const end = items[run + 1];
      const size = items[run + 2];
      for (let object = items[run]; object < end; object += size) {
        batch[count++] = object;
        if (count < BATCH) continue;
        visit(batch, count);
        count = 0;
      }
    }
    visit(batch, count);
  }

  /** Frees the objects of `block` whose bits are set in `bitmap`, without touching them, and clears those bits. Returns their number. */
  readonly freeByBits = (block: number, bitmap: Int32Array): number => {
    const { freed } = this;
    let count = 0;
    if (this.debug) this.poison(block, bitmap);
    for (let i = block * BLOCK_BITMAP_WORDS, end = i + BLOCK_BITMAP_WORDS; i < end; i++) {
      const bits = bitmap[i];
      bitmap[i] = 0;
      freed[i] |= bits;
      count += countBits(bits);
    }
    if (count > 0) this.work.freedBytes += count * this.touch(block as Block) * 4;
    return count;
  };

  /** The adopted object that `word` is a part of. */
  objectAt(word: number): number {
    const block = blockOf(word);
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    if (sizeClass === LARGE || sizeClass === LARGE_TAIL) return this.largeObjects[block];
    return word - ((word & (BLOCK_WORDS - 1)) % CELL_WORDS[sizeClass]);
  }

  /** The adopted object that starts in the granule whose first word is `granule`. */
  objectIn(granule: number): number {
    return this.objectAt(granule + (1 << GRANULE_SHIFT) - 1);
  }

  /** Lets the threads have the free cells. No work list may still name a freed object. */
  publish(): void {
    let seen = 0;
    this.touched.retain((block) => {
      if (this.prefetcher.freeList && seen % BATCH === 0) this.prefetchBitmaps(seen);
      seen++;
      return !this.merge(block as Block);
    });
    for (let sizeClass = 0; sizeClass <= SIZE_CLASSES; sizeClass++) {
      if (this.supplied[sizeClass]) Atomics.add(this.words, BLOCK_SUPPLY + sizeClass, 1);
    }
    this.supplied.fill(0);
  }

  private poison(block: number, bitmap: Int32Array): void {
    for (let at = block << BLOCK_SHIFT; at < (block + 1) << BLOCK_SHIFT; at += 1 << GRANULE_SHIFT) {
      if (!hasBit(bitmap, at)) continue;
      const object = this.objectIn(at);
      step('free');
      this.words.fill(POISON, object, object + this.touch(block as Block));
      this.words[object + HEADER] = 0;
    }
  }

  private prefetchBitmaps(from: number): void {
    const { batch, touched, prefetcher } = this;
    const count = Math.min(BATCH, touched.length - from);
    // A block's bitmap lies in two cache lines.
    for (const half of [0, BLOCK_WORDS >> 1]) {
      for (let i = 0; i < count; i++) batch[i] = (touched.items[from + i] << BLOCK_SHIFT) + half;
      prefetcher.touch(this.heap.allocated, batch, count, BITMAP_SHIFT);
      prefetcher.touch(this.freed, batch, count, BITMAP_SHIFT);
    }
  }

  private adoptCells(start: number, top: number, size: number): void {
    const { allocated } = this.heap;
    for (let cell = nextFree(allocated, start, top, size); cell < top; ) {
      const cells = Math.ceil((Math.min(nextAllocated(allocated, cell, top), top) - cell) / size);
      this.adoptRun(cell, cells, size);
      cell = nextFree(allocated, cell + cells * size, top, size);
    }
  }

  private adoptRun(first: number, cells: number, size: number): void {
    const { newborn, work } = this;
    const end = first + cells * size;
    markCells(this.heap.allocated, first, end, size);
    newborn.push(first);
    newborn.push(end);
    newborn.push(size);
    work.newObjects += cells;
    work.newBytes += cells * size * 4;
  }

  private touch(block: Block): number {
    if (this.touchedCells[block] === 0) this.touched.push(block);
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    const size =
      sizeClass === LARGE ? this.heap.blockTops[block] - (block << BLOCK_SHIFT) : CELL_WORDS[sizeClass];
    this.touchedCells[block] = size;
    return size;
  }

  /** Returns `false` if a thread has the block. Its freed cells then wait until it is adopted. */
  private merge(block: Block): boolean {
    const { blockStates, blockTops } = this.heap;
    const state = Atomics.load(blockStates, block);
    const sizeClass = state >> CLASS_SHIFT;
    const kept = (sizeClass << CLASS_SHIFT) | KEPT;
    if (state & TAKEN) return false;
    step('merge: seen');
    if (state !== kept && Atomics.compareExchange(blockStates, block, state, kept) !== state) return false;
    step('merge: kept');
    const size = this.touchedCells[block];
    this.touchedCells[block] = 0;
    const objects = this.mergeBitmaps(block);
    if (objects === 0) {
      blockTops[block] = 0;
      for (let i = Math.ceil(size / BLOCK_WORDS) - 1; i >= 0; i--)
        this.handBack((block + i) as Block, FREE, LARGE);
    } else if ((objects + 1) * size <= BLOCK_WORDS) {
      const offer = objects * size > CROWDED_WORDS ? CROWDED : PARTIAL;
      this.handBack(block, (sizeClass << CLASS_SHIFT) | offer, sizeClass);
    }
    return true;
  }

  /** Returns the number of objects left in the block. */
  private readonly mergeBitmaps = (block: number): number => {
    const { allocated, freed } = this.heap;
    let objects = 0;
    for (let i = block * BLOCK_BITMAP_WORDS, end = i + BLOCK_BITMAP_WORDS; i < end; i++) {
      const bits = allocated[i] & ~freed[i];
      allocated[i] = bits;
      freed[i] = 0;
      if (bits !== 0) objects += countBits(bits);
    }
    return objects;
  };

  private handBack(block: Block, state: number, supply: number): void {
    // The fence: the thread that takes the block sees its bitmap.
    Atomics.store(this.heap.blockStates, block, state);
    this.supplied[supply] = 1;
    step('merge: handed back');
  }
}
