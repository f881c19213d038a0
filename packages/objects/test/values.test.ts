import { inspect, isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { isShared } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  openHeap,
  runProcess,
  SEEDED,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';
import { anyValue, primitive, show } from './arbitraries.js';

test.each([false, true])('what goes in comes out as from structuredClone, with debug: %s', async (debug) => {
  const heap = await openHeap({ debug, maxBytes: '4M' });
  fc.assert(
    fc.property(anyValue, (value) =>
      heap.scope(() => {
        heap.root.value = structuredClone(value);
        const expected = show(structuredClone(value));
        // Once through the copier, and once through the facades.
        expect([show(heap.toJS(heap.root).value), show(heap.root.value)]).toEqual([expected, expected]);
      }),
    ),
    { ...SEEDED, numRuns: 1000 },
  );
  delete heap.root.value;
  expect(await liveObjects(heap)).toBe(0);
});

test('a primitive finds exactly the key that it would in a native Map', async () => {
  const heap = await openHeap();
  fc.assert(
    fc.property(fc.array(primitive), fc.array(primitive), (keys, others) =>
      heap.scope(() => {
        const native = new Map(keys.map((key, i) => [key, i]));
        const shared = heap.create(native);
        return [...keys, ...others].every(
          (key) => shared.get(key) === native.get(key) && shared.has(key) === native.has(key),
        );
      }),
    ),
    { ...SEEDED, numRuns: 500 },
  );
});

test('cycles and aliases survive in, out, and across threads', async () => {
  const heap = await openHeap();
  const key = { name: 'key' };
  const graph = { key, map: new Map([[key, key]]), set: new Set([key]), list: [key, key] };
  graph.self = graph;
  graph.list.owner = graph;
  heap.root.graph = graph;
  heap.root.graph.top = heap.root;
  const holds = (g) => [
    g.self === g,
    g.map.get(g.key) === g.key,
    g.set.has(g.key),
    g.list[0] === g.list[1],
    g.list.owner === g,
    g.top.graph === g,
  ];
  const allTrue = Array(6).fill(true);
  expect([holds(heap.root.graph), holds(heap.toJS(heap.root.graph))]).toEqual([allTrue, allTrue]);
  expect(await startMutator(heap, `({ heap }) => (${holds})(heap.root.graph)`).next()).toEqual(allTrue);
  expect(heap.root.graph.top).toBe(heap.root);
  expect([isShared(heap.root.graph), isShared(graph), isShared(Object.create(heap.root))]).toEqual([
    true,
    false,
    false,
  ]);
});

test('a plain value is copied, and a shared one is linked', async () => {
  const heap = await openHeap();
  const plain = { count: 1 };
  heap.root.one = plain;
  heap.root.other = { nested: heap.root.one };
  heap.root.one.count += 10;
  expect([plain.count, heap.root.other.nested.count]).toEqual([1, 11]);
  expect(heap.create(heap.root.one)).toBe(heap.root.one);
  expect(heap.toJS([heap.root.one])).toStrictEqual([{ count: 11 }]);
});

test('depth costs no stack, and width no limit on roots', { tags: 'slow' }, async () => {
  const heap = await openHeap({ maxBytes: '128M' });
  let deep = null;
  for (let i = 0; i < 200_000; i++) deep = i % 2 ? { deep } : [deep];
  heap.root.deep = deep;
  let depth = 0;
  for (let at = heap.toJS(heap.root).deep; at; at = at.deep ?? at[0]) depth++;
  expect(depth).toBe(200_000);
  heap.scope(() => {
    const list = heap.create([]);
    expect(list.push(...Array.from({ length: 20_000 }, (_, id) => ({ id })))).toBe(20_000);
    expect(list[19_999].id).toBe(19_999);
  });
  delete heap.root.deep;
  expect(await liveObjects(heap)).toBe(0);
});

test('instances of a plain class and values of another realm go in as structuredClone takes them', async () => {
  const heap = await openHeap();
  class Point {
    x = 1;
    y() {
      return 2;
    }
  }
  const foreign = runInNewContext(
    '({ map: new Map([[1, new Set([new Date(5)])]]), list: [new Uint8Array([7])] })',
  );
  const value = {
    point: new Point(),
    foreign,
    [Symbol('ignored')]: 1,
  };
  const expected = structuredClone(value);
  expect(isDeepStrictEqual(heap.toJS(heap.create(value)), expected)).toBe(true);
});

test('a key named __proto__ is data, and reaches no prototype', async () => {
  const heap = await openHeap();
  heap.root.parsed = JSON.parse('{"__proto__": {"polluted": true}, "constructor": 1}');
  const copy = heap.toJS(heap.root.parsed);
  expect([Object.keys(copy), Object.getPrototypeOf(copy), copy.polluted]).toEqual([
    ['__proto__', 'constructor'],
    Object.prototype,
    undefined,
  ]);
});

test('what cannot be shared is refused with its path, and changes and leaks nothing', async () => {
  const [heap, other] = [await openHeap(), await openHeap()];
  heap.root.kept = { list: [1], map: new Map() };
  const before = await liveObjects(heap);
  heap.scope(() => {
    const { kept } = heap.root;
    const attempts = [
      [
        () => Object.assign(heap.root, { kept: { a: [0, { 'b c': () => {} }] } }),
        /a function, at kept\.a\[1\]\["b c"\]/,
      ],
      [() => kept.list.push(Function('return arguments')(1)), /an arguments object, at value/],
      [() => kept.list.push(2, Symbol('s')), /a symbol, at arguments\[1\]/],
      [
        () => kept.map.set('k', new Map([['inner', new Set([new WeakMap()])]])),
        /"WeakMap", at value\.get\("inner"\)\.values\(\)\[0\]/,
      ],
      [() => kept.map.set(() => {}, 1), /a function/],
      [() => heap.create({ theirs: other.root }), /another heap, at value\.theirs/],
      [() => heap.create(new SharedArrayBuffer(1)), /"SharedArrayBuffer".*post it/],
      [() => heap.create([Promise.resolve()]), /"Promise"/],
      [() => Reflect.set(kept, Symbol('key'), 1), /keys of a shared object are strings/],
      [() => heap.toJS(other.root), /another heap/],
    ];
    for (const [attempt, message] of attempts)
      expect(attempt).toThrow(withCode('ERR_NOT_SHAREABLE', message));
    expect(() => heap.create(Array(2 ** 32 - 1))).toThrow(withCode('ERR_OUT_OF_RANGE'));
    expect(() => Reflect.set(kept.list, 2 ** 31, 1)).toThrow(withCode('ERR_OUT_OF_RANGE'));
  });
  expect(heap.toJS(heap.root)).toStrictEqual({ kept: { list: [1], map: new Map() } });
  expect(await liveObjects(heap)).toBe(before);
});

test('a write that finds the heap full changes and leaks nothing, and deleting makes room', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  heap.root.data = { list: ['a'], map: new Map([['k', 'v']]), set: new Set([1]), text: 'old' };
  const before = await liveObjects(heap);
  const snapshot = heap.toJS(heap.root);
  const huge = Array.from({ length: 200_000 }, (_, id) => ({ id }));
  heap.scope(() => {
    const { data } = heap.root;
    const attempts = [
      () => Reflect.set(data, 'text', huge),
      () => Reflect.set(data, 'fresh', huge),
      () => Reflect.set(data.list, 'length', 2_000_000),
      () => data.list.push('b', huge),
      () => data.list.splice(0, 1, huge),
      () => data.map.set('k', huge),
      () => data.set.add(huge),
    ];
    for (const attempt of attempts) expect(attempt).toThrow(withCode('ERR_HEAP_FULL'));
  });
  expect([heap.toJS(heap.root), await liveObjects(heap)]).toStrictEqual([snapshot, before]);

  heap.root.chain = null;
  let links = 0;
  expect(() => {
    for (; ; links++) heap.scope(() => Reflect.set(heap.root, 'chain', { next: heap.root.chain }));
  }).toThrow(withCode('ERR_HEAP_FULL'));
  let copied = 0;
  for (let link = heap.toJS(heap.root).chain; link; link = link.next) copied++;
  expect(copied).toBe(links);
  heap.scope(() => {
    expect([heap.root.data.list.pop(), heap.root.data.map.delete('k')]).toEqual(['a', true]);
    heap.root.data.set.clear();
  });
  delete heap.root.chain;
  heap.root.again = huge.slice(0, 1000);
  await heap.verify();
});

