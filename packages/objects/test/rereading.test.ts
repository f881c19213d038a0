// However often a property has been read, the next read shows the last write.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  LIBRARY,
  openHeap,
  runProcess,
  SEEDED,
  sharedWords,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';
import { primitive } from './arbitraries.js';

const OFTEN = 20;

function readOften(object, key) {
  return [...new Set(Array.from({ length: OFTEN }, () => object[key]))];
}

function withKeys(count) {
  return Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, i]));
}

test('a property that is read often follows every kind of write, with a shape and without', async () => {
  const heap = await openHeap();
  const key = fc.constantFrom('k0', 'k1', 'new');
  const write = fc.constantFrom(
    (object, key, value) => Reflect.set(object, key, value),
    (object, key) => delete object[key],
    (object, key, value) =>
      Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true }),
    (object, key, value, isShared) =>
      isShared ? heap.compareAndSwap(object, key, object[key], value) : Reflect.set(object, key, value),
    (object, key, _, isShared) =>
      typeof object[key] === 'number' &&
      (isShared ? heap.add(object, key, 0.5) : Reflect.set(object, key, object[key] + 0.5)),
  );
  const steps = fc.array(fc.tuple(write, key, primitive, key), { maxLength: 30 });
  fc.assert(
    fc.property(fc.constantFrom(1, 2, 32, 40), steps, (size, steps) => {
      const model = withKeys(size);
      const shared = heap.create(model);
      for (const [change, changed, value, watched] of steps) {
        readOften(shared, watched);
        change(model, changed, value, false);
        change(shared, changed, value, true);
        expect(readOften(shared, watched)).toEqual(readOften(model, watched));
      }
      heap.release(shared);
    }),
    { ...SEEDED, numRuns: 300 },
  );
});

test('so do those of the root, and those that an array has besides its elements', async () => {
  const heap = await openHeap();
  for (const object of [heap.root, heap.create([1])]) {
    for (const value of [1, 'two', undefined]) {
      if (value === undefined) delete object.extra;
      else object.extra = value;
      expect(readOften(object, 'extra')).toEqual([value]);
    }
  }
});

test('a released handle and a closed heap refuse a property that was read often', async () => {
  const heap = await openHeap();
  const [released, closed] = [heap.create({ n: 1 }), heap.create({ n: 2 })];
  expect([readOften(released, 'n'), readOften(closed, 'n')]).toEqual([[1], [2]]);
  heap.release(released);
  expect(() => released.n).toThrow(withCode('ERR_HANDLE_RELEASED'));
  await heap.close();
  expect(() => closed.n).toThrow(withCode('ERR_HEAP_CLOSED'));
});

test.each([1, 40])(
  'a reader is never behind a write that has ended, among %i keys',
  { tags: 'slow' },
  async (size) => {
    const heap = await openHeap({ maxBytes: '4M' });
    heap.root.object = withKeys(size);
    const written = sharedWords();
    const write = ({ heap, say, written, from }) => {
      const { object } = heap.root;
      for (let n = from + 1; ; n++) {
        object.k0 = n + 0.5;
        Atomics.store(written, 0, n);
        if (n === from + 1) say('writing');
      }
    };
    const { object } = heap.root;
    for (let round = 0; round < 8; round++) {
      const writer = startMutator(heap, write, { written, from: Math.ceil(object.k0) });
      await writer.next();
      let behind = 0;
      for (let i = 0; i < 100_000; i++) if (Atomics.load(written, 0) > object.k0) behind++;
      // It may die in the middle of a write.
      await writer.worker.terminate();
      expect([behind, readOften(object, 'k0')]).toEqual([0, [heap.toJS(object).k0]]);
      const next = heap.add(object, 'k0', 1);
      expect(readOften(object, 'k0')).toEqual([next]);
    }
  },
);

// The flag keeps all code in the compiler that merges two loads of one word, from Node 24 on.
test.each([[[]], [['--max-opt=2']]])(
  'compiled code reads a word anew each time, with flags %j',
  { tags: 'slow' },
  async (flags) => {
    const program = async ({ createHeap, registerClass }, { library }) => {
      const { once } = process.getBuiltinModule('node:events');
      const { Worker } = process.getBuiltinModule('node:worker_threads');
      const declare = (registerClass) => {
        class Counter {
          n = 0;
        }
        registerClass(Counter, { name: 'Counter', fields: { n: 'float64' } });
        return Counter;
      };
      const write = ({ queue, ahead, behind }, parentPort) => {
        parentPort.postMessage('writing');
        for (let n = 1; ; n++) {
          queue.push(queue.shift());
          ahead.n = n;
          behind.n = n;
        }
      };
      const Counter = declare(registerClass);
      const heap = await createHeap({ maxBytes: '16M' });
      const counters = Array.from({ length: 32 }, () => new Counter());
      heap.root.data = { queue: Array(1000).fill(1), counters, ahead: counters[0], behind: counters[31] };
      const writer = new Worker(
        `import { parentPort, workerData } from 'node:worker_threads';
        const { attachHeap, registerClass } = await import(${JSON.stringify(library)});
        (${declare})(registerClass);
        (${write})((await attachHeap(workerData)).root.data, parentPort);`,
        { eval: true, workerData: heap.descriptor },
      );
      await once(writer, 'message');
      const { queue, ahead, behind } = heap.root.data;
      const isBehind = () => ahead.n >= 0 && behind.n > ahead.n;
      const wrong = { elements: 0, fields: 0 };
      for (let i = 0; i < 2e6; i++) if (queue[0] !== 1) wrong.elements++;
      for (let i = 0; i < 2e7; i++) if (isBehind()) wrong.fields++;
      console.log(JSON.stringify(wrong));
      await writer.terminate();
    };
    const { stdout, stderr } = await runProcess(program, { flags, data: { library: LIBRARY.href } });
    expect([stdout, stderr]).toEqual(['{"elements":0,"fields":0}', '']);
  },
);
