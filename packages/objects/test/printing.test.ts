import { format, inspect } from 'node:util';
import { registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import { openHeap } from '../../slideheap/test/support.js';

const numbers = (length) => Array.from({ length }, (_, i) => i);

test('a long value prints as the native one does', async () => {
  const heap = await openHeap();
  const map = new Map(numbers(300).map((i) => [i, { i }]));
  const values = [
    map,
    new Set(numbers(300)),
    numbers(3000),
    Object.assign([1], { 5000: 2, note: 3 }),
    'é'.repeat(200_000),
    Buffer.alloc(200_000, 1),
    Float64Array.from(numbers(300)),
    Uint8Array.from(numbers(300)).buffer,
    new DataView(Uint8Array.from(numbers(300)).buffer),
  ];
  for (const options of [
    {},
    { depth: 0 },
    { depth: 1, colors: true },
    { maxArrayLength: 200, maxStringLength: 90 },
  ])
    for (const value of values)
      expect(inspect(heap.create({ value }), options)).toBe(inspect({ value }, options));
  const shared = heap.create(map);
  expect([inspect(shared), inspect(shared.keys())]).toEqual([inspect(map), inspect(map.keys())]);
  shared.set(0, shared);
  expect(inspect(shared, { depth: null })).toMatch(/^<ref \*1> Map\(300\) \{\n {2}0 => \[Circular \*1\]/);
});

test('printing reads only what it shows', async () => {
  const heap = await openHeap();
  let reads = 0;
  class Counted {}
  const decode = () => {
    reads++;
    return new Counted();
  };
  registerClass(Counted, { encode: () => 0, decode });
  const list = numbers(5000).map(() => new Counted());
  const map = new Map(list.entries());
  for (const shared of heap.create([list, map, { a: { b: { list, map, object: { ...list } } } }])) {
    reads = 0;
    inspect(shared);
    expect(reads).toBeLessThanOrEqual(101);
  }
});

test("a typed array's searches stop at their match", async () => {
  const heap = await openHeap();
  const shared = heap.create(new Uint8Array(2 ** 23).fill(1));
  const before = process.memoryUsage().arrayBuffers;
  const isOne = (n) => n === 1;
  const results = ['find', 'findIndex', 'findLast', 'findLastIndex', 'some'].map((name) =>
    shared[name](isOne),
  );
  expect([...results, shared.every((n) => n === 0)]).toEqual([1, 0, 1, 2 ** 23 - 1, true, false]);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 23);
});

test("format's %s gives the text of a Buffer, and of an instance that has a toString", async () => {
  const heap = await openHeap();
  class Named {
    name = 'ann';
    toString() {
      return this.name;
    }
  }
  registerClass(Named);
  expect(format('%s %s', ...heap.create([Buffer.from('hi'), new Named()]))).toBe('hi ann');
});
