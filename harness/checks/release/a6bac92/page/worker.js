// worker.js
import { attachHeap } from 'slideheap';

// biome-ignore lint/suspicious/noGlobalAssign: as released
onmessage = async ({ data }) => {
  const { results } = (await attachHeap(data)).root;
  results.send({ text: 'from a worker' });
  results.close();
};
