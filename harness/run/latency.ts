/**
 * Histograms of the time that one operation takes, in nanoseconds, to three significant digits.
 * Node's own HDR histograms cross a port as they are, and cost a thread nothing to load.
 */
import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import type { Percentiles } from 'slideheap';

export type Latencies = RecordableHistogram;

/** A histogram for each kind of operation. Operations that name no kind are under `UNNAMED`. */
export type LatenciesByKind = Map<string, Latencies>;

export const UNNAMED = '';
/** A histogram takes a third of a MiB, so a thread's further kinds share the one of `OTHER_KINDS`. */
const MAX_KINDS = 32;
const OTHER_KINDS = '(other)';
/** Each step of `percentilesByTime` takes in this many more operations, as a share of those before it. */
const STRIDE = 0.02;

export function createLatencies(): Latencies {
  return createHistogram({ figures: 3 });
}

export function recordLatency(latencies: Latencies, ms: number): void {
  // A histogram refuses 0, which a coarse clock can give.
  latencies.record(Math.max(1, Math.round(ms * 1e6)));
}

function latenciesOf(byKind: LatenciesByKind, kind: string): Latencies {
  if (!byKind.has(kind)) byKind.set(kind, createLatencies());
  return byKind.get(kind) as Latencies;
}

/** `result` is what the operation returned: a string names its kind. */
export function recordByKind(byKind: LatenciesByKind, result: unknown, ms: number): void {
  const kind = typeof result === 'string' ? result : UNNAMED;
  const hasRoom = byKind.size < MAX_KINDS || kind === UNNAMED;
  recordLatency(byKind.get(kind) ?? latenciesOf(byKind, hasRoom ? kind : OTHER_KINDS), ms);
}

export function mergeLatencies(parts: Iterable<Latencies>): Latencies {
  const all = createLatencies();
  for (const part of parts) all.add(part);
  return all;
}

/** Joins the threads' histograms kind by kind. The most frequent kind comes first. */
export function mergeByKind(threads: readonly LatenciesByKind[]): LatenciesByKind {
  const all: LatenciesByKind = new Map();
  for (const byKind of threads) for (const [kind, part] of byKind) latenciesOf(all, kind).add(part);
  return new Map([...all].sort(([, a], [, b]) => b.count - a.count));
}

function percentilesFrom(nanosecondsAt: (percentile: number) => number): Percentiles {
  const at = (percentile: number): number => nanosecondsAt(percentile) / 1000;
  return { p50: at(50), p99: at(99), p999: at(99.9), max: at(100) };
}

/** In microseconds. */
export function percentilesOf(latencies: Latencies): Percentiles {
  return percentilesFrom((percentile) => (latencies.count > 0 ? latencies.percentile(percentile) : 0));
}

/**
 * The length of the operation that is under way at a random moment, in microseconds. Each operation counts by
 * the time that it took, so a long pause weighs as much as all the operations that it displaced.
 */
export function percentilesByTime(latencies: Latencies): Percentiles {
  const { count, mean } = latencies;
  // Node gives no buckets, so walk down from the slowest operation, by rank.
  const steps: { nanoseconds: number; timeSoFar: number }[] = [];
  for (let seen = 0, timeSoFar = 0; seen < count && timeSoFar <= (count * mean) / 2; ) {
    const stride = Math.min(count - seen, Math.max(1, Math.floor(seen * STRIDE)));
    const nanoseconds = latencies.percentile((100 * (count - seen - (stride >> 1))) / count);
    timeSoFar += nanoseconds * stride;
    seen += stride;
    steps.push({ nanoseconds, timeSoFar });
  }
  return percentilesFrom((percentile) => {
    const slowestTime = count * mean * (1 - percentile / 100);
    return (steps.find(({ timeSoFar }) => timeSoFar > slowestTime) ?? steps.at(-1))?.nanoseconds ?? 0;
  });
}
