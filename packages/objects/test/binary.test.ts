import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { isShared } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  memoryOrder,
  openHeap,
  runProcess,
  startMutator,
  temporaryFolder,
  withCode,
} from '../../slideheap/test/support.js';
import { TYPED_ARRAYS } from './arbitraries.js';

test('views of an ArrayBuffer in the same value keep sharing its bytes, in the heap and out again', async () => {
  const heap = await openHeap({ debug: true });
  const buffer = new ArrayBuffer(16, { maxByteLength: 32 });
  const shared = heap.create({ words: new Uint32Array(buffer, 8, 1), buffer, data: new DataView(buffer, 4) });
  shared.data.setUint32(4, 7, true);
  expect([shared.words[0], shared.words.byteOffset, shared.words.buffer === shared.buffer]).toEqual([
    7,
    8,
    true,
  ]);
  const copy = heap.toJS(shared);
  copy.words[0]++;
  expect([copy.data.getUint32(4, true), copy.data.buffer === copy.buffer, shared.words[0]]).toEqual([
    8,
    true,
    7,
  ]);
  for (const { resizable, maxByteLength } of [shared.buffer, copy.buffer])
    expect([resizable, maxByteLength]).toEqual([true, 32]);
  await heap.verify();
});

test('views of different types that overlap stay joined, and the others take only their own bytes along', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const large = new ArrayBuffer(2 ** 24);
  new Uint8Array(large)[1000] = 99;
  const [tail, floats, apart] = heap.create([
    new Uint8Array(large, 1001, 11),
    new Float32Array(large, 1008, 2),
    new Uint8Array(large, 1016, 4),
  ]);
  floats[0] = 1;
  expect([...tail.subarray(7)]).toEqual([...new Uint8Array(Float32Array.of(1).buffer)]);
  expect([floats.buffer.byteLength, heap.toJS(apart).buffer.byteLength]).toEqual([16, 4]);
  expect(new Uint8Array(tail.buffer.slice(0, 1))).toEqual(Uint8Array.of(0));
  expect(() => heap.mutate(() => heap.unwrap(tail))).toThrow(withCode('ERR_TYPE_MISMATCH', /heap\.toJS/));
});

test('a Buffer and its slice are copied apart, and raw code can take each', async () => {
  const heap = await openHeap();
  const packet = Buffer.from('abcd');
  const [all, head] = heap.create([packet, packet.subarray(0, 2)]);
  head.fill(0);
  expect([all[0], heap.mutate((m) => m.length(heap.unwrap(head)))]).toEqual([97, 2]);
});

test('memory that is gone is refused, and memory that goes in the middle of a copy damages nothing', async () => {
  const heap = await openHeap({ debug: true });
  const [moved, shrunk] = [new ArrayBuffer(8), new ArrayBuffer(8, { maxByteLength: 8 })];
  const gone = [moved, new Int16Array(moved), new DataView(shrunk, 4), new Uint8Array(shrunk, 4, 4)];
  structuredClone(moved, { transfer: [moved] });
  shrunk.resize(2);
  for (const value of gone)
    expect(() => heap.create({ value })).toThrow(
      withCode('ERR_NOT_SHAREABLE', /at value\.value.*transferred/),
    );

  const buffer = new ArrayBuffer(4096, { maxByteLength: 4096 });
  const shrinker = {
    get now() {
      return buffer.resize(0);
    },
  };
  const [view] = heap.create([new Float64Array(buffer, 8, 500), buffer, shrinker]);
  expect([view.length, heap.view(view).length]).toEqual([0, 0]);
  await heap.verify();
});

test('a value that waits for a channel has the bytes that it had when it was sent', async () => {
  const heap = await openHeap();
  const channel = heap.createChannel(1);
  const floats = Float32Array.of(1, 2);
  channel.send(0);
  const sending = channel.sendAsync([floats, floats.buffer, Int8Array.of(3)]);
  floats.fill(9);
  channel.receive();
  await sending;
  expect(
    heap.toJS(channel.receive().value).map((part) => [...(part.buffer ? part : new Float32Array(part))]),
  ).toEqual([[1, 2], [1, 2], [3]]);
});

