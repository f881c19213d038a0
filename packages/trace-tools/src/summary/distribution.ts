import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import { tenths } from '../span.js';
import type { Spread } from './types.js';

/** A histogram takes a third of a megabyte, which is too much for each of many short-lived threads. */
const EXACT_SAMPLES = 4096;

/** Percentiles in bounded memory: exact for a few samples, and within 0.1% for any number. */
export class Distribution {
  count = 0;
  total = 0;
  max = 0;
  private samples: number[] = [];
  private histogram: RecordableHistogram | undefined;

  add(us: number): void {
    this.count++;
    this.total += us;
    this.max = Math.max(this.max, us);
    if (this.samples.push(us) === EXACT_SAMPLES) this.spill();
  }

  spread(): Spread {
    if (this.histogram) this.spill();
    this.samples.sort((a, b) => a - b);
    const [p50, p99, p999] = [500, 990, 999].map((permille) => this.quantile(permille));
    return { count: this.count, total: tenths(this.total), p50, p99, p999, max: this.max };
  }

  private quantile(permille: number): number {
    if (this.histogram) return Math.min(this.max, (this.histogram.percentile(permille / 10) - 1) / 10);
    return this.samples[Math.ceil((this.count * permille) / 1000) - 1] ?? 0;
  }

  private spill(): void {
    this.histogram ??= createHistogram();
    // It takes whole numbers from 1.
    for (const us of this.samples)
      this.histogram.record(Math.min(Math.round(us * 10) + 1, Number.MAX_SAFE_INTEGER));
    this.samples = [];
  }
}
