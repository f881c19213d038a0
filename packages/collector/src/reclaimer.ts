/** Applies the decrements, which is safe only after every increment, and frees the objects that nothing refers to. */
import { BITMAP_SHIFT, COUNT_SHIFT, HEADER, IN_TABLE } from '@slideheap/heap';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';
import { BATCH } from './prefetcher.js';
import { MARK_WORD_SHIFT } from './view.js';

export class Reclaimer {
  /** The zero-count table: objects with no count that were known to be alive. The next cycle looks again. */
  table = new IntStack();
  private lastTable = new IntStack();
  /** References that are no longer in the view, or are in a freed object. A list may be millions long: no recursion. */
  readonly decrements = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly zeros = new Int32Array(BATCH);
  private readonly words: Int32Array;
  private freed = 0;

  constructor(
    private readonly parts: Pick<Parts, 'heap' | 'view' | 'space' | 'counts' | 'candidates' | 'prefetcher'>,
  ) {
    this.words = parts.heap.words;
  }

  /** Has the next `reclaim` look at an object that may have no count, or be on a cycle that only a root holds. */
  watch(object: number): void {
    const header = this.words[object + HEADER];
    if (header & IN_TABLE) return;
    this.words[object + HEADER] = header | IN_TABLE;
    this.table.push(object);
  }

  /** Looks again at the zero-count table, and releases. Returns the number of objects freed. */
  reclaim(): number {
    const { words, batch, table: lastTable } = this;
    this.table = this.lastTable;
    this.lastTable = lastTable;
    for (let from = 0; from < lastTable.length; from += BATCH) {
      const count = lastTable.copyInto(batch, from);
      for (let i = 0; i < count; i++) words[batch[i] + HEADER] &= ~IN_TABLE;
      this.freeUncounted(batch, count);
      // The others were held by a root and may now be on a cycle, which dies without a decrement when the root goes.
      this.parts.candidates.addCounted(batch, count);
    }
    lastTable.clear();
    return this.release();
  }

  /** A new object that no slot ever held gets no decrement, so each one is looked at. Returns the number freed. */
  reclaimNewborn(): number {
    this.parts.space.forEachNewborn((objects, count) => {
      this.freeUncounted(objects, count);
      this.applyDecrements();
    });
    return this.release();
  }

  /** A cycle of new objects may never see a decrement, so each one that has survived is a candidate. */
  nominateNewborn(): void {
    this.parts.space.forEachNewborn(this.parts.candidates.addCounted);
  }

  /** Frees those of the first `count` objects that have no count, and are not known to be alive. `release` must follow. */
  readonly freeUncounted = (objects: Int32Array, count: number): void => {
    const { words, zeros } = this;
    const { view, space } = this.parts;
    let dead = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      const header = words[object + HEADER];
      // A header of 0 is that of an object that is freed already.
      if (header >>> COUNT_SHIFT !== 0 || header === 0 || header & IN_TABLE) continue;
      if (view.isKnownLive(object)) this.watch(object);
      else zeros[dead++] = object;
    }
    view.gather(zeros, dead, this.decrements);
    space.free(zeros, dead);
    this.freed += dead;
  };

  /** Applies the waiting decrements and all that follow from them. Returns the objects freed since the last call. */
  release(): number {
    this.applyDecrements();
    this.decrements.clear();
    const { freed } = this;
    this.freed = 0;
    return freed;
  }

  private applyDecrements(): void {
    while (this.decrements.length > 0) this.decrementBatch();
  }

  private readonly decrementBatch = (): void => {
    const { batch, zeros } = this;
    const { counts, candidates, prefetcher, view, heap } = this.parts;
    const count = this.decrements.popInto(batch);
    if (prefetcher.decrementBuffer) prefetcher.touchObjects(batch, count);
    const found = counts.decrement(batch, count, zeros);
    if (found < count) candidates.addCounted(batch, count);
    if (prefetcher.objectRelease) {
      prefetcher.touch(view.markWords, zeros, found, MARK_WORD_SHIFT);
      prefetcher.touch(heap.freed, zeros, found, BITMAP_SHIFT);
    }
    this.freeUncounted(zeros, found);
  };
}
