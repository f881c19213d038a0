/** What the objects level needs from a browser. */
import type { LevelHost } from '@slideheap/objects';
import { nextTurn } from '@slideheap/sync';

/** The longest buffer that Chromium takes for a valid request. It is more than it will allocate. */
const REFUSED_BYTES = 2 ** 35 - 1;

/**
 * No browser offers a call for this. But V8 collects, at once, before it gives up on allocating a buffer.
 * Another engine might grant the request, so only Chromium, which alone has `userAgentData`, is asked.
 */
function collectNow(): void {
  if (!('userAgentData' in navigator)) return;
  try {
    // Used, so that no minifier drops it.
    new DataView(new ArrayBuffer(REFUSED_BYTES)).getUint8(0);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
}

/** A browser cannot end a job, and tells nothing of its memory. */
export const LEVEL_HOST: LevelHost = {
  defer: (task: () => void): void => void nextTurn().then(task),
  detach: (body) => body(),
  keepAlive: () => (): void => {},
  collectNow,
  async collectSoon(book: (start: number, ms: number) => void): Promise<void> {
    const start = performance.now();
    collectNow();
    book(start, performance.now() - start);
  },
  memory: () => ({ used: 0, limit: Infinity }),
};
