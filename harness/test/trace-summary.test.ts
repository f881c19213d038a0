import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  labelThreads,
  type Summary,
  summarise,
  Trace,
  tellCycle,
} from '../../packages/trace-tools/src/index.js';
import type { Interval } from '../../packages/trace-tools/src/intervals.js';
import { Distribution } from '../../packages/trace-tools/src/summary/distribution.js';
import { minimumUtilisation } from '../../packages/trace-tools/src/utilisation.js';
import { find, indexOf, type Line, linesOf, open, remove, repeated } from './trace-fixtures/traces.js';

async function summaryOf(lines: readonly Line[]): Promise<Summary> {
  return summarise(await open(lines));
}

async function findingsOf(lines: readonly Line[]): Promise<Record<string, string>> {
  return Object.fromEntries((await summaryOf(lines)).findings.map(({ kind, text }) => [kind, text]));
}

test('the version-1 trace opens, with these figures', async () => {
  const summary = await summaryOf(linesOf());
  expect(summary).toMatchObject({
    complete: true,
    events: 350,
    cycles: { count: 8, full: 2, us: { max: 346_680.3 } },
    pauseUs: { count: 56, max: 11_891.3 },
    worstPause: { thread: 4, cycle: 5, name: 'stop' },
    slowestAnswer: { thread: 3, cycle: 1, name: 'first', us: 299_462.6 },
    stalls: [{ reason: 'memory', us: { count: 2, total: 411_564.2 }, worst: { thread: 2, cycle: 1 } }],
    freed: { byCount: 30_002, byCycle: 10_002, byTrace: 0 },
    heap: { allocatedObjects: 40_004, liveBytes: 0 },
    notes: [],
  });
  expect(summary.findings.map(({ text }) => text)).toEqual([
    expect.stringContaining('thread "reports" took 299 ms to reach a safepoint in collection 1'),
    expect.stringMatching(/held thread "orders" for 376 ms.* waiting for thread "reports"/),
    expect.stringContaining('thread "café" was paused for 11.9 ms by the stop handshake of collection 5'),
    expect.stringContaining('thread "café" ended without closing the heap'),
  ]);
});

test('the figures by phase, handshake and thread are those of the lines', async () => {
  const lines = linesOf();
  const spread = (type: string, key: string, value: unknown): object => {
    const us = lines
      .filter((line) => line.type === type && line[key] === value)
      .map((line) => line.us)
      .sort((a, b) => a - b);
    const total = expect.closeTo(
      us.reduce((sum, one) => sum + one, 0),
      1,
    );
    return { count: us.length, total, p50: us[Math.ceil(us.length / 2) - 1] ?? 0, max: us.at(-1) ?? 0 };
  };
  const { phases, handshakes, threads } = await summaryOf(lines);
  expect([phases.length, handshakes.length, threads.length]).toEqual([10, 7, 4]);
  for (const { name, us } of phases) expect(us).toMatchObject(spread('phase', 'phase', name));
  for (const { id, pauseUs } of threads) expect(pauseUs).toMatchObject(spread('pause', 'thread', id));
  for (const { name, us, pauseUs } of handshakes)
    expect([us, pauseUs]).toMatchObject([
      spread('handshake', 'handshake', name),
      spread('pause', 'handshake', name),
    ]);
});

test('a quiet trace has no findings', async () => {
  const lines = linesOf();
  expect(
    await findingsOf(
      lines.filter(({ type, cycle }) => type === 'header' || type === 'attach' || cycle === 2),
    ),
  ).toEqual({});
});

test('when several threads are slow, no one of them is blamed', async () => {
  const lines = linesOf();
  find(lines, { type: 'answer', handshake: 'first', thread: 4 }).t = 575_000;
  const findings = await findingsOf(lines.slice(0, indexOf(lines, { phase: 'adopt' })));
  expect(findings).toEqual({
    'slow-threads': expect.stringMatching(/"reports" took 299 ms.*"café" had slow answers too/),
  });
});

test('a trace that ends in a hang names the thread, unless its answer was dropped', async () => {
  const lines = linesOf().slice(0, 22);
  expect((await findingsOf(lines)).unanswered).toMatch(
    /^thread "reports" had not answered the first handshake of collection 1 after 262 ms/,
  );
  lines.push({ t: 540_000, type: 'dropped', thread: 3, events: 1 });
  expect(await findingsOf(lines)).toEqual({});
});

