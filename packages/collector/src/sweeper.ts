/**
 * A bitmap of the objects that a trace must reach if they are to live. What is left of it afterwards is freed a
 * word at a time, so a dead object is never read. Only adopted objects are condemned: those born before the view.
 */
import {
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  blockOf,
  GRANULE_SHIFT,
  markCells,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Parts } from './engine.js';
import { IntStack } from './int-stack.js';
import { NEWBORN_RUN } from './space.js';

export class Sweeper {
  /** The blocks in which a condemned object starts. */
  readonly blocks = new IntStack();
  readonly condemned: Int32Array;

  constructor(private readonly parts: Parts) {
    this.condemned = new Int32Array(parts.heap.allocated.length);
  }

  condemnNewborn(): void {
    const { items, length } = this.parts.space.newborn;
    let lastBlock = 0;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      markCells(this.condemned, items[run], items[run + 1], items[run + 2]);
      const block = blockOf(items[run]);
      if (block !== lastBlock) this.blocks.push(block);
      lastBlock = block;
    }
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

  /** Lets the object live. Tells whether it was condemned until now. */
  pardon(object: number): boolean {
    const { condemned } = this;
    const index = object >> BITMAP_SHIFT;
    const bits = condemned[index];
    const bit = 1 << (object >> GRANULE_SHIFT);
    if ((bits & bit) === 0) return false;
    condemned[index] = bits ^ bit;
    return true;
  }

  sweep(): void {
    const { condemned, blocks } = this;
    const { space, work } = this.parts;
    for (const block of blocks.contents()) {
      step('sweep: block');
      for (let i = block * BLOCK_BITMAP_WORDS; i < (block + 1) * BLOCK_BITMAP_WORDS; i++) {
        if (condemned[i] !== 0) work.freedByTrace += space.freeByBits(i, condemned[i]);
        condemned[i] = 0;
      }
    }
    blocks.clear();
  }
}
