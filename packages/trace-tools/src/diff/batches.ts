/** Cuts the compared time of a trace into batches. How a figure varies from batch to batch shows its noise. */
import { type Interval, intervalAt } from '../intervals.js';
import type { Samples } from './samples.js';

export const BATCHES = 10;

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** A clock that runs only within the intervals. */
class SectionClock {
  readonly totalUs: number;
  private readonly before: number[] = [];

  constructor(private readonly intervals: readonly Interval[]) {
    this.totalUs = intervals.reduce((us, [start, end]) => {
      this.before.push(us);
      return us + end - start;
    }, 0);
  }

  /** Returns nothing for a time outside the intervals. */
  read(time: number): number | undefined {
    const index = intervalAt(this.intervals, time);
    return index === undefined ? undefined : this.before[index] + time - this.intervals[index][0];
  }
}

export class Batches {
  /** The length of each batch, and the operations in it. */
  readonly us: number[];
  readonly operations: number[];
  private readonly clock: SectionClock;
  /** Where each batch ends, by the clock. */
  private readonly ends: number[];

  constructor(readonly samples: Samples) {
    const clock = new SectionClock(samples.intervals);
    const collections = (samples.series.get('work')?.times ?? []).flatMap((time) => clock.read(time) ?? []);
    collections.sort((a, b) => a - b);
    this.clock = clock;
    // A batch ends with a collection if there are enough, or else their rhythm alone would look like noise.
    this.ends = Array.from({ length: BATCHES }, (_, batch) => {
      const share = (batch + 1) / BATCHES;
      return share < 1 && collections.length >= BATCHES
        ? collections[Math.round(share * collections.length) - 1]
        : share * clock.totalUs;
    });
    this.us = this.ends.map((end, batch) => end - (this.ends[batch - 1] ?? 0));
    this.operations = this.ends.map(() => 0);
    for (const { start, end, operations = 0 } of samples.counted)
      this.spread(clock.read(start) ?? 0, clock.read(end) ?? 0, operations);
  }

  /** The values of a series, by batch. */
  valuesOf(key: string): number[][] {
    const batches = this.ends.map((): number[] => []);
    const { times = [], values = [] } = this.samples.series.get(key) ?? {};
    for (const [index, time] of times.entries()) {
      const reading = this.clock.read(time);
      if (reading !== undefined) batches[this.batchAt(reading)].push(values[index]);
    }
    return batches;
  }

  private batchAt(reading: number): number {
    const batch = this.ends.findIndex((end) => reading <= end);
    return batch < 0 ? BATCHES - 1 : batch;
  }

  /** Operations are taken to come at an even rate between two marks. */
  private spread(from: number, to: number, operations: number): void {
    if (to <= from) this.operations[this.batchAt(from)] += operations;
    else
      for (const [batch, end] of this.ends.entries()) {
        const overlap = Math.min(to, end) - Math.max(from, end - this.us[batch]);
        this.operations[batch] += (operations * Math.max(0, overlap)) / (to - from);
      }
  }
}