test('a stop that was given up, and a failure, are findings', async () => {
  const lines = linesOf();
  remove(lines, { type: 'handshake', handshake: 'stop' });
  remove(lines, { type: 'answer', handshake: 'stop', thread: 4 });
  find(lines, { type: 'end' }).failure = 'a count\nfell below zero';
  expect(await findingsOf(lines)).toMatchObject({
    failure: 'The collector failed: a count\\u000afell below zero',
    'given-up': expect.stringMatching(/gave up a stop handshake after 11.8 ms, because thread "café"/),
  });
});

test.each<[string, (cycle: number) => number, string[]]>([
  ['a leak', (cycle) => cycle * 2000, ['growth']],
  ['a leak under a sawtooth', (cycle) => cycle * 2200 + (cycle % 50) * 10_000, ['growth']],
  ['a heap that is filled once', (cycle) => Math.min(cycle, 100) * 20_000, []],
  ['a sawtooth', (cycle) => (cycle % 100) * 30_000, []],
  ['a full heap', () => 4_000_000, ['nearly-full']],
])('%s is told for what it is', async (_, liveBytes, expected) => {
  const text = repeated(1200, (line) => {
    if (line.type === 'cycle-end') line.liveBytes = liveBytes(line.cycle);
  });
  const { findings } = await summarise(await Trace.open(Readable.from([Buffer.from(text)])));
  expect(
    findings.map(({ kind }) => kind).filter((kind) => kind === 'growth' || kind === 'nearly-full'),
  ).toEqual(expected);
});

test('a collector that never rests is a finding', async () => {
  const lines = linesOf();
  find(lines, { type: 'cycle-end' }).workUs = 600_000;
  expect((await findingsOf(lines))['busy-collector']).toMatch(/worked 87\.9% of the time.* release/);
});

test('a collection has its own steps, late pauses and stalls, and not the stop that follows it', async () => {
  const { steps, stalls } = await tellCycle(await open(linesOf()), 1);
  expect(steps.map(({ name }) => name).join(' ')).toBe(
    'snoop first adopt clear second reinforce third fourth consolidate count release mark blacken scan collect',
  );
  expect(steps.filter(({ purpose }) => purpose === '')).toEqual([]);
  expect(steps[1].waits.map(({ thread }) => thread)).toEqual([1, 4, 2, 3]);
  expect(steps[6].pauses.map(({ us }) => us)).toEqual([53, 244.2]);
  expect(stalls.map(({ us }) => us)).toEqual([376_358.6]);
  expect((await tellCycle(await open(linesOf()), 5)).steps.at(-1)?.name).toBe('collect');
});

test('percentiles of many samples are within 0.1%', () => {
  const distribution = new Distribution();
  for (let us = 0; us < 100_000; us++) distribution.add(us);
  const { p50, p99, p999, max } = distribution.spread();
  for (const ratio of [p50 / 50_000, p99 / 99_000, p999 / 99_900])
    expect(Math.abs(ratio - 1)).toBeLessThan(0.001);
  expect(max).toBe(99_999);
});

test('minimum mutator utilisation is what trying every window gives', () => {
  const interval = fc
    .tuple(fc.nat(80), fc.nat(12))
    .map(([start, length]): Interval => [start, start + length]);
  fc.assert(
    fc.property(
      fc.array(fc.array(interval), { minLength: 1 }),
      fc.integer({ min: 1, max: 60 }),
      (threads, window) => {
        const shares = threads.flatMap((held) => {
          const isFree = Array.from(
            { length: 160 },
            (_, t) => !held.some(([start, end]) => start <= t && t < end),
          );
          return Array.from(
            { length: 100 },
            (_, from) => isFree.slice(from, from + window).filter(Boolean).length / window,
          );
        });
        expect(minimumUtilisation(threads, [window])[0]).toBeCloseTo(Math.min(...shares), 9);
      },
    ),
    { seed: 1 },
  );
});

test('threads of one name can be told apart', () => {
  const labels = labelThreads(
    ['a', 'a', '', 'collector', 'x'.repeat(99)].map((name, i) => ({ id: i + 1, name })),
  );
  expect([...labels.values()]).toEqual([
    'a #1',
    'a #2',
    '#3',
    'collector #4',
    `${'x'.repeat(40)}…${'x'.repeat(19)}`,
  ]);
});
