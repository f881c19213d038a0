import { once } from 'node:events';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { attachHeap, createHeap } from 'slideheap';

const heap = isMainThread ? await createHeap() : await attachHeap(workerData);
if (isMainThread) {
  heap.root.users = new Map([['ann', { tags: ['a'] }]]); // copied in, once
  await once(new Worker(new URL(import.meta.url), { workerData: heap.descriptor }), 'exit');
  console.log(heap.root.users); // prints Map(1) { 'ann' => { tags: [ 'a', 'b' ] } }
} else heap.root.users.get('ann').tags.push('b'); // every thread sees it