test('a property that a getter deletes before its turn is left out, as by structuredClone', async () => {
  const heap = await openHeap();
  const make = () => ({
    get first() {
      delete this.second;
      return 1;
    },
    second: 2,
    third: 3,
  });
  for (const wrap of [(value) => value, (value) => [value]])
    expect(heap.toJS(heap.create(wrap(make())))).toStrictEqual(structuredClone(wrap(make())));
});

test('an object keeps its keys in order, however many it has and wherever a nested value stands', async () => {
  const heap = await openHeap({ debug: true });
  const shared = heap.create({ id: 1 });
  for (const size of [1, 4, 5, 31, 32, 33, 34, 100]) {
    for (const nested of [-1, 0, size >> 1, size - 1]) {
      const entries = Array.from({ length: size }, (_, i) => [
        `k${size - i}`,
        i === nested ? [i] : [i + 0.5, `text ${i}`, shared][i % 3],
      ]);
      expect(Object.entries(heap.create(Object.fromEntries(entries)))).toEqual(entries);
    }
  }
  await heap.verify();
});

test('getters run before the thread enters, so a slow one holds up no collection', async () => {
  const heap = await openHeap();
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const thread = startMutator(
    heap,
    ({ heap, say, flag }) => {
      const block = () => {
        say('blocked');
        Atomics.wait(flag, 0, 0);
        Atomics.store(flag, 0, 0);
        return 1;
      };
      heap.root.value = Object.defineProperty({ list: [2, 1] }, 'slow', { get: block, enumerable: true });
      heap.root.value.list.sort(block);
      heap.create(new Map([[1, 1]])).forEach(block);
      return 'done';
    },
    { flag },
  );
  for (let i = 0; i < 3; i++) {
    expect(await thread.next()).toBe('blocked');
    await heap.collect();
    Atomics.store(flag, 0, 1);
    Atomics.notify(flag, 0);
  }
  expect(await thread.next()).toBe('done');
});

