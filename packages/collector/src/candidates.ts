/**
 * The objects from which garbage cycles are sought. Every cycle that nothing else refers to holds one.
 *
 * A candidate sits out one trial in the filling buffer, and most die or prove alive meanwhile. Its header names
 * its buffer. One that is named again moves to the filling buffer, and leaves a stale entry in the mature one.
 */
import { ACYCLIC, BUFFER_MASK, BUFFER_SHIFT, HEADER } from '@slideheap/heap';
import { IntStack } from './int-stack.js';
import type { Space } from './space.js';

export interface CandidateBuffer {
  /** What the headers of its candidates hold. */
  readonly tag: number;
  readonly objects: IntStack;
}

export class Candidates {
  filling: CandidateBuffer = { tag: 1 << BUFFER_SHIFT, objects: new IntStack() };
  mature: CandidateBuffer = { tag: 2 << BUFFER_SHIFT, objects: new IntStack() };

  constructor(private readonly words: Int32Array) {}

  get size(): number {
    return this.filling.objects.length + this.mature.objects.length;
  }

  add(object: number): void {
    const header = this.words[object + HEADER];
    const { filling } = this;
    if (header & ACYCLIC || (header & BUFFER_MASK) === filling.tag) return;
    this.words[object + HEADER] = (header & ~BUFFER_MASK) | filling.tag;
    filling.objects.push(object);
  }

  /** Must follow any release, before its cells are published. */
  dropFreed(space: Space): void {
    const isThere = (object: number): boolean => !space.isFreed(object);
    this.filling.objects.retain(isThere);
    this.mature.objects.retain(isThere);
  }

  /** Moves the mature candidates, or all, to `batch`. Any object that is still buffered is then a newer candidate. */
  take(batch: IntStack, all: boolean): void {
    const { words } = this;
    for (const { tag, objects } of all ? [this.mature, this.filling] : [this.mature]) {
      for (let i = 0; i < objects.length; i++) {
        const object = objects.items[i];
        if ((words[object + HEADER] & BUFFER_MASK) !== tag) continue;
        words[object + HEADER] &= ~BUFFER_MASK;
        batch.push(object);
      }
      objects.clear();
    }
  }

  /** Ends a trial: what was filling is now mature. */
  age(): void {
    [this.filling, this.mature] = [this.mature, this.filling];
  }
}
