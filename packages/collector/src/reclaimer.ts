/** Applies the decrements, which is safe only after every increment, and frees the objects that nothing refers to. */
import { BITMAP_SHIFT, COUNT_SHIFT, HEADER, IN_TABLE } from '@slideheap/heap';
import type { Extent } from './crew/exchange.js';
import type { StartJob } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';
import { BATCH } from './prefetcher.js';
import { MARK_WORD_SHIFT } from './view.js';

export class Reclaimer {
  /** The zero-count table: objects with no count that were known to be alive. The next cycle looks again. */
  table = new IntStack();
  /** Empty, but during `reclaim`. */
  private lastTable = new IntStack();
  /** References that are no longer in the view, or are in a freed object. A list may be millions long: no recursion. */
  readonly decrements = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly zeros = new Int32Array(BATCH);
  private readonly words: Int32Array;
  private readonly totals: { freed: number };
  private readonly jobs: Record<'reclaim' | 'reclaimNewborn' | 'nominateNewborn', StartJob>;

  constructor(private readonly parts: Omit<Parts, 'algorithm' | 'work' | 'profile' | 'logs'>) {
    const { heap, crew, candidates } = parts;
    this.words = heap.words;
    this.totals = crew.summed({ freed: 0 });
    crew.gathered(() => this.table);
    this.jobs = {
      reclaim: crew.job('objects', (table) => this.reclaimShare(table)),
      reclaimNewborn: crew.job('blocks', (blocks) => this.reclaimNewbornShare(blocks)),
      nominateNewborn: crew.job('blocks', (blocks) => parts.newborn.forEachIn(blocks, candidates.addCounted)),
    };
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
    [this.table, this.lastTable] = [this.lastTable, this.table];
    this.jobs.reclaim(this.lastTable);
    this.lastTable.clear();
    return this.takeFreed();
  }

  /** A new object that no slot ever held gets no decrement, so each one is looked at. Returns the number freed. */
  reclaimNewborn(): number {
    this.jobs.reclaimNewborn(this.parts.newborn.blocks);
    return this.takeFreed();
  }

  /** A cycle of new objects may never see a decrement, so each one that has survived is a candidate. */
  nominateNewborn(): void {
    this.jobs.nominateNewborn(this.parts.newborn.blocks);
  }

  /** Frees those of the first `count` objects that have no count, and are not known to be alive. `release` must follow. */
  readonly freeUncounted = (objects: Int32Array, count: number): void => {
    const { words, zeros } = this;
    const { view, cells } = this.parts;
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
    cells.free(zeros, dead);
    this.totals.freed += dead;
  };

  /** Applies the coordinator's waiting decrements and all that follow from them. Returns the objects freed since the last call. */
  release(): number {
    if (this.decrements.length > 0) this.jobs.reclaim(this.lastTable);
    return this.takeFreed();
  }

  private takeFreed(): number {
    const { freed } = this.totals;
    this.totals.freed = 0;
    return freed;
  }

  private reclaimShare(table: IntStack): void {
    const { words, batch } = this;
    for (let from = 0; from < table.length; from += BATCH) {
      const count = table.copyInto(batch, from);
      for (let i = 0; i < count; i++) words[batch[i] + HEADER] &= ~IN_TABLE;
      this.freeUncounted(batch, count);
      // The others were held by a root and may now be on a cycle, which dies without a decrement when the root goes.
      this.parts.candidates.addCounted(batch, count);
    }
    this.applyDecrements('all');
  }

  private reclaimNewbornShare(blocks: IntStack): void {
    this.parts.newborn.forEachIn(blocks, (objects, count) => {
      this.freeUncounted(objects, count);
      this.applyDecrements('at hand');
    });
    this.applyDecrements('all');
  }

  private applyDecrements(extent: Extent): void {
    this.parts.crew.exchange.drain(this.decrements, this.batch, this.decrementBatch, extent);
    if (extent === 'all') this.decrements.clear();
  }

  private readonly decrementBatch = (count: number): void => {
    const { batch, zeros } = this;
    const { counts, candidates, prefetcher, view, heap } = this.parts;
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
