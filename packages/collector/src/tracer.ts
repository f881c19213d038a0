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
import { COUNT_SHIFT, GLOBALS, HEADER, hasBit, keepsCounts, tracesYoung } from '@slideheap/heap';
import type { StartJob } from './crew/owner.js';
import { IntStack } from './int-stack.js';
import type { Parts } from './parts.js';
import { BATCH } from './prefetcher.js';
import type { Reclaimer } from './reclaimer.js';
import type { Sweeper } from './sweeper.js';

const ONLY_GLOBALS = Int32Array.of(GLOBALS);

export class Tracer {
  /** Objects that the last trace met in its view, although they were born too late to be adopted. */
  readonly earlyArrivals = new IntStack();
  private readonly seeds = new IntStack();
  private readonly granules = new IntStack();
  private readonly batch = new Int32Array(BATCH);
  private readonly reached = new Int32Array(BATCH);
  private readonly counting: boolean;
  /** Old objects stay marked, and are not counted. */
  private readonly isSticky: boolean;
  private readonly traceJob: StartJob;
  private recount = false;

  /** `references` are still to be followed. In a counting plan, each is counted when it is. */
  constructor(
    private readonly parts: Omit<Parts, 'profile'>,
    private readonly sweeper: Sweeper,
    private readonly reclaimer: Reclaimer,
    private readonly references: IntStack,
  ) {
    this.counting = keepsCounts(parts.algorithm);
    this.isSticky = !this.counting && tracesYoung(parts.algorithm);
    this.traceJob = parts.crew.job('blocks', (blocks, recount) => this.traceShare(blocks, recount));
    parts.crew.gathered(() => this.earlyArrivals);
  }

  /** Traces the new objects from what the changed slots now hold. A counting plan counts the survivors' references. */
  traceYoung(): void {
    const { work } = this.parts;
    this.sweeper.condemnNewborn();
    this.seeds.pushAll(this.earlyArrivals.items, this.earlyArrivals.length);
    this.trace(false);
    work.promoted = work.marked;
  }

  /** Traces every object. A counting plan's counts, zero-count table and candidates are made anew, from the view. */
  traceAll(): void {
    const { logs, candidates, view, work } = this.parts;
    logs.discardHistory();
    this.reclaimer.table.clear();
    candidates.clear();
    this.sweeper.condemnAll();
    view.gather(ONLY_GLOBALS, 1, this.references);
    this.trace(this.counting);
    if (this.counting || this.isSticky) work.promoted = work.newObjects - this.sweeper.countDeadNewborn();
  }

  /** A seed must be reached as a seed to get into the zero-count table, so no reference is followed before the seeds. */
  private trace(recount: boolean): void {
    const { cells, logs, counts } = this.parts;
    this.earlyArrivals.clear();
    logs.forEachRecent((_, unit) => this.seeds.push(cells.objectAt(unit)));
    this.followSeeds(recount);
    this.traceJob(this.sweeper.blocks, recount);
    if (this.counting) counts.addBundles();
    else counts.bundles.clear();
  }

  /** Each loop has a method to itself: V8 compiles a hot loop at once, and gives up at code after it that has not yet run. */
  private traceShare(blocks: IntStack, recount: boolean): void {
    this.findLocalSeeds(blocks);
    this.followSeeds(recount);
    this.recount = recount;
    const { crew, counts } = this.parts;
    crew.exchange.drain(this.references, this.batch, this.followBatch, 'all', counts.bundles);
    this.references.clear();
  }

  private findLocalSeeds(blocks: IntStack): void {
    const { view, cells } = this.parts;
    const { condemned } = this.sweeper;
    const { granules } = this;
    for (let i = 0; i < blocks.length; i++) view.findLocal(blocks.items[i], granules);
    for (const granule of granules.contents())
      if (hasBit(condemned, granule)) this.seeds.push(cells.objectIn(granule));
    granules.clear();
  }

  private followSeeds(recount: boolean): void {
    for (let from = 0; from < this.seeds.length; from += BATCH) {
      const found = this.markBatch(this.seeds.copyInto(this.batch, from), recount, false);
      if (this.counting) for (let i = 0; i < found; i++) this.reclaimer.watch(this.reached[i]);
    }
    this.seeds.clear();
  }

  private readonly followBatch = (count: number): void => {
    const { batch, counting, recount } = this;
    const { counts, prefetcher } = this.parts;
    if (counting && prefetcher.delayedIncrement) prefetcher.touchObjects(batch, count);
    this.markBatch(count, recount, true);
    if (counting) {
      this.noteEarlyArrivals(count);
      counts.increment(batch, count);
    } else if (this.isSticky) this.noteUnadopted(count);
  };

  /** Lists in `reached` the objects of the batch that it is the first to reach, gathers from them, and returns their number. */
  private readonly markBatch = (count: number, recount: boolean, bySlots: boolean): number => {
    const { reached } = this;
    const { view, counts, uncounted, prefetcher, work } = this.parts;
    const found = this.sweeper.pardon(this.batch, count, reached);
    if (recount && bySlots) uncounted.admit(reached, found);
    if (recount) counts.reset(reached, found);
    else if (!this.counting) prefetcher.touchObjects(reached, found);
    view.gather(reached, found, this.references);
    work.marked += found;
    return found;
  };

  /** Finds the early arrivals by the bitmap, for a plan that has no other need to touch an old object. */
  private readonly noteUnadopted = (count: number): void => {
    const { batch } = this;
    const { allocated } = this.parts.heap;
    for (let i = 0; i < count; i++) if (!hasBit(allocated, batch[i])) this.earlyArrivals.push(batch[i]);
  };

  private readonly noteEarlyArrivals = (count: number): void => {
    const { batch } = this;
    const { view } = this.parts;
    const { words } = this.parts.heap;
    for (let i = 0; i < count; i++) {
      const object = batch[i];
      if (view.isUnborn(object) && words[object + HEADER] >>> COUNT_SHIFT === 0)
        this.earlyArrivals.push(object);
    }
  };
}
