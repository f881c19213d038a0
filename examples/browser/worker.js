import { attachHeap } from 'slideheap';
import { changeGraph } from './rings.js';

async function work({ descriptor, hue }) {
  const heap = await attachHeap(descriptor);
  // A scope lets go of the handles at once. Without one, they would wait for the browser's own collector.
  setInterval(() => heap.scope(() => changeGraph(heap, hue)), 25);
}

addEventListener('message', ({ data }) => work(data).catch(reportError), { once: true });
