/**
 * Finds free memory for one thread's small and large objects. It never waits, and none of its calls is a safepoint.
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
  endOfGap,
  FREE,
  findGap,
  firstOwnWord,
  GAP_ENTRIES,
  type HeapMemory,
  isMixed,
  isOnOffer,
  LARGE,
  LARGE_TAIL,
  LARGEST_GAP,
  MEDIUM,
  nextAllocated,
  nextFree,
  OPENED,
  PARTIAL,
  RUN_LIMIT,
  RUN_WORDS,
  RUNS,
  raise,
  SIZE_CLASSES,
  TAKEN,
  type WordIndex,
  writeSize,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { BackPressure } from './back-pressure.js';

const FIRST_BLOCK = 1;

/** The blocks in use that a small object may go in, the best first. A free block ranks between the second and the third. */
const OWN_PARTIAL = 0;
const OPENED_PARTIAL = 1;
const OWN_CROWDED = 2;
const ANY_MIXED = 3;
const OFFERS = 4;

export class Allocator {
  /** For each offer and size class: the supply at the last search, and the block at which that ended. */
  private readonly supplies = new Int32Array(OFFERS * SIZE_CLASSES);
  private readonly cursors = new Int32Array(OFFERS * SIZE_CLASSES).fill(FIRST_BLOCK);
  private freeSupply = 0;
  /** For each length of a run of free blocks that has been sought. */
  private readonly freeCursors = new Map<number, number>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly record: WordIndex,
    private readonly pressure: Pick<BackPressure, 'bill'>,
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
      this.takeOffer(sizeClass, OWN_PARTIAL) ||
      this.takeOffer(sizeClass, OPENED_PARTIAL) ||
      this.takeFree(1, sizeClass) ||
      this.takeOffer(sizeClass, OWN_CROWDED) ||
      this.takeOffer(sizeClass, ANY_MIXED);
    if (block === 0) return 0;
    // A mixed block may have been filled and offered again since its largest gap was read.
    return this.openRun(sizeClass, block, firstOwnWord(this.heap, block)) ? block : this.takeBlock(sizeClass);
  }

  /** Returns the first of `size` words, or 0. They are an object once `commitLarge` has run. */
  takeLarge(size: number, zeroed: Int32Array | undefined): number {
    const { words, debug } = this.heap;
    const count = Math.ceil(size / BLOCK_WORDS);
    // Memory past the frontier is still zero, and stays uncommitted if it is left alone.
    const untouched = Atomics.load(words, BLOCK_FRONTIER) << BLOCK_SHIFT;
    const object = ((debug ? this.takeFresh(count, LARGE) : 0) || this.takeFree(count, LARGE)) << BLOCK_SHIFT;
    if (object !== 0) zeroed?.fill(0, object, Math.min(object + size, untouched));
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
    const { allocated, blockStates } = this.heap;
    if (blockStates[block] >> CLASS_SHIFT !== sizeClass) return this.openRunInGap(sizeClass, block, from);
    const size = CELL_WORDS[sizeClass];
    const end = ((block + 1) << BLOCK_SHIFT) - (BLOCK_WORDS % size);
    const cursor = nextFree(allocated, from, end, size);
    if (cursor >= end) return false;
    this.startRun(sizeClass, cursor, Math.ceil((nextAllocated(allocated, cursor, end) - cursor) / size));
    return true;
  }

  private openRunInGap(sizeClass: number, block: number, from: number): boolean {
    const { heap } = this;
    const size = CELL_WORDS[sizeClass];
    const gap = findGap(heap, block, from, size);
    if (gap + size > (block + 1) << BLOCK_SHIFT) return false;
    const cells = Math.floor((endOfGap(heap, gap) - gap) / size);
    for (let i = 0; i < cells; i++) writeSize(heap.sizes, gap + i * size, size);
    step('open run: sizes written');
    this.startRun(sizeClass, gap, cells);
    return true;
  }

  private startRun(sizeClass: number, cursor: number, cells: number): void {
    const { words } = this.heap;
    const size = CELL_WORDS[sizeClass];
    const run = this.record + RUNS + sizeClass * RUN_WORDS;
    words[run] = cursor;
    step('open run: cursor written');
    words[run + RUN_LIMIT] = cursor + cells * size;
    addPending(words, this.record, cells, cells * size);
    this.pressure.bill(cells * size);
  }

  private takenState(sizeClass: number): number {
    return (sizeClass << CLASS_SHIFT) | TAKEN | blockParityOf(this.heap.words[this.record + ANSWERED]);
  }

  private supplyOf(kind: number): number {
    return Atomics.load(this.heap.words, BLOCK_SUPPLY + kind);
  }

  private takeOffer(sizeClass: number, offer: number): number {
    const { words, blockStates, gaps } = this.heap;
    const search = offer * SIZE_CLASSES + sizeClass;
    const kind = offer === OWN_PARTIAL || offer === OWN_CROWDED ? sizeClass : OPENED;
    const supply = (this.supplyOf(kind) + (offer === ANY_MIXED ? this.supplyOf(MEDIUM) : 0)) | 0;
    if (supply !== this.supplies[search]) this.cursors[search] = FIRST_BLOCK;
    this.supplies[search] = supply;
    const wanted = (kind << CLASS_SHIFT) | (offer === OWN_CROWDED ? CROWDED : PARTIAL);
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    for (let block = this.cursors[search]; block < frontier; block++) {
      const state = blockStates[block];
      if (state !== wanted && !(offer === ANY_MIXED && isMixed(state >> CLASS_SHIFT) && isOnOffer(state)))
        continue;
      if (kind === OPENED && gaps[block * GAP_ENTRIES + LARGEST_GAP] < CELL_WORDS[sizeClass]) continue;
      step('block: partial found');
      if (Atomics.compareExchange(blockStates, block, state, this.takenState(state >> CLASS_SHIFT)) !== state)
        continue;
      step('block: partial taken');
      this.cursors[search] = block + 1;
      return block;
    }
    this.cursors[search] = frontier;
    return 0;
  }

  private takeFresh(count: number, sizeClass: number): number {
    return this.takeFreeFrom(Atomics.load(this.heap.words, BLOCK_FRONTIER), count, sizeClass);
  }

  private takeFree(count: number, sizeClass: number): number {
    const supply = this.supplyOf(LARGE);
    if (supply !== this.freeSupply) this.freeCursors.clear();
    this.freeSupply = supply;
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
