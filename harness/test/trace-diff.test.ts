/** `trace diff`, on made-up runs whose true figures are known. */
import { expect, test } from 'vitest';
import { type Diff, diffSamples, formatDiff, readSamples } from '../../packages/trace-tools/src/index.js';
import { createRandom } from '../workloads/random.js';
import { find, type Line, linesOf, open } from './trace-fixtures/traces.js';

const [OLD_HEADER, ATTACH] = linesOf();
const HEADER = { ...OLD_HEADER, cycleFilters: ['acyclic'], prefetch: [], labels: { seed: 1 } };
const END = find(linesOf(), { type: 'cycle-end' });
const USUAL = {
  seed: 1,
  collections: 60,
  operations: 1000,
  sweepUs: 2000,
  pauseUs: 10,
  slowdown: 1,
  counts: true,
};

/** Between two collections, 1,000 bytes are allocated for each operation. Every time varies by a factor of three. */
function run(changes: Partial<typeof USUAL> = {}): Line[] {
  const { seed, collections, operations, sweepUs, pauseUs, slowdown, counts } = { ...USUAL, ...changes };
  const random = createRandom(seed, 0);
  const around = (us: number): number => (us * slowdown * (500 + random(1000))) / 1000;
  let t = ATTACH.t;
  const mark = (more: Line = {}): Line => ({ t, type: 'mark', thread: 1, name: 'measured', ...more });
  const lines = [HEADER, ATTACH, mark()];
  for (let cycle = 1; cycle <= collections; cycle++) {
    const us = around(sweepUs);
    const start = t;
    t += around(20 * operations);
    const totals = { us, workUs: us, cpuUs: us / slowdown, newBytes: 1000 * operations };
    lines.push(
      { t: start, type: 'cycle-start', cycle, reason: 'pace', full: false },
      { t: start, type: 'pause', cycle, handshake: 'first', thread: 1, us: around(pauseUs) },
      { t: start, type: 'phase', cycle, phase: 'sweep', us },
      { ...END, t, cycle, ...totals },
      mark(counts ? { operations } : {}),
    );
  }
  return [...lines, { t, type: 'end', droppedEvents: 0 }];
}

async function diff(a: Line[], b: Line[]): Promise<Diff> {
  return diffSamples(
    await readSamples(await open(a), undefined),
    await readSamples(await open(b), undefined),
  );
}

const keysOf = ({ changes }: Diff): string[] => changes.map(({ key }) => key);
const figureOf = ({ figures }: Diff, wanted: string) => figures.find(({ key }) => key === wanted);

test('runs that differ only by chance, and in their lengths, have no change', async () => {
  for (let seed = 2; seed < 42; seed++)
    expect(
      keysOf(await diff(run({ seed: 100 + seed }), run({ seed, collections: seed }))),
      `seed ${seed}`,
    ).toEqual([]);
});

test('a costlier phase is named, with its cost for each operation', async () => {
  const result = await diff(run(), run({ seed: 2, sweepUs: 4000, collections: 200 }));
  expect(keysOf(result)).toEqual(['collector-time', 'collector-cpu', 'phase:sweep']);
  expect(figureOf(result, 'phase:sweep')).toMatchObject({
    a: expect.closeTo(2, 0),
    b: expect.closeTo(4, 0),
    verdict: 'higher',
  });
  const text = formatDiff(result, ['a', 'b']);
  expect(text).toMatch(/^time in the sweep phase +[\d.]+ ms +[\d.]+ ms +\S+ +[\d.]+ ms +higher$/m);
  expect(text).toMatch(
    /^- The time in the sweep phase rose by .*, from [\d.]+ ms to [\d.]+ ms per 10,000 operations\.$/m,
  );
});