test('values of another realm are known for what they are', async () => {
  const heap = await openHeap();
  const source =
    '[new Int16Array([1]), new ArrayBuffer(2), new DataView(new ArrayBuffer(1)), /a/g, Object(1n), new RangeError("far")]';
  const copy = heap.toJS(heap.create(runInNewContext(source)));
  expect(copy.map((value) => value.constructor)).toEqual([
    Int16Array,
    ArrayBuffer,
    DataView,
    RegExp,
    BigInt,
    RangeError,
  ]);
  const promise = () => runInNewContext('Promise.resolve()');
  expect(() => heap.scope(promise)).toThrow(/synchronous/);
  expect(() => heap.createMutex().withLock(promise)).toThrow(/synchronous/);
});

test('a view is a native one of the same bytes, for every type and for a subarray', async () => {
  const heap = await openHeap();
  for (const View of TYPED_ARRAYS) {
    const one = View.name.startsWith('Big') ? 1n : 1;
    const shared = heap.create(new View(5));
    const [whole, part] = [heap.view(shared), heap.view(shared.subarray(3))];
    part[0] = one;
    shared[4] = one;
    expect([ArrayBuffer.isView(whole), isShared(whole), whole.constructor, whole.length]).toEqual([
      true,
      false,
      View,
      5,
    ]);
    expect([shared[3], whole[3], part[1], part.length]).toEqual([one, one, one, 2]);
  }
  const { buffer, data } = heap.create({
    buffer: new ArrayBuffer(3),
    data: new DataView(new ArrayBuffer(2)),
  });
  heap.view(buffer).set([1, 2, 3]);
  heap.view(data).setInt16(0, -2);
  expect([...new Uint8Array(buffer.slice(1)), data.getInt16(0)]).toEqual([2, 3, -2]);
});

test('view refuses what has no shared bytes, and names the cause', async () => {
  const [heap, other] = [await openHeap(), await openHeap()];
  const released = heap.create(new Uint8Array(1));
  heap.release(released);
  expect(() => heap.view(new Uint8Array(1))).toThrow(withCode('ERR_INVALID_ARGUMENT', /plain one/));
  expect(() => heap.view(heap.create([1]))).toThrow(withCode('ERR_INVALID_ARGUMENT', /typed array/));
  expect(() => heap.view(other.create(new Uint8Array(1)))).toThrow(
    withCode('ERR_NOT_SHAREABLE', /another heap/),
  );
  expect(() => heap.view(released)).toThrow(withCode('ERR_HANDLE_RELEASED'));
});

test('fs, TextDecoder and Atomics take a view, and other threads see what they write', async () => {
  const heap = await openHeap();
  Object.assign(heap.root, { text: new Uint8Array(5), counts: new Int32Array(2) });
  const [text, file] = [heap.view(heap.root.text), join(temporaryFolder(), 'text')];
  writeFileSync(file, 'hello');
  const descriptor = openSync(file);
  readSync(descriptor, text);
  closeSync(descriptor);
  writeFileSync(file, text.subarray(1));
  expect([new TextDecoder().decode(text), readFileSync(file, 'utf8')]).toEqual(['hello', 'ello']);

  const count = ({ heap }) => {
    const counts = heap.view(heap.root.counts);
    for (let i = 0; i < 20_000; i++) Atomics.add(counts, 1, 1);
    return heap.root.text[0];
  };
  const threads = [startMutator(heap, count), startMutator(heap, count)];
  expect(await Promise.all(threads.map(({ next }) => next()))).toEqual([104, 104]);
  expect(heap.root.counts[1]).toBe(40_000);
});

