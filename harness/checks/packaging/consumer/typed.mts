import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';

await using heap = await createHeap<{ visitors: string[] }>();
heap.root.visitors = ['main'];
const options = { workerData: { descriptor: heap.descriptor } };
await once(new Worker(new URL('module.mjs', import.meta.url), options), 'exit');
await heap.collect();
console.log(heap.root.visitors.join());

export function measure(): Promise<number> {
  const pool = createPool<string, number>(heap, { filename: 'task.mjs' });
  // @ts-expect-error: a task is a string
  pool.run(1);
  return pool.run('text');
}
