import { expect, test } from 'vitest';
import {
  liveObjects,
  openHeap,
  raiseFlag,
  sharedWords,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';

/** Keeps the collector busy until `work` is done. */
async function underCollection(heap, work) {
  let done = false;
  const results = work.finally(() => {
    done = true;
  });
  while (!done) await heap.collect();
  return results;
}

function crew(heap, count, body, data = {}) {
  return Promise.all(
    Array.from({ length: count }, (_, id) => startMutator(heap, body, { id, ...data }).next()),
  );
}

test('no push, pop, set or delete is lost or doubled, across growth and rehashing', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ debug: true });
  Object.assign(heap.root, {
    stack: [],
    queue: [],
    map: new Map(),
    object: {},
    counts: { added: 0, swapped: 0.5 },
  });
  const work = ({ heap, id }) => {
    const { stack, queue, map, object, counts } = heap.root;
    const taken = [];
    for (let i = 0; i < 3000; i++) {
      const key = `${id}:${i}`;
      stack.push(key);
      queue.push(key);
      if (i % 3 > 0) taken.push(stack.pop(), queue.shift());
      map.set(key, i);
      object[key] = i;
      if (map.get(key) !== i || object[key] !== i) throw new Error(`lost ${key}`);
      if (i % 2 && !(map.delete(key) && delete object[key])) throw new Error(`could not delete ${key}`);
      heap.add(counts, 'added', 1);
      for (let seen = counts.swapped; !heap.compareAndSwap(counts, 'swapped', seen, seen + 1); )
        seen = counts.swapped;
    }
    return taken;
  };
  const taken = await underCollection(heap, crew(heap, 4, work));
  const { stack, queue, map, object, counts } = heap.toJS(heap.root);
  const keys = [0, 1, 2, 3].flatMap((id) => Array.from({ length: 3000 }, (_, i) => `${id}:${i}`));
  expect([...taken.flat(), ...stack, ...queue].sort()).toEqual([...keys, ...keys].sort());
  const even = keys.filter((_, i) => i % 2 === 0).sort();
  expect([[...map.keys()].sort(), Object.keys(object).sort()]).toEqual([even, even]);
  expect(counts).toEqual({ added: 12_000, swapped: 12_000.5 });
  await heap.verify();
});

test.each([false, true])(
  'readers see only whole values while memory is freed and reused under them, with debug: %s',
  { tags: 'slow' },
  async (debug) => {
    const heap = await openHeap({ maxBytes: '4M', debug });
    Object.assign(heap.root, {
      map: new Map([['steady', 'here']]),
      list: ['steady'],
      object: { steady: 'here' },
    });
    const work = ({ heap, id, flag }) => {
      const { map, list, object } = heap.root;
      const isWhole = (text) => text === undefined || /^(\d+)=\1$/.test(text);
      for (let i = 0; id === 0 ? i < 60_000 : Atomics.load(flag, 0) === 0; i++) {
        const key = `k${i % 50}`;
        const ok = heap.scope(() => {
          if (id === 0) {
            const text = `${i}=${i}`;
            if (i % 400 < 200) [map.set(key, { text }), list.push(text), Reflect.set(object, key, text)];
            else [map.delete(key), list.pop(), delete object[key]];
            return true;
          }
          const steady = map.get('steady') === 'here' && list[0] === 'steady' && object.steady === 'here';
          const copied =
            i % 500 > 0 || [...heap.toJS(map).values()].slice(1).every(({ text }) => isWhole(text));
          return steady && copied && [map.get(key)?.text, list[1 + (i % 200)], object[key]].every(isWhole);
        });
        if (!ok) return `a torn read at ${i}`;
      }
      Atomics.store(flag, 0, 1);
      return 'fine';
    };
    expect(await underCollection(heap, crew(heap, 4, work, { flag: sharedWords() }))).toEqual(
      Array(4).fill('fine'),
    );
    await heap.verify();
  },
);

