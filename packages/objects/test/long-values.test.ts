// Long arrays, strings and bytes take other paths than short ones.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, SEEDED, startMutator } from '../../slideheap/test/support.js';

const element = fc.oneof(fc.nat(9), fc.constantFrom(0.5, -0, Number.NaN, 'a', undefined, null, 7n));
const index = fc.integer({ min: -700, max: 700 });

test('a long array follows a native one through splices, and reads the same in runs', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const change = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.tuple(fc.constant('splice'), index, fc.nat(5), fc.array(element, { maxLength: 5 })),
    },
    fc.tuple(fc.constant('splice'), index, fc.nat(300), fc.array(element, { maxLength: 200, size: 'max' })),
    fc.tuple(fc.constantFrom('push', 'unshift', 'pop', 'shift', 'reverse'), element),
  );
  const start = fc.array(element, { minLength: 60, maxLength: 600, size: 'max' });
  const steps = fc.array(fc.tuple(change, element, index, index), { maxLength: 20, size: 'max' });
  fc.assert(
    fc.property(start, steps, (start, steps) =>
      heap.scope(() => {
        const [native, shared] = [[...start], heap.create(start)];
        for (const [[name, ...args], sought, from, to] of steps) {
          const observe = (list) => [
            name === 'reverse' ? list.reverse() === list : list[name](...args.flat()),
            list.slice(from, to),
            [list.indexOf(sought, from), list.lastIndexOf(sought, to), list.includes(sought, from)],
            [...list],
          ];
          expect(observe(shared)).toEqual(observe(native));
          // A copy makes the next splice take the other way.
          if (from % 5 === 0) expect(heap.toJS(shared)).toEqual(native);
        }
      }),
    ),
    { ...SEEDED, numRuns: 60 },
  );
  expect(await liveObjects(heap)).toBe(0);
});

test('a splice near an end of a long array allocates for what it moves', async () => {
  const heap = await openHeap({ maxBytes: '64M' });
  const list = heap.create(Array.from({ length: 500_000 }, (_, i) => i));
  const spliceAtBothEnds = () => {
    for (const at of [10, -10]) list.splice(at, 0, ...list.splice(at, 2));
  };
  spliceAtBothEnds();
  const before = heap.stats().allocatedBytes;
  for (let i = 0; i < 100; i++) spliceAtBothEnds();
  expect(heap.stats().allocatedBytes - before).toBeLessThan(500_000);
});

test('readers and copies never see half of a splice', async () => {
  const heap = await openHeap({ maxBytes: '8M' });
  const length = 1000;
  heap.root.list = Array.from({ length }, (_, i) => i * 2);
  const writer = startMutator(heap, ({ heap, say }) => {
    const { list } = heap.root;
    for (let n = 0; ; n++) {
      const at = 1 + ((n * 37) % (list.length - 1));
      list.splice(at, 0, at * 2 - 1);
      list.splice(at, 1);
      if (n === 0) say('splicing');
    }
  });
  await writer.next();
  const { list } = heap.root;
  const isWhole = (copy) =>
    copy.filter((x) => x % 2 === 0).length === length && copy.every((x, i) => i === 0 || x > copy[i - 1]);
  let [torn, misplaced] = [0, 0];
  for (let round = 0; round < 300; round++) {
    if (!isWhole(heap.toJS(list))) torn++;
    for (let i = 0; i < length; i += 7) if (![0, 1, 2].includes(i * 2 - list[i])) misplaced++;
  }
  expect({ torn, misplaced }).toEqual({ torn: 0, misplaced: 0 });
  await writer.worker.terminate();
  list.push(length * 2 + 1);
  expect(isWhole(heap.toJS(list))).toBe(true);
  await heap.verify();
});

test('strings and bytes of every length come back as they went in, also as keys', async () => {
  const heap = await openHeap({ maxBytes: '32M', debug: true });
  const lengths = [...Array(52).keys(), 1023, 1024, 1025, 32_769, 65_536, 65_537, 1_000_003];
  for (const length of lengths) {
    const bytes = Uint8Array.from({ length }, (_, i) => (i * 131 + length) & 0xff);
    const latin1 = Buffer.from(bytes).toString('latin1');
    const texts = [latin1, `${latin1}\ud800`, `€${latin1}`];
    heap.scope(() => {
      const shared = heap.create({ bytes, texts, keyed: new Map(texts.map((text, i) => [text, i])) });
      const copy = heap.toJS(shared);
      expect(Buffer.compare(copy.bytes, bytes), `${length} bytes`).toBe(0);
      for (const [i, text] of texts.entries()) {
        const found = [shared.texts[i] === text, copy.texts[i] === text, shared.keyed.get(text)];
        expect(found, `${length} characters`).toEqual([true, true, i]);
      }
    });
  }
  expect(await liveObjects(heap)).toBe(0);
});