test('console.log shows what it would of the plain value', async () => {
  const heap = await openHeap();
  const loop = {
    list: Array.from({ length: 150 }, (_, id) => ({ id })),
    when: new Date(0),
    bytes: new Uint8Array(2),
  };
  loop.self = loop;
  fc.assert(
    fc.property(fc.oneof(anyValue, fc.constant(loop)), fc.constantFrom(0, 2, null), (value, depth) =>
      heap.scope(() => {
        expect(inspect(heap.create(value), { depth })).toBe(inspect(structuredClone(value), { depth }));
      }),
    ),
    { ...SEEDED, numRuns: 300 },
  );
  const released = heap.create({});
  heap.release(released);
  expect(inspect(released)).toBe('[released shared object]');
  expect(inspect(heap.create([{ shown: 1 }]), { showProxy: true })).toContain('shown: 1');
});

test('a failing assert shows a few lines, and never takes two collections for equal', async () => {
  const heap = await openHeap();
  const { object, list, one, other } = heap.create({
    object: {},
    list: [],
    one: new Map([[1, 2]]),
    other: new Map([[3, 4]]),
  });
  for (const shared of [object, list, one])
    expect(inspect(shared, { customInspect: false, depth: 6 }).length).toBeLessThan(2000);
  expect(isDeepStrictEqual(one, other)).toBe(false);
  expect(one).toEqual(new Map([[1, 2]]));
  for (const shared of [one, heap.createMutex()])
    expect(() => structuredClone(shared)).toThrow(/ticket.*could not be cloned/);
});

test("neither a prototype's toJSON nor a false length can damage the heap", async () => {
  const heap = await openHeap();
  Object.defineProperty(Array.prototype, 'toJSON', { value: () => 'other keys', configurable: true });
  try {
    heap.root.record = { a: 1, bytes: new Uint8Array(8), neighbour: new Uint8Array(8) };
  } finally {
    delete Array.prototype.toJSON;
  }
  Object.create(heap.root.record.bytes, { length: { value: 4096 } })
    .subarray(0)
    .fill(255);
  expect(heap.toJS(heap.root.record)).toEqual({
    a: 1,
    bytes: new Uint8Array(8).fill(255),
    neighbour: new Uint8Array(8),
  });
  await heap.verify();
});

