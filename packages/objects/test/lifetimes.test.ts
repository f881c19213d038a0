import { arrayOf, globalSlot, ref, struct, Text } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  memoryOrder,
  openHeap,
  openHeapWithCollector,
  runProcess,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';

const RELEASED = withCode('ERR_HANDLE_RELEASED', /heap\.keep/);

test('a scope releases the handles first obtained in it, except the one returned and those kept', async () => {
  const heap = await openHeap();
  const older = heap.create({ name: 'older' });
  heap.root.older = older;
  const escaped = {};
  heap.scope(() => {
    const returned = heap.scope(() => {
      Object.assign(escaped, {
        lost: heap.create([1]),
        kept: heap.keep(heap.create({ name: 'kept' })),
        again: heap.root.older,
      });
      return heap.create({ name: 'returned' });
    });
    expect(() => escaped.lost.length).toThrow(RELEASED);
    expect(returned.name).toBe('returned');
    escaped.returned = returned;
  });
  expect(() => escaped.returned.name).toThrow(RELEASED);
  expect([escaped.kept.name, escaped.again.name, escaped.again === older]).toEqual(['kept', 'older', true]);

  heap.release(older);
  heap.release(older);
  escaped.kept[Symbol.dispose]();
  expect(() => escaped.kept.name).toThrow(RELEASED);
  expect(heap.scope(() => heap.root.older.name)).toBe('older');
  delete heap.root.older;
  expect(await liveObjects(heap)).toBe(0);
});

test('a scope that throws or is asynchronous releases its handles too', async () => {
  const heap = await openHeap();
  const fail = () => {
    Array.from({ length: 500 }, () => heap.create({}));
    throw new Error('planned');
  };
  expect(() => heap.scope(fail)).toThrow('planned');
  expect(() => heap.scope(async () => heap.create({}))).toThrow(
    withCode('ERR_INVALID_ARGUMENT', /synchronous/),
  );
  expect(await liveObjects(heap)).toBe(0);
});

test('every use of a released handle throws, and so does every use after close', async () => {
  const heap = await openHeap();
  const usesOf = () => {
    const { object, list, map, set, date, bytes } = heap.create({
      object: {},
      list: [],
      map: new Map(),
      set: new Set(),
      date: new Date(),
      bytes: new Uint8Array(2),
    });
    const [mutex, condition, channel, keys, part] = [
      heap.createMutex(),
      heap.createCondition(),
      heap.createChannel(1),
      map.keys(),
      bytes.subarray(1),
    ];
    return [
      () => object.x,
      () => 'x' in object,
      () => delete object.x,
      () => Object.keys(object),
      () => Reflect.set(heap.root, 'x', [object]),
      () => heap.toJS(object),
      () => heap.ticket(object),
      () => heap.keep(object),
      () => heap.add(object, 'x', 1),
      () => list[0],
      () => Reflect.set(list, 0, 1),
      () => map.get(1),
      () => map.set(1, 1),
      () => set.size,
      () => keys.next(),
      () => date.getTime(),
      () => date.setTime(0),
      () => bytes[0],
      () => part.fill(1),
      () => mutex.lock(),
      () => condition.notify(),
      () => channel.send(1),
      () => channel.receive(),
    ];
  };
  for (const use of heap.scope(usesOf)) expect(use, String(use)).toThrow(RELEASED);
  expect(await liveObjects(heap)).toBe(0);
  const uses = usesOf();
  await heap.close();
  for (const use of uses) expect(use, String(use)).toThrow(withCode('ERR_HEAP_CLOSED'));
});

test('an object stays === to itself across turns of the event loop', async () => {
  const heap = await openHeap();
  heap.root.list = Array.from({ length: 200 }, (_, id) => ({ id }));
  const before = [...heap.root.list];
  await heap.collect();
  await heap.collect();
  expect(heap.scope(() => heap.root.list.every((item, id) => item === before[id]))).toBe(true);
  expect(before[199].id).toBe(199);
});

test('a ticket keeps its object alive until it is redeemed, once, by any thread', async () => {
  const [heap, other] = [await openHeap({ debug: true }), await openHeap()];
  const issuer = startMutator(heap, ({ heap }) => heap.ticket(heap.create({ text: 'carried' })));
  const ticket = await issuer.next();
  await issuer.worker.terminate();
  expect(await liveObjects(heap)).toBeGreaterThan(0);
  expect(() => other.redeem(ticket)).toThrow(withCode('ERR_BAD_TICKET'));
  expect(heap.scope(() => heap.redeem(ticket).text)).toBe('carried');
  for (const wrong of [ticket, undefined, {}])
    expect(() => heap.redeem(wrong)).toThrow(withCode('ERR_BAD_TICKET'));
  expect(heap.redeem(heap.ticket(heap.root))).toBe(heap.root);
  expect(() => heap.ticket({})).toThrow(withCode('ERR_INVALID_ARGUMENT', /plain/));
  expect(await liveObjects(heap)).toBe(0);
});

