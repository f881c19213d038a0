// For test runners that give each file a realm of its own. Node's modules, and all that comes by message, stay of another.
const { once } = require('node:events');
const { join } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Worker } = require('node:worker_threads');

const foreign = (value) => deserialize(serialize(value));

module.exports = ({ test, expect }, library, { createPool }) => {
  const { attachHeap, createHeap, HeapError } = library;
  const withHeap = (body) => async () => {
    const heap = await createHeap({ maxBytes: '8M' });
    await body(heap).finally(() => heap.close());
  };

  test('this file has a realm of its own', () => {
    expect(foreign(new Map()) instanceof Map).toBe(false);
  });

  test(
    'a worker changes the heap',
    withHeap(async (heap) => {
      heap.root.visitors = [];
      await once(
        new Worker(join(__dirname, 'module.mjs'), { workerData: { descriptor: heap.descriptor } }),
        'exit',
      );
      await heap.collect();
      expect(heap.toJS(heap.root.visitors)).toStrictEqual(['worker']);
      expect(await attachHeap(structuredClone(heap.descriptor))).toBe(heap);
    }),
  );

  test(
    "the other realm's values are stored, and its promises refused",
    withHeap(async (heap) => {
      const value = {
        map: new Map([[1, new Set([2])]]),
        when: new Date(3),
        bytes: new Uint8Array([4]),
        floats: new Float32Array([5]),
        pattern: /6/g,
        list: [7],
      };
      expect(heap.toJS(heap.create(foreign(value)))).toEqual(value);
      expect(heap.create(foreign(new RangeError('8'))).name).toBe('RangeError');
      const promise = () => require('node:timers/promises').setImmediate();
      for (const run of [
        () => heap.mutate(promise),
        () => heap.scope(promise),
        () => heap.createMutex().withLock(promise),
      ])
        expect(run).toThrow(HeapError);
      await expect(heap.writeSnapshot(join(__dirname, 'none/x'))).rejects.toThrow(/": ENOENT/);
    }),
  );

  test(
    'the pool carries shared objects, classes and errors',
    withHeap(async (heap) => {
      const pool = createPool(heap, { filename: join(__dirname, 'task.cjs'), maxThreads: 1 });
      const page = heap.create(new (require('./task.cjs').Page)());
      try {
        const result = await pool.run({ page });
        expect([result.get('pages').has(page), result.get('isShared')]).toEqual([true, true]);
        const error = await pool.run({ page, fails: true }).catch((thrown) => thrown);
        expect([error instanceof RangeError, error.code, error.cause === page]).toEqual([
          true,
          'E_REFUSED',
          true,
        ]);
        expect(page.visit()).toBe(3);
      } finally {
        await pool.destroy();
      }
    }),
  );

  test('require gives the same library', () => {
    expect({ ...require('slideheap') }).toMatchObject({ createHeap, HeapError });
  });
};
