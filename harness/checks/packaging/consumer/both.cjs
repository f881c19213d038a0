// Requires and imports the library, in the order of its argument, and prints the exports that differ.
const requireIt = async () => require('slideheap');
const importIt = () => import('slideheap');

async function compare(loadFirst, loadSecond) {
  const [first, second] = [await loadFirst(), await loadSecond()];
  const heap = await first.createHeap({ maxBytes: '4M' });
  const names = [...Object.keys(first), ...Object.keys(second)];
  console.log(
    names.filter((name) => first[name] !== second[name]),
    heap === (await second.attachHeap(heap.descriptor)),
  );
}

if (process.argv[2] === 'require') compare(requireIt, importIt);
else compare(importIt, requireIt);