test('toJS of a plain value gives a usable mutex', async () => {
  const heap = await openHeap();
  heap.scope(() => Reflect.set(heap.root, 'guarded', { mutex: heap.createMutex() }));
  expect(heap.toJS([heap.root.guarded])[0].mutex.lock()).toBe('acquired');
});

test('an array with holes costs no more than its elements, or is refused', async () => {
  const heap = await openHeap({ maxBytes: '256M' });
  const sparse = (length) => Object.assign([1], { [length - 1]: { last: true }, note: 'kept' });
  const shared = heap.create(sparse(2 ** 20));
  expect(Object.entries(heap.toJS(shared))).toEqual(Object.entries(sparse(2 ** 20)));
  expect(heap.toJS(heap.create(Array(5000)))).toHaveLength(5000);
  expect(() => heap.create(Object.assign([], { 7000: Symbol('s') }))).toThrow(/at value\[7000\]/);
  for (const attempt of [
    () => heap.create(sparse(30e6)),
    () => Reflect.set(shared, 30e6, 1),
    () => Reflect.set(shared, 'length', 30e6),
  ])
    expect(attempt).toThrow(withCode('ERR_OUT_OF_RANGE', /holes.*Use a Map/));
  expect(shared).toHaveLength(2 ** 20);
});

test('an object with no prototype keeps none', async () => {
  const heap = await openHeap();
  const bare = () => Object.assign(Object.create(null), { a: 1 });
  const [shared, derived] = heap.create([bare(), Object.create(Object.create(null))]);
  for (const counts of [heap.toJS(shared), shared, derived]) {
    expect([Object.getPrototypeOf(counts), counts.constructor, 'toString' in counts]).toEqual([
      null,
      undefined,
      false,
    ]);
    Reflect.set(counts, '__proto__', 2);
    expect(Object.keys(counts).at(-1)).toBe('__proto__');
  }
  expect(inspect(heap.create(bare()))).toBe(inspect(bare()));
});

test('native code sees the time that a Date has when it is read, however it is reached', async () => {
  const heap = await openHeap();
  const date = heap.create(new Date(0));
  const all = heap.create({ date, list: [date], map: new Map([[1, date]]) });
  heap.root.date = date;
  const reads = [
    () => all.date,
    () => all.list[0],
    () => all.list.slice()[0],
    () => [...all.map.values()][0],
  ];
  const thread = startMutator(heap, async ({ heap, say }) => {
    const { parentPort } = require('node:worker_threads');
    parentPort.on('message', (time) => say(heap.root.date.setTime(time)));
  });
  await thread.next();
  for (const [i, read] of reads.entries()) {
    thread.worker.postMessage(i + 1);
    await thread.next();
    expect([+new Date(read()), +structuredClone(read())]).toEqual([i + 1, i + 1]);
  }
});

test('a shared Date works under a faked Date, whether that came before the import or after', async () => {
  const fake = 'globalThis.Date = class ClockDate extends Date {}';
  const body = `async ({ createHeap }) => {
    const heap = await createHeap({ maxBytes: '4M' });
    ${fake};
    heap.root.date = new Date(5);
    heap.root.date.setTime(99);
    console.log(heap.toJS(heap.root.date).getTime());
  }`;
  for (const flags of [[], ['--import', `data:text/javascript,${fake}`]])
    expect(await runProcess(body, { flags })).toEqual({ status: 0, stdout: '99', stderr: '' });
});

test('a double that is written in place changes no other place', async () => {
  const heap = await openHeap();
  const shared = heap.create({ n: 0.5, map: new Map([[1.5, 1.5]]), list: [0, 0] });
  shared.list.fill(shared.n);
  shared.other = shared.n;
  shared.n = 2.5;
  heap.add(shared.list, 0, 1);
  heap.add(shared.map, 1.5, 1);
  expect(heap.toJS(shared)).toEqual({ n: 2.5, map: new Map([[1.5, 2.5]]), list: [1.5, 0.5], other: 0.5 });
});
