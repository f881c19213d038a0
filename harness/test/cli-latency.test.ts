import type { Percentiles } from 'slideheap';
import { describe, expect, test } from 'vitest';
import {
  createLatencies,
  type LatenciesByKind,
  mergeByKind,
  mergeLatencies,
  percentilesByTime,
  percentilesOf,
  recordByKind,
  recordLatency,
} from '../run/latency.js';
import { type Driver, runAtRate, runBackToBack, Timings } from '../run/loops.js';
import type { RunLength } from '../run/settings.js';

function expectNear(found: Percentiles, expected: Partial<Percentiles>, digits = 2): void {
  for (const [key, value] of Object.entries(expected)) expect(found[key] / value, key).toBeCloseTo(1, digits);
}

test("percentiles are of all threads' operations together, in microseconds", () => {
  const [fast, slow] = [createLatencies(), createLatencies()];
  for (let us = 0; us < 1000; us++) recordLatency(us < 900 ? fast : slow, us / 1000);
  recordLatency(slow, 60_000);
  const found = percentilesOf(mergeLatencies([fast, slow, createLatencies()]));
  expectNear(found, { p50: 500, p99: 990, p999: 999, max: 60e6 });
});

test.each([percentilesOf, percentilesByTime])('no samples give zeros', (percentiles) => {
  expect(percentiles(createLatencies())).toEqual({ p50: 0, p99: 0, p999: 0, max: 0 });
});

test('percentiles by time weigh each operation by its length', () => {
  const latencies = createLatencies();
  for (let us = 1; us <= 10_000; us++) recordLatency(latencies, us / 1000);
  // Operations of up to x take a share of the time of (x / 10,000)².
  expectNear(percentilesByTime(latencies), { p50: 7071, p99: 9950, p999: 9995, max: 10_000 }, 1);
});

test('kinds are joined over threads, and endless names take no endless memory', () => {
  const threads: LatenciesByKind[] = [new Map(), new Map()];
  for (const byKind of threads) for (const result of ['read', 7, 'read']) recordByKind(byKind, result, 1);
  for (let id = 0; id < 1000; id++) recordByKind(threads[0], `row ${id}`, 1);
  const counts = [...mergeByKind(threads)].map(([kind, { count }]) => [kind, count]);
  expect(counts.slice(0, 3)).toEqual([
    ['(other)', 970],
    ['read', 4],
    ['', 2],
  ]);
  expect(counts).toHaveLength(33);
});

/** Runs a loop against a clock that only operations and sleeps move. `cost` gives an operation's milliseconds. */
function simulate(
  length: RunLength,
  rate: number | undefined,
  cost: (now: number) => number,
  more: Partial<Driver> = {},
) {
  let now = 0;
  const starts: number[] = [];
  const driver: Driver = {
    thread: 0,
    threads: 1,
    now: () => now,
    // A sleep may end early.
    sleep: (ms) => {
      now += Math.min(ms, 50);
    },
    isStopped: () => false,
    operate() {
      starts.push(now);
      now += cost(now);
    },
    ...more,
  };
  const timings = new Timings();
  if (rate) runAtRate(driver, length, rate, timings);
  else runBackToBack(driver, length, timings);
  const all = mergeLatencies(timings.latencies.values());
  return { ...timings, all, starts, end: now };
}

function freezeOnce(at: number, ms: number): (now: number) => number {
  return (now) => (now >= at && now < at + ms ? ms : 1 / 128);
}

describe('operations that fall due', () => {
  test('are dealt out to the threads in turn, and none starts early', () => {
    const runs = [0, 1, 2].map((thread) => simulate({ seconds: 0.07 }, 100, () => 1, { thread, threads: 3 }));
    expect(runs.map(({ starts }) => starts)).toEqual([
      [0, 30, 60],
      [10, 40],
      [20, 50],
    ]);
    for (const run of runs) expect(run).toMatchObject({ keptUp: true, missed: 0, end: 70 });
    expect(simulate({ operations: 1 }, 10, () => 1, { thread: 1, threads: 2 })).toMatchObject({
      starts: [],
      keptUp: true,
    });
  });

  test('wait behind a freeze, which back to back only the percentiles by time show', () => {
    const atRate = simulate({ seconds: 1 }, 1000, freezeOnce(100, 400));
    expect(atRate).toMatchObject({ keptUp: true, missed: 0, all: { count: 1000 } });
    expectNear(percentilesOf(atRate.all), { p99: 390_000, max: 400_000 });
    const { all } = simulate({ seconds: 1 }, undefined, freezeOnce(100, 400));
    expectNear(percentilesOf(all), { p999: 1000 / 128 });
    expectNear(percentilesByTime(all), { p50: 1000 / 128, p99: 400_000 });
  });

  test.each<[string, RunLength, (now: number) => number, boolean, number]>([
    ['is just fast enough', { seconds: 1 }, () => 1, true, 0],
    ['freezes as the schedule ends', { seconds: 1 }, freezeOnce(990, 200), true, 0],
    ['is 3% too slow', { seconds: 1 }, () => 1.03, false, 0],
    ['is twice too slow', { seconds: 1 }, () => 2, false, 375],
    ['is twice too slow for a number of operations', { operations: 1000 }, () => 2, false, 0],
    ['collapses near the end', { seconds: 1 }, (now) => (now < 900 ? 0.5 : 10), false, 65],
  ])('know whether a load that %s has kept up', (_what, length, cost, keptUp, missed) => {
    expect(simulate(length, 1000, cost)).toMatchObject({ keptUp, missed, all: { count: 1000 } });
  });

  test('count with their wait even if they never begin', () => {
    const { all, missed } = simulate({ seconds: 1 }, 1000, freezeOnce(900, 5000));
    expect(missed).toBe(99);
    expectNear(percentilesOf(all), { p99: 4_990_000 });
  });

  test('cost no more than a sample if a billion never begin', () => {
    const { all, missed } = simulate({ seconds: 1 }, 1e9, () => 10);
    expect([missed, all.count]).toEqual([1e9 - 125, 100_125]);
  });

  test('give no verdict if the run is stopped', () => {
    const stopped = simulate({ seconds: 1 }, 10, () => 1, { thread: 1, threads: 2, isStopped: () => true });
    expect([stopped.keptUp, stopped.starts, stopped.end]).toEqual([undefined, [], 0]);
  });
});
