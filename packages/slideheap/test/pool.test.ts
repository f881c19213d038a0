import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { constant, HeapError, isConstant, isShared } from 'slideheap';
import { expect, onTestFinished, test } from 'vitest';
import { createPool } from '../../../dist/piscina.js';
import { liveObjects, openHeap, runProcess, temporaryFolder, withCode } from './support.js';

const filename = new URL('fixtures/tasks.mjs', import.meta.url);
const starting = new URL('fixtures/starting.mjs', import.meta.url);
const classes = new URL('fixtures/classes.mjs', import.meta.url);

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

test('a handle that a worker remembers works in later tasks, and those that it drops go, however the task ends', async () => {
  const { heap, pool, record } = await openPool();
  expect(await pool.run(record, { name: 'remember' })).toBe(0);
  record.visits = 7;
  expect(await pool.run(0, { name: 'recall' })).toBe(7);
  await expect(pool.run(record, { name: 'fail' })).rejects.toThrow('planned');
  await expect(pool.run(record, { name: 'missing' })).rejects.toThrow(/no function named "missing"/);
  await expect(pool.run([record, () => {}])).rejects.toThrow(/could not be cloned/);
  const [worker] = pool.threads;
  await expect(pool.run(record, { name: 'returnFunction' })).rejects.toThrow(/could not be cloned/);
  expect(pool.threads[0]).toBe(worker);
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

test('a long task that returns to its event loop runs in bounded memory', { tags: 'slow' }, async () => {
  const { heap, pool, record } = await openPool();
  await pool.run(0, { name: 'serveForLong' });
  await pool.run(0, { name: 'recall' });
  await expectNothingLeft(heap, [record], 2);
});

test('a task can be moved', async () => {
  const { pool } = await openPool();
  const bytes = new Uint8Array([1, 2]);
  expect([await pool.run(Piscina.move(bytes)), bytes.length]).toEqual([new Uint8Array([1, 2]), 0]);
});

test('a thrown error keeps its class, name, message, code and stack, and the shared objects in it', async () => {
  const { heap, pool, record } = await openPool();
  const error = await pool.run(record, { name: 'refuse' }).catch((thrown) => thrown);
  const [inner, timeout] = error.errors;
  const outline = (each) => [each.constructor, each.name, each.message, each.code];
  expect([error, inner, timeout].map(outline)).toEqual([
    [AggregateError, 'AggregateError', 'all failed', 7],
    [RangeError, 'Refusal', 'too large', 'E_REFUSED'],
    [DOMException, 'TimeoutError', 'late', 23],
  ]);
  expect(inner.stack).toMatch(/too large\n.*refuse.*tasks\.mjs/);
  for (const found of [inner.cause, inner.made.record, error.context.get(1)]) expect(found).toBe(record);
  expect([error.self === error, error.released]).toEqual([true, undefined]);
  expect([Object.keys(error), Object.keys(inner)]).toEqual([
    ['code', 'self', 'released', 'context'],
    ['made'],
  ]);

  const failure = (task) =>
    pool.run(task, { name: 'rethrow' }).then(expect.unreachable, (thrown) => [thrown]);
  expect((await failure(record))[0]).toBe(record);
  expect([await failure(null), await failure('text')]).toEqual([[null], ['text']]);
  const ours = await pool.run(new HeapError('ERR_HEAP_FULL', 'full'));
  expect(outline(ours)).toEqual([HeapError, 'HeapError', 'full', 'ERR_HEAP_FULL']);
  await expectNothingLeft(heap, [record, inner.made], 2);
});

test('an error arrives without the properties that cannot travel, whatever is within them', async () => {
  const { pool, record } = await openPool();
  const [worker] = pool.threads;
  const error = await pool.run(record, { name: 'failWithBaggage' }).catch((thrown) => thrown);
  expect([error.message, Object.keys(error), error.record === record]).toEqual([
    'the real failure',
    ['record'],
    true,
  ]);
  expect(pool.threads[0]).toBe(worker);
});

test('a shared object may be moved, or stand beside what is moved', async () => {
  const { pool, record } = await openPool();
  expect(await pool.run(Piscina.move(record), { name: 'move', transferList: [record] })).toBe(record);
  const beside = await pool.run(record, { name: 'moveBeside' });
  expect([beside.bytes, beside.record === record]).toEqual([new Uint8Array([7]), true]);
});

test('each worker loads the module as it starts, with the shared objects of workerData', async () => {
  const heap = await openHeap({ debug: true });
  const pool = heap.scope(() => {
    const workerData = { table: heap.create({ size: 3 }), plain: 1 };
    return createPool(heap, { filename: starting, minThreads: 1, maxThreads: 1, workerData });
  });
  onTestFinished(() => pool.destroy());
  const [{ loadedWith }] = await once(pool, 'message');
  expect([isShared(loadedWith.table), loadedWith.table.size, loadedWith.plain]).toEqual([true, 3, 1]);
  heap.release(loadedWith.table);
  pool.once('message', (message) => heap.release(message.loadedWith.table));
  const restarted = once(pool, 'message');
  await expect(pool.run('exit')).rejects.toThrow(/exited/);
  await heap.collect();
  await restarted;
  const seen = await pool.run();
  expect([new Set(seen).size, seen[0].table.size, pool.options.workerData.plain]).toEqual([1, 3, 1]);
  await pool.close();
  await expectNothingLeft(heap, [seen[0].table], 1);
});

test('workers that are stopped as they start leave nothing of workerData, and a pool can start again', async () => {
  const heap = await openHeap({ debug: true });
  const workerData = heap.create({ size: 3 });
  const open = () => createPool(heap, { filename: starting, minThreads: 2, workerData });
  await open().destroy();
  const pool = open();
  await once(pool, 'workerCreate');
  await pool.destroy();
  expect((await pool.run())[2]).toBe(workerData);
  await pool.destroy();
  await expectNothingLeft(heap, [workerData], 1);
});

test("a worker's messages carry shared objects, and leave nothing when it is stopped among them", async () => {
  const { heap, pool, record } = await openPool({ minThreads: 0 });
  const controller = new AbortController();
  const seen = [];
  pool.on('message', (message) => {
    seen.push(message.made ? [message.made.step, message.record === record] : message);
    if (message.made) heap.release(message.made);
    if (seen.length === 3) controller.abort();
  });
  const running = pool.run({ record, times: 20_000 }, { name: 'report', signal: controller.signal });
  const ended = once(pool.threads[0], 'exit');
  await running.catch(() => {});
  await ended;
  expect(seen).toEqual(seen.map((_, i) => (i === 0 ? 'plain' : [i - 1, true])));
  expect(seen.length).toBeGreaterThan(2);
  await expectNothingLeft(heap, [record], 1);
});

test("a module is found by piscina's conventions, and one that fails to load fails each task", async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'ready.js'), "module.exports = Promise.resolve(() => 'ready');");
  writeFileSync(join(folder, 'broken.mjs'), "throw new SyntaxError('broken');");
  const { pool } = await openPool({ filename: join(folder, 'broken.mjs') });
  for (const _ of [1, 2]) await expect(pool.run()).rejects.toThrow(new SyntaxError('broken'));
  expect(await pool.run(0, { filename: join(folder, 'ready') })).toBe('ready');
  await expect(pool.run(0, { filename: join(folder, 'none') })).rejects.toEqual(
    withCode('ERR_MODULE_NOT_FOUND'),
  );
});

