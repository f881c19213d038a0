/**
 * Gives a closed heap's memory back to the system. That takes a collection by V8 on each thread that had the buffer, and
 * V8 does not feel the size of a shared one.
 */
import { LEVEL_HOST } from '../level-host.js';

/** Less than this, over all closed heaps, is not worth a collection. */
const NOTABLE_BYTES = 8 * 2 ** 20;
/** The program may hold the descriptor or a shared object for a while yet. After the last try, V8 is left to itself. */
const DELAYS_MS = [1, 500, 5000, 30_000];

const closed = {
  heaps: [] as { readonly buffer: WeakRef<SharedArrayBuffer>; readonly bytes: number; tries: number }[],
  timer: undefined as NodeJS.Timeout | undefined,
};

function plan(): void {
  closed.heaps = closed.heaps.filter(({ buffer, tries }) => tries < DELAYS_MS.length && buffer.deref());
  clearTimeout(closed.timer);
  if (closed.heaps.reduce((sum, { bytes }) => sum + bytes, 0) < NOTABLE_BYTES) return;
  const delay = Math.min(...closed.heaps.map(({ tries }) => DELAYS_MS[tries]));
  closed.timer = setTimeout(collect, delay).unref();
}

async function collect(): Promise<void> {
  for (const heap of closed.heaps) heap.tries++;
  await LEVEL_HOST.collectSoon(() => {});
  plan();
}

/** `bytes` is about how much of the buffer is resident. */
export function releaseSoon(buffer: SharedArrayBuffer, bytes: number): void {
  closed.heaps.push({ buffer: new WeakRef(buffer), bytes, tries: 0 });
  plan();
}
