/**
 * Cycle collection on the view, after Paz, Bacon, Kolodner, Petrank and Rajan. The view does not change, so the
 * synchronous algorithm runs on it while the threads go on, over all candidates at once.
 *
 *     1. Mark      Gray what the candidates reach, and subtract every reference of a gray object from its target's count.
 *     2. Blacken   An object with a count left is held from outside. So is all that it reaches: add their references back.
 *     3. Scan      What is still gray is garbage. Blackening came first, so no object is ever recoloured.
 *     4. Collect   Free it. Its references are subtracted already, so garbage is read only once.
 *
 * Marking stops at acyclic objects, at known-live objects, and at newer candidates. Without the known-live filter
 * it goes through the last two, and a known-live object counts as held from outside. Without early blackening the
 * scan is Bacon and Rajan's: it whitens what seems dead as it goes, and blackens that again where it was wrong.
 *
 * The paper subtracts in a second count, because it skips references to dirty objects, and more objects may be dirty
 * by the time that it adds them back. Here no reference is skipped, so the true count will do.
 */
import { BUFFER_MASK, COUNT_SHIFT, GRAY, HEADER, WHITE } from '@slideheap/heap';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';
import { BATCH } from './prefetcher.js';
import type { Reclaimer } from './reclaimer.js';

/** A black object has neither. */
const COLOURS = GRAY | WHITE;

export class TrialDeletion {
  readonly blackensEarly: boolean;
  private readonly stopsAtLive: boolean;
  /** Marking stops at an object with one of these bits in its header. */
  private readonly barred: number;
  private readonly words: Int32Array;
  private readonly roots = new IntStack();
  private readonly gray = new IntStack();
  /** Objects that have lost their last reference, and may outlast the trial: marking stopped at them, or they may be roots. */
  private readonly emptied = new IntStack();
  private readonly references = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly chosen = new Int32Array(BATCH);

  constructor(
    private readonly parts: Omit<Parts, 'profile' | 'logs'>,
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
    for (let from = 0; from < roots.length; from += BATCH) {
      this.reach(this.fetch(roots.copyInto(this.batch, from)));
      while (references.length > 0) this.markBatch();
    }
    work.candidates += roots.length;
    work.traced += gray.length;
  }

  blacken(): void {
    for (let from = 0; from < this.gray.length; from += BATCH)
      this.spare(this.keepHeld(this.fetch(this.gray.copyInto(this.batch, from))));
  }

  scan(): void {
    if (!this.blackensEarly) this.whiten();
    this.roots.clear();
  }

  collect(): void {
    const { gray, emptied, batch, reclaimer } = this;
    const { cells, candidates, work } = this.parts;
    for (let from = 0; from < gray.length; from += BATCH) {
      const garbage = this.choose(batch, gray.copyInto(batch, from), COLOURS, true);
      cells.free(this.chosen, garbage);
      work.freedByCycle += garbage;
    }
    // A survivor needs no new trial: it is a candidate already, or this one found it held from outside.
    for (let from = 0; from < emptied.length; from += BATCH)
      reclaimer.freeUncounted(batch, this.fetch(emptied.copyInto(batch, from)));
    work.freedByCycle += reclaimer.release();
    for (const list of [gray, emptied, this.references]) list.clear();
    candidates.age();
  }

  /** Touches the first `count` objects of the batch, and returns `count`. */
  private fetch(count: number): number {
    this.parts.prefetcher.touchObjects(this.batch, count);
    return count;
  }

  /** Lists in `chosen` the objects that have one of `bits` in their headers, or that have none. Returns their number. */
  private readonly choose = (objects: Int32Array, count: number, bits: number, have: boolean): number => {
    const { words, chosen } = this;
    const flip = have ? 1 : 0;
    let found = 0;
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      chosen[found] = object;
      found += (((words[object + HEADER] & bits) - 1) >>> 31) ^ flip;
    }
    return found;
  };

  private readonly markBatch = (): void => {
    const { batch, chosen } = this;
    const count = this.fetch(this.references.popInto(batch));
    this.reach(count);
    const zeros = this.parts.counts.decrement(batch, count, chosen);
    this.emptied.pushAll(chosen, this.stopsAtLive ? this.choose(chosen, zeros, GRAY, false) : zeros);
  };

  /** Grays the objects of the batch, but for those at which marking must stop, and gathers their references. */
  private readonly reach = (count: number): void => {
    const { words, chosen } = this;
    const { view, candidates } = this.parts;
    let grayed = 0;
    for (let i = 0, found = this.choose(this.batch, count, GRAY | this.barred, false); i < found; i++) {
      const object = chosen[i];
      // A batch may name an object twice.
      if (words[object + HEADER] & GRAY) continue;
      if (view.isKnownLive(object)) {
        // Roots are not counted, so a cycle that only a root holds will die without a decrement.
        candidates.add(object);
        if (this.stopsAtLive || view.isUnborn(object)) continue;
      }
      words[object + HEADER] |= GRAY;
      chosen[grayed++] = object;
    }
    this.gray.pushAll(chosen, grayed);
    view.gather(chosen, grayed, this.references);
  };

  /** Keeps in the batch the objects that are held from outside, and returns their number. */
  private readonly keepHeld = (count: number): number => {
    const { batch } = this;
    let held = 0;
    for (let i = 0; i < count; i++) if (this.isHeldFromOutside(batch[i])) batch[held++] = batch[i];
    return held;
  };

  /** Blackens the first `count` objects of the batch and all that they reach, and adds their references back. */
  private spare(count: number): void {
    const { references, batch } = this;
    if (count > 0) this.blackenBatch(count);
    while (references.length > 0) {
      const children = this.fetch(references.popInto(batch));
      this.parts.counts.increment(batch, children);
      this.blackenBatch(children);
    }
  }

  private readonly blackenBatch = (count: number): void => {
    const { words, batch, chosen } = this;
    let spared = 0;
    for (let i = 0; i < count; i++) {
      const header = words[batch[i] + HEADER];
      words[batch[i] + HEADER] = header & ~COLOURS;
      chosen[spared] = batch[i];
      spared += (0 - (header & COLOURS)) >>> 31;
    }
    this.parts.view.gather(chosen, spared, this.references);
  };

  private whiten(): void {
    const { roots: pending, words, batch } = this;
    while (pending.length > 0) {
      const object = pending.pop();
      if (!(words[object + HEADER] & GRAY)) continue;
      batch[0] = object;
      if (this.isHeldFromOutside(object)) this.spare(1);
      else {
        words[object + HEADER] = (words[object + HEADER] & ~GRAY) | WHITE;
        this.parts.view.gather(batch, 1, pending);
      }
    }
  }

  private isHeldFromOutside(object: number): boolean {
    const hasCount = this.words[object + HEADER] >>> COUNT_SHIFT !== 0;
    return hasCount || (!this.stopsAtLive && this.parts.view.isKnownLive(object));
  }
}