test('instances keep their registered classes, shared or not, and so do errors', async () => {
  const { Account, Overdrawn } = createRequire(import.meta.url)('./fixtures/classes.mjs');
  const heap = await openHeap({ debug: true });
  const shared = heap.create(new Account(200));
  const workerData = [new Account(100, shared), shared];
  const pool = createPool(heap, { filename: classes, maxThreads: 1, workerData });
  onTestFinished(() => pool.destroy());
  const { atLoad, outlines, accounts, made } = await pool.run([new Account(100), shared]);
  const both = [
    [true, 1, false],
    [true, 2, true],
  ];
  expect([atLoad, outlines]).toEqual([both, [...both, ...both]]);
  expect([accounts[0].euros, accounts[1] === shared, made.constructor, made.euros]).toEqual([
    1,
    true,
    Account,
    7,
  ]);
  for (const isToBeShared of [false, true]) {
    const [error] = await pool.run(isToBeShared, { name: 'overdraw' }).catch((thrown) => [thrown]);
    expect([isShared(error), error instanceof Overdrawn, error.message, error.cause.euros]).toEqual([
      isToBeShared,
      true,
      'no funds',
      1,
    ]);
    expect(error.stack).toMatch(/overdraw.*classes\.mjs/);
  }
});

test('plain instances of subclasses, and those that have an encode, keep their classes both ways', async () => {
  const { Journal, Ledger } = createRequire(import.meta.url)('./fixtures/classes.mjs');
  const { heap, pool, record } = await openPool({ filename: classes });
  const url = new URL('https://example.com/');
  const task = {
    ledger: Object.assign(new Ledger([[1, url]]), { owner: record }),
    journal: Journal.of(record),
    url,
  };
  expect(await pool.run(task, { name: 'echo' })).toStrictEqual(task);
  expect(Object.isFrozen(task.ledger)).toBe(false);
  expect(() => createPool(heap, { filename, workerData: url })).toThrow(
    withCode('ERR_NOT_SHAREABLE', /workerData/),
  );
});

test('a view, and what is derived from it, arrives as a view that keeps its bytes alive', async () => {
  const { heap, pool } = await openPool({ filename: classes });
  const posted = once(pool, 'message');
  const numbers = heap.create(new Float32Array([1, 2, 3, 4]));
  const view = heap.view(numbers);
  const { buffer, byteOffset } = view;
  await pool.run([view.subarray(1, 3), new DataView(buffer, byteOffset, 4), buffer], { name: 'keepViews' });
  const [part, data, whole] = await pool.run(0, { name: 'readViews' });
  part[0] = 5;
  expect([part, data.getFloat32(0, true), whole.byteLength, numbers[1]]).toEqual([
    new Float32Array([5, 3]),
    1,
    buffer.byteLength,
    5,
  ]);
  expect((await posted)[0]).toEqual(part);

  const before = await liveObjects(heap);
  // Only the worker is left with a view of these.
  await pool.run([heap.scope(() => heap.view(heap.create(new Int32Array([6, 7])))).subarray(1)], {
    name: 'keepViews',
  });
  await new Promise(setImmediate);
  expect(await liveObjects(heap)).toBeGreaterThan(before);
  expect(await pool.run(0, { name: 'readViews' })).toEqual([new Int32Array([7])]);
  expect([part[1], view[3]]).toEqual([3, 4]);
});

