/** A list of cells that a long read keeps alive, however many they are. Each has an anchor. */
import { ANCHOR_CHUNK_SHIFT, CHUNK_ANCHORS } from '@slideheap/heap';
import type { Anchors } from '@slideheap/mutator';
import type { Address } from '../stored/values.js';

export class Holds {
  count = 0;
  /** The first anchor of each chunk. */
  private readonly chunks: number[] = [];

  constructor(private readonly anchors: Anchors) {}

  /** The thread must be inside the heap. This is no safepoint. */
  add(cell: Address): void {
    const { chunks, count } = this;
    if (count >> ANCHOR_CHUNK_SHIFT === chunks.length) chunks.push(this.anchors.takeChunk());
    this.anchors.hold(chunks[count >> ANCHOR_CHUNK_SHIFT] + (count & (CHUNK_ANCHORS - 1)), cell);
    this.count = count + 1;
  }

  /** One of the cells in the first chunk. */
  at(index: number): Address {
    return this.anchors.objectAt(this.chunks[0] + index) as Address;
  }

  /** Lets go of every cell, and keeps one chunk for the next use. */
  clear(): void {
    const { anchors, chunks } = this;
    while (chunks.length > 1) anchors.freeChunk(chunks.pop() as number);
    for (this.count = Math.min(this.count, CHUNK_ANCHORS); this.count > 0; this.count--)
      anchors.release(chunks[0] + this.count - 1);
  }

  /** Lets go of every cell, and of every chunk. */
  end(): void {
    while (this.chunks.length > 0) this.anchors.freeChunk(this.chunks.pop() as number);
    this.count = 0;
  }
}
