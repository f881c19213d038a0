/** Applies the decrements, which is safe only after every increment, and frees the objects that nothing refers to. */
import { BITMAP_SHIFT, COUNT_SHIFT, HEADER, IN_TABLE } from '@slideheap/heap';
import type { Parts } from './engine.js';
import { IntStack } from './int-stack.js';
import { BATCH } from './prefetcher.js';
import { NEWBORN_RUN } from './space.js';
import { MARK_WORD_SHIFT } from './view.js';

export class Reclaimer {
  /** The zero-count table: objects with no count that were known to be alive. The next cycle looks again. */
  table = new IntStack();
  private lastTable = new IntStack();
  /** References that are no longer in the view, or are in a freed object. A list may be millions long: no recursion. */
  readonly decrements = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly words: Int32Array;
  private freed = 0;

  constructor(private readonly parts: Parts) {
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
    const { words, table: lastTable } = this;
    this.table = this.lastTable;
    this.lastTable = lastTable;
    for (let i = 0; i < lastTable.length; i++) {
      const object = lastTable.items[i];
      words[object + HEADER] &= ~IN_TABLE;
      // It was held by a root and may now be on a cycle, which dies without a decrement when the root goes.
      if (words[object + HEADER] >>> COUNT_SHIFT !== 0) this.parts.candidates.add(object);
      else this.reachZero(object);
    }
    lastTable.clear();
    return this.release();
  }

  /** A new object that no slot ever held gets no decrement, so each one is looked at. Returns the number freed. */
  readonly reclaimNewborn = (): number => {
    const { words, decrements } = this;
    const { items, length } = this.parts.space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      const end = items[run + 1];
      const size = items[run + 2];
      for (let object = items[run]; object < end; object += size) {
        const header = words[object + HEADER];
        if (header === 0 || header >>> COUNT_SHIFT !== 0) continue;
        this.reachZero(object);
        if (decrements.length >= BATCH) this.applyDecrements();
      }
    }
    return this.release();
  };

  /** A cycle of new objects may never see a decrement, so each one that has survived is a candidate. */
  readonly nominateNewborn = (): void => {
    const { words } = this;
    const { candidates, space } = this.parts;
    const { items, length } = space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      const end = items[run + 1];
      const size = items[run + 2];
      for (let object = items[run]; object < end; object += size) {
        if (words[object + HEADER] >>> COUNT_SHIFT !== 0) candidates.add(object);
      }
    }
  };

  /** Frees an object that has no count, unless it is known to be alive. `release` must follow. */
  reachZero(object: number): void {
    const { view, space } = this.parts;
    if (this.words[object + HEADER] & IN_TABLE) return;
    if (view.isKnownLive(object)) this.watch(object);
    else {
      view.gather(object, this.decrements);
      space.free(object);
      this.freed++;
    }
  }

  /** Applies the waiting decrements and all that follow from them. Returns the objects freed since the last call. */
  release(): number {
    this.applyDecrements();
    this.decrements.clear();
    const { freed } = this;
    this.freed = 0;
    return freed;
  }

  private readonly applyDecrements = (): void => {
    const { words, decrements, batch } = this;
    const { counts, candidates, prefetcher, view, heap } = this.parts;
    while (decrements.length > 0) {
      const count = decrements.popInto(batch);
      if (prefetcher.decrementBuffer) prefetcher.touch(words, batch, count);
      let zeros = 0;
      for (let i = 0; i < count; i++) {
        const object = batch[i];
        if (counts.decrement(object)) candidates.add(object);
        else batch[zeros++] = object;
      }
      if (prefetcher.objectRelease) {
        prefetcher.touch(view.markWords, batch, zeros, MARK_WORD_SHIFT);
        prefetcher.touch(heap.freed, batch, zeros, BITMAP_SHIFT);
      }
      for (let i = 0; i < zeros; i++) this.reachZero(batch[i]);
    }
  };
}
