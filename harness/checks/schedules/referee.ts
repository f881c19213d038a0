/** Holds the heap against the model, on the collector's thread, while the schedule runs. */
import type { Member } from '@slideheap/collector';
import {
  FIRST_ELEMENT,
  FIRST_FIELD,
  type HeapMemory,
  hasBit,
  type NumberedImage,
  SLICE_MASK,
  STAMP,
  sliceOf,
  THREAD_ID,
} from '@slideheap/heap';
import { IdReferee } from './id-referee.js';
import type { Judge } from './judge.js';
import { GLOBALS_ID, type Id, type Model, type ModelObject } from './model.js';

export class Referee implements Judge {
  private readonly freed = new Set<Id>();
  /** For garbage that is not freed yet, the collections that have started since. */
  private readonly ages = new Map<Id, number>();
  /** By thread id: its record, its last stamp, and what the globals have been seen to reach since. */
  private readonly readers = new Map<number, { record: number; stamp: number; seen: Set<Id> }>();
  private readonly idReferee = new IdReferee();
  /** The newest object that a copy of the heap can show. */
  private lastBeforeStop: Id = GLOBALS_ID;
  private isFull = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly model: Model,
    /** Garbage is gone at the end of this many collections that started after it became garbage, or of one full one. */
    private readonly maxCollections: number,
  ) {}

  observe(label: string, members: ReadonlyMap<number, Member>): void {
    if (label === 'merge: seen' || label === 'phase: done') this.checkSafety();
    else if (label === 'stop: done') this.lastBeforeStop = this.model.all().size;
    else if (label.endsWith(': waiting')) this.noteReadable(members.values());
  }

  playerLeaves(player: number): void {
    this.model.record('leave', player);
  }

  checkIds(image: NumberedImage): string[] {
    const objects = [...this.model.all()].filter(
      ([id]) => id !== GLOBALS_ID && id <= this.lastBeforeStop && !this.freed.has(id),
    );
    return this.idReferee.check(
      image,
      objects.map(([id, { address }]) => [id, address]),
    );
  }

  hasGarbage(): boolean {
    return this.garbage().length > 0;
  }

  objectsLeft(): number {
    return this.model.reachable().size - 1;
  }

  /** A thread may read without entering, and trust what it has read for as long as its stamp does not change. */
  private noteReadable(members: Iterable<Member>): void {
    const shared = this.model.reachable(true);
    for (const { id, record } of members) {
      const stamp = this.heap.words[record + STAMP];
      const reader = this.readers.get(id);
      if (reader?.stamp === stamp) for (const object of shared) reader.seen.add(object);
      else this.readers.set(id, { record, stamp, seen: new Set(shared) });
    }
  }

  /** Runs after any free, and before its cell can be used again. */
  private checkSafety(): void {
    const reachable = this.reachable();
    for (const [id, object] of this.model.all()) {
      if (id === GLOBALS_ID || this.freed.has(id)) continue;
      if (!hasBit(this.heap.freed, object.address)) {
        if (reachable.has(id)) this.checkSlots(id, object);
        continue;
      }
      if (reachable.has(id))
        throw new Error(`a live object was freed: ${object.kind} ${id} at ${object.address}`);
      this.checkUnread(id);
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

  private garbage(): Id[] {
    const spared = [this.reachable(), this.model.glimpsed(), this.freed];
    return [...this.model.all().keys()].filter((id) => !spared.some((ids) => ids.has(id)));
  }

  private reachable(): Set<Id> {
    const reachable = this.model.reachable();
    for (const id of reachable)
      if (this.freed.has(id)) throw new Error(`object ${id} was freed, and is reachable again`);
    return reachable;
  }

  private checkUnread(id: Id): void {
    const { words } = this.heap;
    for (const [thread, { record, stamp, seen }] of this.readers) {
      if (words[record + THREAD_ID] === thread && words[record + STAMP] === stamp && seen.has(id))
        throw new Error(`object ${id} was freed while thread ${thread} could be reading it without entering`);
    }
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
