import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { formatBytes, plural } from '@slideheap/figures/units';
import { createHeap, type Heap } from 'slideheap';
import { DRIFTS, GROWERS, grow, LIVE_SHARE } from './drift.js';
import { heapOptionsOf, type StressSettings } from './suite.js';
import type { DriftTask } from './thread.js';

export const DRIFT_MIB = { least: 8, usual: 32, most: 4096 };

async function onThreads(heap: Heap, drift: string, count: number, settings: StressSettings): Promise<void> {
  const { descriptor } = heap;
  const budget = (heap.stats().maxBytes * LIVE_SHARE) / count;
  const workers = Array.from({ length: count }, (_, stream) => {
    const workerData: DriftTask = { descriptor, drift, budget, seed: settings.seed, stream };
    return new Worker(new URL('thread.js', settings.bundles), { workerData });
  });
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message', { signal: settings.signal })));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

export async function drift(settings: StressSettings, print: (line: string) => void): Promise<void> {
  const { count = DRIFT_MIB.usual, threads = 2 } = settings;
  const maxBytes = count * 2 ** 20;

  /** Returns the share of the heap that `fill` has left alive. */
  async function measure(fill: (heap: Heap) => Promise<void> | void): Promise<number> {
    const heap = await createHeap({ ...heapOptionsOf(settings), maxBytes });
    try {
      await fill(heap);
      await heap.collect();
      return (await heap.verify()).bytes / maxBytes;
    } finally {
      await heap.close();
    }
  }

  const percent = (share: number): string => `${Math.round(share * 100)}%`;
  print(
    `caches that fill ${percent(LIVE_SHARE)} of ${formatBytes(maxBytes)}, on ${plural(threads, 'thread')}`,
  );
  for (const name of Object.keys(DRIFTS)) {
    const share = await measure((heap) => onThreads(heap, name, threads, settings));
    print(`${name}: never full, verified, ${percent(share)} live at the end`);
  }
  for (const name of Object.keys(GROWERS)) {
    if (settings.signal?.aborted) return;
    const share = await measure((heap) => grow(heap, name));
    print(`one ${name} that grows: full at ${percent(share)} live, verified`);
    if (share < LIVE_SHARE) throw new Error(`the heap was full too early for one ${name}`);
  }
}
