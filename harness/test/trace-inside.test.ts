/** What the tools say of answers, gaps, operations, triggers and followed objects, on traces whose figures are known. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summarise, tabulateCycles, tellCycle } from '../../packages/trace-tools/src/index.js';
import { LeastUtilisation, minimumUtilisation } from '../../packages/trace-tools/src/utilisation.js';
import { expectError, slideheap } from './run-fixtures/command.js';
import {
  find,
  HOSTILE_NAME,
  linesOf,
  open,
  save,
  textOf,
  withCounts,
  withEvents,
  withMarks,
} from './trace-fixtures/traces.js';

const summaryOf = async (lines) => summarise(await open(lines));
const findingsOf = async (lines) => (await summaryOf(lines)).findings.map(({ text }) => text).join('\n');
const SLOW_ANSWER = { type: 'answer', cycle: 1, handshake: 'first', thread: 3 };

test('a collection shows what each thread carried, beside its pause', async () => {
  const { stdout } = await slideheap('trace summary --cycle 1', save(textOf(withCounts())));
  expect(stdout).toMatch(
    /reports answered after 299 ms, and was paused for [^:]+: logged 30, snooped 31, roots 32\n/,
  );
  expect(stdout).toContain(
    'main was outside the heap, and was answered for: logged 10, snooped 11, roots 12\n',
  );
});

test.each(['collector', 'thread'])(
  'a thread that was outside the heap is not blamed, when the %s answers late',
  async (by) => {
    const lines = withCounts();
    const answer = Object.assign(find(lines, SLOW_ANSWER), { by, insideUs: 0 });
    expect(await findingsOf(lines)).not.toMatch(/reports|299 ms/);
    answer.insideUs = 120_000;
    expect(await findingsOf(lines)).toMatch(
      /"reports" took 120 ms to reach a safepoint .* from 0.27\d+ s.*long loop/,
    );
  },
);

test('an older trace, which cannot tell, blames no loop either', async () => {
  const lines = linesOf();
  find(lines, SLOW_ANSWER).by = 'collector';
  const text = await findingsOf(lines);
  expect(text).toMatch(/"reports" was answered for only after 299 ms .* does not say/);
  expect(text).not.toContain('long loop');
});

test('a gap is found with its moment and its operation, unless a slow answer has told of it', async () => {
  const gap = { t: 20_000, type: 'gap', thread: 2, us: 185_000, mostUs: 205_000 };
  const operation = { t: 5000, type: 'operation', thread: 2, name: 'import', us: 200_500 };
  const told = {
    t: find(linesOf(), { type: 'request', handshake: 'first' }).t,
    type: 'gap',
    thread: 3,
    us: 299_000,
  };
  const text = await findingsOf(
    withEvents(withCounts(), gap, operation, told, { ...gap, thread: 1, us: 60_000 }),
  );
  expect(text.match(/.* without a safepoint, .*? took \d+ ms/g)).toEqual([
    'thread "orders" went 185 ms to 205 ms without a safepoint, from 0.0200 s. That was in an operation that took 201 ms',
  ]);
  expect(text.match(/ went /g)).toHaveLength(1);
});

test("a collection's trigger is the one that started it, also where only the collection before records that", async () => {
  const lines = linesOf();
  const pace = {
    triggerReason: 'headroom',
    estimatedLiveBytes: 0,
    goalBytes: 0,
    search: 'trial',
    searchReason: 'age',
  };
  for (const line of lines)
    if (line.type === 'cycle-end') line.pace = { ...pace, triggerBytes: 1024 * line.cycle };
  Object.assign(find(lines, { type: 'cycle-start', cycle: 3 }), {
    triggerBytes: 7,
    triggerReason: 'survival',
  });
  const triggerOf = async (cycle) => (await tellCycle(await open(lines), cycle)).trigger?.triggerBytes;
  expect([await triggerOf(1), await triggerOf(2), await triggerOf(3)]).toEqual([undefined, 1024, 7]);
  expect((await slideheap('trace summary --cycle 2', save(textOf(lines)))).stdout).toMatch(
    /^trigger .*fter 1 KiB, .*^next +The next collection is due after 2 KiB/ms,
  );
});

test('the utilisation of a stream is that of the whole list', () => {
  const loss = fc.tuple(fc.nat(30_000), fc.nat(900));
  fc.assert(
    fc.property(fc.array(loss, { minLength: 2500, maxLength: 3000 }), fc.nat(2499), (losses, longOne) => {
      const stream = new LeastUtilisation();
      let end = 1e6;
      // One stall is written after the pauses that lie within it.
      const intervals = losses.map(([gap, us], i) => {
        end += gap + us;
        return [end - (i === longOne ? 700_000 : us), end];
      });
      for (const [start, until] of intervals) stream.take({ thread: 1, start, us: until - start });
      const found = stream.finish(Infinity);
      expect(found.map(([, least]) => least)).toEqual(
        minimumUtilisation(
          [intervals],
          found.map(([us]) => us),
        ),
      );
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('a summary gives the utilisation of each window that fits in it', async () => {
  const lines = linesOf().filter(({ type }) => type !== 'pause' && type !== 'stall');
  const pause = { t: 1000, type: 'pause', cycle: 1, handshake: 'first', thread: 1, us: 500 };
  const stall = { t: 2000, type: 'stall', reason: 'pace', thread: 1, us: 2000 };
  expect((await summaryOf(withEvents(lines, pause, stall))).utilisation).toEqual([
    { windowUs: 1e3, withPauses: 0.5, withStalls: 0 },
    { windowUs: 1e4, withPauses: 0.95, withStalls: 0.75 },
    { windowUs: 1e5, withPauses: 0.995, withStalls: 0.975 },
  ]);
});

test('CSV has one row for each collection, and no text in it becomes a formula or a column', async () => {
  const lines = withMarks(withCounts(), [{ t: 715_000, name: 'measured' }]);
  find(lines, { type: 'cycle-start', cycle: 8 }).reason = '=1,"2"\n';
  const text = await tabulateCycles(await open(lines));
  const [names, ...rows] = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const second = Object.fromEntries(names.map((name, i) => [name, rows[1][i]]));
  const ofSecond = (type) => lines.filter((line) => line.type === type && line.cycle === 2);
  expect(rows.map(([cycle]) => cycle).join('')).toBe('12345678');
  expect(second).toMatchObject({
    liveBytes: String(ofSecond('cycle-end')[0].liveBytes),
    releaseUs: String(find(lines, { cycle: 2, phase: 'release' }).us),
    pauses: String(ofSecond('pause').length),
    snooped: String(ofSecond('answer').reduce((sum, { snooped }) => sum + snooped, 0)),
    cpuUs: '',
  });
  expect(text).toContain(`,"'=1,""2""\\u000a",`);
  expect((await tabulateCycles(await open(lines), 'measured')).match(/^\d/gm)).toEqual([
    '4',
    '5',
    '6',
    '7',
    '8',
  ]);
});

test('a long life is cut in the summary, and whole under --follow', async () => {
  const state = { dirty: 'clean', colour: 'black', local: false, candidate: false, inTable: false };
  const about = { t: 600_000, type: 'object', cycle: 1, label: HOSTILE_NAME, address: 4096 };
  const changes = Array.from({ length: 40 }, (_, count) => ({
    ...about,
    step: 'count',
    state: { ...state, count },
  }));
  const path = save(
    textOf(withEvents(linesOf(), ...changes, { ...about, step: 'collect', freedBy: 'cycle' }, changes[0])),
  );
  const [summary, life, missing] = await Promise.all([
    slideheap('trace summary', path),
    slideheap('trace summary', path, '--follow', HOSTILE_NAME),
    slideheap('trace summary --follow other', path),
  ]);
  expect(summary.stdout).toMatch(/from count 6 to 7\n.* 17 more .*\n.*from count 24 to 25\n/);
  expect(summary.stdout).not.toContain('\u001b');
  expect(life.stdout.match(/goes from count/g)).toHaveLength(39);
  expect(life.stdout).toMatch(
    /collect +is freed by trial deletion.*\n\nThe object .*\n.*has count 0 and is clean\n$/,
  );
  expectError(missing, 2, 'follows no object with the label "other"');
});
