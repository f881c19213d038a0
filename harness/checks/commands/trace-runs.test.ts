/** The tools, on traces that today's engine writes. */
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { HeapOptions } from 'slideheap';
import { expect, test } from 'vitest';
import { protocolOf } from '../../../packages/trace-tools/src/check/protocol.js';
import { checkTrace, purposeOf, summarise } from '../../../packages/trace-tools/src/index.js';
import { Arena } from '../../checks/stress/arena.js';
import {
  expectError,
  MEMORY_ORDER,
  ROOT,
  reportOf,
  scratchPath,
  slideheap,
} from '../../test/run-fixtures/command.js';
import { exportedEvents } from '../../test/trace-fixtures/trace-event-format.js';
import { indexOf, type Line, linesOf, open, remove, SLOW_THREAD } from '../../test/trace-fixtures/traces.js';

const STRESS_ROUNDS = 8;

/** Threads churn, come and are killed, while the heap is collected and verified. */
async function stressTrace(options: HeapOptions): Promise<Line[]> {
  const trace = scratchPath('stress.jsonl');
  const settings = {
    seed: 1,
    memoryOrder: MEMORY_ORDER,
    bundles: pathToFileURL(`${ROOT}/dist/stress/`),
  } as const;
  await Arena.run(settings, { maxBytes: '32M', trace, ...options }, 2, async (arena: Arena) => {
    const collect = async (): Promise<void> => {
      for (let round = 0; round < STRESS_ROUNDS; round++) {
        arena.allow(100);
        await arena.heap.collect();
        if (round % 4 === 0) await arena.heap.verify();
      }
    };
    await Promise.all([collect(), arena.sacrifice()]);
  });
  return linesOf(trace);
}

const PLANS: readonly HeapOptions[] = [
  { plan: 'rc', view: 'sliding' },
  { plan: 'rc', view: 'snapshot', cycles: 'backup-trace' },
  { plan: 'age-oriented', view: 'sliding' },
  { plan: 'age-oriented', view: 'sliding', cycles: 'adaptive' },
  { plan: 'age-oriented', view: 'stop-the-world' },
  { plan: 'generational', view: 'sliding' },
  { plan: 'mark-sweep', view: 'snapshot' },
  { plan: 'mark-sweep', view: 'stop-the-world' },
];

test.each(PLANS)('a stress run of $plan on the $view view keeps the protocol', async (options) => {
  const lines = await stressTrace(options);
  const verdict = await checkTrace(await open(lines));
  expect(verdict.violations).toEqual([]);
  expect(verdict.cycles).toBeGreaterThanOrEqual(STRESS_ROUNDS);
  const { freed, heap, phases } = await summarise(await open(lines));
  expect(freed.byCount + freed.byCycle + freed.byTrace).toBe(heap.allocatedObjects);
  await exportedEvents(lines);

  // A phase that the engine gains must get its place in the protocol, and its sentence.
  const { header } = verdict;
  const isKnown = (name: string): boolean =>
    !!protocolOf(header)?.windows.has(name) && purposeOf({ kind: 'phase', name }, header) !== '';
  expect(phases.filter(({ name }) => !isKnown(name))).toEqual([]);

  // Freeing on the wrong side of the collection's last handshake is caught.
  const last = options.view === 'sliding' ? 'fourth' : 'resume';
  const freeing = remove(lines, { phase: 'publish', cycle: 1 });
  const place =
    options.view === 'stop-the-world'
      ? { type: 'cycle-end' }
      : { type: 'request', handshake: last, cycle: 1 };
  const index = indexOf(lines, place);
  lines.splice(index, 0, freeing);
  expect((await checkTrace(await open(lines))).violations[0]).toMatchObject({
    rule: 'phases',
    line: index + 1,
  });
});

test('summary finds the thread that is slow on purpose', async () => {
  const trace = scratchPath('slow.jsonl');
  await reportOf('--threads 3 --seconds 1 --heap 8M', SLOW_THREAD, '--trace', trace);
  const { findings } = JSON.parse((await slideheap('trace summary --json', trace)).stdout);
  expect(findings[0]).toMatchObject({
    kind: 'slow-thread',
    text: expect.stringMatching(
      /^thread 1 took [\d.]+ m?s to reach a safepoint in collection \d+.* for it alone/,
    ),
  });
  expect((await slideheap('trace check', trace)).code).toBe(0);
});

