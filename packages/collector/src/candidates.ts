/**
 * The objects from which garbage cycles are sought. Every cycle that nothing else refers to holds one.
 *
 * A candidate sits out as many trials as the delay, and most die or prove alive meanwhile. Its header names its
 * buffer. One that is named again moves to the filling buffer, and leaves a stale entry in the older one.
 */
import {
  ACYCLIC,
  type Algorithm,
  BUFFER_MASK,
  BUFFER_SHIFT,
  COUNT_SHIFT,
  HEADER,
  hasBit,
  hasTrials,
  TYPE_MASK,
} from '@slideheap/heap';
import type { Owner } from './crew/owner.js';
import { IntStack } from './int-stack.js';

export interface CandidateBuffer {
  /** What the headers of its candidates hold. */
  readonly tag: number;
  readonly objects: IntStack;
}

export class Candidates {
  /** From the mature one to the filling one. */
  readonly buffers: CandidateBuffer[];
  /** An object with one of these bits in its header is never a candidate, and no trial traces it. */
  readonly exempt: number;
  /** What the filling buffer holds. A helper fills the same list in every cycle, under the coordinator's tag. */
  private filling: IntStack;
  private readonly newest: { tag: number };

  constructor(
    private readonly words: Int32Array,
    algorithm: Algorithm,
    crew: Owner,
  ) {
    const { filters, delay } = algorithm;
    this.buffers = Array.from({ length: delay + 1 }, (_, i) => ({
      tag: (i + 1) << BUFFER_SHIFT,
      objects: new IntStack(),
    }));
    this.filling = this.buffers[delay].objects;
    this.newest = crew.copied({ tag: this.buffers[delay].tag });
    crew.gathered(() => this.filling);
    // Every object has a type.
    this.exempt = !hasTrials(algorithm) ? TYPE_MASK : filters.includes('acyclic') ? ACYCLIC : 0;
  }

  get size(): number {
    return this.buffers.reduce((size, { objects }) => size + objects.length, 0);
  }

  add(object: number): void {
    const header = this.words[object + HEADER];
    const { tag } = this.newest;
    if (header & this.exempt || (header & BUFFER_MASK) === tag) return;
    this.words[object + HEADER] = (header & ~BUFFER_MASK) | tag;
    this.filling.push(object);
  }

  /** Adds those of the first `count` objects that have a reference count. It changes `objects`. */
  readonly addCounted = (objects: Int32Array, count: number): void => {
    const { words, exempt } = this;
    let eligible = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      const header = words[object + HEADER];
      objects[eligible] = object;
      eligible += (((header & exempt) - 1) & (0 - (header >>> COUNT_SHIFT))) >>> 31;
    }
    for (let i = 0; i < eligible; i++) this.add(objects[i]);
  };

  /** Before a trace, which takes the tags out of the headers. */
  clear(): void {
    for (const { objects } of this.buffers) objects.clear();
  }

  /** Must follow any release, before its cells are published. */
  dropFreed(freed: Int32Array): void {
    for (const { objects } of this.buffers) {
      const { items, length } = objects;
      let kept = 0;
      for (let i = 0; i < length; i++) if (!hasBit(freed, items[i])) items[kept++] = items[i];
      objects.length = kept;
    }
  }

  /** Moves the mature candidates, or all, to `batch`. Any object that is still buffered is then a newer candidate. */
  take(batch: IntStack, all: boolean): void {
    const { words, buffers } = this;
    for (const { tag, objects } of all ? buffers : [buffers[0]]) {
      for (let i = 0; i < objects.length; i++) {
        const object = objects.items[i];
        if ((words[object + HEADER] & BUFFER_MASK) !== tag) continue;
        words[object + HEADER] &= ~BUFFER_MASK;
        batch.push(object);
      }
      objects.clear();
    }
  }

  /** Ends a trial: each buffer is one trial older, and the emptied one fills. */
  age(): void {
    const emptied = this.buffers.shift() as CandidateBuffer;
    this.buffers.push(emptied);
    this.filling = emptied.objects;
    this.newest.tag = emptied.tag;
  }
}
