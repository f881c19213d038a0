import { createHeap } from 'slideheap';
import { drawGraph, drawMemory } from './draw.js';
import { newRing, RINGS } from './rings.js';

const HISTORY = 800;
const element = (id) => document.getElementById(id);

function showError({ message = 'A worker could not be loaded.' }) {
  element('error').textContent = message;
}

function show(heap, history) {
  const stats = heap.stats();
  if (history.push(stats) > HISTORY) history.shift();
  heap.scope(() => drawGraph(element('graph'), heap.root.rings));
  drawMemory(element('memory'), history);
  const figures = {
    workers: stats.threads - 1,
    added: heap.root.added,
    live: `${(stats.liveBytes / 2 ** 20).toFixed(1)} MiB`,
    collections: stats.collections,
    freed: stats.freed.byCount + stats.freed.byCycle + stats.freed.byTrace,
  };
  for (const [id, figure] of Object.entries(figures)) element(id).textContent = figure;
  requestAnimationFrame(() => show(heap, history));
}

async function start() {
  const heap = await createHeap({ maxBytes: '24M' });
  heap.root.added = 0;
  heap.root.rings = Array.from({ length: RINGS }, (_, place) => newRing(place, null));

  const workers = [];
  let hue = 80;
  const addWorker = () => {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    hue = (hue + 137) % 360;
    worker.onerror = showError;
    worker.postMessage({ descriptor: heap.descriptor, hue });
    workers.push(worker);
  };
  element('add').onclick = addWorker;
  element('terminate').onclick = () => workers.shift()?.terminate();
  element('collect').onclick = () => heap.collect().catch(showError);
  for (let count = 0; count < 3; count++) addWorker();
  show(heap, []);
}

start().catch(showError);
