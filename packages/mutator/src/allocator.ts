/**
 * Finds free memory for one thread. It never waits, and none of its calls is a safepoint.
 *
 * It takes the lowest block that will do, so that the pages in use follow the live data. A search goes on from
 * where the last one ended, until the collector announces a new supply.
 */
import {
  ANSWERED,
  addPending,
  BLOCK_FRONTIER,
  BLOCK_SHIFT,
  BLOCK_SUPPLY,
  BLOCK_WORDS,
  blockOf,
  blockParityOf,
  CELL_WORDS,
  CLASS_SHIFT,
  CROWDED,
  closeRun,
  FREE,
  type HeapMemory,
  LARGE,
  LARGE_TAIL,
  nextAllocated,
  nextFree,
  PARTIAL,
  RUN_LIMIT,
  RUN_WORDS,
  RUNS,
  raise,
  SIZE_CLASSES,
  TAKEN,
  type WordIndex,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { BackPressure } from './back-pressure.js';

const FIRST_BLOCK = 1;

export class Allocator {
  private readonly supplies = new Int32Array(SIZE_CLASSES + 1);
  private readonly partialCursors = new Int32Array(SIZE_CLASSES);
  private readonly crowdedCursors = new Int32Array(SIZE_CLASSES);
  /** For each length of a run of free blocks that has been sought. */
  private readonly freeCursors = new Map<number, number>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly record: WordIndex,
    private readonly pressure: BackPressure,
  ) {}

  /** Makes sure that the run of `sizeClass` has a cell, if the thread's present block can provide one. */
  continueBlock(sizeClass: number): boolean {
    const { words } = this.heap;
    const run = this.record + RUNS + sizeClass * RUN_WORDS;
    const limit = words[run + RUN_LIMIT];
    if (limit === 0) return false;
    if (words[run] < limit) return true;
    closeRun(this.heap, this.record, sizeClass);
    return this.openRun(sizeClass, blockOf(limit - 1), limit);
  }

  /** Opens a run in another block. Returns the block, or 0. */
  takeBlock(sizeClass: number): number {
    // A debug heap uses all of its memory before it reuses any, so that a stale reference finds poison.
    const fresh = this.heap.debug ? this.takeFresh(1, sizeClass) : 0;
    const block =
      fresh ||
      this.takePartial(sizeClass, PARTIAL) ||
      this.takeFree(1, sizeClass) ||
      this.takePartial(sizeClass, CROWDED);
    return block !== 0 && this.openRun(sizeClass, block, block << BLOCK_SHIFT) ? block : 0;
  }

  /** Returns the first of `size` words, or 0. They are an object once `commitLarge` has run. */
  takeLarge(size: number, zeroed: boolean): number {
    const { words, debug } = this.heap;
    const count = Math.ceil(size / BLOCK_WORDS);
    // Memory past the frontier is still zero, and stays uncommitted if it is left alone.
    const untouched = Atomics.load(words, BLOCK_FRONTIER) << BLOCK_SHIFT;
    const object = ((debug ? this.takeFresh(count, LARGE) : 0) || this.takeFree(count, LARGE)) << BLOCK_SHIFT;
    if (object !== 0 && zeroed) words.fill(0, object, Math.min(object + size, untouched));
    return object;
  }

  commitLarge(object: number, size: number): void {
    const rounded = Math.ceil(size / BLOCK_WORDS) * BLOCK_WORDS;
    step('large: formatted');
    this.heap.blockTops[blockOf(object)] = object + rounded;
    addPending(this.heap.words, this.record, 1, rounded);
    this.pressure.bill(rounded);
  }

  private openRun(sizeClass: number, block: number, from: number): boolean {
    const { words, allocated } = this.heap;
    const size = CELL_WORDS[sizeClass];
    const end = ((block + 1) << BLOCK_SHIFT) - (BLOCK_WORDS % size);
    const cursor = nextFree(allocated, from, end, size);
    if (cursor >= end) return false;
    const cells = Math.ceil((nextAllocated(allocated, cursor, end) - cursor) / size);
    const run = this.record + RUNS + sizeClass * RUN_WORDS;
    words[run] = cursor;
    step('open run: cursor written');
    words[run + RUN_LIMIT] = cursor + cells * size;
    addPending(words, this.record, cells, cells * size);
    this.pressure.bill(cells * size);
    return true;
  }

  private takenState(sizeClass: number): number {
    return (sizeClass << CLASS_SHIFT) | TAKEN | blockParityOf(this.heap.words[this.record + ANSWERED]);
  }

  private hasNewSupply(sizeClass: number): boolean {
    const supply = Atomics.load(this.heap.words, BLOCK_SUPPLY + sizeClass);
    return supply !== this.supplies[sizeClass];
  }

  private noteSupply(sizeClass: number): void {
    this.supplies[sizeClass] = Atomics.load(this.heap.words, BLOCK_SUPPLY + sizeClass);
  }

  private takePartial(sizeClass: number, offer: typeof PARTIAL | typeof CROWDED): number {
    const { words, blockStates } = this.heap;
    if (this.hasNewSupply(sizeClass)) {
      this.partialCursors[sizeClass] = FIRST_BLOCK;
      this.crowdedCursors[sizeClass] = FIRST_BLOCK;
      this.noteSupply(sizeClass);
    }
    const partial = (sizeClass << CLASS_SHIFT) | offer;
    const cursors = offer === PARTIAL ? this.partialCursors : this.crowdedCursors;
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    for (let block = cursors[sizeClass]; block < frontier; block++) {
      if (blockStates[block] !== partial) continue;
      step('block: partial found');
      if (Atomics.compareExchange(blockStates, block, partial, this.takenState(sizeClass)) !== partial)
        continue;
      step('block: partial taken');
      cursors[sizeClass] = block + 1;
      return block;
    }
    cursors[sizeClass] = frontier;
    return 0;
  }

  private takeFresh(count: number, sizeClass: number): number {
    return this.takeFreeFrom(Atomics.load(this.heap.words, BLOCK_FRONTIER), count, sizeClass);
  }

  private takeFree(count: number, sizeClass: number): number {
    if (this.hasNewSupply(LARGE)) {
      this.freeCursors.clear();
      this.noteSupply(LARGE);
    }
    const block = this.takeFreeFrom(this.freeCursors.get(count) ?? FIRST_BLOCK, count, sizeClass);
    this.freeCursors.set(count, block === 0 ? this.heap.blockCount : block + count);
    return block;
  }

  private takeFreeFrom(from: number, count: number, sizeClass: number): number {
    const { blockStates, blockCount } = this.heap;
    let length = 0;
    for (let block = from; block < blockCount; block++) {
      length = blockStates[block] === FREE ? length + 1 : 0;
      if (length < count) continue;
      const first = block + 1 - count;
      const claimed = this.claim(first, count, sizeClass);
      if (claimed === count) return first;
      block = first + claimed;
      length = 0;
    }
    return 0;
  }

  /** Takes all `count` blocks, or none. Returns how many were free before the first that was not. */
  private claim(first: number, count: number, sizeClass: number): number {
    const { words, blockStates } = this.heap;
    raise(words, BLOCK_FRONTIER, first + count);
    for (let claimed = 0; claimed < count; claimed++) {
      step('block: free found');
      const state = this.takenState(claimed === 0 ? sizeClass : LARGE_TAIL);
      if (Atomics.compareExchange(blockStates, first + claimed, FREE, state) === FREE) continue;
      for (let i = 0; i < claimed; i++) Atomics.store(blockStates, first + i, FREE);
      step('block: claim undone');
      if (claimed > 0) Atomics.add(words, BLOCK_SUPPLY + LARGE, 1);
      return claimed;
    }
    step('block: free taken');
    return count;
  }
}
