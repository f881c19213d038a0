// biome-ignore-all lint/suspicious/noAssignInExpressions: that idiom is the subject
import { isShared, registerClass, struct } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, withCode } from '../../slideheap/test/support.js';

const Box = struct('Box', { content: 'any' });
const ALREADY_ASSIGNED = withCode('ERR_ALREADY_ASSIGNED', /heap\.create/);

/** Every way of putting a value into a container. */
const WAYS = {
  property: (heap, value) => Object.assign(heap.create({}), { key: value }),
  defineProperty: (heap, value) => Object.defineProperty(heap.create({ key: 0 }), 'key', { value }),
  element: (heap, value) => Reflect.set(heap.create([]), 0, value),
  push: (heap, value) => heap.create([]).push(value),
  'push of several': (heap, value) => heap.create([]).push(1, value, value),
  unshift: (heap, value) => heap.create([]).unshift(value),
  splice: (heap, value) => heap.create([1]).splice(0, 1, value),
  fill: (heap, value) => heap.create([1, 2]).fill(value),
  "a Map's value": (heap, value) => heap.create(new Map()).set(1, value),
  "a Map's key": (heap, value) => heap.create(new Map()).set(value, 1),
  "getOrInsert's key": (heap, value) => heap.create(new Map()).getOrInsert(value, 1),
  "a Set's member": (heap, value) => heap.create(new Set()).add(value),
  swap: (heap, value) => heap.compareAndSwap(heap.create({}), 'key', undefined, value),
  'a raw field': (heap, value) =>
    Reflect.set(
      heap.mutate((m) => heap.wrap(Box.new(m))),
      'content',
      value,
    ),
};

test.each(Object.keys(WAYS))('%s freezes the value deeply, and refuses it a second time', async (way) => {
  const heap = await openHeap();
  const bare = Object.create(null);
  const value = { list: [{ n: 1 }], map: new Map([[1, bare]]), set: new Set() };
  WAYS[way](heap, value);
  for (const write of [
    () => (value.more = 1),
    () => value.list.push(1),
    () => value.list[0].n++,
    () => (bare.n = 1),
    () => value.map.set(2, 2),
    () => value.map.delete(1),
    () => value.set.add(1),
    () => value.set.clear(),
  ])
    expect(write, String(write)).toThrow(TypeError);
  expect(value).toStrictEqual({ list: [{ n: 1 }], map: new Map([[1, bare]]), set: new Set() });
  for (const again of Object.values(WAYS)) expect(() => again(heap, value)).toThrow(ALREADY_ASSIGNED);
  expect(heap.toJS(heap.create(value))).toStrictEqual(value);
});

test('the usual idioms throw, and work with heap.create', async () => {
  const heap = await openHeap();
  const { x, map } = heap.create({ x: {}, map: new Map() });
  expect(() => (x.lost ??= []).push(1)).toThrow(TypeError);
  (x.list ??= heap.create([])).push(1);
  const user = heap.create({ banned: false });
  map.set(1, user).set('ann', user);
  user.banned = true;
  expect([x.list.length, map.get('ann').banned]).toEqual([1, true]);
});

test('what was only nested, or frozen by its user, is copied each time', async () => {
  const heap = await openHeap();
  const { root } = heap;
  const [defaults, fixed] = [{ tags: ['a'] }, Object.freeze({ inner: {} })];
  for (const id of [1, 2]) Object.assign(root, { [id]: { ...defaults, id }, [`fixed${id}`]: fixed });
  root[1].tags.push('b');
  expect([root[2].tags.length, root.fixed1 === root.fixed2, Object.isFrozen(fixed.inner)]).toEqual([
    1,
    false,
    true,
  ]);
  expect(() => (root.tags = defaults.tags)).toThrow(ALREADY_ASSIGNED);
  const user = Object.seal({ id: 1 });
  root.user = user;
  expect(() => user.id++).toThrow(TypeError);
  expect(() => (root.team = { members: [0, user] })).toThrow(
    withCode('ERR_ALREADY_ASSIGNED', /at team\.members\[1\] /),
  );
  expect('team' in root).toBe(false);
});

test('each heap has its own marks', async () => {
  const heaps = [await openHeap(), await openHeap()];
  const fixture = { id: 1 };
  for (const { root } of heaps) root.first = fixture;
  for (const { root } of heaps) expect(() => (root.second = fixture)).toThrow(ALREADY_ASSIGNED);
});

test('create, getOrInsert, a channel and toJS leave the value alone, as does an assignment that fails', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const value = { list: [] };
  heap.scope(() => {
    const map = heap.create(new Map([['taken', 1]]));
    heap.create(value);
    heap.toJS(value);
    map.getOrInsert(1, value);
    map.getOrInsertComputed(2, () => value);
    heap.createChannel(1).send(value);
    expect(heap.compareAndSwap(map, 'taken', 2, value)).toBe(false);
    expect(() => map.set(3, [value, Symbol('no')])).toThrow(withCode('ERR_NOT_SHAREABLE'));
    expect(() => map.set(3, [value, 'x'.repeat(2 ** 23)])).toThrow(withCode('ERR_HEAP_FULL'));
    value.list.push(1);
    map.set(3, value);
  });
  expect(await liveObjects(heap)).toBe(0);
});

test('what cannot be frozen is only copied, and Errors are left alone', async () => {
  const heap = await openHeap();
  const stubborn = new Proxy({ a: 1 }, { preventExtensions: () => false });
  const values = [
    new Date(0),
    Buffer.from('a'),
    new ArrayBuffer(1),
    /a/g,
    new Error('no'),
    process.env,
    stubborn,
  ];
  for (const value of values) Object.assign(heap.root, { one: value, other: value, nested: { value } });
  expect(values.filter((value) => !Object.isExtensible(value))).toEqual([]);
  expect(isShared(heap.root.other)).toBe(true);
});

test('a search for the original of a copy throws, and does not just miss', async () => {
  const heap = await openHeap();
  const { list, map, set } = heap.create({ list: [], map: new Map(), set: new Set() });
  for (const value of [{ id: 1 }, Object.freeze({ id: 2 }), new Date(0)]) {
    expect([list.includes(value), map.has(value), set.delete(value)]).toEqual([false, false, false]);
    if (Object.isExtensible(value) && !(value instanceof Date)) list.push(value);
    else set.add(value);
    for (const search of ['includes', 'indexOf', 'lastIndexOf'])
      expect(() => list[search](value)).toThrow(ALREADY_ASSIGNED);
    for (const search of ['get', 'has', 'delete']) expect(() => map[search](value)).toThrow(ALREADY_ASSIGNED);
    for (const search of ['has', 'add']) expect(() => set[search](value)).toThrow(ALREADY_ASSIGNED);
  }
});

test("an assigned instance is frozen, even against its class's calls through super", async () => {
  const heap = await openHeap();
  class Counter extends Map {
    count(key) {
      super.set(key, 1);
    }
  }
  registerClass(Counter);
  const counter = new Counter();
  counter.count('before');
  heap.root.counter = counter;
  expect(() => counter.count('after')).toThrow(/frozen.*heap\.create/);
  expect([...heap.root.counter.keys()]).toEqual(['before']);
});
