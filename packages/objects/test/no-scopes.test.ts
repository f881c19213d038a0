// On Node, no program needs a scope.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import {
  isInMatrix,
  LIBRARY,
  liveObjects,
  memoryOrder,
  openHeap,
  runProcess,
  startMutator,
  startThread,
  temporaryFolder,
} from '../../slideheap/test/support.js';

const CLI = fileURLToPath(new URL('cli.js', LIBRARY));

async function inProcess(body, data = {}, flags = []) {
  const { status, stdout, stderr } = await runProcess(body, { flags, data: { memoryOrder, ...data } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

// A million handles would take more than twice this worker's limit.
test.skipIf(isInMatrix).each([
  ['a plain loop', 'loop'],
  ['a loop on microtasks', 'microtasks'],
  ['one long scope', 'scope'],
])(
  '%s reads a million records in a worker of 48 MB, and those it keeps stay ===',
  { tags: 'slow' },
  async (_, manner) => {
    const heap = await openHeap({ maxBytes: '64M' });
    const count = 1_000_000;
    heap.root.records = Array.from({ length: count }, (_, id) => ({ id }));
    const read = async ({ lib, descriptor, manner }) => {
      const heap = await lib.attachHeap(descriptor);
      const { records } = heap.root;
      const kept = [];
      let sum = 0;
      const see = (record) => {
        sum += record.id;
        if (record.id % 100 === 0) kept.push(record);
      };
      const judge = () => [sum, kept.length, kept.every((record, i) => record === records[i * 100])];
      const loop = () => {
        for (const record of records) see(record);
        return judge();
      };
      if (manner !== 'microtasks') return manner === 'scope' ? heap.scope(loop) : loop();
      for await (const record of records) see(record);
      return judge();
    };
    const resourceLimits = { maxOldGenerationSizeMb: 48, maxYoungGenerationSizeMb: 8 };
    const reader = startThread(LIBRARY, read, { descriptor: heap.descriptor, manner }, { resourceLimits });
    expect(await reader.next()).toEqual([(count * (count - 1)) / 2, count / 100, true]);
  },
);

test('threads that replace and queue records in loops share a small heap', { tags: 'slow' }, async () => {
  const heap = await openHeap({ maxBytes: '8M' });
  Object.assign(heap.root, { slots: new Map(), queue: [] });
  const work = ({ heap, name }) => {
    const { slots, queue } = heap.root;
    let characters = 0;
    for (let i = 0; i < 10_000; i++) {
      slots.set(name, { text: 'x'.repeat(1000) });
      queue.push(slots.get(name));
      characters += queue.shift().text.length;
    }
    return characters;
  };
  const workers = ['a', 'b', 'c'].map((name) => startMutator(heap, work, { name }));
  expect(await Promise.all(workers.map(({ next }) => next()))).toEqual([1e7, 1e7, 1e7]);
  await heap.verify();
});

test.each(['for…of', 'for await'])('a receiver that loops with %s never fills the heap', async (manner) => {
  const heap = await openHeap({ maxBytes: '8M' });
  heap.root.channel = heap.createChannel(16);
  const receiver = startMutator(
    heap,
    async ({ heap, manner }) => {
      let characters = 0;
      if (manner === 'for…of') for (const { text } of heap.root.channel) characters += text.length;
      else for await (const { text } of heap.root.channel) characters += text.length;
      return characters;
    },
    { manner },
  );
  const { channel } = heap.root;
  for (let i = 0; i < 5000; i++) await channel.sendAsync({ text: 'x'.repeat(5000) });
  channel.close();
  expect(await receiver.next()).toBe(5000 * 5000);
});

test.each(['channel', 'mutex', 'condition'])(
  'a thread that is blocked on a %s lets go of what it has dropped, and of nothing else',
  async (kind) => {
    const heap = await openHeap({ maxBytes: '8M' });
    const [channel, mutex, condition] = [heap.createChannel(1), heap.createMutex(), heap.createCondition()];
    Object.assign(heap.root, { channel, mutex, condition, isOver: false });
    if (kind === 'mutex') mutex.lock();
    const wait = ({ heap, say, kind }) => {
      const { channel, mutex, condition } = heap.root;
      const kept = heap.create({ text: 'kept' });
      (() => void heap.create(new Uint8Array(5_000_000)))();
      say('waiting');
      if (kind === 'channel') channel.receive();
      else mutex.lock();
      while (kind === 'condition' && !heap.root.isOver) condition.wait(mutex);
      return kept.text;
    };
    const waiter = startMutator(heap, wait, { kind });
    await waiter.next();
    heap.root.mine = new Uint8Array(5_000_000);
    if (kind === 'mutex') mutex.unlock();
    else await mutex.withLockAsync(() => Reflect.set(heap.root, 'isOver', true));
    channel.close();
    condition.notifyAll();
    expect(await waiter.next()).toBe('kept');
  },
);

test('while there is room, a handle lasts until the turn ends, so a walk may keep a WeakSet', async () => {
  const visits = await inProcess(
    async (lib, { memoryOrder }) => {
      const heap = await lib.createHeap({ memoryOrder });
      const ring = Array.from({ length: 50_000 }, () => ({}));
      for (const [i, node] of ring.entries()) node.next = ring[(i + 1) % ring.length];
      heap.root.ring = { next: ring[0] };
      const seen = new WeakSet();
      let visits = 0;
      for (let node = heap.root.ring; !seen.has(node) && visits < 200_000; node = node.next) {
        seen.add(node);
        if (++visits % 10_000 === 0) globalThis.gc();
      }
      console.log(visits);
    },
    {},
    ['--expose-gc'],
  );
  expect(visits).toBe(50_001);
});

test('a reader that falls idle gives up its handles, so that their objects can be freed', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '64M' });
  heap.root.records = Array.from({ length: 200_000 }, (_, id) => ({ id }));
  const reader = startMutator(heap, async ({ heap, say }) => {
    say(heap.root.records.reduce((sum, { id }) => sum + id, 0));
    await new Promise((resolve) => parentPort.once('message', resolve));
  });
  expect(await reader.next()).toBe((200_000 * 199_999) / 2);
  delete heap.root.records;
  await expect.poll(() => liveObjects(heap), { timeout: 30_000 }).toBe(0);
});

