/**
 * Cycle collection on the sliding view, after Paz, Bacon, Kolodner, Petrank and Rajan. The view does not
 * change, so the synchronous algorithm runs on it while the threads go on, over all candidates at once.
 *
 *     1. Mark      Gray what the candidates reach, and count in each cyclic count the references from gray objects.
 *     2. Blacken   An object with more references than that is held from outside. So is all that it reaches.
 *     3. Scan      What is still gray is garbage. Blackening came first, so no object is ever recoloured.
 *     4. Collect   Free it, and decrement what it refers to.
 *
 * Marking stops at acyclic objects, at known-live objects, and at newer candidates.
 */
import {
  ACYCLIC,
  BUFFER_MASK,
  CYCLIC_MASK,
  CYCLIC_SHIFT,
  GRAY,
  HEADER,
  isReference,
  SPILLED,
} from '@slideheap/heap';
import type { Candidates } from './candidates.js';
import type { Counts } from './counts.js';
import { IntStack } from './int-stack.js';
import type { Reclaimer } from './reclaimer.js';
import type { Space } from './space.js';
import type { View } from './view.js';
import type { CycleWork } from './work.js';

export class TrialDeletion {
  private readonly batch = new IntStack();
  private readonly gray = new IntStack();
  private readonly pending = new IntStack();
  /** The cyclic counts of the objects whose true counts are spilled. The others fit in the header. */
  private readonly largeCyclicCounts = new Map<number, number>();

  constructor(
    private readonly words: Int32Array,
    private readonly view: View,
    private readonly space: Space,
    private readonly counts: Counts,
    private readonly candidates: Candidates,
    private readonly reclaimer: Reclaimer,
    private readonly work: CycleWork,
  ) {}

  /** `all` takes the young candidates too, so that no garbage is left. */
  mark(all: boolean): void {
    const { batch, gray, pending, view, words } = this;
    const { slots } = view;
    this.candidates.take(batch, all);
    for (let i = 0; i < batch.length; i++) {
      this.reach(batch.items[i]);
      while (pending.length > 0) {
        for (let unit = pending.pop(); unit !== 0; unit = view.next) {
          const count = view.read(unit);
          for (let slot = 0; slot < count; slot++) {
            const child = slots[slot];
            if (!isReference(child) || !this.reach(child)) continue;
            if (words[child + HEADER] & SPILLED) this.countLarge(child);
            else words[child + HEADER] += 1 << CYCLIC_SHIFT;
          }
        }
      }
    }
    this.work.candidates += batch.length;
    this.work.traced += gray.length;
    batch.clear();
  }

  blacken(): void {
    const { gray, pending, view, words } = this;
    const { slots } = view;
    for (let i = 0; i < gray.length; i++) {
      const object = gray.items[i];
      if (!(words[object + HEADER] & GRAY) || this.cyclicCountOf(object) === this.counts.countOf(object))
        continue;
      this.spare(object);
      while (pending.length > 0) {
        for (let unit = pending.pop(); unit !== 0; unit = view.next) {
          const count = view.read(unit);
          for (let slot = 0; slot < count; slot++) {
            if (isReference(slots[slot]) && words[slots[slot] + HEADER] & GRAY) this.spare(slots[slot]);
          }
        }
      }
    }
    this.largeCyclicCounts.clear();
    pending.clear();
  }

  scan(): void {
    const { words } = this;
    this.gray.retain((object) => (words[object + HEADER] & GRAY) !== 0);
  }

  collect(): void {
    const { gray: garbage, view, words, counts, reclaimer } = this;
    const { slots } = view;
    for (let i = 0; i < garbage.length; i++) {
      for (let unit = garbage.items[i]; unit !== 0; unit = view.next) {
        const count = view.read(unit);
        for (let slot = 0; slot < count; slot++) {
          const child = slots[slot];
          // A survivor needs no new trial: it is a candidate already, or this one found it held from outside.
          if (isReference(child) && !(words[child + HEADER] & GRAY) && !counts.decrement(child))
            reclaimer.reachZero(child);
        }
      }
    }
    for (let i = 0; i < garbage.length; i++) {
      counts.forget(garbage.items[i]);
      this.space.free(garbage.items[i]);
    }
    this.work.freedByCycle += garbage.length + reclaimer.release();
    garbage.clear();
    this.candidates.age();
  }

  /** Grays the object unless marking must stop there, and tells whether it is gray. */
  private reach(object: number): boolean {
    const header = this.words[object + HEADER];
    if (header & GRAY) return true;
    // What a newer candidate saves is not queued again: two members of a dead cycle would save each other for ever.
    if (header & (ACYCLIC | BUFFER_MASK)) return false;
    if (this.view.isKnownLive(object)) {
      // Roots are not counted, so a cycle that only a root holds will die without a decrement.
      this.candidates.add(object);
      return false;
    }
    this.words[object + HEADER] = header | GRAY;
    this.gray.push(object);
    this.pending.push(object);
    return true;
  }

  private spare(object: number): void {
    this.words[object + HEADER] &= ~(GRAY | CYCLIC_MASK);
    this.pending.push(object);
  }

  private countLarge(object: number): void {
    this.largeCyclicCounts.set(object, this.cyclicCountOf(object) + 1);
  }

  private cyclicCountOf(object: number): number {
    const header = this.words[object + HEADER];
    return header & SPILLED
      ? (this.largeCyclicCounts.get(object) ?? 0)
      : (header & CYCLIC_MASK) >> CYCLIC_SHIFT;
  }
}
