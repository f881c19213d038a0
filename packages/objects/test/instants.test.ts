// Operations on a whole container, beside a thread that keeps changing it.
import { expect, test } from 'vitest';
import { openHeap, startMutator } from '../../slideheap/test/support.js';

const SIZE = 200;
const numbers = (length) => Array.from({ length }, (_, i) => i);

/** Each writer moves one entry after another to the end, so that the container always lacks one at most. */
const ROTATIONS = {
  Map: [
    () => new Map(numbers(SIZE).map((i) => [i, { i }])),
    (x, i) => x.delete(i) && x.set(i, { i }),
    (x) => [...x.keys()],
  ],
  Set: [() => new Set(numbers(SIZE)), (x, i) => x.delete(i) && x.add(i), (x) => [...x]],
  array: [() => numbers(SIZE), (x) => x.push(x.shift()), (x) => x],
  object: [
    () => Object.fromEntries(numbers(SIZE).map((i) => [`k${i}`, i])),
    (x, i) => delete x[`k${i}`] && Reflect.set(x, `k${i}`, i),
    Object.values,
  ],
};

async function startWriter(heap, step) {
  const body = `({ heap, say }) => {
    const { x } = heap.root;
    for (let i = 0; ; i++) {
      if (i === 100) say('writing');
      heap.scope(() => void (${step})(x, i % ${SIZE}, i));
    }
  }`;
  expect(await startMutator(heap, body).next()).toBe('writing');
}

test.each(Object.keys(ROTATIONS))('toJS gives the entries that a %s had at one instant', async (kind) => {
  const [make, rotate, listOf] = ROTATIONS[kind];
  const heap = await openHeap({ debug: true });
  heap.root.x = make();
  await startWriter(heap, rotate);
  const isRotation = (list) => list.length >= SIZE - 1 && list.every((n, i) => n === (list[0] + i) % SIZE);
  const copies = numbers(500).map(() => listOf(heap.toJS(heap.root.x)));
  expect(copies.find((list) => !isRotation(list))).toBeUndefined();
});

test("toJS gives a record's fields of one instant", async () => {
  const heap = await openHeap();
  heap.root.x = { first: 0, text: 'x'.repeat(500), second: 0 };
  await startWriter(heap, (x, _, i) => Object.assign(x, { first: i, second: i }));
  const { x } = heap.root;
  const torn = [];
  for (let i = 0; i < 50_000; i++) {
    const { first, second } = heap.toJS(x);
    if (first !== second && first !== second + 1) torn.push({ first, second });
  }
  expect(torn.slice(0, 3)).toEqual([]);
});

test('sort neither loses nor repeats an element that another thread pushes or shifts', async () => {
  const heap = await openHeap({ debug: true });
  heap.root.x = [];
  await startWriter(heap, (x) => x.sort((a, b) => b.id - a.id));
  const { x } = heap.root;
  const taken = [];
  for (let id = 0; id < 10_000; id++) if (x.push({ id }) > 50) taken.push(x.shift().id);
  expect([...taken, ...heap.toJS(x).map(({ id }) => id)].sort((a, b) => a - b)).toEqual(numbers(10_000));
});

test('sort puts in order what is still there, and leaves what has come since in its place', async () => {
  const heap = await openHeap();
  const list = heap.create([5, 'gone', 3, 3, 1]);
  const changes = [() => list.splice(1, 2), () => list.unshift(9), () => list.push(0)];
  list.sort((a, b) => {
    changes.shift()?.();
    return String(a).localeCompare(b);
  });
  expect([...list]).toEqual([9, 1, 3, 5, 0]);
});

test.each([
  ['the oldest', (i) => i],
  ['one in the middle', (i, size) => (i % 2 === 0 ? i + size - 1 : i)],
])(
  'a Map that takes 70% of the heap can evict %s and insert for ever',
  { tags: 'slow' },
  async (_, choose) => {
    const heap = await openHeap({ maxBytes: '8M' });
    const map = heap.create(new Map());
    heap.root.map = map;
    map.set(-1, 'stays');
    let size = 0;
    do {
      for (const end = size + 2000; size < end; size++) map.set(size, size);
      await heap.collect();
    } while (heap.stats().liveBytes < 0.7 * heap.stats().maxBytes);
    const reader = startMutator(
      heap,
      ({ heap, size }) => {
        const { map } = heap.root;
        while (!map.has(-2))
          if (map.get(-1) !== 'stays' || map.keys().next().value !== -1 || Math.abs(map.size - size - 1) > 1)
            return 'wrong';
        return 'right';
      },
      { size },
    );
    const model = new Set(numbers(size));
    for (let i = 0; i < 3 * size; i++) {
      const victim = model.has(choose(i, size)) ? choose(i, size) : i + size - 1;
      if (!(map.delete(victim) && model.delete(victim))) throw new Error(`${victim} was lost`);
      map.set(size + i, i);
      model.add(size + i);
    }
    map.set(-2, 'done');
    expect(await reader.next()).toBe('right');
    expect([...map.keys()].join() === [-1, ...model, -2].join()).toBe(true);
    await heap.verify();
  },
);
