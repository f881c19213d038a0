/**
 * Cycle collection on the view, after Paz, Bacon, Kolodner, Petrank and Rajan. The view does not change, so the
 * synchronous algorithm runs on it while the threads go on, over all candidates at once.
 *
 *     1. Mark      Gray what the candidates reach, and count in each cyclic count the references from gray objects.
 *     2. Blacken   An object with more references than that is held from outside. So is all that it reaches.
 *     3. Scan      What is still gray is garbage. Blackening came first, so no object is ever recoloured.
 *     4. Collect   Free it, and decrement what it refers to.
 *
 * Marking stops at acyclic objects, at known-live objects, and at newer candidates. Without the known-live filter
 * it goes through the last two, and a known-live object counts as held from outside. Without early blackening the
 * scan is Bacon and Rajan's: it whitens what seems dead as it goes, and blackens that again where it was wrong.
 */
import { BUFFER_MASK, CYCLIC_MASK, CYCLIC_SHIFT, GRAY, HEADER, NEWBORN, SPILLED } from '@slideheap/heap';
import type { Parts } from './engine.js';
import { IntStack } from './int-stack.js';
import { BATCH } from './prefetcher.js';
import type { Reclaimer } from './reclaimer.js';

/** A white object is not gray, and has every bit of its cyclic count set. A black one has neither. */
const WHITE = CYCLIC_MASK;
const COLOURS = GRAY | WHITE;

export class TrialDeletion {
  readonly blackensEarly: boolean;
  private readonly stopsAtLive: boolean;
  /** Marking stops at an object with one of these bits in its header. */
  private readonly barred: number;
  private readonly words: Int32Array;
  private readonly roots = new IntStack();
  private readonly gray = new IntStack();
  private readonly references = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  /** The cyclic counts of the objects whose true counts are spilled. The others fit in the header. */
  private readonly largeCyclicCounts = new Map<number, number>();

  constructor(
    private readonly parts: Parts,
    private readonly reclaimer: Reclaimer,
  ) {
    const { filters } = parts.algorithm;
    this.words = parts.heap.words;
    this.blackensEarly = filters.includes('early-blackening');
    this.stopsAtLive = filters.includes('known-live');
    // What a newer candidate saves is not queued again: two members of a dead cycle would save each other for ever.
    this.barred = parts.candidates.exempt | (this.stopsAtLive ? BUFFER_MASK : 0);
  }

  /** `all` takes the young candidates too, so that no garbage is left. */
  mark(all: boolean): void {
    const { roots, gray, references } = this;
    const { candidates, work } = this.parts;
    candidates.take(roots, all);
    for (let i = 0; i < roots.length; i++) {
      this.reach(roots.items[i]);
      while (references.length >= BATCH) this.markBatch();
    }
    while (references.length > 0) this.markBatch();
    work.candidates += roots.length;
    work.traced += gray.length;
  }

  blacken(): void {
    const { gray, references, words } = this;
    for (let i = 0; i < gray.length; i++) {
      const object = gray.items[i];
      if (words[object + HEADER] & GRAY && this.isHeldFromOutside(object)) this.spare(object);
      while (references.length >= BATCH) this.spareBatch();
    }
    while (references.length > 0) this.spareBatch();
  }

  scan(): void {
    const { words } = this;
    if (!this.blackensEarly) this.whiten();
    this.gray.retain((object) => (words[object + HEADER] & COLOURS) !== 0);
    this.largeCyclicCounts.clear();
    this.roots.clear();
  }

  collect(): void {
    const { gray: garbage, references, reclaimer } = this;
    const { view, space, counts, candidates, work } = this.parts;
    for (let i = 0; i < garbage.length; i++) {
      view.gather(garbage.items[i], references);
      counts.forget(garbage.items[i]);
      while (references.length >= BATCH) this.dropBatch();
    }
    while (references.length > 0) this.dropBatch();
    for (let i = 0; i < garbage.length; i++) space.free(garbage.items[i]);
    work.freedByCycle += garbage.length + reclaimer.release();
    garbage.clear();
    references.clear();
    candidates.age();
  }

  private nextBatch(): number {
    const count = this.references.popInto(this.batch);
    this.parts.prefetcher.touch(this.words, this.batch, count);
    return count;
  }

  private readonly markBatch = (): void => {
    const { words, batch } = this;
    for (let i = 0, count = this.nextBatch(); i < count; i++) {
      const child = batch[i];
      if (!this.reach(child)) continue;
      if (words[child + HEADER] & SPILLED) this.largeCyclicCounts.set(child, this.cyclicCountOf(child) + 1);
      else words[child + HEADER] += 1 << CYCLIC_SHIFT;
    }
  };

  private readonly spareBatch = (): void => {
    const { words, batch } = this;
    for (let i = 0, count = this.nextBatch(); i < count; i++)
      if (words[batch[i] + HEADER] & COLOURS) this.spare(batch[i]);
  };

  private readonly dropBatch = (): void => {
    const { words, batch } = this;
    for (let i = 0, count = this.nextBatch(); i < count; i++) {
      const child = batch[i];
      // A survivor needs no new trial: it is a candidate already, or this one found it held from outside.
      if (!(words[child + HEADER] & COLOURS) && !this.parts.counts.decrement(child))
        this.reclaimer.reachZero(child);
    }
  };

  /** Grays the object unless marking must stop there, and tells whether it is gray. */
  private reach(object: number): boolean {
    const { words } = this;
    const { view, candidates } = this.parts;
    const header = words[object + HEADER];
    if (header & GRAY) return true;
    if (header & this.barred) return false;
    if (view.isKnownLive(object)) {
      // Roots are not counted, so a cycle that only a root holds will die without a decrement.
      candidates.add(object);
      // An object that was born after the view has no slots in it.
      if (this.stopsAtLive || words[object] === NEWBORN) return false;
    }
    words[object + HEADER] |= GRAY;
    this.gray.push(object);
    view.gather(object, this.references);
    return true;
  }

  private whiten(): void {
    const { roots: pending, references, words } = this;
    while (pending.length > 0) {
      const object = pending.pop();
      if (!(words[object + HEADER] & GRAY)) continue;
      if (this.isHeldFromOutside(object)) {
        this.spare(object);
        while (references.length > 0) this.spareBatch();
      } else {
        words[object + HEADER] = (words[object + HEADER] & ~GRAY) | WHITE;
        this.parts.view.gather(object, pending);
      }
    }
  }

  private isHeldFromOutside(object: number): boolean {
    const { counts, view } = this.parts;
    return (
      this.cyclicCountOf(object) !== counts.countOf(object) || (!this.stopsAtLive && view.isKnownLive(object))
    );
  }

  private spare(object: number): void {
    this.words[object + HEADER] &= ~COLOURS;
    this.parts.view.gather(object, this.references);
  }

  private cyclicCountOf(object: number): number {
    const header = this.words[object + HEADER];
    return header & SPILLED
      ? (this.largeCyclicCounts.get(object) ?? 0)
      : (header & CYCLIC_MASK) >> CYCLIC_SHIFT;
  }
}
