// @module-tag slow
/** `--rate`, `--warmup` and kinds, on real threads. cli-latency.test.ts has their arithmetic. */
import { expect, test } from 'vitest';
import type { Report } from '../run/report.js';
import { slideheap, start } from './run-fixtures/command.js';

const SLOW = 'harness/test/run-fixtures/slow.mjs --threads 1';

test('the warm-up reaches the check but not the report, which has the kinds that a workload names', async () => {
  const { stdout, stderr } = await slideheap(`run ${SLOW} --warmup 0.05 --rate 60 --operations 6 --json`);
  const report: Report = JSON.parse(stdout);
  const { calls, operations } = JSON.parse(stderr.split('\n')[0]);
  expect(calls).toBeGreaterThan(6);
  expect(operations).toBe(calls);
  expect(report).toMatchObject({ ok: true, rate: 60, warmupSeconds: 0.05, operations: 6 });
  expect(report.seconds).toBeGreaterThanOrEqual(0.099);
  expect(Object.entries(report.operationsByKind).sort()).toEqual([
    ['__proto__', 2],
    ['a\nb', 2],
  ]);
  expect(report.latencyByKindUs['a\nb'].p50).toBeGreaterThan(1900);
});

test('a load that cannot keep up says so', async () => {
  const { code, stdout } = await slideheap(`run ${SLOW} --rate 10000 --seconds 0.05`);
  expect(stdout).toMatch(
    /^rate +could not keep up with 10,000 a second: it ran [\d.]+, and never began 4\d\d operations/m,
  );
  expect(code).toBe(0);
});

test('a back-to-back report says what it leaves out, and has a line for each kind of transaction', async () => {
  const { stdout } = await slideheap('run warehouse --scale 0.001 --operations 1000');
  expect(stdout).toMatch(/^latency .*\n +Back to back, these leave out .* --rate/m);
  for (const kind of ['new-order', 'payment', 'order-status', 'delivery', 'stock-level'])
    expect(stdout).toMatch(new RegExp(`^ +${kind} +\\d+( +[\\d.]+ [µm]?s){4}$`, 'm'));
});

test.skipIf(process.platform === 'win32')(
  'a thread that waits for its operation holds up neither a handshake nor Ctrl-C',
  async () => {
    // Thread 1 sleeps for 100 s, which is past the deadline. Thread 0 needs many collections meanwhile.
    const command = start(
      'run harness/test/run-fixtures/churn-once.mjs --threads 2 --rate 0.01 --operations 2 --heap 4M --json',
    );
    await command.printed('stderr', 'churned');
    command.child.kill('SIGINT');
    const { code, stdout } = await command.outcome;
    const report: Report = JSON.parse(stdout);
    expect({ code, ...report }).toMatchObject({ code: 130, operations: 1, keptUp: null });
    expect(report.collections).toBeGreaterThan(5);
  },
);
