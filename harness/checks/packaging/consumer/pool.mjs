import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';
import task from './task.cjs';

const heap = await createHeap({ maxBytes: '8M' });
const pool = createPool(heap, { filename: new URL('task.cjs', import.meta.url), maxThreads: 1 });
const page = heap.create(new task.Page());
const result = await pool.run({ page });
const error = await pool.run({ page, fails: true }).catch((thrown) => thrown);
console.log(result.get('pages').has(page), error.code, error.cause.visit());
await pool.destroy();
await heap.close();
