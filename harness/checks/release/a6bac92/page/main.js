// The page
import { createHeap } from 'slideheap';

const heap = await createHeap({ maxBytes: '64M' });
heap.root.results = heap.createChannel(16);
new Worker(new URL('./worker.js', import.meta.url), { type: 'module' }).postMessage(heap.descriptor);
for await (const result of heap.root.results) console.log(result.text);
