/**
 * A bitmap of the objects that a trace must reach if they are to live. What is left of it afterwards is freed a
 * word at a time, so a dead object is never read. Only adopted objects are condemned: those born before the view.
 */
import {
  addBits,
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  countBits,
  GRANULE_SHIFT,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { StartJob } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';

export class Sweeper {
  /** The blocks in which a condemned object may start. */
  readonly blocks = new IntStack();
  readonly condemned: Int32Array;
  private readonly sweepJob: StartJob;

  constructor(private readonly parts: Pick<Parts, 'heap' | 'crew' | 'newborn' | 'cells' | 'work'>) {
    this.condemned = parts.crew.board.condemned;
    this.sweepJob = parts.crew.job('blocks', (blocks) => this.sweepShare(blocks));
  }

  condemnNewborn(): void {
    const { blocks, bits } = this.parts.newborn;
    for (const block of blocks.contents()) addBits(this.condemned, bits, block);
    this.blocks.pushAll(blocks.items, blocks.length);
  }

  /** Adoption has merged every earlier free, so each bit is an object. */
  condemnAll(): void {
    const { condemned } = this;
    const { words, allocated } = this.parts.heap;
    const frontier = Atomics.load(words, BLOCK_FRONTIER);
    for (let block = 1; block < frontier; block++) {
      let any = 0;
      for (let i = block * BLOCK_BITMAP_WORDS; i < (block + 1) * BLOCK_BITMAP_WORDS; i++) {
        condemned[i] = allocated[i];
        any |= condemned[i];
      }
      if (any !== 0) this.blocks.push(block);
    }
  }

  /** Lets the first `count` objects live. Lists in `pardoned` those that were condemned until now, and returns their number. */
  readonly pardon = (objects: Int32Array, count: number, pardoned: Int32Array): number => {
    const { condemned } = this;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      const bits = condemned[object >> BITMAP_SHIFT];
      step('crew: mark read');
      condemned[object >> BITMAP_SHIFT] = bits & ~(1 << (object >> GRANULE_SHIFT));
      pardoned[found] = object;
      found += (bits >> (object >> GRANULE_SHIFT)) & 1;
    }
    return found;
  };

  /** The new objects that are still condemned. */
  countDeadNewborn(): number {
    const { blocks, bits } = this.parts.newborn;
    let dead = 0;
    for (const block of blocks.contents())
      for (let i = block * BLOCK_BITMAP_WORDS; i < (block + 1) * BLOCK_BITMAP_WORDS; i++)
        dead += countBits(this.condemned[i] & bits[i]);
    return dead;
  }

  sweep(): void {
    this.sweepJob(this.blocks);
    this.blocks.clear();
  }

  private sweepShare(blocks: IntStack): void {
    const { cells, work } = this.parts;
    for (let i = 0; i < blocks.length; i++) {
      step('sweep: block');
      work.freedByTrace += cells.freeByBits(blocks.items[i], this.condemned);
    }
  }
}
