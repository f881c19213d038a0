import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Report } from '../run/report.js';
import { defaultThreads, type Plan, type RunStep, runRamps } from '../run/score/ramps.js';
import type { Score } from '../run/score/score.js';
import { expectError, scratchPath, slideheap, start } from './run-fixtures/command.js';

describe('the ramps', () => {
  const PLAN: Plan = {
    configurations: ['a'],
    threads: [1, 2, 4],
    rateThreads: undefined,
    rungs: 10,
    boundsMs: [10, 40],
  };
  const THROUGHPUT = { 1: 600, 2: 1000, 4: 1050 };

  /** A load whose p99 is 1 ms for each 20 operations a second. */
  function loadOf(keepsUp: (rate: number, configuration: string) => boolean): RunStep {
    return async (configuration, threads, rate) =>
      ({
        ok: true,
        threads,
        rate,
        opsPerSecond: rate ?? THROUGHPUT[threads],
        keptUp: rate && keepsUp(rate, configuration),
        latencyUs: { p99: (rate ?? 0) * 50 },
      }) as Report;
  }

  test('give the highest rate sustained, and the geometric mean of those within each bound', async () => {
    const { ok, rateThreads, scores, byRate } = await runRamps(
      PLAN,
      loadOf((rate) => rate <= 950),
    );
    expect({ ok, rateThreads }).toEqual({ ok: true, rateThreads: 2 });
    const byBound = [
      { boundMs: 10, rate: 200 },
      { boundMs: 40, rate: 800 },
    ];
    expect(scores).toEqual([
      { configuration: 'a', maxOps: 950, criticalOps: 400, byBound, foundLimit: true },
    ]);
    expect(byRate.map(({ rate }) => rate)).toEqual([
      100, 200, 225, 250, 300, 400, 500, 600, 700, 800, 825, 850, 900, 950, 975, 1000,
    ]);
  });

  test.each<[string, (rate: number) => boolean, number]>([
    ['past the back-to-back throughput', (rate) => rate <= 1300, 1300],
    ['no further than the first failure', (rate) => rate !== 300 && rate <= 700, 287.5],
    ['below the first step', (rate) => rate <= 30, 25],
    ['no further than twice the throughput', () => true, 2000],
    ['to 0 if nothing keeps up', () => false, 0],
  ])('go %s', async (_what, keepsUp, maxOps) => {
    const { scores } = await runRamps({ ...PLAN, boundsMs: [1000] }, loadOf(keepsUp));
    expect(scores[0]).toMatchObject({ maxOps, criticalOps: maxOps, foundLimit: maxOps < 2000 });
  });

  test('grant a bound only up to its first failure, and give the ratio of configurations', async () => {
    const sound = loadOf((rate, configuration) => rate <= (configuration === 'a' ? 400 : 800));
    const run: RunStep = async (configuration, threads, rate) => ({
      ...(await sound(configuration, threads, rate)),
      latencyUs: { p99: configuration === 'b' && rate > 200 && rate < 400 ? 50_000 : 0 },
    });
    const { scores } = await runRamps({ ...PLAN, configurations: ['a', 'b'], boundsMs: [10] }, run);
    expect(scores[1]).toMatchObject({
      maxOps: 800,
      criticalOps: 200,
      ratio: { maxOps: 2, criticalOps: 0.5 },
    });
  });

  test('give a criticalOps of 0 if a bound is never met', async () => {
    const { scores } = await runRamps(
      { ...PLAN, boundsMs: [0.001, 40] },
      loadOf((rate) => rate <= 900),
    );
    expect(scores[0]).toMatchObject({ maxOps: 900, criticalOps: 0 });
  });

  test('take configurations in turn, and leave one whose run fails without a score', async () => {
    const order: string[] = [];
    const sound = loadOf((rate) => rate <= 900);
    const run: RunStep = async (configuration, threads, rate) => {
      order.push(configuration);
      if (configuration === 'a' && threads === 4) throw new Error('it broke');
      const report = (await sound(configuration, threads, rate)) as Report;
      return configuration === 'a' && rate === 200 ? { ...report, ok: false, error: 'a check' } : report;
    };
    const { ok, failures, scores } = await runRamps({ ...PLAN, configurations: ['a', 'b'] }, run);
    expect(order.join('')).toMatch(/^(ab){5}b+$/);
    expect(failures).toEqual(['a, 4 threads failed: it broke', 'a, 2 threads, --rate 200 failed: a check']);
    expect([ok, ...scores.map(({ maxOps }) => maxOps)]).toEqual([false, null, 900]);
  });

  test('reach twice the cores of a large machine', () => {
    expect([2, 16].map(defaultThreads)).toEqual([
      [1, 2, 4, 6, 8],
      [1, 2, 4, 6, 8, 16, 32],
    ]);
  });
});

test('a score has both ramps and a page, and its runs get the configuration', { tags: 'slow' }, async () => {
  const page = scratchPath('score.html');
  const line =
    'score warehouse rc/snapshot --scale 0.001 --threads 2 --rate-threads 1 --steps 1 --seconds 0.02 --bounds 1e6 --json --out';
  const { code, stdout, stderr } = await slideheap(line, page);
  expect(code, stderr).toBe(0);
  const score: Score = JSON.parse(stdout);
  expect(score.byThreads).toMatchObject(
    [1, 2].map((threads) => ({
      plan: 'rc',
      view: 'snapshot',
      threads,
      parameters: { warehouses: threads },
      rate: null,
    })),
  );
  expect(score.byRate[0]).toMatchObject({
    ok: true,
    threads: 1,
    warmupSeconds: 0.004,
    rate: expect.any(Number),
  });
  const sustained = score.byRate[[...score.byRate, {}].findIndex(({ keptUp }) => !keptUp) - 1]?.rate ?? 0;
  expect(score).toMatchObject({ ok: true, maxOps: sustained, criticalOps: sustained });
  const html = readFileSync(page, 'utf8');
  expect(html.match(/<figure /g)).toHaveLength(8);
  expect(html).toMatch(/<th>kept up<.*<th>collections</);
  expect(html).toMatch(/had a run (without any|with only \d) collection/);
  expect(html).toMatch(/These are not SPEC.{1,6}s scores/);
});

test.skipIf(process.platform === 'win32')(
  'Ctrl-C reports the finished steps, and no score',
  { tags: 'slow' },
  async () => {
    const command = start('score race --threads 1 --steps 100 --seconds 0.02');
    await command.printed('stderr', 'run 2 of');
    command.child.kill('SIGINT');
    const { code, stdout } = await command.outcome;
    expect(stdout).toMatch(
      /^The ramp over threads[\s\S]*^ {2}default +1 +[\d,.]+ [\s\S]*^ {2}default( +-){7}$/m,
    );
    expect(stdout).toMatch(/These are not SPEC's scores.*\nInterrupted/);
    expect(code).toBe(130);
  },
);

test.each([
  ['score race copying', /"copying".*unknown part/],
  ['score race --bounds 10,soon', '--bounds'],
  ['score race --out no/such/folder.html', 'cannot write'],
])('%s is refused before anything runs', async (line, message) => {
  expectError(await slideheap(line), 2, message);
});