test('half as many collections, and longer pauses, are told in words', async () => {
  const b = run({ operations: 2000, pauseUs: 1000 });
  const { changes, settings } = await diff(run(), [{ ...HEADER, plan: 'mark-sweep' }, ...b.slice(1)]);
  expect(settings).toEqual([{ name: 'plan', a: 'rc', b: 'mark-sweep' }]);
  expect(changes.map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      'The number of collections fell by a factor of 2, from 10 to 5 per 10,000 operations.',
      expect.stringMatching(/^The longest pause of a typical collection rose /),
      expect.stringMatching(/^The median pause rose by a factor of 100, from [\d.]+ µs to /),
    ]),
  );
});

test('a difference that comes from a few collections is noise, and the same from all of them is a change', async () => {
  const uneven = run();
  find(uneven, { type: 'phase', cycle: 30 }).us += 60 * 2000;
  const results = [await diff(run(), uneven), await diff(run(), run({ sweepUs: 4000 }))];
  expect(results.map((result) => figureOf(result, 'phase:sweep'))).toMatchObject([
    { b: expect.closeTo(4, 0), verdict: 'within-noise' },
    { b: expect.closeTo(4, 0), verdict: 'higher' },
  ]);
});

test('a phase that is gone is a change, but a run too short for any collection is none', async () => {
  const without = run({ seed: 2 }).filter(({ type }) => type !== 'phase');
  expect(keysOf(await diff(run(), without))).toEqual(['phase:sweep']);
  const brief = run({ collections: 1, operations: 500 }).filter((line) => !('cycle' in line));
  const result = await diff(run(), brief);
  expect(figureOf(result, 'collections')).toMatchObject({ a: 0.001, b: 0, verdict: 'within-noise' });
  expect(figureOf(result, 'allocated')).toMatchObject({ a: 1000, b: null, verdict: 'unknown' });
});

test('a busy machine excuses longer times, and not shorter ones', async () => {
  const busy = await diff(run(), run({ slowdown: 3 }));
  expect([keysOf(busy), busy.notes]).toEqual([
    [],
    [expect.stringMatching(/^B ran on a busy machine.* 33.3% /)],
  ]);
  expect(keysOf(await diff(run(), run({ slowdown: 3, sweepUs: 200 })))).toContain('phase:sweep');
});

test('without operations the unit is the byte allocated, and without collections the second', async () => {
  const bytes = await diff(run(), run({ counts: false }));
  expect([bytes.work, figureOf(bytes, 'collections')?.b, keysOf(bytes)]).toEqual(['byte', 1e-6, []]);
  expect(bytes.notes).toEqual([expect.stringMatching(/^B has no count of operations, .* memory allocated/)]);
  const empty = await diff([HEADER], run());
  expect([empty.work, figureOf(empty, 'collections')?.verdict]).toEqual(['second', 'unknown']);
  expect(formatDiff(empty, ['a', 'b'])).not.toMatch(/NaN|undefined|∞/);
});

test('the costs after the last count of a run that was killed are left out', async () => {
  const killed = run().filter(({ type }, line) => line < 3 + 5 * 20 || (type !== 'mark' && type !== 'end'));
  const { b, changes } = await diff(run(), killed);
  expect([b.operations, b.collections, changes]).toEqual([20_000, 20, []]);
});

test('every field of the headers is compared, and what one of them lacks is not called the same', async () => {
  const [, ...events] = run();
  const under = (a: Line, b: Line) => diff([a, ...events], [b, ...events]);
  const other = {
    ...HEADER,
    startedAt: 'later',
    prefetch: ['free-list'],
    labels: { seed: 2 },
    future: { on: true },
  };
  expect((await under(HEADER, other)).settings).toEqual([
    { name: 'prefetch', a: 'none', b: 'free-list' },
    { name: 'labels.seed', a: 1, b: 2 },
    { name: 'future', a: null, b: '{"on":true}' },
  ]);
  const text = async (a: Line, b: Line) => formatDiff(await under(a, b), ['a', 'b']);
  expect(await text(HEADER, HEADER)).toMatch(/^settings +the same$/m);
  expect(await text(OLD_HEADER, HEADER)).toContain('cycleFilters from (not recorded) to acyclic');
  expect(await text(OLD_HEADER, OLD_HEADER)).toMatch(
    /^settings +no difference is recorded$.*older release/ms,
  );
});
