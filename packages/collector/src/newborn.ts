/** The objects that were born between the last cycle's first handshake and this one's. */
import { BLOCK_BITMAP_WORDS, forEachObjectIn, type HeapMemory } from '@slideheap/heap';
import { IntStack } from './int-stack.js';
import { BATCH } from './prefetcher.js';

export class Newborn {
  /** The blocks that may have a bit in `bits`. Only the coordinator lists them. */
  readonly blocks = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly objects = new IntStack();

  constructor(
    private readonly heap: HeapMemory,
    readonly bits: Int32Array,
  ) {}

  forget(): void {
    for (const block of this.blocks.contents())
      this.bits.fill(0, block * BLOCK_BITMAP_WORDS, (block + 1) * BLOCK_BITMAP_WORDS);
    this.blocks.clear();
  }

  /** Calls `visit` with one batch after another of the new objects in `blocks`. It may change the batch. */
  forEachIn(blocks: IntStack, visit: (objects: Int32Array, count: number) => void): void {
    const { objects, batch } = this;
    for (const block of blocks.contents()) {
      objects.clear();
      forEachObjectIn(this.heap, this.bits, block, this.list);
      for (let from = 0; from < objects.length; from += BATCH) visit(batch, objects.copyInto(batch, from));
    }
  }

  private readonly list = (object: number): void => this.objects.push(object);
}
