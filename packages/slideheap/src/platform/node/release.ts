/**
 * Gives a closed heap's memory back to the system. That takes a collection by V8 on each thread that had the buffer, and
 * V8 does not feel the size of a shared one.
 */
import { after } from '@slideheap/sync';
import { LEVEL_HOST } from './level-host.js';

/** Less than this, over all closed heaps, is not worth a collection. */
const NOTABLE_BYTES = 8 * 2 ** 20;
/** The program may hold the descriptor or a shared object for a while yet. After the last try, V8 is left to itself. */
const DELAYS_MS = [1, 500, 5000, 30_000];

interface ClosedHeap {
  readonly bytes: number;
  tries: number;
}

/** The heaps whose buffers V8 may still hold. A weak reference would keep each until the end of the job that read it. */
const closed = new Set<ClosedHeap>();
const registry = new FinalizationRegistry((heap: ClosedHeap) => {
  closed.delete(heap);
  plan();
});
const next: { cancel?(): void } = {};

function plan(): void {
  const waiting = [...closed].filter(({ tries }) => tries < DELAYS_MS.length);
  next.cancel?.();
  if (waiting.reduce((sum, { bytes }) => sum + bytes, 0) < NOTABLE_BYTES) return;
  const delay = DELAYS_MS[waiting.reduce((least, { tries }) => Math.min(least, tries), Infinity)];
  next.cancel = LEVEL_HOST.detach(() => after(delay, collect));
}

async function collect(): Promise<void> {
  for (const heap of closed) heap.tries++;
  await LEVEL_HOST.collectSoon(() => {});
  plan();
}

/** `bytes` is about how much of the buffer is resident. */
export function releaseSoon(buffer: SharedArrayBuffer, bytes: number): void {
  const heap = { bytes, tries: 0 };
  closed.add(heap);
  registry.register(buffer, heap);
  plan();
}

/** For when their address space is needed. V8 frees a dead buffer in the background, and the next collection waits for that. */
export function releaseNow(): void {
  if (closed.size === 0) return;
  LEVEL_HOST.collectNow();
  LEVEL_HOST.collectNow();
}
