/**
 * Histograms of the time that one operation takes, in nanoseconds, to three significant digits.
 * Node's own HDR histograms cross a port as they are, and cost a thread nothing to load.
 */
import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import type { Percentiles } from 'slideheap';

export type Latencies = RecordableHistogram;

export function createLatencies(): Latencies {
  return createHistogram({ figures: 3 });
}

export function recordLatency(latencies: Latencies, ms: number): void {
  // A histogram refuses 0, which a coarse clock can give.
  latencies.record(Math.max(1, Math.round(ms * 1e6)));
}

/** The percentiles of all the histograms together, in microseconds. */
export function mergeLatencies(parts: readonly Latencies[]): Percentiles {
  const all = createLatencies();
  for (const part of parts) all.add(part);
  const at = (percentile: number): number => (all.count > 0 ? all.percentile(percentile) / 1000 : 0);
  return { p50: at(50), p99: at(99), p999: at(99.9), max: at(100) };
}
