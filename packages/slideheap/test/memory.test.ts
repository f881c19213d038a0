import fc from 'fast-check';
import { arrayOf, globalSlot, NULL, ref, struct, Text } from 'slideheap';
import { expect, test } from 'vitest';
import { CHUNK_FREE, CHUNK_KEPT, keepsLog, openMemory } from '../../heap/src/index.js';
import { algorithm, liveObjects, openHeap, SEEDED, startMutator, withCode } from './support.js';

const Link = struct('Link', { next: ref('Link'), item: 'any' });
const Slots = arrayOf('any');
const list = globalSlot('list', Link);

function fill(m, makeItem = () => NULL) {
  for (;;) {
    const item = makeItem(m);
    m.storeGlobal(list, Link.new(m, { next: m.loadGlobal(list), item }));
  }
}

test.each([
  ['structs', (m) => Link.new(m)],
  ['texts', (m) => Text.new(m, 'x'.repeat(100))],
  ['small arrays', (m) => Slots.new(m, 300)],
  ['large arrays', (m) => arrayOf('float64').new(m, 10_000)],
])('a heap that is full of %s says so, and stays usable', async (_, makeItem) => {
  const heap = await openHeap({ maxBytes: '4M' });
  for (let round = 0; round < 2; round++) {
    expect(() => heap.mutate((m) => fill(m, makeItem))).toThrow(withCode('ERR_HEAP_FULL', /maxBytes/));
    const { objects, bytes, reachableObjects } = await heap.verify();
    expect(bytes).toBeGreaterThan(0.9 * 2 ** 22);
    // The item for which there was no link.
    expect(objects - reachableObjects).toBeLessThanOrEqual(1);
    heap.mutate((m) => m.storeGlobal(list, NULL));
  }
  expect(await liveObjects(heap)).toBe(0);
});

test('a full heap can be read and changed, and refuses a handle without losing anything', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  expect(() => heap.mutate((m) => fill(m))).toThrow(withCode('ERR_HEAP_FULL'));
  const before = await liveObjects(heap);
  expect(before).toBe(255 * 1024);
  heap.mutate((m) => {
    expect(() => m.hold(m.loadGlobal(list))).toThrow(withCode('ERR_HEAP_FULL'));
    // Every object is logged, several times over, with no safepoint within a pass.
    for (let pass = 0; pass < 20; pass++) {
      for (let link = m.loadGlobal(list); link !== NULL; link = m.load(link, Link.next))
        m.store(link, Link.item, pass % 2 ? link : NULL);
      m.safepoint();
    }
  });
  expect(await liveObjects(heap)).toBe(before);
});

test.runIf(keepsLog(algorithm))('a store that finds the log full changes nothing', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const { chunkStates } = openMemory(heap.descriptor.buffer);
  const link = heap.mutate((m) => m.hold(Link.new(m)));
  await heap.collect();
  chunkStates.fill(CHUNK_KEPT);
  heap.mutate((m) => {
    expect(() => m.store(link.ref, Link.next, link.ref)).toThrow(withCode('ERR_HEAP_FULL', /log/));
    expect(m.load(link.ref, Link.next)).toBe(NULL);
  });
  chunkStates.fill(CHUNK_FREE);
  link.release();
  expect(await liveObjects(heap)).toBe(0);
});

test('an object larger than the heap is refused without a collection', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  expect(() => heap.mutate((m) => Slots.new(m, 2 ** 31 - 1))).toThrow(withCode('ERR_HEAP_FULL'));
  expect(heap.stats().collections).toBe(0);
});

test('threads that make only cyclic garbage wait for memory, and never find the heap full', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const work = ({ lib, heap }) => {
    const Slots = lib.arrayOf('any');
    heap.mutate((m) => {
      for (let i = 0; i < 3000; i++) {
        const loop = Slots.new(m, 1 + ((i * 37) % 4000));
        m.storeAt(loop, 0, loop);
      }
    });
    return 'done';
  };
  const threads = Array.from({ length: 6 }, () => startMutator(heap, work));
  expect(await Promise.all(threads.map(({ next }) => next()))).toEqual(threads.map(() => 'done'));
  expect(await liveObjects(heap)).toBe(0);
  const { byCount, byCycle, byTrace } = heap.stats().freed;
  expect([byCount, byCycle + byTrace]).toEqual([0, 18_000]);
  expect(heap.stats().stalls).toBeGreaterThan(0);
});

test('memory in use follows the live data, not the size of the heap', async () => {
  const heap = await openHeap({ maxBytes: '2G' });
  heap.mutate((m) => {
    for (let i = 0; i < 1_000_000; i++) {
      const loop = Slots.new(m, 100);
      m.storeAt(loop, 0, loop);
    }
  });
  const { allocatedBytes, peakBytes } = heap.stats();
  expect(allocatedBytes).toBe(448_000_000);
  expect(peakBytes).toBeLessThan(150 * 2 ** 20);
});

test('a count stays exact as it rises and falls past what the header holds', async () => {
  const heap = await openHeap();
  const counts = fc.array(fc.oneof(fc.nat(400), fc.constantFrom(63, 64, 65, 127, 128, 129, 191, 192)), {
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(counts, fc.boolean(), async (steps, cyclic) => {
      heap.mutate((m) => m.storeGlobal(list, Link.new(m, { item: Slots.new(m, 400) })));
      const holder = heap.mutate((m) => m.load(m.loadGlobal(list), Link.item));
      const hub = heap.mutate((m) => {
        m.store(m.loadGlobal(list), Link.next, Link.new(m, { item: cyclic ? holder : NULL }));
        return m.load(m.loadGlobal(list), Link.next);
      });
      for (const count of steps) {
        heap.mutate((m) => {
          for (let i = 0; i < 400; i++) m.storeAt(holder, i, i < count ? hub : NULL);
        });
        expect(await liveObjects(heap)).toBe(3);
      }
      heap.mutate((m) => m.storeGlobal(list, NULL));
      expect(await liveObjects(heap)).toBe(0);
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

test('a root survives, and its garbage is freed, in every epoch as the epochs wrap', async () => {
  const heap = await openHeap({ debug: true });
  const handle = heap.mutate((m) => m.hold(Link.new(m)));
  for (let cycle = 0; cycle < 600; cycle++) {
    // Its page was a root in one epoch, and must not pass for one when that epoch comes round again.
    if (cycle === 1) heap.mutate((m) => m.hold(Link.new(m)).release());
    heap.mutate((m) => m.store(handle.ref, Link.next, Link.new(m)));
    await heap.collect();
    expect(heap.stats().liveObjects).toBe(3);
  }
});

test('a wide text needs room only for its own size', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const wide = '\u4e2d'.repeat(200);
  heap.mutate((m) => {
    const texts = m.root(arrayOf('any').new(m, 20_000));
    let count = 0;
    expect(() => {
      for (; ; count++) m.storeAt(texts, count, Text.new(m, 'a'.repeat(400)));
    }).toThrow(withCode('ERR_HEAP_FULL'));
    for (let i = 0; i < count; i += 2) m.storeAt(texts, i, NULL);
    expect(m.text(Text.new(m, wide))).toBe(wide);
  });
});
