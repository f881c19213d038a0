/** Brings the counts from the last view to this one, and frees the objects that nothing refers to. */
import {
  CLEAN,
  COUNT_SHIFT,
  countSlots,
  ENTRY_SLOTS,
  firstSlot,
  HEADER,
  type HeapMemory,
  IN_TABLE,
  isReference,
  nextUnit,
  TYPE_MASK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Candidates } from './candidates.js';
import type { Counts } from './counts.js';
import { IntStack } from './int-stack.js';
import type { Logs } from './logs.js';
import { NEWBORN_RUN, type Space } from './space.js';
import type { View } from './view.js';

export class Reclaimer {
  /** The zero-count table: objects with no count that were known to be alive. The next cycle looks again. */
  table = new IntStack();
  private lastTable = new IntStack();
  private readonly decrements = new IntStack();
  /** Dead objects whose slots are still to be decremented. A stack, because a list may be millions long. */
  private readonly dead = new IntStack();
  private readonly words: Int32Array;
  private readonly slotCounts: Int32Array;

  constructor(
    private readonly heap: HeapMemory,
    private readonly view: View,
    private readonly space: Space,
    private readonly counts: Counts,
    private readonly candidates: Candidates,
  ) {
    this.words = heap.words;
    this.slotCounts = heap.slotCounts;
  }

  /** A new object is born dirty, as if with an entry of nulls. This clears it, as `Logs` clears the others. */
  clearNewborn(): void {
    const { words, slotCounts } = this;
    const { items, length } = this.space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      for (
        let object = items[run], end = items[run + 1], size = items[run + 2];
        object < end;
        object += size
      ) {
        const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
        for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
          step('clear: newborn');
          words[unit] = CLEAN;
        }
      }
    }
  }

  /** Increments what the changed and the new units hold in the view, and notes what they held in the last one. */
  updateCounts(logs: Logs): void {
    const { view, counts, decrements } = this;
    const { log } = this.heap;
    const { slots } = view;
    logs.consumeHistory((entry, unit) => {
      const count = view.read(unit);
      for (let i = 0; i < count; i++) {
        const before = log[entry + ENTRY_SLOTS + i];
        if (before === slots[i]) continue;
        if (isReference(slots[i])) counts.increment(slots[i]);
        if (isReference(before)) decrements.push(before);
      }
    });
    this.countNewborn();
  }

  /** Applies the decrements, which is safe only after every increment. Returns the number of objects freed. */
  reclaim(): number {
    const { words, decrements, candidates } = this;
    const { table: lastTable } = this;
    this.table = this.lastTable;
    this.lastTable = lastTable;
    let freed = 0;
    for (let i = 0; i < lastTable.length; i++) {
      const object = lastTable.items[i];
      words[object + HEADER] &= ~IN_TABLE;
      // It was held by a root and may now be on a cycle, which dies without a decrement when the root goes.
      if (words[object + HEADER] >>> COUNT_SHIFT !== 0) candidates.add(object);
      else this.reachZero(object);
      freed += this.release();
    }
    for (let i = 0; i < decrements.length; i++) {
      this.drop(decrements.items[i]);
      freed += this.release();
    }
    freed += this.reclaimNewborn();
    lastTable.clear();
    decrements.clear();
    this.dead.clear();
    return freed;
  }

  /** A cycle of new objects may never see a decrement, so each one that has survived is a candidate. */
  nominateNewborn(): void {
    const { words, candidates } = this;
    const { items, length } = this.space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      for (
        let object = items[run], end = items[run + 1], size = items[run + 2];
        object < end;
        object += size
      ) {
        if (words[object + HEADER] >>> COUNT_SHIFT !== 0) candidates.add(object);
      }
    }
  }

  reachZero(object: number): void {
    const header = this.words[object + HEADER];
    if (header & IN_TABLE) return;
    if (this.view.isKnownLive(object)) {
      this.words[object + HEADER] = header | IN_TABLE;
      this.table.push(object);
    } else this.dead.push(object);
  }

  /** Frees the dead objects, and all that dies with them. They are clean, so their slots are the view's. */
  release(): number {
    const { words, slotCounts, dead, space } = this;
    let freed = 0;
    for (; dead.length > 0; freed++) {
      const object = dead.pop();
      const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
      for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
        const first = firstSlot(unit, shape);
        for (let at = first, end = first + countSlots(words, unit, shape); at < end; at++) {
          if (isReference(words[at])) this.drop(words[at]);
        }
      }
      space.free(object);
    }
    return freed;
  }

  private drop(object: number): void {
    if (this.counts.decrement(object)) this.candidates.add(object);
    else this.reachZero(object);
  }

  private countNewborn(): void {
    const { view, counts } = this;
    const { slots } = view;
    const { items, length } = this.space.newborn;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      for (
        let object = items[run], end = items[run + 1], size = items[run + 2];
        object < end;
        object += size
      ) {
        for (let unit = object; unit !== 0; unit = view.next) {
          const count = view.read(unit);
          for (let i = 0; i < count; i++) if (isReference(slots[i])) counts.increment(slots[i]);
        }
      }
    }
  }

  /** A new object that no slot ever held gets no decrement, so each one is looked at. */
  private reclaimNewborn(): number {
    const { words } = this;
    const { items, length } = this.space.newborn;
    let freed = 0;
    for (let run = 0; run < length; run += NEWBORN_RUN) {
      for (
        let object = items[run], end = items[run + 1], size = items[run + 2];
        object < end;
        object += size
      ) {
        const header = words[object + HEADER];
        if (header === 0 || header >>> COUNT_SHIFT !== 0) continue;
        this.reachZero(object);
        freed += this.release();
      }
    }
    return freed;
  }
}
