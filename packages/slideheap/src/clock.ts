/** Puts every thread's `now()` on one time line, that of the heap. */
import { now } from '@slideheap/sync';
import type { SharedHeap } from './messages.js';
import type { CommonClock } from './platform/types.js';

const READINGS = 8;

/**
 * What to add to `now()` to get the time since the heap was created.
 *
 * A thread may lose its core between reading one clock and the other. So the common clock is read between two
 * readings of the thread's own, several times, and the tightest bracket counts.
 */
export function clockOffsetOf({ origin }: Pick<SharedHeap, 'origin'>, commonClock: CommonClock): number {
  let tightest = Infinity;
  let offset = 0;
  for (let reading = 0; reading < READINGS; reading++) {
    const before = now();
    const common = commonClock();
    const width = now() - before;
    if (width >= tightest) continue;
    tightest = width;
    offset = Number(common - origin) / 1e6 - (before + width / 2);
  }
  return offset;
}
