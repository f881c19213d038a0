import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectError, ROOT, scratchPath, slideheap, start } from './run-fixtures/command.js';
import {
  find,
  HOSTILE_NAME,
  linesOf,
  RELEASED,
  remove,
  repeated,
  save,
  textOf,
  VERSION_1,
  withMarks,
} from './trace-fixtures/traces.js';

const COMMANDS = ['summary', 'check', 'view', 'export'];
const text = readFileSync(VERSION_1, 'utf8');

test('summary prints its tables, and ends with the findings', async () => {
  const { code, stdout, stderr } = await slideheap('trace summary', VERSION_1);
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^freed +6.79 MiB: 30,002 objects by count, 10,002 in cycles/m);
  expect(stdout).toMatch(/^release +8 +42 ms /m);
  expect(stdout).toMatch(/^first +8 .* 299 ms +reports, collection 1$/m);
  expect(stdout).toMatch(/^orders +2 .* 412 ms$/m);
  expect(stdout).toMatch(/\nFindings\n- thread "reports" took 299 ms.*\n(- .*\n){3}$/);
});

test('--cycle prints one collection step by step, or says that there is none', { tags: 'slow' }, async () => {
  const { stdout } = await slideheap('trace summary --cycle 1', VERSION_1);
  expect(stdout).toMatch(
    /first handshake, 300 ms\. Each thread.*\n( .*\n){3} +reports answered after 299 ms/,
  );
  expectError(await slideheap('trace summary --cycle 9', VERSION_1), 2, 'has no collection 9: its last is 8');
  expectError(await slideheap('trace summary --cycle 0', VERSION_1), 2, 'whole number');
});

test('check exits 0, or names the line and exits 1', async () => {
  expect(await slideheap('trace check', VERSION_1)).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^ok: .* 8 collections/),
    stderr: '',
  });
  const lines = linesOf();
  remove(lines, { type: 'answer' });
  const { code, stdout } = await slideheap('trace check', save(textOf(lines)));
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^line 14: .*"main".*\nFAILED: 1 violation/)]);
});