test('bytes live for as long as anything derived from their view, and no longer', async () => {
  const body = async ({ createHeap }, { memoryOrder }) => {
    const heap = await createHeap({ maxBytes: '8M', debug: true, memoryOrder });
    const live = async () => {
      await new Promise(setImmediate);
      globalThis.gc();
      await heap.collect();
      return heap.stats().liveObjects;
    };
    const held = {};
    heap.scope(() => {
      const shared = heap.create(new Float64Array(1000).fill(1.5));
      const view = heap.view(shared);
      held.derived = new DataView(view.buffer, view.byteOffset + 8, 8);
      heap.release(shared);
    });
    const counts = [await live()];
    // Several times what the heap holds, all of it viewed, in one job.
    for (let i = 0; i < 4000; i++)
      heap.scope(() => void heap.view(heap.create(new Float64Array(1000))).fill(i));
    counts.push(await live(), held.derived.getFloat64(0, true));
    delete held.derived;
    counts.push(await live());
    console.log(JSON.stringify(counts));
    await heap.close();
  };
  const { stdout, stderr } = await runProcess(body, { flags: ['--expose-gc'], data: { memoryOrder } });
  expect([stdout, stderr]).toEqual(['[2,2,1.5,0]', '']);
});

test('a binary value that finds the heap full leaks nothing', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const buffer = new ArrayBuffer(2 ** 21);
  const value = [new Float32Array(buffer), buffer, new Int8Array(3 * 2 ** 20)];
  expect(() => heap.create(value)).toThrow(withCode('ERR_HEAP_FULL'));
  expect(await liveObjects(heap)).toBe(0);
});

test('a Buffer stays a Buffer, with its methods', async () => {
  const heap = await openHeap({ debug: true });
  const program = (buffer, other) => [
    Buffer.isBuffer(buffer),
    ['utf8', 'hex', 'base64'].map((encoding) => buffer.toString(encoding)),
    [buffer.writeUInt16BE(0x4142, 1), buffer.write('é', 3), buffer.readInt32LE(0), buffer.indexOf('B')],
    [buffer.slice(6).fill('xy').toString(), buffer.subarray(0, 2).swap16().toString()],
    [
      buffer.copy(other, 1),
      other.toString(),
      buffer.equals(other),
      buffer.compare(other),
      buffer.includes(other),
    ],
    [buffer.fill(0, 9) === buffer, buffer.map((n) => n + 1), buffer.filter(Boolean), Buffer.from(buffer)],
    JSON.stringify(buffer),
  ];
  const make = () => [Buffer.from('hello world'), Buffer.alloc(4)];
  const [native, shared] = [make(), heap.create(make())];
  expect(program(...shared)).toEqual(program(...native));
  const joined = Buffer.alloc(8, 1);
  const [view] = heap.create([joined, joined.buffer]);
  expect([
    heap.toJS(shared[0]),
    heap.view(shared[0]),
    heap.toJS(shared[0].subarray(1)),
    heap.toJS(view),
  ]).toStrictEqual([native[0], native[0], native[0].subarray(1), joined]);
  expect(Buffer.isBuffer(heap.create(new Uint8Array(1)))).toBe(false);
});

test.runIf('toHex' in Uint8Array.prototype)(
  'a Uint8Array has the methods for hexadecimal and base 64',
  async () => {
    const bytes = (await openHeap()).create(Uint8Array.of(1, 2, 3));
    expect([
      bytes.toBase64(),
      bytes.setFromHex('ff'),
      bytes.subarray(1).setFromBase64('CQ==').written,
      bytes.toHex(),
    ]).toEqual(['AQID', { read: 2, written: 1 }, 1, 'ff0903']);
  },
);

test("a view's buffer shows no object or string, and no write through it can damage one", async () => {
  const heap = await openHeap({ maxBytes: '4M', debug: true });
  const data = { secret: 'password=hunter2', map: new Map([[1.5, ['a']]]) };
  Object.assign(heap.root, { data, bytes: new Uint8Array(64) });
  const all = Buffer.from(structuredClone(heap.view(heap.root.bytes)).buffer);
  expect(all.includes('hunter2')).toBe(false);
  all.fill(255);
  expect([heap.toJS(heap.root.data), heap.root.bytes.length]).toEqual([data, 64]);
  await heap.verify();
});

test('every typed array works in a heap of 4 GiB', async () => {
  const heap = await openHeap({ maxBytes: '4G' });
  for (const View of TYPED_ARRAYS) {
    const shared = heap.create(new View(2));
    shared[1]++;
    expect(Number(shared[1])).toBe(1);
  }
  const view = heap.view(heap.create(new Uint8Array(16).fill(1)));
  expect(heap.create([view, new Int16Array(view.buffer, view.byteOffset, 2)])[1][0]).toBe(257);
});
