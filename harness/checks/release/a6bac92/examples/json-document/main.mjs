// Loads a JSON document once, and has a pool query and edit it: node examples/json-document/main.mjs
import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';

const CATEGORIES = ['books', 'games', 'tools', 'toys'];

function inventDocument() {
  const product = (_, id) => ({
    id,
    category: CATEGORIES[id % 4],
    cents: 100 + (id % 9973),
    stock: { count: id % 7 },
  });
  return JSON.stringify({ products: Array.from({ length: 100_000 }, product) });
}

const heap = await createHeap();
heap.root.document = JSON.parse(inventDocument());
const pool = createPool(heap, { filename: new URL('tasks.mjs', import.meta.url), maxThreads: 4 });

// Nothing is copied to the workers, or back: each result is the shared product itself.
const { products } = heap.root.document;
const dearest = await Promise.all(
  CATEGORIES.map((category) => pool.run({ products, category }, { name: 'findDearest' })),
);
await Promise.all(dearest.map((product) => pool.run(product, { name: 'putOnSale' })));

for (const { id } of dearest) console.log(JSON.stringify(products[id]));
await pool.destroy();
await heap.close();