test('a trace of the first release opens, whole, in every command', async () => {
  const run = async (command: string, ...more: string[]): Promise<string> => {
    const { code, stdout, stderr } = await slideheap(`trace ${command}`, RELEASED, ...more);
    expect([code, stderr]).toEqual([0, '']);
    return stdout;
  };
  const [summary, cycle, check, diff, exported, page] = await Promise.all([
    run('summary --json'),
    run('summary --cycle 9'),
    run('check'),
    run('diff', RELEASED),
    run('export --out -'),
    run('view --out -'),
  ]);
  // That release's own summary gave these figures.
  expect(JSON.parse(summary)).toMatchObject({
    events: 393,
    durationUs: 5750704.8,
    cycles: { count: 9, full: 3, us: { total: 2218294.9, p50: 106413.4 }, workUs: 1656594.6 },
    pauseUs: { count: 28, total: 49683.6, p50: 32.1, max: 30358.5 },
    heap: { allocatedObjects: 346731, allocatedBytes: 15694464, peakBytes: 8374536 },
    freed: { byCount: 69282, byCycle: 111036, byTrace: 166413 },
    notes: [],
  });
  expect(cycle).toMatch(/^Collection 9/);
  expect(check).toMatch(/^ok: no violation in 9 collections, .* 393 events/m);
  expect(diff).toMatch(/^per 1 MiB allocated .*\nNothing changed by more than the noise.\n$/ms);
  expect(exported.match(/"name":"cycle \d"/g)).toHaveLength(9);
  expect(page).toMatch(/data-spans="[1-9]/);
});

test('a trace can come through a pipe', async () => {
  const command = start('trace summary --json -');
  command.child.stdin.end(gzipSync(text));
  expect(JSON.parse((await command.outcome).stdout)).toMatchObject({ cycles: { count: 8 } });
});

test.each(COMMANDS)(
  '%s reads up to a cut, and refuses a newer version without writing anything',
  { tags: 'slow' },
  async (name) => {
    const cut = await slideheap(`trace ${name}`, save(text.slice(0, 9000)));
    expect([cut.code, cut.stdout + cut.stderr]).toEqual([0, expect.stringContaining('cut short')]);
    const newer = save(text.replace('"version":1', '"version":2'));
    expectError(await slideheap(`trace ${name}`, newer), 2, /run\.jsonl has trace format version 2/);
    expect(readdirSync(dirname(newer))).toEqual(['run.jsonl']);
  },
);

test('a file that cannot be read or written is named, with the cause', { tags: 'slow' }, async () => {
  const missing = join(scratchPath('missing'), 'line\nbreak');
  expectError(await slideheap('trace summary', missing), 2, /cannot read .*line\\u000abreak: no such file/);
  expectError(await slideheap('trace check', ROOT), 2, /cannot read .*directory/);
  expectError(await slideheap('trace export', VERSION_1, '--out', missing), 2, /cannot write .*no such file/);
});

test('output goes beside the trace, or to --out, and never over the trace or half over an old file', {
  tags: 'slow',
}, async () => {
  const path = save(gzipSync(text), 'run.jsonl.gz');
  const [page, json] = ['run.html', 'run.trace.json'].map((name) => join(dirname(path), name));
  expect([
    (await slideheap('trace view', path)).stdout,
    (await slideheap('trace export', path)).stdout,
  ]).toEqual([`${page}\n`, `${json}\n`]);
  const whole = readFileSync(json, 'utf8');
  expect((await slideheap('trace export --out -', path)).stdout).toBe(whole);
  expectError(await slideheap('trace view', path, '--out', path), 2, 'is the trace itself');
  writeFileSync(path, text.replace('"phase":"scan"', '"phase'));
  expectError(await slideheap('trace export', path), 2, 'damaged at line 58');
  expect([readFileSync(json, 'utf8'), readdirSync(dirname(path)).length]).toEqual([whole, 3]);
});

test('names stay text in the terminal, and stay out of the markup', { tags: 'slow' }, async () => {
  const lines = linesOf();
  find(lines, { type: 'attach', thread: 3 }).name = HOSTILE_NAME;
  find(lines, { phase: 'scan' }).phase = HOSTILE_NAME;
  remove(lines, { type: 'answer', thread: 3 });
  const path = save(textOf(withMarks(lines, [{ t: 0, name: HOSTILE_NAME }])));
  const commands = ['summary', 'summary --cycle 1', 'summary --json', 'check'].map((command) => [
    `trace ${command}`,
  ]);
  for (const command of [...commands, ['trace diff --section', HOSTILE_NAME, path]]) {
    const { stdout } = await slideheap(...command, path);
    expect(stdout).toContain('\\u001b[2J\\u009b\\u202e$&');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
  const { stdout: page } = await slideheap('trace view --out -', path);
  expect(page).toMatch(/^<!doctype html>.*<\/html>\n$/s);
  expect(page).not.toMatch(/onerror|<(link|img)| src=/);
});

test('summary, check and export read a trace that is larger than the memory they are given', {
  tags: 'slow',
}, () => {
  const padding = 'x'.repeat(400);
  const path = save(repeated(1600, (line) => Object.assign(line, { padding })));
  const run = (...args: string[]): string =>
    execFileSync(
      process.execPath,
      ['--max-old-space-size=28', join(ROOT, 'dist/cli.js'), 'trace', ...args, path],
      { encoding: 'utf8', timeout: 50_000 },
    );
  expect(readFileSync(path).length).toBeGreaterThan(36 * 2 ** 20);
  expect(run('summary')).toContain('thread "reports" took 299 ms to reach a safepoint in collection 800');
  expect(run('check')).toMatch(/^ok: no violation in 1,600 collections/m);
  expect(readFileSync(run('export').trimEnd(), 'utf8').slice(-5000)).toContain('"cycle 1600"');
});
