import { isMainThread } from 'node:worker_threads';
import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';

export default function countVisit({ page }, heap) {
  heap.add(page, 'visits', 1);
  return page;
}

if (isMainThread) {
  const heap = await createHeap();
  const pool = createPool(heap, { filename: import.meta.url });
  const page = heap.create({ visits: 0 });
  const results = await Promise.all([pool.run({ page }), pool.run({ page })]);
  console.log(page.visits, results[0] === page); // prints 2 true
  await pool.destroy();
  await heap.close();
}
