// Michael and Scott's lock-free queue, on the raw level: node examples/lock-free-queue.mjs
// A collector makes it short. A node that a thread can still see is never reused, so it needs no version counters.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { attachHeap, createHeap, globalSlot, NULL, ref, struct } from 'slideheap';

const Node = struct('QueueNode', { value: 'int32', next: ref('QueueNode') });
const head = globalSlot('queue.head', Node);
const tail = globalSlot('queue.tail', Node);
const THREADS = 4;
const ITEMS = 250_000;

function enqueue(m, value) {
  // The only safepoint. After it, references are safe in local variables.
  const node = Node.new(m, { value });
  for (;;) {
    const last = m.loadGlobal(tail);
    const linked = m.compareAndSwap(last, Node.next, NULL, node);
    // Whoever finds the tail behind moves it on, so no thread waits for another, even one that has died.
    m.compareAndSwapGlobal(tail, last, m.load(last, Node.next));
    if (linked) return;
  }
}

function dequeue(m) {
  for (;;) {
    const first = m.loadGlobal(head);
    const next = m.load(first, Node.next);
    if (next === NULL) return undefined;
    if (m.compareAndSwapGlobal(head, first, next)) return m.getInt(next, Node.value);
  }
}

if (isMainThread) {
  const heap = await createHeap({ maxBytes: '4M' });
  heap.mutate((m) => {
    m.storeGlobal(head, Node.new(m));
    m.storeGlobal(tail, m.loadGlobal(head));
  });
  const workers = Array.from(
    { length: THREADS },
    () => new Worker(new URL(import.meta.url), { workerData: heap.descriptor }),
  );
  const sums = await Promise.all(workers.map((worker) => once(worker, 'message')));
  await heap.collect();
  console.log(`sum ${sums.flat().reduce((a, b) => a + b)}, ${heap.stats().liveObjects} node left`);
  await heap.close();
} else {
  const heap = await attachHeap(workerData);
  let sum = 0;
  heap.mutate((m) => {
    for (let value = 1; value <= ITEMS; value++) {
      enqueue(m, value);
      sum += dequeue(m);
    }
  });
  await heap.close();
  parentPort.postMessage(sum);
}