test('an unwrapped reference stays valid while its thread lets go of other handles', async () => {
  const heap = await openHeap({ maxBytes: '4M', debug: true });
  const raw = (() => heap.unwrap(heap.create({ text: 'unwrapped' })))();
  for (let i = 0; i < 3000; i++) heap.create({ text: 'x'.repeat(5000) });
  expect(heap.stats().stallMsByReason.v8).toBeGreaterThan(0);
  expect(heap.mutate(() => heap.wrap(raw).text)).toBe('unwrapped');
});

test("letting go runs none of the program's microtasks", async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  let hasRun = false;
  queueMicrotask(() => {
    hasRun = true;
  });
  for (let i = 0; i < 3000; i++) heap.create({ text: 'x'.repeat(5000) });
  expect([hasRun, heap.stats().stallMsByReason.v8 > 0]).toEqual([false, true]);
});

test('an array whose method was fetched and never called is freed', async () => {
  const left = await inProcess(
    async (lib, { memoryOrder }) => {
      const heap = await lib.createHeap({ memoryOrder });
      (() => void heap.create([1, 2, 3]).push)();
      await new Promise(setImmediate);
      await new Promise(setImmediate);
      globalThis.gc();
      await heap.collect();
      console.log(heap.stats().liveObjects);
    },
    {},
    ['--expose-gc'],
  );
  expect(left).toBe(0);
});

test('a method that is fetched from one array works on the one that it is called on', async () => {
  const heap = await openHeap();
  const [one, other, plain] = [heap.create([1]), heap.create([2]), [3]];
  one.push.call(other, 'a');
  one.push.call(plain, 'b');
  one.push(other.push('c'), one.indexOf.call(other, 'c'));
  expect(heap.toJS([one, other, plain])).toEqual([
    [1, 3, 2],
    [2, 'a', 'c'],
    [3, 'b'],
  ]);
  for (const list of [one, other]) heap.release(list);
  expect(await liveObjects(heap)).toBe(0);
});

test.skipIf(isInMatrix)(
  'the time that letting go takes is in the statistics, the trace and its findings',
  { tags: 'slow' },
  async () => {
    const trace = join(temporaryFolder(), 'run.jsonl');
    const heap = await openHeap({ maxBytes: '4M', trace });
    // Each collection of V8's has to go through these, so that together they are worth a finding.
    const ballast = Array.from({ length: 300_000 }, (_, id) => ({ id }));
    for (let i = 0; i < ballast.length; i += 100) heap.create({ text: 'x'.repeat(10_000) });
    const { stallMs, stallMsByReason } = heap.stats();
    await heap.close();
    expect(Math.min(stallMsByReason.v8, stallMsByReason.handles)).toBeGreaterThan(0);
    expect(Object.values(stallMsByReason).reduce((sum, ms) => sum + ms)).toBeCloseTo(stallMs);

    const command = (...args) =>
      execFileSync(process.execPath, [CLI, 'trace', ...args], { encoding: 'utf8' });
    const { stalls, findings } = JSON.parse(command('summary', trace, '--json'));
    expect(stalls.find(({ reason }) => reason === 'v8').us.total / 1000).toBeCloseTo(stallMsByReason.v8, 0);
    expect(JSON.stringify(findings)).toMatch(/had V8 collect/);
    command('check', trace);
  },
);
