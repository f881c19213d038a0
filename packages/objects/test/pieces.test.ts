// @module-tag slow
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { arrayOf, globalSlot, NULL, struct } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, SEEDED, temporaryFolder, withCode } from '../../slideheap/test/support.js';

const Pin = struct('Pin', { next: 'any' });
const pins = globalSlot('pins', 'any');

/** A heap in which a raw object stands in every stretch of `gapBytes`, so that nothing larger fits in one piece. */
async function openPinnedHeap(gapBytes) {
  const heap = await openHeap({ maxBytes: '4M' });
  heap.mutate((m) => {
    const fill = () => {
      for (;;) m.storeGlobal(pins, Pin.new(m, { next: m.loadGlobal(pins) }));
    };
    expect(fill).toThrow(withCode('ERR_HEAP_FULL'));
    for (let pin = m.loadGlobal(pins); pin !== NULL; pin = m.load(pin, Pin.next)) {
      let next = m.load(pin, Pin.next);
      while (next !== NULL && (next * 4) % (gapBytes + 16) !== 0) next = m.load(next, Pin.next);
      m.store(pin, Pin.next, next);
    }
    expect(() => arrayOf('uint8').new(m, gapBytes + 100)).toThrow(withCode('ERR_HEAP_FULL', /gaps/));
  });
  return heap;
}

async function expectOnlyPinsLeft(heap, before) {
  for (const key of Reflect.ownKeys(heap.root)) delete heap.root[key];
  expect(await liveObjects(heap)).toBe(before);
}

test('a string in pieces reads, compares and serves as a key like any other', async () => {
  const heap = await openPinnedHeap(160);
  const before = await liveObjects(heap);
  const long = fc.string({ unit: fc.constantFrom('a', 'é', '中', '\ud83d', '\ude00'), size: 'xlarge' });
  fc.assert(
    fc.property(fc.oneof(long, fc.string({ size: 'xlarge' })), (text) =>
      heap.scope(() => {
        heap.root.data = { text, list: [`${text}!`, text], map: new Map([[text, 1]]) };
        const { data } = heap.root;
        expect([data.text, data.list.indexOf(text), data.map.get(text), data.map.has(`${text}!`)]).toEqual([
          text,
          1,
          1,
          false,
        ]);
        expect(heap.toJS(data).map).toEqual(new Map([[text, 1]]));
      }),
    ),
    { ...SEEDED, numRuns: 60 },
  );
  await expectOnlyPinsLeft(heap, before);
});

test.each([160, 1600])(
  'an array in pages, among gaps of %d bytes, changes like a native one',
  async (gapBytes) => {
    const heap = await openPinnedHeap(gapBytes);
    const before = await liveObjects(heap);
    const count = fc.oneof(fc.nat(3), fc.nat(300), fc.nat(3000));
    const change = fc.tuple(
      fc.constantFrom('push', 'unshift', 'pop', 'shift', 'splice', 'length', 'reverse'),
      count,
      count,
    );
    fc.assert(
      fc.property(fc.array(change, { maxLength: 14 }), (changes) =>
        heap.scope(() => {
          const native = Array.from({ length: 1200 }, (_, i) => i);
          heap.root.list = [...native];
          const shared = heap.root.list;
          for (const [name, a, b] of changes) {
            const items = Array.from({ length: b }, (_, i) => (i % 50 === 0 ? `item ${i}` : -i));
            for (const list of [native, shared]) {
              if (name === 'length') list.length = Math.min(list.length, a);
              else if (name === 'splice') list.splice(a, a % 7, ...items.slice(0, 20));
              else if (name === 'pop' || name === 'shift') for (let i = 0; i < a; i++) list[name]();
              else list[name](...items);
            }
            expect([shared.length, shared[a], shared.slice(a, a + b)]).toEqual([
              native.length,
              native[a],
              native.slice(a, a + b),
            ]);
          }
          expect(heap.toJS(shared)).toEqual(native);
        }),
      ),
      { ...SEEDED, numRuns: 20 },
    );
    await expectOnlyPinsLeft(heap, before);
  },
);

