/** Decides when a trace of the whole heap leaves objects uncounted, and when it must count them again. See uncounted.ts. */
import { liveBytesOf, liveObjectsOf } from '@slideheap/heap';
import type { SearchReason } from '@slideheap/trace';
import { hasGrown, SUSPICIOUS_GROWTH } from './headroom.js';
import type { Parts } from './parts.js';

/** A trace takes as long to mark an object as counting takes for this many visits to others. */
const VISITS_PER_MARK = 5;
/** About so many objects fit in a processor's cache, where a visit costs little. */
const CACHED_OBJECTS = 50_000;

export class RecountPolicy {
  /** Whether a trace in the present cycle is to leave the acyclic objects uncounted. It is, if the period so far would have paid for one. */
  uncounts = false;
  /** The cycles since the last trace, or since the last period ended without one, and the heap's size and `spared()` before them. */
  private period = { cycles: 0, bytes: 0, spared: 0 };

  /** Uncounted garbage may last for `longestPeriod` cycles. */
  constructor(
    private readonly parts: Pick<Parts, 'heap' | 'algorithm' | 'work' | 'counts' | 'uncounted'>,
    private readonly longestPeriod: number,
    private readonly isForced?: () => boolean,
  ) {}

  /** Called once a cycle. A trace would take the place of counting that costs as much as `countingCost` marks. */
  reasonToTrace(full: boolean, countingCost: number): SearchReason | undefined {
    const { algorithm, heap, work, uncounted } = this.parts;
    if (!algorithm.filters.includes('uncounted')) return undefined;
    const isOver = ++this.period.cycles >= this.longestPeriod;
    const isForced = this.isForced?.() === true;
    const cost = Math.max(liveObjectsOf(heap.accounts) - work.newObjects - countingCost, CACHED_OBJECTS);
    this.uncounts = isForced || this.spared() - this.period.spared >= cost * VISITS_PER_MARK;
    if (isForced) return 'forced';
    if (!uncounted.isInUse) {
      if (isOver) this.startPeriod();
      return this.uncounts ? 'uncounted' : undefined;
    }
    if (full || isOver) return full ? 'full' : 'age';
    const oldBytes = liveBytesOf(heap.accounts) - work.newBytes;
    return hasGrown(this.parts, this.period.bytes, oldBytes, SUSPICIOUS_GROWTH.backup) ? 'growth' : undefined;
  }

  /** Called after each trace too. */
  startPeriod(): void {
    this.period = { cycles: 0, bytes: liveBytesOf(this.parts.heap.accounts), spared: this.spared() };
  }

  /** Called at the end of each cycle. Returns the most bytes that are known to be alive: later growth may replace uncounted garbage. */
  endCycle(bytes: number): number {
    this.period.bytes = Math.min(this.period.bytes, bytes);
    return this.parts.uncounted.isInUse ? this.period.bytes : bytes;
  }

  /** The visits to acyclic objects that were left out so far, or could have been: an idle decrement had its increment. */
  private spared(): number {
    return this.parts.uncounted.totals.dropped + 2 * this.parts.counts.totals.idle;
  }
}
