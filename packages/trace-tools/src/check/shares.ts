/** A phase may run jobs, one at a time. Each has a `share` line for every collector thread that took part. */

import { formatMicroseconds, plural } from '@slideheap/figures/units';
import type { TraceEvent } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { entryOf } from '../span.js';
import { printable } from '../text.js';
import { type Referee, ROUNDING_US, type Rule } from './rule.js';

interface ShareLine extends EventOf<'share'> {
  readonly line: number;
}

interface Job {
  readonly first: ShareLine;
  /** One more than the highest number so far, and so the number that is due. */
  threads: number;
}

/** Of some shares, the one that starts first and the one that ends last. */
interface Extent {
  earliest: ShareLine;
  latest: ShareLine;
}

function endOf({ t, us }: { t: number; us: number }): number {
  return t + us;
}

function jobTitle({ phase, cycle }: ShareLine): string {
  return `a ${printable(phase)} job of collection ${cycle}`;
}

function shareTitle(share: ShareLine): string {
  return `the share of collector ${share.collector} in ${jobTitle(share)}`;
}

/** Thread 0 begins a job. If its line is missing, the time and the number together show the new job. */
function continues({ first, threads }: Job, { t, collector }: ShareLine): boolean {
  return t === first.t ? collector > 0 || threads === 1 : collector === threads;
}

export class Shares implements Rule {
  private cycle: number | undefined;
  /** The most threads in any job of this collection. */
  private mostThreads = 1;
  /** The job whose lines are being read. */
  private job: Job | undefined;
  /** The share that ends last, of the latest job. */
  private latest: ShareLine | undefined;
  /** By the name of their phase, the shares whose `phase` line is still to come. */
  private readonly awaitingPhase = new Map<string, Extent>();

  constructor(private readonly referee: Referee) {}

  accept(event: TraceEvent, line: number): void {
    if (event.type === 'share') this.share({ ...event, line });
    else if (event.type === 'restart' || event.type === 'end') this.forget();
    else {
      this.endJob();
      if (event.type === 'cycle-start') this.enter(event.cycle);
      else if (event.type === 'phase') this.phase(event, line);
      else if (event.type === 'cycle-end') this.endCycle(event, line);
    }
  }

  private report(line: number, message: string): void {
    this.referee.report('shares', line, message);
  }

  private enter(cycle: number | undefined): void {
    this.cycle = cycle;
    this.mostThreads = 1;
    this.awaitingPhase.clear();
  }

  /** A dead collector's last lines may be missing, and its successor has a clock of its own. */
  private forget(): void {
    this.job = undefined;
    this.latest = undefined;
    this.enter(undefined);
  }

  private share(share: ShareLine): void {
    const { line, collector, us, idleUs } = share;
    const job = this.job && continues(this.job, share) ? this.job : this.startJob(share);
    const { first, threads } = job;
    if (collector > threads)
      this.report(line, `${jobTitle(first)} lacks the share of collector ${threads}, which is due here`);
    else if (collector < threads) this.report(line, `${shareTitle(share)} comes twice, or out of order`);
    if (share.t !== first.t || share.cycle !== first.cycle || share.phase !== first.phase)
      this.report(
        line,
        `${shareTitle(share)} differs from line ${first.line} in its start, collection or phase`,
      );
    if (idleUs > us)
      this.report(
        line,
        `${shareTitle(share)} waits for ${formatMicroseconds(idleUs - us)} longer than it lasts`,
      );
    job.threads = Math.max(threads, collector + 1);
    if (!this.latest || endOf(share) > endOf(this.latest)) this.latest = share;
    if (first.cycle === this.cycle) this.awaitPhase(first.phase, share);
  }

  private startJob(first: ShareLine): Job {
    this.endJob();
    const { cycle, latest } = this;
    if (first.cycle !== cycle)
      this.report(
        first.line,
        `${jobTitle(first)} runs while ${cycle === undefined ? 'no collection' : `collection ${cycle}`} is in progress`,
      );
    // A job starts at one time in all lanes, so the last share to end stands for them all.
    if (latest && endOf(latest) - first.t > ROUNDING_US)
      this.report(
        first.line,
        `${jobTitle(first)} starts ${formatMicroseconds(endOf(latest) - first.t)} before collector ${latest.collector} ends its share of line ${latest.line}`,
      );
    this.latest = undefined;
    this.job = { first, threads: 0 };
    return this.job;
  }

  private endJob(): void {
    if (!this.job) return;
    const { first, threads } = this.job;
    this.job = undefined;
    if (threads === 1)
      this.report(first.line, `${jobTitle(first)} has one share, but only a job of several threads has any`);
    else if (threads < this.mostThreads)
      this.report(
        first.line,
        `${jobTitle(first)} has ${threads} threads, but an earlier one had ${this.mostThreads}`,
      );
    this.mostThreads = Math.max(this.mostThreads, threads);
  }

  private awaitPhase(phase: string, share: ShareLine): void {
    const extent = entryOf(this.awaitingPhase, phase, (): Extent => ({ earliest: share, latest: share }));
    if (share.t < extent.earliest.t) extent.earliest = share;
    if (endOf(share) > endOf(extent.latest)) extent.latest = share;
  }

  private phase(phase: EventOf<'phase'>, line: number): void {
    const extent = this.awaitingPhase.get(phase.phase);
    if (!extent) return;
    this.awaitingPhase.delete(phase.phase);
    const { earliest, latest } = extent;
    const [early, late] = [phase.t - earliest.t, endOf(latest) - endOf(phase)];
    if (early > ROUNDING_US)
      this.report(
        earliest.line,
        `${jobTitle(earliest)} starts ${formatMicroseconds(early)} before its phase in line ${line}`,
      );
    if (late > ROUNDING_US)
      this.report(
        latest.line,
        `${shareTitle(latest)} ends ${formatMicroseconds(late)} after its phase in line ${line}`,
      );
  }

  private endCycle({ cycle, collectorThreads }: EventOf<'cycle-end'>, line: number): void {
    const { mostThreads } = this;
    for (const [phase, { earliest }] of this.awaitingPhase)
      this.report(earliest.line, `${jobTitle(earliest)} is followed by no ${printable(phase)} phase`);
    if (collectorThreads !== undefined && collectorThreads !== mostThreads)
      this.report(
        line,
        `collection ${cycle} ends with ${plural(collectorThreads, 'collector thread')}, but ${mostThreads > 1 ? `its largest job had ${mostThreads}` : 'it shared no job'}`,
      );
    this.enter(undefined);
  }
}
