import { once } from 'node:events';
import { Worker, workerData } from 'node:worker_threads';
import { attachHeap, createHeap } from 'slideheap';

if (workerData?.descriptor) {
  (await attachHeap(workerData.descriptor)).root.visitors.push('worker');
} else {
  const heap = await createHeap({ maxBytes: '8M' });
  heap.root.visitors = ['main'];
  // A worker cannot inherit --input-type.
  const options = { workerData: { descriptor: heap.descriptor }, execArgv: [] };
  await once(new Worker(new URL(import.meta.url), options), 'exit');
  await heap.collect();
  await heap.verify();
  console.log(heap.root.visitors.join());
}
