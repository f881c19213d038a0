/** Adds up each collector thread's shares of jobs. */
import type { Share } from '@slideheap/trace/events';
import { entryOf, tenths } from '../span.js';
import type { CollectorSummary } from './types.js';

type Sums = { -readonly [Field in keyof CollectorSummary]: number };

export class CollectorTally {
  private readonly sums = new Map<number, Sums>();

  take({ collector, us, idleUs, references, sent }: Share): void {
    const sums = entryOf(
      this.sums,
      collector,
      (): Sums => ({ collector, jobs: 0, us: 0, idleUs: 0, references: 0, sent: 0 }),
    );
    sums.jobs++;
    sums.us += us;
    sums.idleUs += idleUs;
    sums.references += references;
    sums.sent += sent;
  }

  /** In the order of the threads' numbers. Returns nothing if there was no share. */
  finish(): CollectorSummary[] | undefined {
    if (this.sums.size === 0) return undefined;
    return [...this.sums.values()]
      .map((sums) => ({ ...sums, us: tenths(sums.us), idleUs: tenths(sums.idleUs) }))
      .sort((a, b) => a.collector - b.collector);
  }
}
