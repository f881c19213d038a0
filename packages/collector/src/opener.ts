/**
 * Decides which blocks of cells are opened to objects of all sizes. Cells are faster to take and to free, so a block
 * stays as it is until its room is needed:
 *
 *     the heap has grown in this cycle    those at most half full that no thread has taken for a whole cycle
 *     few blocks are free                 all that no thread has taken for a whole cycle
 *     a thread has run out of memory      all that have a free cell
 */
import {
  BLOCK_FRONTIER,
  BLOCK_SHIFT,
  BLOCK_WORDS,
  type Block,
  CELL_WORDS,
  CLASS_SHIFT,
  countBitsBetween,
  FREE,
  firstInQueue,
  isOnOffer,
  LARGE,
  NOBODY,
} from '@slideheap/heap';
import type { Parts } from './parts.js';

const FEW_FREE = 1 / 8;

export class Opener {
  private lastFrontier = 0;

  constructor(private readonly parts: Pick<Parts, 'heap' | 'space'>) {}

  /** Called at the end of each cycle. */
  openBlocks(): void {
    const { heap, space } = this.parts;
    const { blockStates } = heap;
    const frontier = Atomics.load(heap.words, BLOCK_FRONTIER);
    const hasGrown = frontier > this.lastFrontier;
    const isStarved = firstInQueue(heap) !== NOBODY;
    const isTight = isStarved || this.hasFewFree(frontier);
    this.lastFrontier = frontier;
    if (!hasGrown && !isTight) return;
    for (let block = 1 as Block; block < frontier; block++) {
      const state = blockStates[block];
      if (!isOnOffer(state) || state >> CLASS_SHIFT >= LARGE) continue;
      if (isStarved || (!space.wasJustAdopted(block) && (isTight || this.isSparse(block, state))))
        space.open(block, state);
    }
    space.publish(isStarved);
  }

  private hasFewFree(frontier: number): boolean {
    const { blockStates, blockCount } = this.parts.heap;
    const enough = blockCount * FEW_FREE;
    let free = blockCount - frontier;
    for (let block = 1; block < frontier && free < enough; block++) if (blockStates[block] === FREE) free++;
    return free < enough;
  }

  private isSparse(block: Block, state: number): boolean {
    const start = block << BLOCK_SHIFT;
    const objects = countBitsBetween(this.parts.heap.allocated, start, start + BLOCK_WORDS - 1);
    return objects * CELL_WORDS[state >> CLASS_SHIFT] * 2 <= BLOCK_WORDS;
  }
}
