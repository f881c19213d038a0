/** Marks, and the sections that they make. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkTrace, summarise } from '../../packages/trace-tools/src/index.js';
import { addInterval, type Interval, intervalAt } from '../../packages/trace-tools/src/intervals.js';
import { expectError, reportOf, scratchPath, slideheap } from './run-fixtures/command.js';
import { exportedEvents } from './trace-fixtures/trace-event-format.js';
import {
  find,
  indexOf,
  type Line,
  linesOf,
  open,
  repeated,
  save,
  VERSION_1,
  withMarks,
} from './trace-fixtures/traces.js';

const endOf = (lines: Line[], cycle: number): number => find(lines, { type: 'cycle-end', cycle }).t;

test("a run marks its phases, and its summary agrees with the run's report", { tags: 'slow' }, async () => {
  const trace = scratchPath('run.jsonl.gz');
  const report = await reportOf(
    'cycles --threads 2 --operations 20000 --warmup 0.05 --heap 16M --verify --trace',
    trace,
  );
  const [summary, whole, warmUp, diff] = await Promise.all(
    [['summary'], ['summary --whole'], ['summary --section warm-up'], ['diff', trace]].map(
      async ([command, ...more]) =>
        JSON.parse((await slideheap(`trace ${command} --json`, trace, ...more)).stdout),
    ),
  );
  expect(summary.sections.map(({ name }) => name).join(' ')).toBe(
    'loading warm-up measured checking verifying closing',
  );
  expect(summary.section).toMatchObject({ name: 'measured', operations: report.operations });
  expect(summary.pauseUs.count).toBe(report.pauses);
  // A mark and the report's reading are two steps, and at either end a collection may finish between them.
  expect(Math.abs(summary.cycles.count - report.collections)).toBeLessThanOrEqual(2);
  const reasonsOf = ({ cycles }): string[] => cycles.reasons.map(({ reason }) => reason);
  expect([summary, whole].map((each) => reasonsOf(each).includes('collect'))).toEqual([false, true]);
  expect([whole.section, warmUp.section.name]).toEqual([null, 'warm-up']);
  expect(diff).toMatchObject({
    work: 'operation',
    a: { operations: report.operations },
    settings: [],
    changes: [],
  });
});

test('the sections of a long trace add up to the whole, though marks are written late', {
  tags: 'slow',
}, async () => {
  const plain = linesOf(save(repeated(300)));
  // Each falls just before the end of a collection, and is written in the next one.
  const marks = Array.from({ length: 100 }, (_, i) => ({
    t: endOf(plain, 3 * i + 1) - 1,
    name: i % 4 ? 'other' : 'measured',
  }));
  const lines = withMarks(plain, [{ t: plain[1].t, name: 'other' }, ...marks]);
  const [measured, other, whole] = await Promise.all(
    [undefined, 'other', null].map(async (choice) => summarise(await open(lines), choice)),
  );
  expect([measured, other, whole].map(({ cycles }) => cycles.count)).toEqual([75, 225, 300]);
  expect(measured.pauseUs.count + other.pauseUs.count).toBe(whole.pauseUs.count);
  expect(measured.freedBytes + other.freedBytes).toBe(whole.freedBytes);
  expect(measured.durationUs + other.durationUs).toBeCloseTo(whole.durationUs - plain[1].t, 0);
  expect((await checkTrace(await open(lines))).violations).toEqual([]);
});

test("a thread's marks end only its own sections, and time that two threads share counts once", async () => {
  const lines = withMarks(linesOf(), [
    { t: 280_000, name: 'measured' },
    { t: 290_000, name: 'measured', thread: 2 },
    { t: 300_000, name: 'job', thread: 2, operations: 5 },
    { t: 310_000, name: 'measured', operations: 10 },
    { t: 320_000, name: 'idle', operations: 20 },
  ]);
  const { section, sections } = await summarise(await open(lines));
  expect(section).toEqual({ name: 'measured', start: 280_000, end: 320_000, us: 40_000, operations: 35 });
  expect(sections[1]).toMatchObject({ name: 'job', end: find(lines, { type: 'detach', thread: 2 }).t });
  const slices = (await exportedEvents(lines)).filter(({ name }) => name === 'measured');
  expect(slices.map(({ ts, dur }) => [ts, dur]).sort()).toEqual([
    [280_000, 40_000],
    [290_000, 10_000],
  ]);
});

test('a hang outside the section is still a finding', async () => {
  const lines = withMarks(linesOf(), [
    { t: 70_000, name: 'measured' },
    { t: 80_000, name: 'checking' },
  ]);
  const { findings } = await summarise(await open(lines.slice(0, indexOf(lines, { type: 'overdue' }) + 1)));
  expect(findings.map(({ kind }) => kind)).toEqual(['unanswered']);
});

test('of very many names the first are listed, and any can be chosen', async () => {
  const lines = withMarks(
    linesOf(),
    Array.from({ length: 500 }, (_, i) => ({ t: 70_000 + i, name: `request ${i}` })),
  );
  const { section, sections, notes } = await summarise(await open(lines), 'request 400');
  expect([section?.us, sections.length, notes]).toEqual([
    1,
    33,
    [expect.stringContaining('more than 32 names')],
  ]);
  await expect(summarise(await open(lines), 'nothing')).rejects.toThrow(
    /has no section "nothing": it has "request 0", /,
  );
});

test('a section that a trace lacks is refused', async () => {
  expectError(
    await slideheap('trace view --out - --section measured', VERSION_1),
    2,
    'has no section "measured": it has no marks',
  );
});

test('a set of intervals holds the moments that were added, in whatever order', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(40), fc.nat(8))), (added) => {
      const set: Interval[] = [];
      for (const [start, us] of added) addInterval(set, [start, start + us]);
      const times = Array.from({ length: 100 }, (_, i) => i / 2);
      expect(times.filter((time) => intervalAt(set, time) !== undefined)).toEqual(
        times.filter((time) => added.some(([start, us]) => start <= time && time <= start + us)),
      );
      expect(set.filter(([start], i) => start <= set[i - 1]?.[1])).toEqual([]);
    }),
    { seed: 1 },
  );
});
