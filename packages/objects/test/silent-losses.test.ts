// biome-ignore-all lint/suspicious/noAssignInExpressions: that idiom is the subject
import assert from 'node:assert';
import { inspect } from 'node:util';
import _ from 'lodash';
import { expect, test } from 'vitest';
import { openHeap, watchWarnings, withCode } from '../../slideheap/test/support.js';

const LOST_WRITES = {
  'an array in a property': [
    ({ object }, n) => (object[`list${n}`] ??= []).push(n),
    /\[\] .* "list0".*heap\.create\(\[\]\)/,
  ],
  'an object in a property': [({ object }, n) => Object.assign((object[n] ??= {}), { n }), /\{\} .* "0"/],
  'a Set in an element': [({ list }, n) => (list[n] ??= new Set()).add(n), /new Set\(\) .* to 0/],
  'a Map under a key': [
    ({ map }, n) => {
      const inner = new Map();
      map.set(`k${n}`, inner);
      inner.set(n, n);
    },
    /Map key "k0".*getOrInsert/,
  ],
  'one of several rows that are unshifted': [
    ({ list }, n) => {
      const row = [];
      list.unshift(n, row);
      row.push(n);
    },
    /added to an array/,
  ],
  'a row that is pushed, and filled after an await': [
    async ({ list }, n) => {
      const row = [];
      list.push(row);
      await Promise.resolve();
      await Promise.resolve();
      row.push(n);
    },
    /added to an array/,
  ],
};

test.each(Object.keys(LOST_WRITES))(
  'a write to %s is lost, which one warning tells with its place',
  async (name) => {
    const heap = await openHeap();
    const warnings = watchWarnings();
    const [lose, message] = LOST_WRITES[name];
    const data = heap.create({ object: {}, list: [], map: new Map() });
    await Promise.all(Array.from({ length: 40 }, (_, n) => lose(data, n)));
    expect(await warnings()).toEqual([withCode('SLIDEHEAP_LOST_WRITE', message)]);
    expect((await warnings())[0].message).toMatch(/\(at .*silent-losses\.test\.ts:\d+:\d+\)$/);
  },
);

test('a program that loses nothing gets no warning', async () => {
  const heap = await openHeap();
  const warnings = watchWarnings();
  const { root } = heap;
  const [again, template] = [[], { n: 0 }];
  root.again = again;
  again.push(1);
  root.again = again;
  const spread = [];
  root.spread = spread;
  spread.push(1);
  root.spread = [...spread];
  root.copy = template;
  template.n++;
  root.empty = [];
  root.empty.push(1);
  root.linked ??= heap.create([]);
  root.linked.push(1);
  root.bytes = Uint8Array.of(1, 2);
  expect([root.bytes.join(), root.bytes.toString(), JSON.stringify(root.bytes)]).toEqual([
    '1,2',
    '1,2',
    '{"0":1,"1":2}',
  ]);
  expect(await warnings()).toEqual([]);
});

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

test.each([
  ['Response', (bytes) => new Response(bytes), 'SLIDEHEAP_BYTES_AS_TEXT', /slice\(\)/],
  ['Blob', (bytes) => new Blob([bytes]), 'SLIDEHEAP_BYTES_AS_TEXT', /slice\(\)/],
  ['a copy by keys', (bytes) => ({ ...bytes }), 'SLIDEHEAP_BYTES_AS_OBJECT', /heap\.toJS/],
])('%s of a shared typed array gives a warning that names the way out', async (_, use, code, wayOut) => {
  const heap = await openHeap();
  const warnings = watchWarnings();
  for (const bytes of heap.create([Uint8Array.of(1), Float32Array.of(1)])) use(bytes);
  expect(await warnings()).toEqual([withCode(code, wayOut)]);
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
