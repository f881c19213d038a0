import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { constant, createHeap, isConstant, registerClass, struct } from 'slideheap';
import { expect, test } from 'vitest';
import { anyValue, show } from '../../objects/test/arbitraries.js';
import {
  LIBRARY,
  liveObjects,
  openHeap,
  raiseFlag,
  runProcess,
  SEEDED,
  sharedWords,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';
import { fill } from './every-kind.mjs';
import { FIXTURE, reopened, spelt, temporaryFile } from './support.js';

async function expectEveryKind(heap) {
  const original = await openHeap();
  fill(original);
  const { values, live } = heap.root;
  expect(spelt(heap.toJS(values))).toBe(spelt(original.toJS(original.root.values)));
  expect(
    [values.sameRing, values.ring.next.previous, values.errors[0].cause].map((each) => each === values.ring),
  ).toEqual([true, true, true]);
  expect([
    values.map.get(values.ring),
    values.map.get(2n),
    values.dictionary['key 139'],
    values.instances[0].sum,
    `${values.instances[5]}`,
  ]).toEqual(['by object', 'by BigInt', 139, -1.5, '250 cents']);
  expect(values.constants.map(isConstant)).toEqual([true, true, true]);
  values.sharedBytes[2].setUint8(0, 99);
  expect(heap.view(values.sharedBytes[1])[1]).toBe(99);
  expect([live.root === heap.root, live.mutex.lock(0), live.condition.wait(live.mutex, 0)]).toEqual([
    true,
    'acquired',
    'timed-out',
  ]);
  expect([live.channel.capacity, live.channel.closed, ...live.channel]).toEqual([
    3,
    true,
    values.ring,
    'last',
  ]);
  await heap.verify();
}

test('a file of version 1 opens whole', async () =>
  expectEveryKind(await openHeap({ from: FIXTURE, debug: true })));

test('every kind of value comes back, and can be freed', async () => {
  const heap = await openHeap();
  fill(heap);
  const copy = await reopened(heap);
  await expectEveryKind(copy);
  const again = await reopened(copy);
  delete again.root.values;
  delete again.root.live;
  expect(await liveObjects(again)).toBe(0);
});

test('any value comes back, live and as a constant, and then changes as any other', async () => {
  const heap = await openHeap();
  const values = fc.sample(anyValue, { ...SEEDED, numRuns: 200 });
  heap.root.live = heap.create(values);
  heap.root.constants = values.map((value) => constant([structuredClone(value)]));
  heap.root.numbers = [{ a: 0.5 }, { a: 0.5 }];
  const copy = await reopened(heap, { debug: true });
  for (const key of ['live', 'constants']) expect(show(copy.root[key])).toEqual(show(heap.root[key]));
  copy.root.numbers[0].a = 1.5;
  expect(copy.toJS(copy.root.numbers)).toEqual([{ a: 1.5 }, { a: 0.5 }]);
});

test('an empty heap, and one whose containers have been changed, come back as they are', async () => {
  const heap = await openHeap();
  expect({ ...(await reopened(heap)).root }).toEqual({});
  heap.root.data = {
    record: { a: 1, b: 2, c: 3 },
    list: [1, 2, 3],
    map: new Map([
      [1, 1],
      [2, 2],
    ]),
  };
  const { record, list, map } = heap.root.data;
  delete record.b;
  list.shift();
  map.delete(1);
  map.set(1, 'last');
  expect(show((await reopened(heap)).root.data)).toEqual(show(heap.root.data));
});

test('long chains, many shapes, and large values in pieces come back', { tags: 'slow' }, async () => {
  const heap = await openHeap({ maxBytes: '64M' });
  let chain = null;
  for (let i = 0; i < 200_000; i++) chain = { i, chain };
  const large = {
    shapes: Array.from({ length: 40_000 }, (_, i) => ({ [`key ${i % 20_000}`]: i })),
    map: new Map(Array.from({ length: 300_000 }, (_, i) => [i, i])),
    texts: Array(1000).fill(0),
    bytes: Uint8Array.from({ length: 3e6 }, (_, i) => i * 7),
  };
  heap.root.large = heap.create(large);
  heap.root.large.texts.fill('€'.repeat(1e6));
  heap.root.chain = chain;
  const copy = await reopened(heap, { maxBytes: '64M' });
  let length = 0;
  for (let link = copy.toJS(copy.root.chain); link !== null; link = link.chain) length++;
  const { shapes, map, texts, bytes } = copy.root.large;
  expect([
    length,
    texts[999] === '€'.repeat(1e6),
    Buffer.compare(copy.toJS(bytes), large.bytes),
    map.get(299_999),
  ]).toEqual([200_000, true, 0, 299_999]);
  expect(JSON.stringify(copy.toJS(shapes)) === JSON.stringify(large.shapes)).toBe(true);
  await copy.verify();
  await expect(reopened(heap, { maxBytes: '8M' })).rejects.toEqual(withCode('ERR_HEAP_FULL', /maxBytes/));
});

test('a save holds nothing of an open transaction, and does not wait for it', async () => {
  const heap = await openHeap();
  fill(heap);
  const flag = sharedWords();
  const writer = startMutator(
    heap,
    ({ heap, say, flag }) =>
      heap.transaction(() => {
        const { values } = heap.root;
        values.map.delete('b');
        values.texts.shift();
        values.instances[4].mass = 9;
        values.dates[0].setTime(0);
        values.bytes[0].fill(0);
        values.loneViews[8][1] = 5;
        heap.root.values = 'gone';
        say('half done');
        Atomics.wait(flag, 0, 0);
      }),
    { flag },
  );
  expect(await writer.next()).toBe('half done');
  await expectEveryKind(await reopened(heap));
  raiseFlag(flag);
  await writer.next();
  expect((await reopened(heap)).root.values).toBe('gone');
});

test('saves of several threads, beside busy writers, are each whole and of one instant', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  heap.root.data = { queue: Array(500).fill(1), map: new Map([[0, 0]]), bytes: new Int32Array(1), n: 0 };
  const writer = startMutator(heap, ({ heap, say }) => {
    const { data } = heap.root;
    say('writing');
    for (;;)
      heap.transaction(() => {
        data.map.delete(data.n++);
        data.queue.splice(100, 0, data.queue.shift());
        data.bytes[0]++;
        data.map.set(data.n, 0);
      });
  });
  await writer.next();
  const saver = startMutator(
    heap,
    async ({ heap, file }) => {
      for (let i = 0; i < 6; i++) await heap.save(file);
    },
    { file },
  );
  for (let i = 0; i < 6; i++) {
    await heap.save(file);
    const copy = await openHeap({ from: file });
    const { queue, map, bytes, n } = copy.toJS(copy.root.data);
    expect([queue, [...map.keys()], bytes[0]]).toEqual([Array(500).fill(1), [n], n]);
    await copy.close();
  }
  expect([await saver.next(), readdirSync(dirname(file))]).toEqual([undefined, ['data.heap']]);
});

