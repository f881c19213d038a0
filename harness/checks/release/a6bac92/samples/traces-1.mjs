import { subscribe } from 'node:diagnostics_channel';
import { createHeap } from 'slideheap';

// Also: heap, full, atMs, ms, workMs, freedBytes, liveObjects, liveBytes.
subscribe('slideheap:collection', ({ cycle, reason, freedObjects }) =>
  console.log(cycle, reason, freedObjects),
);

const heap = await createHeap();
heap.release(heap.create(new Date()));
await heap.collect(); // prints 1 collect 1
await heap.close();
