import { inspect, isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { constant, isConstant, isShared, registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  openHeap,
  runProcess,
  SEEDED,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';
import { anyValue, show } from './arbitraries.js';

class Price {
  constructor(cents) {
    this.cents = cents;
  }
  get euros() {
    return this.cents / 100;
  }
}
class Tags extends Set {}
class Point {
  x = 1;
}
let decodes = 0;
registerClass(Price);
registerClass(Tags);
registerClass(Point, { fields: { x: 'float64' } });
registerClass(URL, { encode: (url) => url.href, decode: (href) => new URL(href) });
class Code {}
registerClass(Code, { encode: () => 0, decode: () => ++decodes && Object.freeze(new Code()) });

const rows = (length) => Array.from({ length }, (_, id) => ({ id, name: `row ${id}` }));

test.each([false, true])('any value comes back as it went in, with debug: %s', async (debug) => {
  const heap = await openHeap({ debug, maxBytes: '4M' });
  fc.assert(
    fc.property(anyValue, (value) => {
      const expected = show(structuredClone(value));
      // Keys that come a second time are packed as a shape.
      for (const again of [constant(structuredClone(value)), constant(structuredClone(value))]) {
        heap.root.value = again;
        const read = heap.root.value;
        expect([show(read), show(heap.toJS(heap.root).value)]).toEqual([expected, expected]);
        expect([isConstant(read), isShared(read)]).toEqual([Object(value) === value, false]);
      }
    }),
    { ...SEEDED, numRuns: 400 },
  );
  delete heap.root.value;
  expect(await liveObjects(heap)).toBe(0);
});

const everything = () => ({
  list: [{ n: 1 }],
  map: new Map([[{ key: 1 }, { n: 2 }]]),
  set: new Set([[3]]),
  price: new Price(250),
  point: new Point(),
  bare: Object.assign(Object.create(null), { n: -(2 ** 31) }),
  body: Buffer.from('hi'),
  when: new Date(5),
});
const FORMS = {
  packed: everything,
  'large and packed': () => ({ ...everything(), rows: rows(1000) }),
  'with a cycle': () => {
    const value = { ...everything(), tags: new Tags([1]), error: new RangeError('x'), url: new URL('a:b') };
    return Object.assign(value, { self: value, alias: value.list });
  },
};

test.each(Object.keys(FORMS))(
  'a write to a constant that is %s throws, before and after the heap',
  async (form) => {
    const heap = await openHeap();
    const original = FORMS[form]();
    expect(constant(original)).toBe(original);
    heap.root.value = original;
    heap.root.again = heap.root.value;
    for (const value of [original, heap.root.value, heap.root.again]) {
      expect(isDeepStrictEqual(value, original)).toBe(true);
      expect([value.price.euros, value.point instanceof Point, value.body.toString()]).toEqual([
        2.5,
        true,
        'hi',
      ]);
      const parts = [
        value,
        value.list,
        value.list[0],
        ...[...value.map][0],
        [...value.set][0],
        value.price,
        value.point,
        value.bare,
      ];
      expect(parts.filter((part) => Reflect.set(part, 'other', 1))).toEqual([]);
      for (const write of [
        () => value.map.set(1, 1),
        () => value.set.clear(),
        () => (value.tags ?? value.set).add(2),
      ])
        expect(write).toThrow(/is a constant/);
    }
    const copy = heap.root.value;
    copy.when.setTime(6);
    expect(heap.root.value.when.getTime()).toBe(5);
    heap.root.value.body.fill(0);
    expect(heap.root.value.body.toString()).toBe('hi');
    expect(inspect(heap.create([original]), { depth: 5 })).toBe(inspect([heap.root.value], { depth: 5 }));
  },
);

const READS = {
  create: (heap, value) => heap.create(value),
  nested: (heap, value) => heap.create({ deep: [{ value }] }).deep[0].value,
  slice: (heap, value) => heap.create([value]).slice()[0],
  pop: (heap, value) => heap.create([value]).pop(),
  sort: (heap, value) => heap.create([value, value]).sort(() => 0)[0],
  values: (heap, value) => [...heap.create(new Map([0, 1].map((key) => [key, value]))).values()][1],
  getOrInsert: (heap, value) => heap.create(new Map()).getOrInsert(1, value),
  toJS: (heap, value) => heap.toJS(heap.create(new Map([[1, [value]]]))).get(1)[0],
  receive(heap, value) {
    const channel = heap.createChannel(1);
    channel.send(value);
    return channel.receive().value;
  },
};

test.each(Object.keys(READS))('%s gives a constant that needs no scope', async (name) => {
  const heap = await openHeap({ debug: true });
  for (const make of Object.values(FORMS)) {
    const value = constant(make());
    const copy = heap.scope(() => [READS[name](heap, value)])[0];
    expect([isConstant(copy), Object.isFrozen(copy.list), isDeepStrictEqual(copy, value)]).toEqual([
      true,
      true,
      true,
    ]);
  }
});

test('a shared object inside a constant, and a constant as a key, are refused, and nothing is frozen', async () => {
  const heap = await openHeap();
  const { map, set, list } = heap.create({ map: new Map(), set: new Set(), list: [] });
  const holder = { users: [{ friend: map }] };
  expect(() => constant(holder)).toThrow(
    withCode('ERR_NOT_SHAREABLE', /inside a constant, at value\.users\[0\]\.friend/),
  );
  expect(() => constant({ run() {} })).toThrow(withCode('ERR_NOT_SHAREABLE', /a function, at value\.run/));
  expect([Object.isFrozen(holder), Object.isFrozen(holder.users), isConstant(holder)]).toEqual([
    false,
    false,
    false,
  ]);
  const key = constant({ id: 1 });
  expect(() => heap.create({ index: new Map([[key, 1]]) })).toThrow(
    withCode('ERR_NOT_SHAREABLE', /a constant as a key, at value\.index\.keys\(\)\[0\]/),
  );
  list.push(key, key);
  for (const use of [
    () => map.set(key, 1),
    () => map.get(key),
    () => set.add(key),
    () => list.indexOf(list[0]),
    () => heap.compareAndSwap(list, 0, key, 1),
  ])
    expect(use).toThrow(withCode('ERR_INVALID_ARGUMENT', /A constant is a new copy/));
});

test('a large constant is decoded once while its copy is held, and a new one is never taken for it', async () => {
  const heap = await openHeap();
  for (const extra of [undefined, new Code()])
    for (let version = 0; version < 5; version++) {
      heap.root.table = constant({ version, rows: rows(2000), extra });
      decodes = 0;
      const held = heap.root.table;
      expect([heap.root.table === held, heap.toJS(heap.root).table === held, held.version, decodes]).toEqual([
        true,
        true,
        version,
        extra ? 1 : 0,
      ]);
      delete heap.root.table;
      await heap.collect();
    }
});

test('depth, dictionaries and many shapes leave nothing behind', async () => {
  const heap = await openHeap({ maxBytes: '64M' });
  let chain = null;
  for (let i = 0; i < 20_000; i++) chain = { next: chain };
  heap.root.chain = constant(chain);
  let depth = 0;
  for (let link = heap.root.chain; link !== null && Object.isFrozen(link); link = link.next) depth++;
  expect(depth).toBe(20_000);
  const shapes = Array.from({ length: 20_000 }, (_, i) => ({ [`key ${i >> 1}`]: i }));
  for (const value of [shapes, Object.assign({}, ...shapes)]) {
    heap.root.value = constant(value);
    expect(JSON.stringify(heap.root.value)).toBe(JSON.stringify(value));
  }
  for (const key of Object.keys(heap.root)) delete heap.root[key];
  expect(await liveObjects(heap)).toBe(0);
});

test('a constant that cannot fit is refused at once, and one that fits only when it is packed is stored', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  expect(() => heap.create(constant(['x'.repeat(5e6)]))).toThrow(
    withCode('ERR_HEAP_FULL', /larger than the whole heap/),
  );
  heap.root.flags = constant(Array(1_200_000).fill(true));
  expect(heap.root.flags.length).toBe(1_200_000);
});

test('a reader beside a writer never sees a torn constant', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const writer = startMutator(heap, ({ heap, lib }) => {
    for (let n = 0; n < 20_000; n++)
      heap.root.value = lib.constant({ n, text: `${n}`.repeat(n % 50 === 0 ? 900 : 3), pair: [n, n + 0.5] });
    heap.root.isDone = true;
  });
  for (const deadline = Date.now() + 30_000; !heap.root.isDone && Date.now() < deadline; ) {
    const { n = 0, text = '000', pair = [0, 0.5] } = heap.root.value ?? {};
    if (!text.startsWith(`${n}${n}`) || pair[0] !== n || pair[1] !== n + 0.5) throw new Error(`torn at ${n}`);
  }
  expect([await writer.next(), heap.root.value.n]).toEqual([undefined, 19_999]);
});

