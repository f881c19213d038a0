import { expect, onTestFinished, test, vi } from 'vitest';
import { createMemory, PROGRESS, WATCH_MS, Watchdog } from '../src/index.js';

test('a waiter gives up on a silent collector, but not on a slow one, nor after the process was held', () => {
  let time = 0;
  const clock = vi.spyOn(Object.getPrototypeOf(performance), 'now').mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  const heap = createMemory({ maxBytes: 2 ** 22, stallTimeoutMs: 1000 });
  const watchdog = new Watchdog(heap);
  const wait = (ms) => {
    for (const end = time + ms; time < end; time += WATCH_MS) watchdog.check();
  };
  for (let phase = 0; phase < 5; phase++) {
    wait(9000);
    heap.words[PROGRESS]++;
  }
  wait(1000);
  time += 3_600_000;
  wait(1000);
  expect(() => wait(9000)).toThrow(/no sign of life for 10\d\d\d ms/);
});
