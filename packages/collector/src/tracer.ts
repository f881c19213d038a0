/**
 * Marks on the view, which does not change, so the threads may run meanwhile. It stops at any object that is not
 * condemned, and so the same loop traces the young objects or the whole heap.
 *
 * Besides the references that it is given, it starts from:
 *
 *     roots and snooped objects   Any reference that a thread holds, or has stored since, is found from these.
 *     dirty objects               They may be dead, but no log entry may outlive its object.
 *     early arrivals              A young object that the last view already held. No change of a slot shows it.
 */
import { BLOCK_SHIFT, COUNT_SHIFT, GLOBALS, HEADER, hasBit, NEWBORN } from '@slideheap/heap';
import type { Parts } from './engine.js';
import { IntStack } from './int-stack.js';
import { BATCH } from './prefetcher.js';
import type { Reclaimer } from './reclaimer.js';
import type { Sweeper } from './sweeper.js';

export class Tracer {
  /** Objects that got a count in the last trace, although they were born too late to be adopted. */
  private readonly earlyArrivals = new IntStack();
  private readonly seeds = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly counting: boolean;

  /** `references` are still to be followed. In a counting plan, each is counted when it is. */
  constructor(
    private readonly parts: Parts,
    private readonly sweeper: Sweeper,
    private readonly reclaimer: Reclaimer,
    private readonly references: IntStack,
  ) {
    this.counting = parts.algorithm.plan !== 'mark-sweep';
  }

  /** Traces the new objects from what the changed slots now hold. The survivors' references are counted. */
  traceYoung(): void {
    this.sweeper.condemnNewborn();
    for (const object of this.earlyArrivals.contents()) this.seed(object);
    this.trace(false);
  }

  /** Traces every object. A counting plan's counts and zero-count table are made anew, from the view. */
  traceAll(): void {
    this.parts.logs.discardHistory();
    this.reclaimer.table.clear();
    this.sweeper.condemnAll();
    this.parts.view.gather(GLOBALS, this.references);
    this.trace(this.counting);
  }

  private seed(object: number): void {
    if (this.sweeper.pardon(object)) this.seeds.push(object);
  }

  private findSeeds(): void {
    const { view, space, logs } = this.parts;
    const { blocks, condemned } = this.sweeper;
    const seedLocal = (granule: number): void => {
      if (hasBit(condemned, granule)) this.seed(space.objectIn(granule));
    };
    for (const block of blocks.contents())
      view.forEachLocal(block << BLOCK_SHIFT, (block + 1) << BLOCK_SHIFT, seedLocal);
    logs.forEachRecent((_, unit) => this.seed(space.objectAt(unit)));
  }

  /** Each loop has a method to itself: V8 compiles a hot loop at once, and gives up at code after it that has not yet run. */
  private trace(recount: boolean): void {
    const { seeds, references } = this;
    this.earlyArrivals.clear();
    this.findSeeds();
    this.followSeeds(recount);
    this.parts.work.marked += seeds.length + this.followReferences(recount);
    seeds.clear();
    references.clear();
  }

  private followSeeds(recount: boolean): void {
    const { view, counts } = this.parts;
    for (const object of this.seeds.contents()) {
      if (recount) counts.reset(object);
      if (this.counting) this.reclaimer.watch(object);
      view.gather(object, this.references);
    }
  }

  private followReferences(recount: boolean): number {
    let reached = 0;
    while (this.references.length > 0) reached += this.followBatch(recount);
    return reached;
  }

  /** Returns the number of objects that it was the first to reach. */
  private readonly followBatch = (recount: boolean): number => {
    const { references, batch, sweeper, counting } = this;
    const { view, counts, prefetcher } = this.parts;
    const { words } = this.parts.heap;
    const count = references.popInto(batch);
    if (counting && prefetcher.delayedIncrement) prefetcher.touch(words, batch, count);
    let reached = 0;
    for (let i = 0; i < count; i++) {
      const object = batch[i];
      if (sweeper.pardon(object)) {
        batch[reached++] = object;
        if (recount) counts.reset(object);
      } else if (counting && words[object] === NEWBORN && words[object + HEADER] >>> COUNT_SHIFT === 0) {
        this.earlyArrivals.push(object);
      }
      if (counting) counts.increment(object);
    }
    if (!counting) prefetcher.touch(words, batch, reached);
    for (let i = 0; i < reached; i++) view.gather(batch[i], references);
    return reached;
  };
}