test('an object that one thread removes stays valid for another that holds it', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ debug: true });
  heap.root.record = { nested: { text: 'still here' } };
  const flag = sharedWords();
  const holder = startMutator(
    heap,
    ({ heap, say, flag }) => {
      const { record } = heap.root;
      say('holding');
      Atomics.wait(flag, 0, 0);
      return record.nested.text;
    },
    { flag },
  );
  await holder.next();
  delete heap.root.record;
  for (let i = 0; i < 3; i++) await heap.collect();
  raiseFlag(flag);
  expect(await holder.next()).toBe('still here');
  await holder.worker.terminate();
});

/** Changes every kind of collection so that a reader can tell if any step was half done. */
function scribble(heap, i) {
  heap.scope(() => {
    const { map, list, object, channel } = heap.root;
    const key = `k${(i * 7) % 90}`;
    if (i % 300 < 150)
      [map.set(key, [key]), list.push([key], [key]), Reflect.set(object, key, [key]), channel.send([key], 0)];
    else [map.delete(key), list.splice(i % 2 ? 0 : -2, 2), delete object[key], channel.receive(0)];
  });
}

async function expectWhole(heap) {
  heap.scope(() => {
    const { map, list, object, channel } = heap.root;
    const entries = [...map];
    expect([map.size, new Set(map.keys()).size, list.length % 2]).toEqual([
      entries.length,
      entries.length,
      0,
    ]);
    expect(entries.every(([key, value]) => value[0] === key && map.get(key) === value)).toBe(true);
    expect(Object.entries(object).every(([key, value]) => value[0] === key)).toBe(true);
    expect(Array.from(list).every((value, i) => value[0] === list[i ^ 1][0])).toBe(true);
    expect(channel.size).toBeLessThanOrEqual(8);
    list.length = 0;
  });
  for (let i = 0; i < 300; i++) scribble(heap, i);
}

async function openScribblePad() {
  const heap = await openHeap();
  heap.scope(() =>
    Object.assign(heap.root, { map: new Map(), list: [], object: {}, channel: heap.createChannel(8) }),
  );
  return heap;
}

async function expectNoLeak(heap) {
  for (const key of heap.scope(() => Object.keys(heap.root))) delete heap.root[key];
  expect(await liveObjects(heap)).toBe(0);
}

test('writers that are killed at any instant leave every collection whole and usable', {
  tags: 'slow',
}, async () => {
  const heap = await openScribblePad();
  const writer = `({ heap, say, from }) => { for (let i = from; ; i++) { (${scribble})(heap, i); if (i === from + 20) say('writing'); } }`;
  for (let round = 0; round < 20; round++) {
    const writers = [0, 1].map((id) => startMutator(heap, writer, { from: round * 37 + id * 150 }));
    await Promise.all(writers.map(({ next, worker }) => next().then(() => worker.terminate())));
    await expectWhole(heap);
  }
  await expectNoLeak(heap);
});

test('so does a writer whose stack overflows at each depth in turn, and it keeps no lock', {
  tags: 'slow',
}, async () => {
  const heap = await openScribblePad();
  const writer = startMutator(
    heap,
    `async ({ heap, say }) => {
      const scribble = ${scribble};
      let calls = 0;
      const dive = () => {
        try {
          dive();
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
          scribble(heap, calls++);
          heap.root.text = 'too long for the fast path'.repeat(4);
        }
      };
      for (let round = 0; round < 300; round++) dive();
      say(calls);
      await new Promise((resolve) => parentPort.once('message', resolve));
      await heap.close();
    }`,
  );
  expect(await writer.next()).toBeGreaterThan(1000);
  await expectWhole(heap);
  writer.worker.postMessage('go on');
  await writer.next();
  await expectNoLeak(heap);
});

