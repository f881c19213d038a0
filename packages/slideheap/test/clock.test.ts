import { afterEach, expect, test, vi } from 'vitest';
import { clockOffsetOf } from '../src/clock.js';

afterEach(() => vi.restoreAllMocks());

test.each([0, 1, 2, 3, 4, 5])(
  'a thread that loses its core at reading %d of the clocks is not skewed',
  (lostAt) => {
    const clock = { ms: 0, readings: 0 };
    const read = (): number => {
      if (clock.readings++ === lostAt) clock.ms += 30;
      return clock.ms;
    };
    vi.spyOn(Object.getPrototypeOf(performance), 'now').mockImplementation(read);
    const commonClock = (): bigint => BigInt((read() + 700) * 1e6);
    expect(clockOffsetOf({ origin: 200_000_000n }, commonClock)).toBe(500);
  },
);
