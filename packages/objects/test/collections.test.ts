import { inspect } from 'node:util';
import fc from 'fast-check';
import { isShared } from 'slideheap';
import { expect, test } from 'vitest';
import { openHeap, SEEDED, sharedWords, startMutator } from '../../slideheap/test/support.js';

test('getOrInsert gives the shared value, and computes it only for a missing key', async () => {
  const heap = await openHeap();
  const map = heap.create(new Map([['none', undefined]]));
  for (const n of [1, 2]) map.getOrInsert('list', []).push(n);
  const seen = [];
  const compute = (key) => ({ calls: seen.push(key) });
  const results = ['none', -0, 0, { plain: 'key' }].map((key) => map.getOrInsertComputed(key, compute));
  expect(results.map(isShared)).toEqual([false, true, true, true]);
  expect([seen, results[1] === results[2], map.get('list'), map.size]).toEqual([
    [0, { plain: 'key' }],
    true,
    [1, 2],
    4,
  ]);
  expect(() => map.getOrInsertComputed('none', 1)).toThrow(TypeError);
  expect(() => map.getOrInsertComputed('new', () => JSON.parse('{'))).toThrow(SyntaxError);
  expect(map.has('new')).toBe(false);
});

test('as in ECMAScript, a computed value replaces one that the computation itself has stored', async () => {
  const map = (await openHeap()).create(new Map());
  expect(map.getOrInsertComputed('a', () => map.set('a', 1).size + 1)).toBe(2);
  expect(map.getOrInsertComputed(Number.NaN, () => map.getOrInsert(Number.NaN, 1) + 2)).toBe(3);
  expect([...map.values()]).toEqual([2, 3]);
});

test('threads that all compute a value for one key all get the same one', async () => {
  const heap = await openHeap();
  heap.root.map = new Map();
  const race = ({ heap, arrived, name }) =>
    heap.root.map.getOrInsertComputed('key', () => {
      // Neither returns until both compute, which they could not under a lock.
      Atomics.add(arrived, 0, 1);
      Atomics.notify(arrived, 0);
      Atomics.wait(arrived, 0, 1, 30_000);
      return { name, computed: Atomics.load(arrived, 0) };
    }).name;
  const arrived = sharedWords();
  const threads = ['one', 'other'].map((name) => startMutator(heap, race, { name, arrived }));
  const winners = await Promise.all(threads.map(({ next }) => next()));
  const { name, computed } = heap.root.map.get('key');
  expect([...winners, computed]).toEqual([name, name, 2]);
});

test('iterators print and are tagged like native ones, and printing does not move them', async () => {
  const heap = await openHeap();
  const show = (iterator) => [
    inspect(iterator),
    String(iterator),
    iterator.next(),
    inspect(iterator),
    [...iterator],
    inspect(iterator),
  ];
  for (const native of [
    new Map([
      ['a', { n: 1 }],
      [2, 3],
    ]),
    new Set(['a', 2]),
    ['a', 2],
    Int8Array.of(1, 2),
  ])
    for (const name of ['keys', 'values', 'entries', Symbol.iterator])
      expect(show(heap.create(native)[name]())).toEqual(show(native[name]()));
});

test('a method throws for a receiver of another kind, and splice for a constructor that is none', async () => {
  const heap = await openHeap();
  const { map, set, list, data } = heap.create({
    data: new DataView(new ArrayBuffer(4)),
    map: new Map(),
    set: new Set(),
    list: Object.assign([1], { constructor: 1 }),
  });
  const attempts = [
    () => map.forEach.call([], () => {}),
    () => set.forEach.call(map, () => {}),
    () => set.add.call(map, 1),
    () => map.get.call(set, 1),
    () => set.union.call(map, set),
    () => list.splice(0, 1),
    () => map.clear.call(list),
    () => map.delete.call(data, 1),
    () => data.setInt32.call(list, 0, 1),
    () => heap.create(new ArrayBuffer(1)).slice.call(list),
    () => heap.createChannel(1).close.call(list),
    () => heap.createMutex().lock.call(list),
    () => heap.createCondition().notify.call(list),
  ];
  for (const attempt of attempts) expect(attempt, String(attempt)).toThrow(TypeError);
  expect(list.length).toBe(1);
});

/** What the specification's steps give, in their order, for two sets that do not change. */
const ALGEBRA = {
  union: (a, b) => [...a, ...b.filter((x) => !a.includes(x))],
  intersection: (a, b) =>
    a.length <= b.length ? a.filter((x) => b.includes(x)) : b.filter((x) => a.includes(x)),
  difference: (a, b) => a.filter((x) => !b.includes(x)),
  symmetricDifference: (a, b) => [...ALGEBRA.difference(a, b), ...ALGEBRA.difference(b, a)],
  isSubsetOf: (a, b) => a.every((x) => b.includes(x)),
  isSupersetOf: (a, b) => b.every((x) => a.includes(x)),
  isDisjointFrom: (a, b) => !a.some((x) => b.includes(x)),
};

/** A set-like argument that notes each step that is taken on it. */
function spyOn(members, steps) {
  const iterator = members.values();
  const relay = {
    next: () => steps.push('next') && iterator.next(),
    return: () => steps.push('return') && {},
  };
  const spy = {
    size: members.length,
    has: (x) => steps.push(`has ${x}`) && members.includes(x),
    keys: () => relay,
  };
  return new Proxy(spy, { get: (target, key) => steps.push(key) && target[key] });
}

test('set algebra gives the members of the specification in its order, and takes the steps of a native Set', async () => {
  const heap = await openHeap();
  const members = fc.uniqueArray(fc.nat(6));
  const listed = (result) => (result instanceof Set ? [...result] : result);
  fc.assert(
    fc.property(members, members, fc.constantFrom(...Object.keys(ALGEBRA)), (a, b, name) =>
      heap.scope(() => {
        const [shared, ours, native] = [heap.create(new Set(a)), [], []];
        for (const other of [heap.create(new Set(b)), spyOn(b, ours)])
          expect(listed(shared[name](other))).toEqual(ALGEBRA[name](a, b));
        // Node 20 has no native one to compare with.
        if (new Set(a)[name]?.(spyOn(b, native)) !== undefined) expect(ours).toEqual(native);
      }),
    ),
    { ...SEEDED, numRuns: 300 },
  );
});

test('set algebra goes through the smaller set, and checks its argument', async () => {
  const heap = await openHeap();
  const set = heap.create(new Set([1, 2, 3]));
  const steps = [];
  expect(set.isSupersetOf(spyOn([9, 1], steps))).toBe(false);
  expect(steps).toEqual(['size', 'has', 'keys', 'next', 'return']);
  const endless = { size: Infinity, has: (x) => x > 1, keys: () => expect.unreachable() };
  expect([[...set.intersection(endless)], [...set.difference(endless)]]).toEqual([[2, 3], [1]]);
  for (const other of [1, [], { ...endless, has: 1 }, { ...endless, keys: () => 1 }])
    expect(() => set.union(other)).toThrow(TypeError);
  expect(() => set.union({ ...endless, size: -1 })).toThrow(RangeError);
});
