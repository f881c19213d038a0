/** The coordinator's side of the blocks: it adopts those that threads have filled, and hands blocks back. */
import {
  addBits,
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
  findNewCells,
  forEachObjectIn,
  GAP_ENTRIES,
  type HeapMemory,
  hasBit,
  isMixed,
  KEPT,
  LARGE,
  LARGE_TAIL,
  LARGEST_GAP,
  LEAST_WORDS,
  OPENED,
  OWNER_MASK,
  PARTIAL,
  SPILL,
  setBit,
  sizeAt,
  TAKEN,
  writeSize,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { ANY_SIZE, type Cells } from './cells.js';
import { forEachNewObject, forEachSpill, measureGaps } from './mixed-blocks.js';
import type { Newborn } from './newborn.js';
import { BATCH, type Prefetcher } from './prefetcher.js';
import type { CycleWork } from './work.js';

const CROWDED_WORDS = (BLOCK_WORDS * 7) / 8;

export class Space {
  /** For each block, the number of the adoption that last took it. */
  private readonly adoptedIn: Float64Array;
  private adoptions = 0;
  private readonly batch = new Int32Array(BATCH);
  private readonly supplied = new Uint8Array(OPENED + 1);

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
    private readonly prefetcher: Prefetcher,
    private readonly cells: Cells,
    private readonly newborn: Newborn,
  ) {
    this.adoptedIn = new Float64Array(heap.blockCount);
  }

  /**
   * Takes the blocks that the threads gave up when they answered `request`, and lists the new objects in them. A block's
   * state changes last, so that a successor can adopt it again.
   */
  adopt(request: number): void {
    const { words, blockStates, blockTops } = this.heap;
    const givenUp = TAKEN | (blockParityOf(request) ^ 1);
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    this.newborn.forget();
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
      this.newborn.blocks.push(block);
      step('adopt: objects known');
      blockStates[block] = (sizeClass << CLASS_SHIFT) | KEPT;
    }
  }

  wasJustAdopted(block: Block): boolean {
    return this.adoptedIn[block] === this.adoptions;
  }

  /**
   * Lets the threads have the free cells. No work list may still name a freed object. With `anew` they search all blocks
   * again, for a collector or a thread that died may have handed some back without a word.
   */
  publish(anew = false): void {
    let seen = 0;
    this.uncover();
    this.cells.touched.retain((block) => {
      if (this.prefetcher.freeList && seen % BATCH === 0) this.prefetchBitmaps(seen);
      seen++;
      return !this.merge(block as Block);
    });
    step('publish: merged');
    for (let sizeClass = 0; sizeClass < this.supplied.length; sizeClass++) {
      if (anew || this.supplied[sizeClass]) Atomics.add(this.heap.words, BLOCK_SUPPLY + sizeClass, 1);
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
    this.cells.touch(block);
  }

  /** Lets the later blocks that a freed object covered have that room back. */
  private uncover(): void {
    const { freedCovers } = this.cells;
    for (const object of freedCovers.contents())
      forEachSpill(object, sizeAt(this.heap.sizes, object), this.uncoverBlock);
    freedCovers.clear();
  }

  private readonly uncoverBlock = (block: number): void => {
    this.cells.covers[block] = 0;
    this.cells.touch(block as Block);
  };

  private prefetchBitmaps(from: number): void {
    const { batch, prefetcher } = this;
    const { touched } = this.cells;
    const count = Math.min(BATCH, touched.length - from);
    // A block's bitmap lies in two cache lines.
    for (const half of [0, BLOCK_WORDS >> 1]) {
      for (let i = 0; i < count; i++) batch[i] = (touched.items[from + i] << BLOCK_SHIFT) + half;
      prefetcher.touch(this.heap.allocated, batch, count, BITMAP_SHIFT);
      prefetcher.touch(this.heap.freed, batch, count, BITMAP_SHIFT);
    }
  }

  /** Adopts a block that several objects share. */
  private adoptShared(block: Block, sizeClass: number, top: number): void {
    const start = block << BLOCK_SHIFT;
    if (isMixed(sizeClass)) forEachNewObject(this.heap, block, top, this.adoptInGap);
    else this.adoptCells(block, sizeClass, top);
    this.heap.blockTops[block] = 0;
    this.adoptedIn[block] = this.adoptions;
    // A block whose cells were filled to its end has nothing to hand back.
    if (isMixed(sizeClass) || top + CELL_WORDS[sizeClass] <= start + BLOCK_WORDS) this.cells.touch(block);
  }

  private adoptLarge(block: Block, top: number): void {
    const { blockStates, allocated } = this.heap;
    const object = block << BLOCK_SHIFT;
    if (!hasBit(allocated, object)) this.adoptObject(object, top - object);
    this.cells.covers.fill(object, block, blockOf(top));
    blockStates.fill((LARGE_TAIL << CLASS_SHIFT) | KEPT, block + 1, blockOf(top));
  }

  private readonly adoptInGap = (object: number, size: number): void => {
    if (blockOf(object + size - 1) > blockOf(object)) {
      // Before the object is known, for a successor would not come this way again.
      forEachSpill(object, size, this.writeSpill);
      this.cells.noteCover(object, size);
      step('adopt: spill written');
    }
    this.adoptObject(object, size);
  };

  private readonly writeSpill = (block: number, words: number): void => {
    this.heap.gaps[block * GAP_ENTRIES + SPILL] = words;
  };

  private adoptCells(block: Block, sizeClass: number, top: number): void {
    const { allocated } = this.heap;
    const count = findNewCells(allocated, this.newborn.bits, sizeClass, block, top);
    addBits(allocated, this.newborn.bits, block);
    this.work.newObjects += count;
    this.work.newBytes += count * CELL_WORDS[sizeClass] * 4;
  }

  private adoptObject(object: number, size: number): void {
    setBit(this.heap.allocated, object);
    setBit(this.newborn.bits, object);
    this.work.newObjects++;
    this.work.newBytes += size * 4;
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
    const size = this.cells.touchedCells[block];
    this.cells.touchedCells[block] = 0;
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
    if (this.cells.covers[block] === 0) gaps[block * GAP_ENTRIES + SPILL] = 0;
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
