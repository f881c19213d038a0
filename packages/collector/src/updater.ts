/** Finds the changes that bring the counts from the last view to this one, and applies the increments. */
import { CLEAN, ENTRY_SLOTS, HEADER, isReference, keepsCounts, nextUnit, TYPE_MASK } from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Extent } from './crew/exchange.js';
import type { StartJob } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';
import { BATCH } from './prefetcher.js';

export class Updater {
  /** References that are in this view, and are not counted yet. */
  readonly increments = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly jobs: Record<'compare' | 'countNewborn', StartJob>;

  constructor(
    private readonly parts: Pick<
      Parts,
      'heap' | 'algorithm' | 'crew' | 'view' | 'logs' | 'newborn' | 'uncounted' | 'counts' | 'prefetcher'
    >,
    private readonly decrements: IntStack,
  ) {
    this.jobs = {
      compare: parts.crew.job('chunks', (chunks, apply) => this.compareShare(chunks, apply)),
      countNewborn: parts.crew.job('blocks', (blocks) => this.countShare(blocks)),
    };
  }

  /** For a heap whose birth stamps are used up. It clears the new objects, as `Logs` clears the others. */
  clearNewborn(): void {
    const { newborn } = this.parts;
    newborn.forEachIn(newborn.blocks, (objects, count) => {
      for (let i = 0; i < count; i++) this.setDirtyMarks(objects[i], CLEAN);
    });
  }

  setDirtyMarks(object: number, mark: number): void {
    const { words, slotCounts } = this.parts.heap;
    const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
    for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
      if (mark === CLEAN) step('clear: newborn');
      words[unit] = mark;
    }
  }

  /** Notes what each changed slot holds in this view, and what it held in the last. `apply` increments at once. */
  compareViews(apply: boolean): void {
    const { logs, counts } = this.parts;
    this.jobs.compare(logs.history, apply);
    counts.addBundles();
    logs.discardHistory();
  }

  /** Increments all that the new objects hold in the view. */
  countNewborn(): void {
    this.jobs.countNewborn(this.parts.newborn.blocks);
    this.parts.counts.addBundles();
  }

  private compareShare(chunks: IntStack, apply: boolean): void {
    const { increments, decrements } = this;
    const { view, logs, heap, uncounted } = this.parts;
    const { slots } = view;
    const { log } = heap;
    const counting = keepsCounts(this.parts.algorithm);
    logs.forEachEntry(chunks, (entry, unit) => {
      const count = view.read(unit);
      for (let i = 0; i < count; i++) {
        const before = log[entry + ENTRY_SLOTS + i];
        if (before === slots[i]) continue;
        if (isReference(slots[i]) && !uncounted.has(slots[i])) increments.push(slots[i]);
        if (counting && isReference(before) && !uncounted.has(before)) decrements.push(before);
      }
      if (apply && increments.length >= BATCH) this.applyIncrements('at hand');
    });
    if (apply) this.applyIncrements('all');
  }

  private countShare(blocks: IntStack): void {
    this.parts.newborn.forEachIn(blocks, (objects, count) => {
      this.parts.view.gather(objects, count, this.increments);
      this.applyIncrements('at hand');
    });
    this.applyIncrements('all');
    this.increments.clear();
  }

  private applyIncrements(extent: Extent): void {
    const { crew, counts } = this.parts;
    crew.exchange.drain(this.increments, this.batch, this.incrementBatch, extent, counts.bundles);
  }

  private readonly incrementBatch = (count: number): void => {
    const { batch } = this;
    const { counts, prefetcher } = this.parts;
    if (prefetcher.delayedIncrement) prefetcher.touchObjects(batch, count);
    counts.increment(batch, count);
  };
}
