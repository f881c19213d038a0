// What Node's own modules and other libraries make of shared values: the native result, or an error.
import assert from 'node:assert';
import { inspect } from 'node:util';
import _ from 'lodash';
import { registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import { openHeap, runProcess } from '../../slideheap/test/support.js';

test("lodash's clones either are right, or throw and name heap.toJS", async () => {
  const heap = await openHeap();
  const right = { list: [1, { a: 2 }], date: new Date(5), pattern: /a/g, box: Object(1) };
  expect(_.cloneDeep(heap.create(right))).toStrictEqual(right);
  for (const value of [
    new Map([[1, 2]]),
    new Set([1]),
    new ArrayBuffer(1),
    new DataView(new ArrayBuffer(1)),
    Int8Array.of(1),
  ]) {
    expect(() => _.cloneDeep(heap.create({ value }))).toThrow(/heap\.toJS/);
    expect(() => _.clone(heap.create(value))).toThrow(/heap\.toJS/);
  }
  expect(JSON.stringify(heap.create({ map: new Map([[1, 2]]) }))).toBe('{"map":{}}');
});

test('shared bytes never turn into digits or into a plain object', async () => {
  const heap = await openHeap();
  const uses = [
    (x) => new Response(x),
    (x) => new Blob([x]),
    (x) => `${x}`,
    (x) => ({ ...x }),
    Object.entries,
  ];
  const values = [
    Uint8Array.of(1),
    Float32Array.of(1),
    Buffer.from([255]),
    new ArrayBuffer(1),
    new DataView(new ArrayBuffer(1)),
  ];
  for (const value of values) {
    const shared = heap.create(value);
    for (const use of uses) expect(() => use(shared), String(use)).toThrow(/heap\.view/);
    expect(JSON.stringify({ shared })).toBe(JSON.stringify({ shared: value }));
  }
  const text = heap.create(Buffer.from('\ufeffhé'));
  expect([`${text}`, ...new Uint8Array(await new Response(text).arrayBuffer())]).toEqual([
    '\ufeffhé',
    ...Buffer.from('\ufeffhé'),
  ]);
  expect(heap.create(Uint8Array.of(1, 2)).join()).toBe('1,2');
});

test("Node's streams take a shared Buffer, and WebCrypto refuses shared bytes, with no abort", async () => {
  const outcome = await runProcess(async ({ createHeap }) => {
    const [zlib, { createHash }, { PassThrough, Readable }, { buffer }] = [
      'zlib',
      'crypto',
      'stream',
      'stream/consumers',
    ].map(process.getBuiltinModule);
    const heap = await createHeap({ maxBytes: '4M' });
    const shared = heap.create(Buffer.from('hi'));
    Error.stackTraceLimit = 0;
    const refusal = await crypto.subtle
      .digest('SHA-256', heap.create(new ArrayBuffer(8)))
      .catch((error) => error.name);
    const zipped = await buffer(Readable.from([shared]).pipe(zlib.createGzip()));
    const hash = await buffer(createHash('md5').end(shared));
    const isPassedOn = new PassThrough({ objectMode: true }).end(shared).read() === shared;
    console.log(
      refusal,
      `${zlib.gunzipSync(zipped)}`,
      hash.equals(createHash('md5').update('hi').digest()),
      isPassedOn,
    );
    process.stdout.cork();
    process.stdout.write(shared);
    process.stdout.write(shared);
    process.stdout.uncork();
  });
  expect(outcome).toEqual({ status: 0, stdout: 'TypeError hi true true\nhihi', stderr: '' });
});

test('native code never takes a shared ArrayBuffer or DataView for an empty one, and never aborts on one', async () => {
  const heap = await openHeap();
  const [buffer, data] = heap.create([new ArrayBuffer(2), new DataView(new ArrayBuffer(2))]);
  expect([buffer instanceof ArrayBuffer, data instanceof DataView]).toEqual([true, true]);
  for (const shared of [buffer, data]) {
    for (const use of [
      (x) => new Uint8Array(x),
      (x) => Buffer.from(x),
      (x) => new Response(x),
      (x) => new Blob([x]),
    ])
      expect(() => use(shared), String(use)).toThrow(/heap\.view/);
    await expect(crypto.subtle.digest('SHA-256', shared)).rejects.toThrow(TypeError);
  }
});

test('console.dir and a failing assert show the data, or else one line that names heap.toJS', async () => {
  const heap = await openHeap();
  const dir = (value) => inspect(heap.create(value), { customInspect: false, depth: null });
  for (const value of [{ city: 'Oslo' }, ['Oslo'], Int8Array.of(1), new Error('Oslo')])
    expect(dir(value)).toMatch(/^.{0,30}heap\.toJS.{0,30}$/);
  for (const value of [new Map([['city', 'Oslo']]), new Set(['Oslo']), /Oslo/, Object('Oslo')])
    expect(dir(value)).toContain('Oslo');
  expect(() => assert.deepStrictEqual(heap.create({ a: 1 }), { a: 2 })).toThrow(/heap\.toJS/);
  expect(() => assert.deepStrictEqual(heap.create(new Set(['Oslo'])), new Set())).toThrow(
    /Oslo[^$]*heap\.toJS/,
  );
});

test('instances of a subclass of Map are neither equal when they differ, nor cloned as empty', async () => {
  class Cart extends Map {}
  registerClass(Cart);
  const { a, b } = (await openHeap()).create({ a: new Cart([['x', 1]]), b: new Cart([['y', 2]]) });
  expect(() => assert.deepStrictEqual(a, b)).toThrow(assert.AssertionError);
  for (const clone of [_.clone, _.cloneDeep]) expect(() => clone(a)).toThrow(/heap\.toJS/);
  expect(Object.keys(a)).toEqual([]);
});

test('code that tells bytes by ArrayBuffer.isView gets the bytes or an error, and never digits', async () => {
  const heap = await openHeap();
  const send = (chunk) => (ArrayBuffer.isView(chunk) ? chunk : JSON.stringify(chunk));
  const encode = (value) => (ArrayBuffer.isView(value) ? value : encode(value.toJSON()));
  for (const bytes of [Buffer.from('hi'), Uint8Array.of(1, 2)]) {
    const shared = heap.create(bytes);
    expect(() => send(shared)).toThrow(/heap\.view/);
    expect(encode(shared)).toStrictEqual(bytes);
    await undefined;
    expect(JSON.stringify(shared)).toBe(JSON.stringify(bytes));
  }
  expect(() => Buffer.alloc(4, heap.create(Buffer.from('hi')))).toThrow(/heap\.view/);
});
