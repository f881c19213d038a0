import type { HeapStats } from 'slideheap';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ProgressLine } from '../cli/progress.js';
import type { Progress } from '../run/runner.js';

const ERASE = '\r\x1b[K';
const RUNNING: Progress = {
  phase: 'running',
  length: { seconds: 10 },
  seconds: 2.5,
  operations: 5000,
  stats: { liveBytes: 3 * 2 ** 20, collections: 7 } as HeapStats,
};

/** What is written in one refresh, a stop, and the time after it. */
function writesTo(terminal: Partial<NodeJS.WriteStream>, progress: Progress): string[] {
  const writes: string[] = [];
  const stream = { ...terminal, write: (text: string) => writes.push(text) > 0 } as NodeJS.WriteStream;
  const line = new ProgressLine(stream, () => progress);
  vi.advanceTimersToNextTimer();
  line.stop();
  vi.advanceTimersToNextTimer();
  return writes;
}

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('TERM', 'xterm');
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

test('a terminal gets one line, which is erased at the end', () => {
  expect(writesTo({ isTTY: true, columns: 80 }, RUNNING)).toEqual([
    `${ERASE}running 25%  5,000 ops  2,000/s  heap 3 MiB  7 collections`,
    ERASE,
  ]);
});

test('the line counts towards --operations, and never wraps', () => {
  const progress = { ...RUNNING, length: { operations: 10_000 } };
  expect(writesTo({ isTTY: true, columns: 12 }, progress)[0]).toBe(`${ERASE}running 50%`);
});

test('a pipe and a dumb terminal get nothing', () => {
  expect(writesTo({}, RUNNING)).toEqual([]);
  vi.stubEnv('TERM', 'dumb');
  expect(writesTo({ isTTY: true }, RUNNING)).toEqual([]);
});
