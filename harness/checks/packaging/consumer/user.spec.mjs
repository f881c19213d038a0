import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createHeap } from 'slideheap';
import { expect, test } from 'vitest';

test('a worker changes the heap', async () => {
  const heap = await createHeap();
  heap.root.visitors = [];
  const options = { workerData: { descriptor: heap.descriptor } };
  await once(new Worker(new URL('module.mjs', import.meta.url), options), 'exit');
  await heap.collect();
  expect(heap.toJS(heap.root.visitors)).toEqual(['worker']);
  await heap.close();
});