test.each([
  ['strings', (length) => 'x'.repeat(length)],
  ['bytes', (length) => new Uint8Array(length).fill(7)],
])('a heap that is nearly full of long %s opens with the same size', { tags: 'slow' }, async (_, make) => {
  const heap = await openHeap({ maxBytes: '8M' });
  heap.root.values = new Map();
  const lengths = fc.sample(fc.noBias(fc.nat(40_000)), { ...SEEDED, numRuns: 1000 });
  let count = 0;
  for (let bytes = 0; bytes < 0.84 * heap.stats().maxBytes; bytes += lengths[count++])
    heap.root.values.set(count, make(lengths[count]));
  const copy = await reopened(heap, { maxBytes: '8M' });
  expect(isDeepStrictEqual(copy.toJS(copy.root.values), heap.toJS(heap.root.values))).toBe(true);
});

test('close waits for a save, which takes a long name, a URL as a string, and a link to no file yet', async () => {
  const heap = await openHeap();
  const link = temporaryFile();
  const file = join(dirname(link), 'n'.repeat(250));
  symlinkSync(file, link);
  heap.root.n = 1;
  await Promise.all([heap.save(pathToFileURL(link).href), heap.close()]);
  expect((await openHeap({ from: file })).root.n).toBe(1);
});

test('a raw object is refused with its path, and the earlier file stays', async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  await heap.save(file);
  const before = readFileSync(file);
  const Raw = struct('saved Raw', { n: 'int32' });
  heap.root.users = new Map([['ann', { 'the list': [0, heap.mutate((m) => heap.wrap(Raw.new(m)))] }]]);
  await expect(heap.save(file)).rejects.toEqual(
    withCode('ERR_NOT_SHAREABLE', /"saved Raw" at heap\.root\.users\.get\("ann"\)\["the list"\]\[1\]\./),
  );
  expect([readFileSync(file), readdirSync(dirname(file))]).toEqual([before, ['data.heap']]);
});

