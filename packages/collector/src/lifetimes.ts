/** For a profile: how many collections each object survives. A collector counts only the objects that it has adopted itself. */
import {
  BLOCK_GRANULES,
  forEachObjectIn,
  GRANULE_SHIFT,
  type HeapMemory,
  LAST_CYCLE,
  LIFETIME_CLASSES,
  LIFETIMES,
} from '@slideheap/heap';
import type { IntStack } from './int-stack.js';
import type { Newborn } from './newborn.js';

export class Lifetimes {
  /** By granule, the collection that adopted the object there, or 0 once that is counted. */
  private readonly births: Uint32Array;

  constructor(private readonly heap: HeapMemory) {
    this.births = new Uint32Array(heap.blockCount * BLOCK_GRANULES);
  }

  noteBorn(newborn: Newborn): void {
    const cycle = this.heap.accounts[LAST_CYCLE];
    newborn.forEachIn(newborn.blocks, (objects, count) => {
      for (let i = 0; i < count; i++) this.births[objects[i] >> GRANULE_SHIFT] = cycle;
    });
  }

  /** Counts the freed objects of these blocks, before they are published. */
  noteFreed(blocks: IntStack): void {
    const { heap, births } = this;
    const { accounts } = heap;
    const count = (object: number): void => {
      const born = births[object >> GRANULE_SHIFT];
      if (born === 0) return;
      births[object >> GRANULE_SHIFT] = 0;
      // The classes after the first are the powers of two.
      accounts[
        LIFETIMES + Math.min(32 - Math.clz32(accounts[LAST_CYCLE] - born), LIFETIME_CLASSES.length - 1)
      ]++;
    };
    for (const block of blocks.contents()) forEachObjectIn(heap, heap.freed, block, count);
  }
}
