import { once } from 'node:events';
import { Piscina } from 'piscina';
import { expect, onTestFinished, test } from 'vitest';
import { createPool } from '../../../dist/piscina.js';
import { liveObjects, openHeap, withCode } from './support.js';

const filename = new URL('fixtures/tasks.mjs', import.meta.url);

async function openPool(options = {}) {
  const heap = await openHeap({ debug: true });
  const pool = createPool(heap, { filename, minThreads: 1, maxThreads: 1, ...options });
  onTestFinished(() => pool.destroy());
  return { heap, pool, record: heap.create({ visits: 0 }) };
}

/** The collector hears of a death a moment after the worker has gone. */
async function expectNothingLeft(heap, handles, threads) {
  for (const handle of handles) heap.release(handle);
  while (heap.stats().threads > threads) await heap.collect();
  expect(await liveObjects(heap)).toBe(0);
}

test('tasks take and return shared objects, at any depth of a plain value', async () => {
  const { heap, pool, record } = await openPool();
  expect(await pool.run(record)).toBe(record);
  const result = await pool.run({ record, plain: { when: new Date(5) } }, { name: 'edit' });
  expect([record.visits, result.made.from === record, result.shared, result.plain]).toEqual([
    1,
    true,
    [true, false],
    { when: new Date(5) },
  ]);

  const nested = { map: new Map([[record, new Set([heap.root])]]), list: [record, undefined, 3] };
  nested.self = nested;
  const back = await pool.run(nested);
  expect([
    back.map.get(record).has(heap.root),
    back.list[0] === record,
    back.list.length,
    back.self === back,
  ]).toEqual([true, true, 3, true]);
  expect(nested.list[0]).toBe(record);
  expect([await pool.run(undefined), new Uint8Array(await pool.run(0, { name: 'moveBytes' }))]).toEqual([
    undefined,
    new Uint8Array([1, 2, 3]),
  ]);
  await expectNothingLeft(heap, [record, result.made], 2);
});

test("a task's handles are released when it ends, however it ends", async () => {
  const { heap, pool, record } = await openPool();
  expect(await pool.run(record, { name: 'remember' })).toBe(0);
  await expect(pool.run(0, { name: 'recall' })).rejects.toEqual(withCode('ERR_HANDLE_RELEASED'));
  await expect(pool.run(record, { name: 'fail' })).rejects.toThrow('planned');
  await expect(pool.run(record, { name: 'missing' })).rejects.toThrow(/no function named "missing"/);
  await expect(pool.run([record, () => {}])).rejects.toThrow(/could not be cloned/);
  await expectNothingLeft(heap, [record], 2);
});

test('tasks that overlap on one worker do not release each other’s handles', async () => {
  const { heap, pool, record } = await openPool({ concurrentTasksPerWorker: 2 });
  const gate = heap.createChannel(1);
  const waiting = pool.run({ record, gate }, { name: 'overlap' });
  await pool.run({ record, gate });
  gate.send(true);
  expect(await waiting).toBe(0);
});

test.each(['abort', 'destroy'])('%s loses nothing of a running task or a queued one', async (ending) => {
  const { heap, pool, record } = await openPool({ minThreads: 0 });
  const started = heap.createChannel(1);
  const controller = new AbortController();
  const outcomes = Promise.allSettled(
    [1, 2].map(() => pool.run({ record, started }, { name: 'spin', signal: controller.signal })),
  );
  await started.receiveAsync();
  if (ending === 'abort') controller.abort();
  else await pool.destroy();
  expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(record.visits).toBe(0);
  await expectNothingLeft(heap, [record, started], 1);
});

test('a result outlives a worker that is ended for being idle', async () => {
  const { heap, pool, record } = await openPool({ minThreads: 0, idleTimeout: 1 });
  const ended = once(pool, 'workerDestroy');
  const { made } = await pool.run({ record }, { name: 'edit' });
  await ended;
  while (heap.stats().threads > 1) await heap.collect();
  await heap.collect();
  expect(made.from.visits).toBe(1);
  await expectNothingLeft(heap, [record, made], 1);
});

test('a plain piscina pool works with the descriptor and a ticket', async () => {
  const heap = await openHeap();
  const pool = new Piscina({ filename: filename.href, name: 'attachByHand', maxThreads: 1 });
  onTestFinished(() => pool.destroy());
  const record = heap.create({ visits: 0 });
  for (const visits of [1, 2]) {
    expect(await pool.run({ descriptor: heap.descriptor, ticket: heap.ticket(record) })).toBe(visits);
    await heap.collect();
  }
});

test('createPool says what it lacks', async () => {
  const heap = await openHeap();
  expect(() => createPool(Promise.resolve(heap), { filename })).toThrow(
    withCode('ERR_INVALID_ARGUMENT', /Await/),
  );
  expect(() => createPool(heap, {})).toThrow(withCode('ERR_INVALID_ARGUMENT', /filename/));
});

test('a long task that returns to its event loop runs in bounded memory, and still releases all at its end', async () => {
  const { heap, pool, record } = await openPool();
  await pool.run(0, { name: 'serveForLong' });
  await expect(pool.run(0, { name: 'recall' })).rejects.toEqual(withCode('ERR_HANDLE_RELEASED'));
  await expectNothingLeft(heap, [record], 2);
});

test('a task can be moved', async () => {
  const { pool } = await openPool();
  const bytes = new Uint8Array([1, 2]);
  expect([await pool.run(Piscina.move(bytes)), bytes.length]).toEqual([new Uint8Array([1, 2]), 0]);
});