test('a loop that reads many large constants keeps few of their copies', { tags: 'slow' }, async () => {
  const outcome = await runProcess(
    async ({ createHeap, constant }) => {
      const heap = await createHeap();
      const table = constant(Array.from({ length: 2000 }, (_, id) => ({ id })));
      const list = heap.create([]);
      for (let i = 0; i < 2000; i++) list.push(table);
      console.log(list.reduce((sum, copy) => sum + copy.length, 0));
    },
    { flags: ['--max-old-space-size=64'] },
  );
  expect(outcome).toEqual({ status: 0, stdout: '4000000', stderr: '' });
});

test('a change to a decoded instance in a large constant does not show in the next read', async () => {
  const heap = await openHeap();
  heap.root.value = constant({ url: new URL('http://a/b'), rows: rows(2000) });
  heap.root.value.url.searchParams.append('page', '1');
  expect(heap.root.value.url.href).toBe('http://a/b');
});

test('a thread that lacks a class stores its instances with that class again', async () => {
  const heap = await openHeap();
  heap.root.packed = constant({ price: new Price(250), stock: 1 });
  heap.root.live = constant({ price: new Price(250), tags: new Tags([1]) });
  const update = ({ heap: { root }, lib }) => {
    for (const key of ['packed', 'live']) root[key] = lib.constant({ ...root[key], stock: 2 });
  };
  expect(await startMutator(heap, update).next()).toBeUndefined();
  const { packed, live } = heap.root;
  expect([packed.stock, packed.price.euros, live.price.euros, live.tags instanceof Tags]).toEqual([
    2,
    2.5,
    2.5,
    true,
  ]);
});
