// Four plain workers serve requests from one cache: node examples/lru-cache/main.mjs
import { once } from 'node:events';
import { isMainThread, threadId, Worker, workerData } from 'node:worker_threads';
import { attachHeap, createHeap } from 'slideheap';
import { createCache, lookUp } from './cache.mjs';

function renderPage(id) {
  return { id, title: `Page ${id}`, links: [id + 1, id + 2] };
}

if (isMainThread) {
  const heap = await createHeap();
  heap.root.cache = createCache(heap, 500);
  const workers = [1, 2, 3, 4].map(
    () => new Worker(new URL(import.meta.url), { workerData: heap.descriptor }),
  );
  await Promise.all(workers.map((worker) => once(worker, 'exit')));

  const { hits, misses, entries } = heap.root.cache;
  console.log(`${hits + misses} requests, ${hits} hits, ${entries.size} pages cached`);
  await heap.close();
} else {
  const heap = await attachHeap(workerData);
  const { cache } = heap.root;
  for (let request = 0; request < 10_000; request++) {
    const id = Math.floor(Math.random() ** 3 * 2000);
    const page = lookUp(heap, cache, id, renderPage);
    if (page.title !== `Page ${id}`) throw new Error(`worker ${threadId} got the wrong page`);
  }
  await heap.close();
}
