/** Histograms of the time that one operation takes, in nanoseconds, to three significant digits. */
import {
  build,
  decodeFromCompressedBase64,
  encodeIntoCompressedBase64,
  type Histogram,
} from 'hdr-histogram-js';
import type { Percentiles } from 'slideheap';

const COUNTER_BITS = 64;
const HOUR_NS = 3600e9;

export function createHistogram(): Histogram {
  return build({
    bitBucketSize: COUNTER_BITS,
    highestTrackableValue: HOUR_NS,
    numberOfSignificantValueDigits: 3,
  });
}

export function encodeHistogram(histogram: Histogram): string {
  return encodeIntoCompressedBase64(histogram);
}

/** The percentiles of all the encoded histograms together, in microseconds. */
export function mergeLatencies(encoded: readonly string[]): Percentiles {
  const all = createHistogram();
  for (const text of encoded) all.add(decodeFromCompressedBase64(text, COUNTER_BITS));
  const at = (percentile: number): number =>
    all.totalCount ? all.getValueAtPercentile(percentile) / 1000 : 0;
  return { p50: at(50), p99: at(99), p999: at(99.9), max: at(100) };
}
