import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  expectError,
  MEMORY_ORDER,
  ROOT,
  readWholeTrace,
  reportOf,
  scratchPath,
  slideheap,
  start,
} from './run-fixtures/command.js';

describe('usage', () => {
  test.each([
    ['walk', "unknown command 'walk'"],
    ['run', "missing required argument 'workload'"],
    ['run warehous', 'Choose warehouse, binary-trees, gcbench, mostly-old, cycles, race'],
    ['run race cycles', 'too many arguments'],
    ['run race --thread 2', 'Did you mean --threads?'],
    ['run race --threads', 'argument missing'],
    ['run race --threads 0', /--threads.*from 1 to 255/],
    ['run race --threads 256', /--threads.*from 1 to 255/],
    ['run race --threads 1.5', /--threads.*whole number/],
    ['run race --seconds 10s', /--seconds.*'10s'/],
    ['run race --operations 0', /--operations.*'0'/],
    ['run race --seconds 1 --operations 1', 'cannot be used with'],
    ['run race --rate 0', /--rate.*from 0.01 to/],
    ['run race --warmup 1s', /--warmup.*'1s'/],
    ['run race --heap 512', /--heap.*from 4M to 4G/],
    ['run race --heap 5G', /--heap.*from 4M to 4G/],
    ['run race --plan copying', /--plan.*rc/],
    ['run race --headroom 0', /--headroom.*from 0.01 to 100/],
    ['run race --headroom 25%', /--headroom.*'25%'/],
    ['run race --messages 10', '--messages is a flag of phases'],
    ['run race --seed -1', /--seed.*'-1'/],
    ['run race --trace --json', /--trace.*name of a file/],
    ['run race --trace no/such/folder/run.jsonl --json', 'no/such/folder/run.jsonl'],
    ['run race --depth 10', '--depth is a flag of binary-trees'],
    ['run binary-trees --scale 1', '--scale is a flag of warehouse'],
    ['run warehouse --scale 0', /--scale.*'0'/],
    ['run warehouse --warehouses 1000', 'a heap holds at most 4 GiB'],
  ])('%s is refused in one line', { tags: 'slow' }, async (line, message) => {
    const outcome = await slideheap(line);
    expectError(outcome, 2, message);
    expect(outcome.stdout).toBe('');
  });

  test('no command gets the help on stderr', async () => {
    expect(await slideheap('')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Usage:'),
    });
  });

  test('every flag in the help of run is documented', async () => {
    const { code, stdout, stderr } = await slideheap('run --help');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    const page = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
    const flags = stdout.match(/--[a-z-]+/g) ?? [];
    expect(flags).toContain('--threads');
    expect(flags.filter((flag) => !page.includes(`\`${flag}`))).toEqual([]);
  });
});

describe('the report', () => {
  test('is one JSON object with the promised keys, all of them documented', { tags: 'slow' }, async () => {
    const trace = scratchPath('run.jsonl');
    const report = await reportOf('cycles --threads 3 --operations 10000 --heap 4M --verify --trace', trace);
    const number = expect.any(Number);
    const percentiles = { p50: number, p99: number, p999: number, max: number };
    expect(report).toMatchObject({
      ok: true,
      operations: 10_000,
      opsPerSecond: report.operations / report.seconds,
      latencyUs: percentiles,
      pauseUs: percentiles,
      stallMs: number,
      collections: number,
      collectorMs: number,
      allocatedBytes: number,
      peakBytes: number,
      liveBytes: number,
      freed: { byCount: number, byCycle: number, byTrace: number },
      leakedObjects: 0,
      trace,
    });
    expect(report.latencyUs.p50).toBeGreaterThan(0);
    for (const { p50, p99, p999, max } of [report.latencyUs, report.pauseUs])
      expect([p50, p99, p999, max]).toEqual([p50, p99, p999, max].sort((a, b) => a - b));
    const page = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
    expect(Object.keys(report).filter((key) => !page.includes(`\`${key}\``))).toEqual([]);

    const events = readWholeTrace(trace);
    expect(events.filter(({ type, died }) => type === 'detach' && died)).toEqual([]);
    if (MEMORY_ORDER === 'strict') expect(events[0].memoryOrder).toBe('strict');
  });

  test('counts what the measured phase freed, and not what the collection after it did', async () => {
    const short = await reportOf('binary-trees --depth 6 --verify');
    expect(short).toMatchObject({ collections: 0, freed: { byCount: 0, byCycle: 0, byTrace: 0 } });
    expect(short.allocatedObjects).toBeGreaterThan(Number(short.verifiedObjects));
  });

  test('is text by default, with nothing on a stderr that is no terminal', async () => {
    const { code, stdout, stderr } = await slideheap('run race --seconds 0.05 --verify');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(/^workload +race, 2 threads, seed 1\n/);
    expect(stdout).toMatch(/^verified +\d+ live objects?, 0 leaked\nresult +ok/m);
    expect(stdout).not.toMatch(/NaN|undefined|Infinity/);
  });

  test('comes from 64 threads too', { tags: 'slow' }, async () => {
    const report = await reportOf('race --threads 64 --operations 6400 --verify');
    expect(report).toMatchObject({ threads: 64, operations: 6400, leakedObjects: 0 });
  });
});

describe('a heap that is too small', { tags: 'slow' }, () => {
  test('ends a run that is loading', async () => {
    const outcome = await slideheap('run warehouse --threads 2 --heap 4M');
    expectError(outcome, 1, /--heap.*ERR_HEAP_FULL/);
    expect(outcome.stdout).toBe('');
  });

  test('ends a run that has started, with its report and its trace', async () => {
    const trace = scratchPath('run.jsonl');
    const outcome = await slideheap('run binary-trees --depth 18 --heap 4M --json --trace', trace);
    expectError(outcome, 1, /--heap.*ERR_HEAP_FULL/);
    expect(JSON.parse(outcome.stdout)).toMatchObject({
      ok: false,
      error: expect.stringMatching(/ERR_HEAP_FULL/),
    });
    readWholeTrace(trace);
  });
});

describe.skipIf(process.platform === 'win32')('a signal', { tags: 'slow' }, () => {
  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('%s ends a run with a report, a whole trace and exit code %i', async (signal, expectedCode) => {
    const trace = scratchPath('run.jsonl');
    const command = start('run binary-trees --depth 10 --threads 2 --heap 4M --seconds 1000 --trace', trace);
    await command.printed('stdout', 'long lived tree');
    command.child.kill(signal);
    const { code, stdout, stderr } = await command.outcome;
    expect({ code, stderr }).toEqual({ code: expectedCode, stderr: '' });
    expect(stdout).toMatch(/^operations +[1-9][\s\S]*^result +interrupted/m);
    readWholeTrace(trace);
  });

  test.each(['stuck.mjs', 'stuck-in-setup.mjs'])('ends %s, which never returns', async (file) => {
    const trace = scratchPath('run.jsonl');
    const command = start(`run harness/test/run-fixtures/${file} --threads 1 --json --trace`, trace);
    await command.printed('stderr', 'stuck');
    command.child.kill('SIGINT');
    const { code, stdout } = await command.outcome;
    expect(code).toBe(130);
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, interrupted: true, checked: false });
    readWholeTrace(trace);
  });
});

test('a reader that has gone does not break the run', async () => {
  const trace = scratchPath('run.jsonl');
  const command = start('run binary-trees --depth 10 --verify --trace', trace);
  command.child.stdout.destroy();
  expect(await command.outcome).toMatchObject({ code: 0, stderr: '' });
  readWholeTrace(trace);
});