test('the tools know the collections of an adaptive collector, and say why it chose them', async () => {
  // An adaptive collector may trace throughout this load, so the trials come from a run of the default one.
  const traces = { trace: scratchPath('adaptive.jsonl'), trial: scratchPath('default.jsonl') };
  const load = 'phases --messages 10000 --heap 32M --headroom 0.5 --verify';
  await reportOf(`${load} --cycles adaptive --trace`, traces.trace);
  await reportOf(`${load} --operations 10000 --trace`, traces.trial);
  type Search = keyof typeof traces;
  const endOf = (lines: Line[], search: Search): Line =>
    lines.find((line) => line.pace?.search === search) as Line;
  const after = async (search: Search, damage: (lines: Line[], end: Line) => unknown): Promise<string> => {
    const lines = linesOf(traces[search]);
    damage(lines, endOf(lines, search));
    const { violations } = await checkTrace(await open(lines));
    return violations.map(({ rule, message }) => `${rule}: ${message}`).join('\n');
  };
  const without = (search: Search, phase: string): Promise<string> =>
    after(search, (lines, { cycle }) => remove(lines, { phase, cycle }));
  const renamed = (search: Search, cycles: string): Promise<string> =>
    after(search, (lines) => Object.assign(lines[0], { cycles, cycleFilters: ['early-blackening'] }));

  expect([await renamed('trace', 'adaptive'), await renamed('trial', 'adaptive')]).toEqual(['', '']);
  expect(await without('trace', 'sweep')).toMatch(
    /^search: .* in place of counting, but has no sweep phase$/m,
  );
  expect(await without('trial', 'collect')).toMatch(/^search: .* runs a trial, but has no collect phase$/m);
  expect(await without('trial', 'count')).toMatch(/^search: .* runs a trial, but has not counted$/m);
  expect(await renamed('trace', 'trial-deletion')).toMatch(
    /in place of counting, which "trial-deletion" never/,
  );
  expect(await renamed('trial', 'backup-trace')).toMatch(/runs a trial, which "backup-trace" never does/);
  expect(await after('trial', (_, end) => Object.assign(end.pace, { search: 'none' }))).toMatch(
    /runs a trial, but its pace names the search "none"$/,
  );
  await expect(after('trial', (_, end) => Object.assign(end, { pace: null }))).rejects.toThrow(
    /"pace" of this cycle-end line must be an object/,
  );

  const cheaper = linesOf(traces.trace).find((line) => line.pace?.searchReason === 'cheaper');
  expect((await slideheap(`trace summary --cycle ${cheaper?.cycle}`, traces.trace)).stdout).toMatch(
    /search +A whole trace, because it costs less than counting. Expected cost.*\ngoal .*\nnext +The next collection is due after .*, because /,
  );
});

test('a run traces its settings and its longest operations, and writes a snapshot and lifetimes', async () => {
  const [trace, snapshot] = [scratchPath('run.jsonl'), scratchPath('run.heapsnapshot')];
  const line = 'warehouse --threads 1 --scale 0.01 --operations 50000 --seed 7 --heap 8M --profile --trace';
  const { profile, snapshot: written } = await reportOf(line, trace, '--snapshot', snapshot);
  const { header, longestOperations } = JSON.parse((await slideheap('trace summary --json', trace)).stdout);
  expect(header.labels).toMatchObject({ workload: 'warehouse', scale: 0.01, seed: 7, operations: 50_000 });
  expect(longestOperations[0]).toMatchObject({
    kind: 'operation',
    name: expect.not.stringMatching(/^operation$/),
  });
  expect(profile.lifetimes[0]).toBeGreaterThan(0);
  expect(JSON.parse(readFileSync(written, 'utf8')).strings).toContain('Warehouse');
  expectError(await slideheap('run cycles --snapshot', scratchPath('no/folder')), 2, 'a folder that exists');
});