test('add and compareAndSwap work on properties, elements and entries', async () => {
  const heap = await openHeap();
  const { object, list, map } = heap.create({
    object: { text: 'a', big: 1n, item: {} },
    list: [2 ** 29 - 1],
    map: new Map(),
  });
  expect([
    heap.add(object, 'fresh', 2),
    heap.add(object, 'big', 2n),
    heap.add(list, 0, 1),
    heap.add(map, 'k', 0.5),
  ]).toEqual([2, 3n, 2 ** 29, 0.5]);
  const { item } = object;
  const swaps = [
    heap.compareAndSwap(object, 'text', 'b', 'c'),
    heap.compareAndSwap(object, 'text', 'a', Number.NaN),
    heap.compareAndSwap(object, 'text', Number.NaN, null),
    heap.compareAndSwap(object, 'text', undefined, 1),
    heap.compareAndSwap(object, 'item', list, 1),
    heap.compareAndSwap(object, 'item', item, { id: 1 }),
    heap.compareAndSwap(map, item, undefined, 'first'),
    heap.compareAndSwap(map, item, undefined, 'second'),
  ];
  expect(swaps).toEqual([false, true, true, false, false, true, true, false]);
  expect([heap.toJS(object), map.get(item)]).toEqual([
    { text: null, big: 3n, item: { id: 1 }, fresh: 2 },
    'first',
  ]);
  expect(() => heap.add(object, 'item', 1)).toThrow(withCode('ERR_TYPE_MISMATCH'));
  for (const wrong of [
    () => heap.add(list, 'length', 1),
    () => heap.add({}, 'x', 1),
    () => heap.compareAndSwap(object, 'item', {}, 1),
  ])
    expect(wrong).toThrow(withCode('ERR_INVALID_ARGUMENT'));
});

test('an array that is changed at both ends, reversed and sorted never shows a hole or loses an element', async () => {
  const heap = await openHeap();
  heap.root.list = [...Array(200).keys()];
  heap.root.deque = Array(50).fill(1);
  const writer = startMutator(heap, ({ heap, say }) => {
    const { list, deque } = heap.root;
    for (let i = 0; ; i++) {
      if (i === 10) say('writing');
      if (i % 2) list.reverse();
      else list.sort();
      for (let j = 0; j < 200; j++) deque[(i + j) % 5 < 2 ? 'push' : 'unshift'](deque.shift());
    }
  });
  await writer.next();
  const { list, deque } = heap.root;
  for (let i = 0; i < 3000; i++)
    expect([new Set(heap.toJS(list)).size, heap.toJS(deque).includes(undefined), deque[0]]).toEqual([
      200,
      false,
      1,
    ]);
  await writer.worker.terminate();
  expect(new Set(list).size).toBe(200);
});

test('a thread that reads one key again and again sees each change of it', async () => {
  const heap = await openHeap();
  heap.root.map = new Map([['key', { round: 0 }]]);
  const flag = sharedWords();
  startMutator(
    heap,
    ({ heap, flag }) => {
      for (let round = 1; round <= 300; round++) {
        Atomics.wait(flag, 1, round - 1);
        if (round % 3 === 1) heap.root.map.delete('key');
        if (round % 3 === 2) heap.root.map.clear();
        heap.root.map.set('key', { round });
        Atomics.store(flag, 0, round);
        Atomics.notify(flag, 0);
      }
    },
    { flag },
  );
  while (heap.stats().threads < 2) await heap.collect();
  const { map } = heap.root;
  for (let round = 1; round <= 300; round++) {
    for (let i = 0; i < 100; i++) expect(map.get('key').round).toBe(round - 1);
    Atomics.store(flag, 1, round);
    Atomics.notify(flag, 1);
    expect(Atomics.wait(flag, 0, round - 1, 30_000)).not.toBe('timed-out');
  }
});

test('a copy of an array shows no hole where an element is taken off an end and put back', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap();
  heap.root.list = [1, 1, 1];
  const writer = startMutator(heap, ({ heap, say }) => {
    const { list } = heap.root;
    for (let i = 0; ; i++) {
      if (i === 1000) say('writing');
      list.push(list.pop());
      list.unshift(list.shift());
    }
  });
  await writer.next();
  const { list } = heap.root;
  let holed = 0;
  for (let i = 0; i < 400_000; i++) if (heap.toJS(list).includes(undefined)) holed++;
  expect(holed).toBe(0);
});
