const { Worker, workerData } = require('node:worker_threads');
const { attachHeap, createHeap } = require('slideheap');

if (workerData) {
  attachHeap(workerData).then((heap) => heap.root.visitors.push('worker'));
} else {
  createHeap().then((heap) => {
    heap.root.visitors = ['main'];
    new Worker(__filename, { workerData: heap.descriptor }).on('exit', async () => {
      await heap.collect();
      console.log(heap.root.visitors.join());
      await heap.close();
    });
  });
}
