/**
 * Puts the heap in order after a collector has died, at any instruction, while the threads are stopped. It leaves every
 * object known, clean and uncounted, and the log empty. A whole trace then counts them, and frees the garbage.
 *
 * It relies only on what a collector keeps true at each step:
 *
 *     a taken block    Its objects are those with a bit in `allocated`, and those that its top shows.
 *     any other        Its objects are those with a bit.
 *     a freed object   Its bit in `freed` is set before it is touched. Nothing that is reachable refers to it.
 *
 * Each step here keeps that true too, and leaves the threads safe to run, for this collector may die as well.
 */
import {
  ACYCLIC,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  BLOCK_SHIFT,
  type Block,
  birthOf,
  blockParityOf,
  CLASS_SHIFT,
  CLEAN,
  countSlots,
  FREE,
  firstSlot,
  forEachObjectIn,
  GLOBALS,
  HAS_ID,
  HEADER,
  hasBit,
  isReference,
  keepsLog,
  LARGE,
  LARGE_TAIL,
  nextUnit,
  OWNER_MASK,
  PROGRESS,
  TAKEN,
  TYPE_MASK,
  wordsOf,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Parts } from './parts.js';

export interface Stock {
  objects: number;
  bytes: number;
}

export class Rebuilder {
  private readonly stock: Stock = { objects: 0, bytes: 0 };
  private mark = CLEAN;

  constructor(private readonly parts: Pick<Parts, 'heap' | 'algorithm' | 'space' | 'cells' | 'logs'>) {}

  /** The threads have given up their blocks and their logs at `request`. Returns what the heap holds. `publish` must follow. */
  rebuild(request: number): Stock {
    const { heap, algorithm, space, cells, logs } = this.parts;
    if (!keepsLog(algorithm)) this.mark = birthOf(heap.words, request);
    const frontier = Atomics.load(heap.words, BLOCK_FRONTIER);
    // Before any object is clean, or threads that ran on could find the log full.
    logs.discardAll();
    for (let block = 1 as Block; block < frontier; block++) this.giveUp(block, request);
    space.adopt(request);
    this.resetUnits(GLOBALS);
    for (let block = 1 as Block; block < frontier; block++) {
      const state = heap.blockStates[block];
      if (state === FREE || state >> CLASS_SHIFT === LARGE_TAIL) continue;
      step('rebuild: objects');
      forEachObjectIn(heap, heap.allocated, block, this.reset);
      cells.touch(block);
      Atomics.add(heap.words, PROGRESS, 1);
    }
    return this.stock;
  }

  /** Makes a block look as if a thread had just given it up, so that adoption finishes whatever was under way. */
  private giveUp(block: Block, request: number): void {
    const { blockStates, blockTops, allocated, freed } = this.parts.heap;
    const state = blockStates[block];
    if (state === FREE) return;
    // A merge clears a word of `allocated` first.
    for (let i = block * BLOCK_BITMAP_WORDS; i < (block + 1) * BLOCK_BITMAP_WORDS; i++)
      freed[i] &= allocated[i];
    const isMergedAway =
      state >> CLASS_SHIFT === LARGE && !(state & TAKEN) && !hasBit(allocated, block << BLOCK_SHIFT);
    if (isMergedAway) blockTops[block] = 0;
    step('rebuild: block');
    blockStates[block] = (state & ~OWNER_MASK) | TAKEN | (blockParityOf(request) ^ 1);
  }

  private readonly reset = (object: number): void => {
    const { heap, cells } = this.parts;
    if (hasBit(heap.freed, object)) return;
    const size = wordsOf(heap, object);
    heap.words[object + HEADER] &= TYPE_MASK | ACYCLIC | HAS_ID;
    this.resetUnits(object);
    cells.noteCover(object, size);
    this.stock.objects++;
    this.stock.bytes += size * 4;
  };

  /**
   * Garbage may refer to what the dead collector had already freed. A tentative anchor can still lead the trace to such
   * garbage, so those references are cleared.
   */
  private resetUnits(object: number): void {
    const { words, slotCounts, allocated, freed } = this.parts.heap;
    const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
    for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
      words[unit] = this.mark;
      for (let at = firstSlot(unit, shape), end = at + countSlots(words, unit, shape); at < end; at++) {
        const slot = words[at];
        if (isReference(slot) && (hasBit(freed, slot) || !hasBit(allocated, slot))) words[at] = 0;
      }
    }
  }
}
