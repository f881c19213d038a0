// What dropped handles hold goes in time, and a walk's WeakSet does not suffer for it.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import {
  isInMatrix,
  liveObjects,
  memoryOrder,
  openHeap,
  runProcess,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';

async function inProcess(body, data = {}, flags = []) {
  const { status, stdout, stderr } = await runProcess(body, { flags, data: { memoryOrder, ...data } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

test.each([
  ['the root', '8M'],
  ['a variable', '8M'],
  ['a variable', 'auto'],
])(
  "a walk's WeakSet lasts while the walk makes garbage, for a ring that %s holds in a heap of %s",
  { tags: 'slow' },
  async (holder, maxBytes) => {
    const [visits, peakMiB] = await inProcess(
      async (lib, { holder, maxBytes, memoryOrder }) => {
        const heap = await lib.createHeap({ maxBytes, memoryOrder });
        const ring = Array.from({ length: maxBytes === 'auto' ? 5000 : 500 }, () => ({}));
        for (const [i, node] of ring.entries()) node.next = ring[(i + 1) % ring.length];
        const start = heap.create({ next: ring[0] });
        if (holder === 'the root') heap.root.start = start;
        const [seen, bytes] = [new WeakSet(), new Uint8Array(60_000)];
        let visits = 0;
        for (let node = start.next; !seen.has(node) && visits < 20_000; node = node.next, visits++) {
          seen.add(node);
          const garbage = heap.create({ part: { bytes }, node });
          garbage.part.whole = garbage;
        }
        console.log(JSON.stringify([visits, heap.stats().peakBytes / 2 ** 20]));
      },
      { holder, maxBytes },
    );
    expect(visits).toBe(maxBytes === 'auto' ? 5000 : 500);
    expect(peakMiB).toBeLessThan(200);
  },
);

test('collect frees what dropped handles held, on this thread, an idle one and one that is blocked on a channel', async () => {
  const heap = await openHeap();
  Object.assign(heap.root, { doc: { text: 'x'.repeat(1e6) }, gate: heap.createChannel(1) });
  const readers = [true, false].map((blocks) =>
    startMutator(
      heap,
      async ({ heap, say, blocks }) => {
        const { gate } = heap.root;
        say((() => heap.root.doc.text.length)());
        if (blocks) gate.receive();
        else await gate.receiveAsync();
      },
      { blocks },
    ),
  );
  for (const reader of readers) expect(await reader.next()).toBe(1e6);
  (() => Reflect.set(heap.root.doc, 'seen', true))();
  delete heap.root.doc;
  await heap.collect();
  expect(heap.stats().liveBytes).toBeLessThan(1e5);
});

test('a value that can never fit is refused at once, and no other thread is asked for room', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const held = heap.create({});
  const values = [
    new Uint8Array(5e6),
    'x'.repeat(5e6),
    '€'.repeat(3e6),
    Array(5000).fill('x'.repeat(1000)),
    { a: new Uint8Array(3e6), b: new Float64Array(3e5) },
  ];
  for (const value of values)
    expect(() => Reflect.set(held, 'value', value)).toThrow(
      withCode('ERR_HEAP_FULL', /larger than the whole heap/),
    );
  const { collections, stallMs } = heap.stats();
  expect([collections, stallMs]).toEqual([0, 0]);
});

test('discardTickets gives up the tickets of threads that have ended, and no others', async () => {
  const heap = await openHeap();
  const issue = async ({ heap, say }) => {
    say(heap.scope(() => heap.ticket(heap.create({ n: 1 }))));
    await new Promise((resolve) => parentPort.once('message', resolve));
  };
  const [dead, living] = [startMutator(heap, issue), startMutator(heap, issue)];
  const tickets = [
    await dead.next(),
    await living.next(),
    heap.scope(() => heap.ticket(heap.create({ n: 1 }))),
  ];
  await Promise.all([once(dead.worker, 'exit'), dead.worker.terminate()]);
  expect([heap.discardTickets(), heap.discardTickets()]).toEqual([1, 0]);
  expect(() => heap.redeem(tickets[0])).toThrow(withCode('ERR_BAD_TICKET', /discarded/));
  expect(heap.scope(() => tickets.slice(1).map((ticket) => heap.redeem(ticket).n))).toEqual([1, 1]);
  expect(await liveObjects(heap)).toBe(0);
});

test.skipIf(isInMatrix)('handles go under --expose-gc-as too', { tags: 'slow' }, async () => {
  const last = await inProcess(
    async (lib) => {
      const heap = await lib.createHeap({ maxBytes: '4M' });
      for (let id = 0; id < 3000; id++) heap.root.latest = heap.create({ id, text: 'x'.repeat(5000) });
      console.log(heap.root.latest.id);
    },
    {},
    ['--expose-gc-as=sweep'],
  );
  expect(last).toBe(2999);
});

test.skipIf(isInMatrix)(
  'a thread whose own heap is nearly full survives a scan, and many requests',
  { tags: 'slow' },
  async () => {
    const sum = await inProcess(
      async (lib) => {
        const heap = await lib.createHeap();
        const list = heap.create([]);
        for (let j = 0; j < 20; j++) list.push(...Array.from({ length: 10_000 }, () => ({ one: 1 })));
        globalThis.own = Array.from({ length: 10_400 }, (_, i) => Array(1000).fill(i));
        let sum = 0;
        for (const { one } of list) sum += one;
        for (let i = 0; i < 8; i++) await heap.collect();
        console.log(sum);
      },
      {},
      ['--max-old-space-size=100'],
    );
    expect(sum).toBe(200_000);
  },
);

test.skipIf(isInMatrix)(
  'a hundred heaps of the default size can be open at once',
  { tags: 'slow' },
  async () => {
    const total = await inProcess(async (lib) => {
      const heaps = [];
      for (let i = 0; i < 100; i++) heaps.push(await lib.createHeap());
      console.log(heaps.reduce((sum, heap) => sum + heap.create({ one: 1 }).one, 0));
    });
    expect(total).toBe(100);
  },
);
