/** The least heap, the lower-bound overhead and the notes on short runs, on made-up reports. */
import { expect, test } from 'vitest';
import { summarise } from '../run/compare/summary.js';
import { findLeastHeap } from '../run/min-heap.js';
import { shortcomingsOf } from '../run/sufficiency.js';

const MIB = 2 ** 20;
const FULL = { ok: false, error: 'no room [ERR_HEAP_FULL]', liveBytes: null };

test.each([
  [1, 0.1],
  [26, 25],
  [63, 25],
  [900, 25],
  [4096, 4000],
])('the least heap of a load that needs %i MiB is found to within 2%%, in few runs', async (needed, live) => {
  const run = async (heapBytes = 64 * MIB) => ({
    heapBytes,
    ...(heapBytes >= needed * MIB ? { ok: true, liveBytes: live * MIB } : FULL),
  });
  const { minHeapBytes, tries } = await findLeastHeap(run);
  const least = Math.max(4, needed) * MIB;
  expect([minHeapBytes >= least, minHeapBytes <= least * 1.02, tries.length < 16]).toEqual([
    true,
    true,
    true,
  ]);
});

test('a load that no heap holds, or that fails for another reason, ends the search with its error', async () => {
  await expect(findLeastHeap(async (heapBytes = 64 * MIB) => ({ ...FULL, heapBytes }))).rejects.toThrow(
    'no room',
  );
  await expect(findLeastHeap(async () => ({ ok: false, error: 'a check failed' }))).rejects.toThrow(
    'a check failed',
  );
});

const work = { trials: 0, wholeTraces: 0, phaseCpuMs: {} };
const RUN = { ok: true, plan: 'rc', cycles: 'trial-deletion', leaks: 'nothing', collections: 9, work };

test("the lower-bound overhead is over the least time without a collector, among all of a load's settings", () => {
  const entrant = (setting, threads, cpuMs, collectorCpuMs) => {
    const run = { ...RUN, operations: 1000, cpuMs, collectorCpuMs, latencyUs: {}, pauseUs: {}, freed: {} };
    return { configuration: 'a', setting, threads, runs: [run, { ok: false, error: 'killed' }] };
  };
  const rows = summarise([
    entrant('small', 1, 300, 180),
    entrant('large', 1, 110, 10),
    entrant('two', 2, 75, 25),
  ]);
  expect(rows.map(({ figures, error }) => [figures.lbo.median, error])).toEqual([
    [3, 'killed'],
    [1.1, 'killed'],
    [1.5, 'killed'],
  ]);
});

test.each([
  [{ work: { ...work, trials: 2 } }, []],
  [{ collections: 4, work: { ...work, trials: 2 } }, [/with only 4 collections/]],
  [{}, [/without any search for cycles/]],
  [{ cycles: 'backup-trace', work: { ...work, wholeTraces: 1 } }, [/with only 1 trace of the whole heap/]],
  [{ plan: 'generational', cycles: 'none', collections: 0 }, [/without any collection/, /without any trace/]],
  [{ cycles: 'none', leaks: 'cycles' }, [/^can leak. .*garbage cycle/]],
  [{ plan: 'none', cycles: 'none', leaks: 'everything', collections: 0 }, [/no garbage is ever freed/]],
])('a run with %j gets its notes', (run, notes) => {
  expect(shortcomingsOf([{ ...RUN, ...run }])).toEqual(notes.map((note) => expect.stringMatching(note)));
});
