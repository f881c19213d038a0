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
  remove,
  repeated,
  save,
  textOf,
  VERSION_1,
} from './trace-fixtures/traces.js';

const COMMANDS = ['summary', 'check', 'view', 'export'];
const text = readFileSync(VERSION_1, 'utf8');

test('summary prints its tables, and ends with the findings', async () => {
  const { code, stdout, stderr } = await slideheap('trace summary', VERSION_1);
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^freed +6.79 MiB: 30,002 objects by count, 10,002 in cycles/m);
  expect(stdout).toMatch(/^release +8 +42 ms /m);
  expect(stdout).toMatch(/^first +8 .* 299 ms +reports, cycle 1$/m);
  expect(stdout).toMatch(/^orders +2 .* 412 ms$/m);
  expect(stdout).toMatch(/\nFindings\n- thread "reports" took 299 ms.*\n(- .*\n){3}$/);
});

test('--cycle prints one cycle step by step, or says that there is none', async () => {
  const { stdout } = await slideheap('trace summary --cycle 1', VERSION_1);
  expect(stdout).toMatch(
    /first handshake, 300 ms\. Each thread.*\n( .*\n){3} +reports answered after 299 ms/,
  );
  expectError(await slideheap('trace summary --cycle 9', VERSION_1), 2, 'has no cycle 9: its last is 8');
  expectError(await slideheap('trace summary --cycle 0', VERSION_1), 2, 'whole number');
});

test('check exits 0, or names the line and exits 1', async () => {
  expect(await slideheap('trace check', VERSION_1)).toEqual({
    code: 0,
    stdout: expect.stringMatching(/^ok: .* 8 cycles/),
    stderr: '',
  });
  const lines = linesOf();
  remove(lines, { type: 'answer' });
  const { code, stdout } = await slideheap('trace check', save(textOf(lines)));
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^line 14: .*"main".*\nFAILED: 1 violation/)]);
});

test('a trace can come through a pipe', async () => {
  const command = start('trace summary --json -');
  command.child.stdin.end(gzipSync(text));
  expect(JSON.parse((await command.outcome).stdout)).toMatchObject({ cycles: { count: 8 } });
});

test.each(COMMANDS)(
  '%s reads up to a cut, and refuses a newer version without writing anything',
  async (name) => {
    const cut = await slideheap(`trace ${name}`, save(text.slice(0, 9000)));
    expect([cut.code, cut.stdout + cut.stderr]).toEqual([0, expect.stringContaining('cut short')]);
    const newer = save(text.replace('"version":1', '"version":2'));
    expectError(await slideheap(`trace ${name}`, newer), 2, /run\.jsonl has trace format version 2/);
    expect(readdirSync(dirname(newer))).toEqual(['run.jsonl']);
  },
);

test('a file that cannot be read or written is named, with the cause', async () => {
  const missing = join(scratchPath('missing'), 'line\nbreak');
  expectError(await slideheap('trace summary', missing), 2, /cannot read .*line\\u000abreak: no such file/);
  expectError(await slideheap('trace check', ROOT), 2, /cannot read .*directory/);
  expectError(await slideheap('trace export', VERSION_1, '--out', missing), 2, /cannot write .*no such file/);
});

test('output goes beside the trace, or to --out, and never over the trace or half over an old file', async () => {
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

test('names stay text in the terminal, and stay out of the markup', async () => {
  const lines = linesOf();
  find(lines, { type: 'attach', thread: 3 }).name = HOSTILE_NAME;
  find(lines, { phase: 'scan' }).phase = HOSTILE_NAME;
  remove(lines, { type: 'answer', thread: 3 });
  const path = save(textOf(lines));
  for (const command of ['summary', 'summary --cycle 1', 'summary --json', 'check']) {
    const { stdout } = await slideheap(`trace ${command}`, path);
    expect(stdout).toContain('\\u001b[2J\\u009b\\u202e$&');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
  }
  const { stdout: page } = await slideheap('trace view --out -', path);
  expect(page).toMatch(/^<!doctype html>.*<\/html>\n$/s);
  expect(page).not.toMatch(/onerror|<(link|img)| src=/);
});

test('summary, check and export read a trace that is larger than the memory they are given', () => {
  const padding = 'x'.repeat(400);
  const path = save(repeated(1600, (line) => Object.assign(line, { padding })));
  const run = (...args: string[]): string =>
    execFileSync(
      process.execPath,
      ['--max-old-space-size=28', join(ROOT, 'dist/cli.js'), 'trace', ...args, path],
      { encoding: 'utf8', timeout: 50_000 },
    );
  expect(readFileSync(path).length).toBeGreaterThan(36 * 2 ** 20);
  expect(run('summary')).toContain('thread "reports" took 299 ms to reach a safepoint in cycle 800');
  expect(run('check')).toMatch(/^ok: no violation in 1,600 cycles/m);
  expect(readFileSync(run('export').trimEnd(), 'utf8').slice(-5000)).toContain('"cycle 1600"');
});
