import { describe, expect, test } from 'vitest';
import { checkTrace, summarise, type Verdict } from '../../packages/trace-tools/src/index.js';
import { slideheap } from './run-fixtures/command.js';
import { withShares } from './trace-fixtures/shares.js';
import { exportedEvents } from './trace-fixtures/trace-event-format.js';
import { find, indexOf, type Line, linesOf, open, remove, save, textOf } from './trace-fixtures/traces.js';

const SHARE = { type: 'share' };
const CYCLE_END = { type: 'cycle-end' };
/** The starts of the jobs of collection 1. */
const [COUNT, RELEASE, LAST_RELEASE] = [589_236, 598_333.9, 607_343.7];

const share = (t: number, collector: number): Line => ({ ...SHARE, t, collector });

describe('reading', () => {
  test.each<[Line, string, unknown, string]>([
    [SHARE, 'collector', 64, 'a whole number from 0 to 63, and is 64'],
    [SHARE, 'collector', -1, 'a whole number from 0 to 63, and is -1'],
    [SHARE, 'collector', undefined, 'a whole number from 0 to 63, and is missing'],
    [SHARE, 'cycle', 1.5, 'a whole number'],
    [SHARE, 'phase', 3, 'a string'],
    [SHARE, 'us', '1', 'a number from 0'],
    [SHARE, 'idleUs', -1, 'a number from 0'],
    [SHARE, 'references', null, 'a whole number'],
    [SHARE, 'sent', 0.5, 'a whole number'],
    [CYCLE_END, 'collectorThreads', 0, 'a whole number from 1 to 64'],
    [CYCLE_END, 'collectorThreads', 65, 'a whole number from 1 to 64'],
    [CYCLE_END, 'cpuUs', -1, 'a number from 0'],
  ])('%j is refused if its %s is %j', async (pattern, field, value, wanted) => {
    const lines = withShares(4);
    const index = indexOf(lines, pattern);
    lines[index][field] = value;
    await expect(summarise(await open(lines))).rejects.toThrow(
      `line ${index + 1}: "${field}" of this ${pattern.type} line must be ${wanted}`,
    );
  });
});

describe('check', () => {
  /** Damages the lines, and returns the one that the violation must name. */
  type Damage = (lines: Line[]) => Line;

  const check = async (lines: readonly Line[]): Promise<Verdict> => checkTrace(await open(lines));

  function changed(what: Line, change: Line): Damage {
    return (lines: Line[]): Line => Object.assign(find(lines, what), change);
  }

  function changedJob(t: number, change: Line): Damage {
    return (lines: Line[]): Line =>
      lines
        .filter((line) => line.type === 'share' && line.t === t)
        .map((line) => Object.assign(line, change))[0];
  }

  function without(what: Line, witness: Line): Damage {
    return (lines: Line[]): Line => {
      remove(lines, what);
      return find(lines, witness);
    };
  }

  function doubled(what: Line): Damage {
    return (lines: Line[]): Line => {
      const copy = { ...find(lines, what) };
      lines.splice(indexOf(lines, what) + 1, 0, copy);
      return copy;
    };
  }

  function countJobBefore(where: Line): Damage {
    return (lines: Line[]): Line => {
      const job = lines.splice(indexOf(lines, SHARE), 2);
      lines.splice(indexOf(lines, where), 0, ...job);
      return job[0];
    };
  }

  test.each<[RegExp, Damage]>([
    [/count job of collection 2 runs while collection 1 is in progress/, changedJob(COUNT, { cycle: 2 })],
    [/runs while no collection is in progress/, countJobBefore({ type: 'cycle-start' })],
    [/sweep job of collection 1 is followed by no sweep phase/, changedJob(COUNT, { phase: 'sweep' })],
    [/is followed by no count phase/, countJobBefore(share(RELEASE, 0))],
    [/starts 1 µs before its phase in line 56/, changedJob(COUNT, { t: COUNT - 1 })],
    [/collector 1 .* ends 1 µs after its phase/, changed(share(COUNT, 1), { us: 9061.1 })],
    [/lacks the share of collector 0/, without(share(LAST_RELEASE, 0), share(LAST_RELEASE, 1))],
    [/lacks the share of collector 2/, without(share(RELEASE, 2), share(RELEASE, 3))],
    [/collector 0 .* comes twice/, doubled(share(RELEASE, 0))],
    [/collector 2 .* comes twice/, doubled(share(RELEASE, 2))],
    [/has one share/, without(share(COUNT, 1), share(COUNT, 0))],
    [/collector 1 .* differs from line 54/, changed(share(COUNT, 1), { t: COUNT + 1 })],
    [/differs from line 54/, changed(share(COUNT, 1), { phase: 'release' })],
    [/differs from line 54/, changed(share(COUNT, 1), { cycle: 2 })],
    [
      /starts 2 µs before collector 2 ends its share of line 59/,
      (lines) => {
        find(lines, share(RELEASE, 2)).us = 9011.8;
        return find(lines, share(LAST_RELEASE, 0));
      },
    ],
    [/waits for 0.1 µs longer than it lasts/, changed(share(COUNT, 0), { idleUs: 9060.2 })],
    [/has 3 threads, but an earlier one had 4/, without(share(LAST_RELEASE, 3), share(LAST_RELEASE, 0))],
    [/ends with 3 collector threads, but its largest job had 4/, changed(CYCLE_END, { collectorThreads: 3 })],
    [/collection 3 .* but it shared no job/, changed({ ...CYCLE_END, cycle: 3 }, { collectorThreads: 4 })],
  ])('one fault is one violation: %s', async (message, damage) => {
    const lines = withShares(4);
    const culprit = damage(lines);
    expect((await check(lines)).violations).toEqual([
      { line: lines.indexOf(culprit) + 1, rule: 'shares', message: expect.stringMatching(message) },
    ]);
  });

  test.each([2, 64])('%i threads pass', async (threads) => {
    expect(await check(withShares(threads))).toMatchObject({ violations: [], notes: [] });
  });

  test('rounding is no violation', async () => {
    const lines = withShares(4);
    for (const t of [COUNT, RELEASE, LAST_RELEASE]) find(lines, share(t, 0)).us += 0.2;
    expect((await check(lines)).violations).toEqual([]);
  });

  test('a cut, a failure or a restart may come anywhere among the shares', async () => {
    const lines = withShares(4);
    const t = 620_000;
    const failure = [{ t, type: 'end', droppedEvents: 0, failure: 'broken' }];
    const restart = [
      { t, type: 'restart', cycle: 1 },
      { t, type: 'cycle-start', cycle: 2, reason: 'restart', full: true },
      ...[0, 1].map((collector) => ({ ...find(lines, SHARE), t, cycle: 2, phase: 'new', collector })),
      { t, type: 'phase', cycle: 2, phase: 'new', us: 10_000 },
    ];
    for (let length = indexOf(lines, SHARE); length <= indexOf(lines, { phase: 'mark' }); length++)
      for (const rest of [[], failure, restart])
        expect((await check([...lines.slice(0, length), ...rest])).violations).toEqual([]);
  });
});

