/** The tools, on traces that today's engine writes. */
import { pathToFileURL } from 'node:url';
import type { HeapOptions } from 'slideheap';
import { expect, test } from 'vitest';
import { checkTrace, summarise } from '../../packages/trace/tools/src/index.js';
import { Arena } from '../src/stress/arena.js';
import { MEMORY_ORDER, ROOT, reportOf, scratchPath, slideheap } from './run-fixtures/command.js';
import { exportedEvents } from './trace-fixtures/trace-event-format.js';
import { type Line, linesOf, open, SLOW_THREAD } from './trace-fixtures/traces.js';

const STRESS_ROUNDS = 12;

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
    await Promise.all([collect(), arena.sacrifice(), arena.sacrifice()]);
  });
  return linesOf(trace);
}

test.each<HeapOptions>([{}])('the trace of a stress run keeps the protocol: %o', async (options) => {
  const lines = await stressTrace(options);
  const verdict = await checkTrace(await open(lines));
  expect(verdict.violations).toEqual([]);
  expect(verdict.cycles).toBeGreaterThanOrEqual(STRESS_ROUNDS);
  const { freed, heap } = await summarise(await open(lines));
  expect(freed.byCount + freed.byCycle + freed.byTrace).toBe(heap.allocatedObjects);
  await exportedEvents(lines);
});

test('summary finds the thread that is slow on purpose', async () => {
  const trace = scratchPath('slow.jsonl');
  await reportOf('--threads 3 --seconds 1 --heap 8M', SLOW_THREAD, '--trace', trace);
  const { findings } = JSON.parse((await slideheap('trace summary --json', trace)).stdout);
  expect(findings[0]).toMatchObject({
    kind: 'slow-thread',
    text: expect.stringMatching(/^thread 1 took [\d.]+ m?s to reach a safepoint in cycle \d+.* for it alone/),
  });
  expect((await slideheap('trace check', trace)).code).toBe(0);
});