test('a synchronous loop makes many times what the heap holds, with a scope for each step or with none', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const record = () => heap.create({ text: 'x'.repeat(200) }).text.length;
  let characters = 0;
  for (let i = 0; i < 100_000; i++) characters += heap.scope(record);
  for (let i = 0; i < 100_000; i++) characters += record();
  expect(characters).toBe(200_000 * 200);
});

test.each([
  ['8M', 8],
  ['2G', 150],
])(
  'a server that opens no scope runs for good in a heap of %s, within %d MiB',
  { tags: 'slow' },
  async (maxBytes, limit) => {
    const { stdout, stderr } = await runProcess(
      async (lib, options) => {
        const heap = await lib.createHeap(options);
        const payload = new Uint8Array(100_000);
        for (let request = 0; request < 6000; request++) {
          heap.root.latest = { payload };
          if (heap.root.latest.payload.length !== 100_000) throw new Error('lost');
          await new Promise(setImmediate);
        }
        console.log(heap.stats().peakBytes, typeof globalThis.gc);
      },
      { data: { maxBytes, memoryOrder } },
    );
    expect([stderr, stdout.split(' ')[1]]).toEqual(['', 'undefined']);
    expect(Number.parseInt(stdout, 10)).toBeLessThanOrEqual(limit * 2 ** 20);
  },
);

test("an idle thread's forgotten handles give way when another thread needs the room", async () => {
  const heap = await openHeap({ maxBytes: '8M' });
  const idle = startMutator(heap, async ({ heap, say }) => {
    (() => heap.create(new Uint8Array(5_000_000)))();
    await new Promise(setImmediate);
    say('idle');
    await new Promise((resolve) => parentPort.once('message', resolve));
  });
  await idle.next();
  heap.root.mine = new Uint8Array(5_000_000);
  expect(heap.root.mine.length).toBe(5_000_000);
});

test('when the collector has died, everything can still be read', async () => {
  const { heap, collector } = await openHeapWithCollector();
  const records = Array.from({ length: 20_000 }, (_, id) => ({ id }));
  heap.root.records = records;
  await collector.terminate();
  expect(heap.toJS(heap.root)).toEqual({ records });
  expect(heap.root.records.map(({ id }) => id)).toEqual([...records.keys()]);
});

test('raw structs are reachable from the objects level, with their types enforced', async () => {
  const heap = await openHeap({ debug: true });
  const Job = struct('Job', {
    id: 'int32',
    cost: 'float64',
    name: Text,
    next: ref('Job'),
    guard: 'lock',
    data: 'any',
    sizes: arrayOf('float64'),
  });
  const Jobs = arrayOf(Job);
  heap.scope(() => {
    heap.root.jobs = heap.mutate((m) => {
      const jobs = m.root(Jobs.new(m, 200));
      const sizes = m.root(arrayOf('float64').new(m, 2));
      m.storeAt(jobs, 150, Job.new(m, { id: 7, cost: 0.5, name: Text.new(m, 'build'), sizes }));
      return heap.wrap(jobs);
    });
    const job = heap.root.jobs[150];
    Object.assign(job, { id: 8, name: 'test', next: job, data: { free: ['form'] } });
    job.sizes[1] = 2.5;
    heap.root.jobs[199] = job;
    const wrong = [
      { id: 0.5 },
      { cost: 'x' },
      { name: 5 },
      { next: {} },
      { sizes: [1] },
      { guard: 1 },
      { other: 1 },
    ];
    for (const change of wrong)
      expect(() => Object.assign(job, change)).toThrow(withCode('ERR_TYPE_MISMATCH'));
    expect(() => heap.root.jobs.push(job)).toThrow(withCode('ERR_TYPE_MISMATCH'));
    const copy = heap.toJS(job);
    expect(copy).toEqual({
      id: 8,
      cost: 0.5,
      name: 'test',
      next: copy,
      data: { free: ['form'] },
      sizes: [0, 2.5],
    });
    heap.mutate((m) => {
      const raw = m.loadAt(heap.unwrap(heap.root.jobs), 199);
      m.storeGlobal(globalSlot('job', Job), raw);
      expect([m.getInt(raw, Job.id), m.text(m.load(raw, Job.name)), heap.wrap(raw) === job]).toEqual([
        8,
        'test',
        true,
      ]);
    });
  });
  await heap.verify();
});