describe('summary', () => {
  const printed = async (lines: readonly Line[], ...options: string[]): Promise<string> =>
    (await slideheap('trace summary', save(textOf(lines)), ...options)).stdout;

  test('it has the CPU time, and a row for each collector thread', async () => {
    const summary = await summarise(await open(withShares(4)));
    expect(summary.cycles.cpuUs).toBe(14_000);
    expect(summary.collectors?.map(({ jobs }) => jobs)).toEqual([6, 6, 4, 4]);
    expect(summary.collectors?.[2]).toEqual({
      collector: 2,
      jobs: 4,
      us: 25_169,
      idleUs: 6991.4,
      references: 12_000,
      sent: 80,
    });
    const text = await printed(withShares(4));
    expect(text).toMatch(/^collector +.* of work, .* of the time; 14 ms of CPU time$/m);
    expect(text).toMatch(/^collector thread +jobs +in jobs +waiting +references +sent$/m);
    expect(text).toMatch(/^2 +4 +25.2 ms +6.99 ms +12,000 +80$/m);
    expect(await printed(withShares(4), '--cycle', '1')).toContain(
      'worked 37 ms on up to 4 threads, with 4 ms of CPU time.',
    );
  });

  test('one thread gets no table, and an older trace no CPU time either', async () => {
    const alone = await printed(withShares(1));
    expect(alone).toContain('8 ms of CPU time');
    expect(alone).not.toContain('collector thread');
    const older = await summarise(await open(linesOf()));
    expect(JSON.stringify(older)).not.toMatch(/cpuUs|collectors/);
  });
});

describe('export', () => {
  test('each collector thread has a track, between those of the collector and of the threads', async () => {
    const events = await exportedEvents(withShares(12));
    const byTrack = (kind: string): Map<number, Line> =>
      new Map(events.filter(({ name }) => name === kind).map(({ tid, args }) => [tid, args]));
    const names = byTrack('thread_name');
    const tids = [...byTrack('thread_sort_index')]
      .sort(([, a], [, b]) => a.sort_index - b.sort_index)
      .map(([tid]) => tid);
    expect(tids.slice(0, 15).map((tid) => names.get(tid)?.name)).toEqual([
      'collector',
      'collector (snooping)',
      ...Array.from({ length: 12 }, (_, collector) => `collector ${collector}`),
      'main',
    ]);
    const slices = events.filter(({ tid, ph }) => tid === tids[3] && ph === 'X');
    expect(slices).toHaveLength(6);
    expect(slices[0]).toMatchObject({
      name: 'count',
      ts: COUNT,
      dur: 8154.1,
      args: { cycle: 1, idleUs: 2265, references: 2000, sent: 10 },
    });
  });
});