test.each([160, 1600])(
  'a Uint8Array in pages, among gaps of %d bytes, changes like a native one',
  async (gapBytes) => {
    const heap = await openPinnedHeap(gapBytes);
    const before = await liveObjects(heap);
    const index = fc.integer({ min: -6000, max: 6000 });
    const call = fc.tuple(
      fc.constantFrom('fill', 'copyWithin', 'set', 'reverse', 'sort', 'indexOf', 'slice', 'write'),
      index,
      index,
      index,
    );
    fc.assert(
      fc.property(fc.integer({ min: 1700, max: 9000 }), fc.nat(700), fc.array(call), (length, start, calls) =>
        heap.scope(() => {
          const native = Uint8Array.from({ length }, (_, i) => i % 251);
          heap.root.bytes = native;
          const [expected, found] = [native, heap.root.bytes].map((whole) => {
            const bytes = whole.subarray(start);
            const results = calls.map(([name, a, b, c]) => {
              if (name === 'write') return [Reflect.set(bytes, Math.abs(a), b), bytes[Math.abs(c)]];
              const args =
                name === 'set'
                  ? [native.slice(0, Math.abs(b) % 600).fill(c), a]
                  : name === 'sort'
                    ? []
                    : [a, b, c];
              try {
                const result = bytes[name](...args);
                return result === bytes || String(result);
              } catch (error) {
                return String(error);
              }
            });
            return JSON.stringify([results, heap.toJS(whole).join()]);
          });
          expect(found).toBe(expected);
          expect(() => heap.unwrap(heap.root.bytes)).toThrow(withCode('ERR_HEAP_FULL', /in pages/));
        }),
      ),
      { ...SEEDED, numRuns: 30 },
    );
    await expectOnlyPinsLeft(heap, before);
  },
);

test('a queue in pages gives back the pages that it has passed', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  heap.root.queue = Array(200_000).fill(0);
  const { queue } = heap.root;
  await heap.collect();
  const { liveBytes } = heap.stats();
  const batch = Array(10_000).fill(1);
  for (let i = 0; i < 150; i++) {
    queue.push(...batch);
    queue.splice(0, batch.length);
  }
  await heap.collect();
  expect(heap.stats().liveBytes - liveBytes).toBeLessThan(5000);
  expect([queue.length, queue[0], queue.at(-1)]).toEqual([200_000, 1, 1]);
});

test.each([160, 1600])(
  'a Map in pages, among gaps of %d bytes, changes like a native one, under an iterator',
  async (gapBytes) => {
    const heap = await openPinnedHeap(gapBytes);
    const before = await liveObjects(heap);
    const change = fc.tuple(fc.constantFrom('set', 'set', 'delete', 'next'), fc.nat(3000), fc.nat(1500));
    fc.assert(
      fc.property(fc.array(change, { maxLength: 12 }), (changes) =>
        heap.scope(() => {
          heap.root.map = new Map();
          const [native, shared] = [new Map(), heap.root.map].map((map) => {
            const iterator = map.entries();
            const seen = changes.map(([name, first, count]) => {
              const keys = Array.from({ length: count }, (_, i) => first + i);
              const results = keys.map((key) =>
                name === 'next' ? iterator.next().value : map[name](key, count) && 1,
              );
              return [results, map.size, map.get(first)];
            });
            return JSON.stringify([seen, [...map]]);
          });
          expect(shared).toBe(native);
        }),
      ),
      { ...SEEDED, numRuns: 20 },
    );
    await expectOnlyPinsLeft(heap, before);
  },
);

test('a snapshot counts pieces and pages as part of their value', async () => {
  const heap = await openPinnedHeap(1600);
  const before = (await heap.collect().then(() => heap.verify())).bytes;
  const numbers = Array.from({ length: 5000 }, (_, i) => i);
  heap.root.data = ['a long text'.repeat(2000), numbers, new Set(numbers), new Uint8Array(9000)];
  const file = join(temporaryFolder(), 'heap.heapsnapshot');
  await heap.collect();
  await heap.writeSnapshot(file);
  const { snapshot, nodes, strings } = JSON.parse(readFileSync(file, 'utf8'));
  const fields = snapshot.meta.node_fields;
  const sizes = nodes.filter((_, i) => i % fields.length === fields.indexOf('self_size'));
  const total = sizes.reduce((sum, size) => sum + size);
  expect([total, total - before > 200_000]).toEqual([(await heap.verify()).bytes, true]);
  expect(strings).toContain('a long text'.repeat(20).slice(0, 200));
});
