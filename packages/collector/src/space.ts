/** The collector's side of the blocks: it adopts those that threads have filled, frees cells, and hands blocks back. */
import {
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
  FREE,
  HEADER,
  type HeapMemory,
  hasBit,
  KEPT,
  LARGE,
  OWNER_MASK,
  PARTIAL,
  POISON,
  SIZE_CLASSES,
  setBit,
  TAKEN,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { IntStack } from './int-stack.js';
import type { CycleWork } from './work.js';

/** `Space.newborn` holds runs of adjacent objects: the first one, the end, and the size of each. */
export const NEWBORN_RUN = 3;

function countBits(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export class Space {
  /** The objects born between the last cycle's first handshake and this one's. */
  readonly newborn = new IntStack();
  /** Blocks that were adopted, or have had a cell freed, since they were last handed back. */
  private readonly touched = new IntStack();
  /** For each touched block, the size of its cells. Otherwise 0. */
  private readonly touchedCells: Int32Array;
  private readonly supplied = new Uint8Array(SIZE_CLASSES + 1);
  private readonly words: Int32Array;
  private readonly freed: Int32Array;
  private readonly debug: boolean;

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
  ) {
    this.words = heap.words;
    this.freed = heap.freed;
    this.debug = heap.debug;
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
        this.touch(block);
      } else if (top !== 0) {
        this.adoptCells(start, top, top - start);
        largeEnd = top;
      } else if (start >= largeEnd) {
        // Its thread died, or overflowed its stack, before the large object was complete.
        this.handBack(block, FREE, LARGE);
      }
    }
  }

  /** The cell is not used again before `publish`. */
  free(object: number): void {
    const block = blockOf(object);
    const size = this.touchedCells[block] || this.touch(block);
    step('free');
    if (this.debug) this.words.fill(POISON, object, object + size);
    this.words[object + HEADER] = 0;
    setBit(this.freed, object);
    this.work.freedBytes += size * 4;
  }

  isFreed(object: number): boolean {
    return hasBit(this.freed, object);
  }

  /** Lets the threads have the free cells. No work list may still name a freed object. */
  publish(): void {
    this.touched.retain((block) => !this.merge(block as Block));
    for (let sizeClass = 0; sizeClass <= SIZE_CLASSES; sizeClass++) {
      if (this.supplied[sizeClass]) Atomics.add(this.words, BLOCK_SUPPLY + sizeClass, 1);
    }
    this.supplied.fill(0);
  }

  private adoptCells(start: number, top: number, size: number): void {
    const { allocated } = this.heap;
    const { newborn, work } = this;
    for (let cell = start; cell < top; cell += size) {
      const first = cell;
      for (; cell < top && !hasBit(allocated, cell); cell += size) setBit(allocated, cell);
      if (cell === first) continue;
      newborn.push(first);
      newborn.push(cell);
      newborn.push(size);
      work.newObjects += (cell - first) / size;
      work.newBytes += (cell - first) * 4;
    }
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
    const { blockStates, blockTops, allocated, freed } = this.heap;
    const state = Atomics.load(blockStates, block);
    const sizeClass = state >> CLASS_SHIFT;
    const kept = (sizeClass << CLASS_SHIFT) | KEPT;
    if (state & TAKEN) return false;
    step('merge: seen');
    if (state !== kept && Atomics.compareExchange(blockStates, block, state, kept) !== state) return false;
    step('merge: kept');
    const size = this.touchedCells[block];
    this.touchedCells[block] = 0;
    let objects = 0;
    for (let i = block * BLOCK_BITMAP_WORDS; i < (block + 1) * BLOCK_BITMAP_WORDS; i++) {
      allocated[i] &= ~freed[i];
      freed[i] = 0;
      objects += countBits(allocated[i]);
    }
    if (objects === 0) {
      blockTops[block] = 0;
      for (let i = Math.ceil(size / BLOCK_WORDS) - 1; i >= 0; i--)
        this.handBack((block + i) as Block, FREE, LARGE);
    } else if ((objects + 1) * size <= BLOCK_WORDS) {
      this.handBack(block, (sizeClass << CLASS_SHIFT) | PARTIAL, sizeClass);
    }
    return true;
  }

  private handBack(block: Block, state: number, supply: number): void {
    // The fence: the thread that takes the block sees its bitmap.
    Atomics.store(this.heap.blockStates, block, state);
    this.supplied[supply] = 1;
    step('merge: handed back');
  }
}
