import { createHeap } from 'slideheap';

const heap = await createHeap({ maxBytes: '4M' });
for (let id = 0; id < 100_000; id++) {
  heap.scope(() => {
    heap.root.latest = { id, text: 'x'.repeat(100) };
    heap.root.latest.seen = true;
  });
}

// A ticket is a string that carries one object through a message. It is redeemed once, by any thread.
const ticket = heap.ticket(heap.root.latest);
console.log(heap.redeem(ticket).id); // prints 99999
await heap.close();
