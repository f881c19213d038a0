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
  forEachObjectIn,
  GAP_ENTRIES,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  hasBit,
  isMixed,
  KEPT,
  LARGE,
  LARGE_TAIL,
  LARGEST_GAP,
  LEAST_WORDS,
  lastObjectUpTo,
  markCells,
  nextAllocated,
  nextFree,
  OPENED,
  OWNER_MASK,
  PARTIAL,
  POISON,
  SPILL,
  setBit,
  sizeAt,
  TAKEN,
  wordsOf,
  writeSize,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { IntStack } from './int-stack.js';
import { forEachNewObject, forEachSpill, measureGaps } from './mixed-blocks.js';
import { BATCH, type Prefetcher } from './prefetcher.js';
import type { CycleWork } from './work.js';

/** `Space.newborn` holds runs of adjacent objects: the first one, the end, and the size of each. */
export const NEWBORN_RUN = 3;

const CROWDED_WORDS = (BLOCK_WORDS * 7) / 8;
/** In the place of a size of cells, for a mixed block. */
const ANY_SIZE = -1;

export class Space {
  /** The objects born between the last cycle's first handshake and this one's. */
  readonly newborn = new IntStack();
  /** Blocks that were adopted, or have had a cell freed, since they were last handed back. */
  private readonly touched = new IntStack();
  /** For each touched block, the size of its cells. Otherwise 0. */
  private readonly touchedCells: Int32Array;
  /** For each block of a large object, and each mixed block that an object runs on into, that object. */
  private readonly covers: Int32Array;
  /** For each block, the number of the adoption that last took it. */
  private readonly adoptedIn: Float64Array;
  private adoptions = 0;
  private readonly batch = new Int32Array(BATCH);
  private readonly newbornBatch = new Int32Array(BATCH);
  private readonly supplied = new Uint8Array(OPENED + 1);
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
    this.covers = new Int32Array(heap.blockCount);
    this.adoptedIn = new Float64Array(heap.blockCount);
    this.touchedCells = new Int32Array(heap.blockCount);
  }

  /**
   * Takes the blocks that the threads gave up when they answered `request`, and lists the new objects in them. A block's
   * state changes last, so that a successor can adopt it again.
   */
  adopt(request: number): void {
    const { words, blockStates, blockTops } = this.heap;
    const givenUp = TAKEN | (blockParityOf(request) ^ 1);
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    this.newborn.clear();
    this.adoptions++;
    for (let block = 1 as Block; block < frontier; block++) {
      const state = blockStates[block];
      if ((state & OWNER_MASK) !== givenUp) continue;
      step('adopt: block');
      const sizeClass = state >> CLASS_SHIFT;
      const top = blockTops[block];
      if (sizeClass !== LARGE && sizeClass !== LARGE_TAIL) this.adoptShared(block, sizeClass, top);
      else if (top !== 0) this.adoptLarge(block, top);
      else {
        // Its thread died, or overflowed its stack, before the large object was complete.
        this.handBack(block, FREE, LARGE);
        continue;
      }
      step('adopt: objects known');
      blockStates[block] = (sizeClass << CLASS_SHIFT) | KEPT;
    }
  }

  wasJustAdopted(block: Block): boolean {
    return this.adoptedIn[block] === this.adoptions;
  }

  /** Frees the first `count` objects. Their cells are not used again before `publish`. */
  readonly free = (objects: Int32Array, count: number): void => {
    const { words, freed, touchedCells } = this;
    let freedWords = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      let size = touchedCells[blockOf(object)] || this.touch(blockOf(object));
      if (size === ANY_SIZE) size = this.uncover(object);
      step('free');
      setBit(freed, object);
      if (this.debug) words.fill(POISON, object, object + size);
      words[object + HEADER] = 0;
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

  /**
   * Lets the threads have the free cells. No work list may still name a freed object. With `anew` they search all blocks
   * again, for a collector or a thread that died may have handed some back without a word.
   */
  publish(anew = false): void {
    let seen = 0;
    this.touched.retain((block) => {
      if (this.prefetcher.freeList && seen % BATCH === 0) this.prefetchBitmaps(seen);
      seen++;
      return !this.merge(block as Block);
    });
    step('publish: merged');
    for (let sizeClass = 0; sizeClass < this.supplied.length; sizeClass++) {
      if (anew || this.supplied[sizeClass]) Atomics.add(this.words, BLOCK_SUPPLY + sizeClass, 1);
    }
    this.supplied.fill(0);
  }

  /** Makes a mixed block of one with cells, unless a thread has taken it since it had `state`. `publish` must follow. */
  open(block: Block, state: number): void {
    const { heap } = this;
    const sizeClass = state >> CLASS_SHIFT;
    step('open: seen');
    if (Atomics.compareExchange(heap.blockStates, block, state, (sizeClass << CLASS_SHIFT) | KEPT) !== state)
      return;
    forEachObjectIn(heap, heap.allocated, block, (object) =>
      writeSize(heap.sizes, object, CELL_WORDS[sizeClass]),
    );
    step('open: sizes written');
    heap.blockStates[block] = (OPENED << CLASS_SHIFT) | KEPT;
    this.touch(block);
  }

  /** Notes the later blocks that an object covers. */
  noteCover(object: number, size: number): void {
    if (blockOf(object + size - 1) > blockOf(object))
      this.covers.fill(object, blockOf(object) + 1, blockOf(object + size - 1) + 1);
  }

  /** Has `publish` look at a block. Returns the size of its cells, or `ANY_SIZE`. */
  touch(block: Block): number {
    if (this.touchedCells[block] === 0) this.touched.push(block);
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    const size = isMixed(sizeClass) ? ANY_SIZE : wordsOf(this.heap, block << BLOCK_SHIFT);
    this.touchedCells[block] = size;
    return size;
  }

  private readonly freeUnread = (object: number): void => {
    if (this.debug) {
      this.batch[0] = object;
      this.free(this.batch, 1);
    } else this.work.freedBytes += this.uncover(object) * 4;
  };

  /** Lets the later blocks that a dying object of a mixed block covers have that room back. Returns its size. */
  private uncover(object: number): number {
    const size = sizeAt(this.heap.sizes, object);
    if (blockOf(object + size - 1) > blockOf(object)) forEachSpill(object, size, this.uncoverBlock);
    return size;
  }

  private readonly uncoverBlock = (block: number): void => {
    this.covers[block] = 0;
    this.touch(block as Block);
  };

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

  /** Adopts a block that several objects share. */
  private adoptShared(block: Block, sizeClass: number, top: number): void {
    const start = block << BLOCK_SHIFT;
    if (isMixed(sizeClass)) forEachNewObject(this.heap, block, top, this.adoptInGap);
    else this.adoptCells(start, top, CELL_WORDS[sizeClass]);
    this.heap.blockTops[block] = 0;
    this.adoptedIn[block] = this.adoptions;
    // A block whose cells were filled to its end has nothing to hand back.
    if (isMixed(sizeClass) || top + CELL_WORDS[sizeClass] <= start + BLOCK_WORDS) this.touch(block);
  }

  private adoptLarge(block: Block, top: number): void {
    const { blockStates, allocated } = this.heap;
    const object = block << BLOCK_SHIFT;
    if (!hasBit(allocated, object)) this.adoptRun(object, 1, top - object);
    this.covers.fill(object, block, blockOf(top));
    blockStates.fill((LARGE_TAIL << CLASS_SHIFT) | KEPT, block + 1, blockOf(top));
  }

  private readonly adoptInGap = (object: number, size: number): void => {
    if (blockOf(object + size - 1) > blockOf(object)) {
      // Before the object is known, for a successor would not come this way again.
      forEachSpill(object, size, this.writeSpill);
      this.noteCover(object, size);
      step('adopt: spill written');
    }
    this.adoptRun(object, 1, size);
  };

  private readonly writeSpill = (block: number, words: number): void => {
    this.heap.gaps[block * GAP_ENTRIES + SPILL] = words;
  };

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
    step('merge: bitmaps merged');
    if (size === ANY_SIZE) this.offerGaps(block, sizeClass);
    else if (objects === 0) {
      blockTops[block] = 0;
      for (let i = Math.ceil(size / BLOCK_WORDS) - 1; i >= 0; i--)
        this.handBack((block + i) as Block, FREE, LARGE);
    } else if ((objects + 1) * size <= BLOCK_WORDS) {
      const offer = objects * size > CROWDED_WORDS ? CROWDED : PARTIAL;
      this.handBack(block, (sizeClass << CLASS_SHIFT) | offer, sizeClass);
    }
    return true;
  }

  private offerGaps(block: Block, kind: number): void {
    const { gaps } = this.heap;
    if (this.covers[block] === 0) gaps[block * GAP_ENTRIES + SPILL] = 0;
    const room = measureGaps(this.heap, block);
    if (room === BLOCK_WORDS) this.handBack(block, FREE, LARGE);
    else if (gaps[block * GAP_ENTRIES + LARGEST_GAP] >= LEAST_WORDS)
      this.handBack(
        block,
        (kind << CLASS_SHIFT) | (BLOCK_WORDS - room > CROWDED_WORDS ? CROWDED : PARTIAL),
        kind,
      );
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