test('a save follows a link, keeps the permissions, takes a URL, and removes what a killed save has left', async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  const [link, old, fresh] = [
    `${file}.link`,
    `${file}.${'0'.repeat(36)}.saving`,
    `${file}.${'1'.repeat(36)}.saving`,
  ];
  for (const each of [file, old, fresh]) writeFileSync(each, '');
  utimesSync(old, 0, 0);
  chmodSync(file, 0o600);
  symlinkSync(file, link);
  await heap.save(pathToFileURL(link));
  expect([lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777, statSync(file).size > 0]).toEqual([
    true,
    0o600,
    true,
  ]);
  expect(readdirSync(dirname(file)).map((name) => join(dirname(file), name))).toEqual([file, fresh, link]);
});

test('a path that cannot be written is refused with the cause', async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  await expect(heap.save(join(file, 'inner'))).rejects.toEqual(
    withCode('ERR_BAD_FILE', /no such file or directory/),
  );
  mkdirSync(file);
  await expect(heap.save(file)).rejects.toEqual(withCode('ERR_BAD_FILE', /not a regular file/));
  for (const wrong of ['', 'folder/', 'a\0', undefined, 7, new URL('data:,')])
    await expect(heap.save(wrong)).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
  await expect(createHeap({ from: '' })).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
});

test('a full disk or a kill during a save leaves the earlier file whole', { tags: 'slow' }, async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  heap.root.version = 'earlier';
  await heap.save(file);
  const program = async ({ createHeap }, { file, kills }) => {
    const { readdirSync, statSync } = process.getBuiltinModule('node:fs');
    const { dirname, join } = process.getBuiltinModule('node:path');
    const heap = await createHeap({ maxBytes: '256M' });
    heap.root.bytes = new Uint8Array(1e8);
    const isBegun = (name) => name.endsWith('.saving') && statSync(join(dirname(file), name)).size > 0;
    // The new file gets its name in a later turn of this thread, so the kill comes first.
    const watch = () =>
      readdirSync(dirname(file)).some(isBegun) ? process.kill(process.pid, 'SIGKILL') : setImmediate(watch);
    if (kills) watch();
    await heap.save(file).catch(({ code, message }) => console.log(code, message));
  };
  // A limit on the size of files stands for the full disk.
  const source = `await (${program})(await import(${JSON.stringify(LIBRARY.href)}), ${JSON.stringify({ file })})`;
  const output = execFileSync('sh', [
    '-c',
    'ulimit -f 1000; exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    source,
  ]);
  expect([String(output), readdirSync(dirname(file))]).toEqual([
    expect.stringMatching(/^ERR_BAD_FILE .*file too large/),
    ['data.heap'],
  ]);
  expect((await runProcess(program, { data: { file, kills: true } })).status).toBe('SIGKILL');
  expect({ ...(await openHeap({ from: file })).root }).toEqual({ version: 'earlier' });
});

test('a class with fields may have gained a getter or another order, but not other fields', async () => {
  const heap = await openHeap();
  const file = temporaryFile();
  const saver = startMutator(
    heap,
    async ({ heap, lib, file }) => {
      class Old {
        a = 1;
        b = 'two';
      }
      lib.registerClass(Old, { name: 'saved Changed', fields: { a: 'int32', b: 'any' } });
      heap.root.instance = new Old();
      await heap.save(file);
    },
    { file },
  );
  await saver.next();
  const opener = startMutator(
    heap,
    ({ lib, file }) => {
      lib.registerClass(class {}, { name: 'saved Changed', fields: { a: 'float64', b: 'any' } });
      return lib.createHeap({ from: file });
    },
    { file },
  );
  expect(await opener.next()).toEqual(withCode('ERR_TYPE_MISMATCH', /saved Changed.*another name/));
  const withoutFields = startMutator(
    heap,
    ({ lib, file }) => {
      lib.registerClass(class {}, 'saved Changed');
      return lib.createHeap({ from: file });
    },
    { file },
  );
  expect(await withoutFields.next()).toEqual(withCode('ERR_TYPE_MISMATCH', /here with no fields/));
  class Changed {
    get both() {
      return [this.a, this.b];
    }
  }
  registerClass(Changed, { name: 'saved Changed', fields: { b: 'any', a: 'int32' } });
  expect((await openHeap({ from: file })).root.instance.both).toEqual([1, 'two']);
});
