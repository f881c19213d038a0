/** Finds the changes that bring the counts from the last view to this one, and applies the increments. */
import { CLEAN, ENTRY_SLOTS, HEADER, isReference, nextUnit, SLICE_WORDS, TYPE_MASK } from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Parts } from './engine.js';
import { IntStack } from './int-stack.js';
import { BATCH } from './prefetcher.js';
import { NEWBORN_RUN } from './space.js';

export class Updater {
  /** References that are in this view, and are not counted yet. */
  readonly increments = new IntStack();
  private readonly batch = new Int32Array(BATCH);

  constructor(
    private readonly parts: Parts,
    private readonly decrements: IntStack,
  ) {}

  /** A new object is born dirty, as if with an entry of nulls. This clears it, as `Logs` clears the others. */
  readonly clearNewborn = (): void => {
    const { words } = this.parts.heap;
    const { items, length } = this.parts.space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      const end = items[run + 1];
      const size = items[run + 2];
      for (let object = items[run]; object < end; object += size) {
        // A cell that has no room for a second slice need not be read.
        if (size > SLICE_WORDS) this.setDirtyMarks(object, CLEAN);
        else {
          step('clear: newborn');
          words[object] = CLEAN;
        }
      }
    }
  };

  setDirtyMarks(object: number, mark: number): void {
    const { words, slotCounts } = this.parts.heap;
    const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
    for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
      if (mark === CLEAN) step('clear: slice');
      words[unit] = mark;
    }
  }

  /** Notes what each changed slot holds in this view, and what it held in the last. `apply` increments at once. */
  compareViews(apply: boolean): void {
    const { increments, decrements } = this;
    const { view, logs, heap } = this.parts;
    const { slots } = view;
    const { log } = heap;
    const due = apply ? this.backlog() : Infinity;
    logs.consumeHistory((entry, unit) => {
      const count = view.read(unit);
      for (let i = 0; i < count; i++) {
        const before = log[entry + ENTRY_SLOTS + i];
        if (before === slots[i]) continue;
        if (isReference(slots[i])) increments.push(slots[i]);
        if (isReference(before)) decrements.push(before);
      }
      if (increments.length >= due) this.applyIncrements();
    });
  }

  /** Increments all that the new objects hold in the view, and whatever is still waiting. */
  readonly countNewborn = (): void => {
    const { increments } = this;
    const { view, space } = this.parts;
    const { items, length } = space.newborn;
    const due = this.backlog();
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      const end = items[run + 1];
      const size = items[run + 2];
      for (let object = items[run]; object < end; object += size) {
        view.gather(object, increments);
        if (increments.length >= due) this.applyIncrements();
      }
    }
    this.applyIncrements();
    increments.clear();
  };

  /** How many increments wait before they are applied. */
  private backlog(): number {
    return this.parts.prefetcher.delayedIncrement ? BATCH : 1;
  }

  private readonly applyIncrements = (): void => {
    const { increments, batch } = this;
    const { counts, prefetcher, heap } = this.parts;
    while (increments.length > 0) {
      const count = increments.popInto(batch);
      if (prefetcher.delayedIncrement) prefetcher.touch(heap.words, batch, count);
      for (let i = 0; i < count; i++) counts.increment(batch[i]);
    }
  };
}
