import { expect, test } from 'vitest';
import { createLatencies, mergeLatencies, recordLatency } from '../run/latency.js';

test("percentiles are of all threads' operations together, in microseconds", () => {
  const [fast, slow] = [createLatencies(), createLatencies()];
  for (let us = 0; us < 1000; us++) recordLatency(us < 900 ? fast : slow, us / 1000);
  recordLatency(slow, 60_000);
  const found = mergeLatencies([fast, slow, createLatencies()]);
  const expected = { p50: 500, p99: 990, p999: 999, max: 60e6 };
  for (const key of ['p50', 'p99', 'p999', 'max'] as const)
    expect(found[key] / expected[key], key).toBeCloseTo(1, 2);
});

test('no samples give zeros', () => {
  expect(mergeLatencies([])).toEqual({ p50: 0, p99: 0, p999: 0, max: 0 });
});