test('a timer that a task leaves can use its argument', async () => {
  const { pool, record } = await openPool();
  await pool.run(record, { name: 'countLater' });
  await expect.poll(() => record.visits).toBe(1);
});

test('a task that carries nothing shared allocates nothing, and a value that looks like a letter arrives as it is', async () => {
  const { heap, pool } = await openPool();
  const before = heap.stats().allocatedObjects;
  for (const value of [1, { a: [{ b: 2 }] }, new Map([[1, 2]]), { slideheapLetter: 1, isThrown: true }])
    expect(await pool.run(value)).toEqual(value);
  expect([heap.stats().allocatedObjects, before]).toEqual([before, expect.any(Number)]);
});

test('queued tasks keep their shared objects alive, whatever the caller releases', async () => {
  const { heap, pool, record } = await openPool();
  const runs = Array.from(
    { length: 600 },
    (_, n) => heap.scope(() => [pool.run({ page: heap.create({ n }), record })])[0],
  );
  await heap.collect();
  const results = await Promise.all(runs);
  expect(results.map(({ page }) => page.n)).toEqual([...runs.keys()]);
  await expectNothingLeft(heap, [record, ...results.map(({ page }) => page)], 2);
});

test('a task that closes its heap does not harm the next', async () => {
  const { pool, record } = await openPool();
  await pool.run(0, { name: 'leave' });
  expect(await pool.run({ record })).toEqual({ record });
});

test('by default, a worker that falls idle is not ended', async () => {
  const { pool } = await openPool({ minThreads: 0 });
  await pool.run(0);
  const [worker] = pool.threads;
  await new Promise((resolve) => setTimeout(resolve, 20));
  await pool.run(0);
  expect(pool.threads[0]).toBe(worker);
});

test("a balancer sees each task's name, file and options for the queue, also when it has been queued", async () => {
  const seen = new Map();
  const loadBalancer = (task, workers) => {
    seen.set(task.taskId, [task.name, task.filename, task[Piscina.queueOptionsSymbol]]);
    return workers.find(({ currentUsage }) => currentUsage === 0) ?? null;
  };
  const { pool, record } = await openPool({ loadBalancer });
  const urgent = { record, [Piscina.queueOptionsSymbol]: 'urgent' };
  await Promise.all([pool.run(0, { name: 'moveBytes' }), pool.run(0), pool.run(urgent, { name: 'edit' })]);
  expect([...seen.values()]).toEqual([
    ['moveBytes', filename.pathname, null],
    ['default', filename.pathname, null],
    ['edit', filename.pathname, 'urgent'],
  ]);
});

test('only what is marked with move is transferred', async () => {
  const { pool } = await openPool();
  for (let i = 0; i < 2; i++) expect((await pool.run(0, { name: 'giveUnmarked' })).buffer.byteLength).toBe(4);
});

test('all that a task has logged is printed before its reply', async () => {
  const { stdout, stderr } = await runProcess(
    async (lib, { entry, filename }) => {
      const pool = process
        .getBuiltinModule('module')
        .createRequire(filename)(entry)
        .createPool(await lib.createHeap(), { filename, maxThreads: 1, execArgv: [] });
      // Not read from the pipe, where `exit` drops what this thread has written if the reader is slow.
      let printed = '';
      const write = process.stdout.write.bind(process.stdout);
      process.stdout.write = (text) => {
        printed += text;
        return true;
      };
      await pool.run(200, { name: 'chatter' });
      write(printed, () => process.exit());
    },
    { data: { entry: '../../../../dist/piscina.cjs', filename: filename.href } },
  );
  expect([stderr, stdout.split('\n')]).toEqual(['', Array(200).fill('line')]);
});

test('a constant travels as one, alone, inside a plain value and in workerData', async () => {
  const value = constant({ list: [{ n: 1 }], when: new Date(5) });
  const plain = constant({ list: [{ n: 1 }] });
  const { heap, pool, record } = await openPool({ workerData: { plain } });
  const copies = [
    (await pool.run(0, { name: 'data' })).plain,
    await pool.run(value),
    (await pool.run({ plain, record })).plain,
    (await pool.run([[plain]]))[0][0],
  ];
  expect(copies).toEqual([plain, value, plain, plain]);
  expect(copies.filter((copy) => !isConstant(copy) || !Object.isFrozen(copy.list[0]))).toEqual([]);
  await pool.destroy();
  await expectNothingLeft(heap, [record], 1);
});
