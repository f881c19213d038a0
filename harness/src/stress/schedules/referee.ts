/** Holds the heap against the model, on the collector's thread, while the schedule runs. */
import { FIRST_ELEMENT, FIRST_FIELD, type HeapMemory, hasBit, SLICE_MASK, sliceOf } from '@slideheap/heap';
import { GLOBALS_ID, type Id, type Model, type ModelObject } from './model.js';

export class Referee {
  private readonly freed = new Set<Id>();
  /** For garbage that is not freed yet, the collections that have started since. */
  private readonly ages = new Map<Id, number>();
  private isFull = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly model: Model,
    /** Garbage is gone at the end of this many collections that started after it became garbage, or of one full one. */
    private readonly maxCollections: number,
  ) {}

  /** Runs after any free, and before its cell can be used again. */
  checkSafety(): void {
    const reachable = this.model.reachable();
    for (const [id, object] of this.model.all()) {
      if (id === GLOBALS_ID || this.freed.has(id)) continue;
      if (!hasBit(this.heap.freed, object.address)) {
        if (reachable.has(id)) this.checkSlots(id, object);
        continue;
      }
      if (reachable.has(id))
        throw new Error(`a live object was freed: ${object.kind} ${id} at ${object.address}`);
      this.freed.add(id);
      this.ages.delete(id);
    }
  }

  cycleStarts(full: boolean): void {
    for (const id of this.garbage()) this.ages.set(id, (this.ages.get(id) ?? 0) + 1);
    this.isFull = full;
  }

  cycleEnds(): void {
    for (const [id, age] of this.ages) {
      if (this.isFull)
        throw new Error(`garbage survived a full collection: ${this.model.get(id).kind} ${id}`);
      if (age >= this.maxCollections)
        throw new Error(`garbage survived ${age} collections: ${this.model.get(id).kind} ${id}`);
    }
  }

  garbage(): Id[] {
    const reachable = this.model.reachable();
    return [...this.model.all().keys()].filter((id) => !reachable.has(id) && !this.freed.has(id));
  }

  private checkSlots(id: Id, { address, kind, slots }: ModelObject): void {
    for (const [slot, target] of slots) {
      const at =
        kind === 'node'
          ? address + FIRST_FIELD + slot
          : sliceOf(address, slot) + FIRST_ELEMENT + (slot & SLICE_MASK);
      if (this.heap.words[at] !== this.model.valueOf(target))
        throw new Error(`a live object was changed: slot ${slot} of ${kind} ${id}`);
    }
  }
}
