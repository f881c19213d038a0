// Ends a worker that holds a mutex, in each way, and prints what the next taker is told and whether the worker ran on.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { attachHeap, createHeap } from 'slideheap';

if (isMainThread) {
  const heap = await createHeap({ maxBytes: '8M' });
  const outcomes = new Set();
  for (const ending of ['return', 'exit', 'throw', 'idle', 'busy']) {
    heap.root.mutex = heap.createMutex();
    const steps = new Int32Array(new SharedArrayBuffer(4));
    const options = { workerData: { descriptor: heap.descriptor, ending, steps } };
    const worker = new Worker(new URL(import.meta.url), options).on('error', () => {});
    await new Promise((resolve) => worker.once('message', resolve));
    if (ending === 'idle' || ending === 'busy') worker.terminate();
    const outcome = await heap.root.mutex.lockAsync(20_000);
    const atDeath = Atomics.load(steps, 0);
    await heap.collect();
    await heap.verify();
    outcomes.add(`${outcome}, ${Atomics.load(steps, 0) - atDeath} steps later`);
  }
  console.log([...outcomes].join('; '));
} else {
  const { descriptor, ending, steps } = workerData;
  const heap = await attachHeap(descriptor);
  heap.root.mutex.lock();
  parentPort.postMessage('locked');
  if (ending === 'exit') process.exit();
  if (ending === 'throw') throw new Error('planned');
  if (ending === 'idle') setInterval(() => Atomics.add(steps, 0, 1), 1);
  while (ending === 'busy') heap.root.latest = [Atomics.add(steps, 0, 1)];
}
