import { attachHeap, createHeap, globalSlot, struct } from 'slideheap';
import { expect, test } from 'vitest';
import { VERSION } from '../../heap/src/control.js';
import {
  LIBRARY,
  liveObjects,
  openHeap,
  runProcess,
  startMutator,
  startThread,
  withCode,
} from './support.js';

const Pair = struct('Pair', { left: 'any', right: 'any' });
const kept = globalSlot('kept', Pair);

test.each([
  [{ maxBytes: '3M' }, /4 MiB to 4 GiB.*"3M"/],
  [{ maxBytes: 2 ** 32 + 1 }, /4 MiB to 4 GiB/],
  [{ maxBytes: 'lots' }, /maxBytes.*"lots"/],
  [{ maxBytes: Number.NaN }, /maxBytes/],
  [{ plan: 'magic' }, /plan.*"magic"/],
  [{ debug: 'yes' }, /debug/],
  [{ trace: true }, /trace/],
  [{ stallTimeoutMs: 0 }, /stallTimeoutMs/],
  [{ name: '' }, /name/],
  [{ maxbytes: '8M' }, /no option "maxbytes"/],
  [null, /object of options/],
])('createHeap refuses %j', async (options, message) => {
  await expect(createHeap(options)).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT', message));
});

test.each([
  ['4M', 2 ** 22],
  ['1.5 GiB', 1.5 * 2 ** 30],
  ['4g', 2 ** 32],
  [5_000_000, 305 * 16384],
])('maxBytes %j is %d bytes', async (maxBytes, bytes) => {
  const heap = await openHeap({ maxBytes });
  expect(heap.stats().maxBytes).toBe(bytes);
  expect(await liveObjects(heap)).toBe(0);
});

test('a descriptor that is not ours, or of another layout, is refused', async () => {
  const { descriptor } = await openHeap();
  const other = await openHeap();
  const foreign = [
    undefined,
    {},
    descriptor.buffer,
    { ...descriptor, buffer: new SharedArrayBuffer(descriptor.buffer.byteLength) },
    { ...descriptor, buffer: descriptor.buffer.slice(0, 2 ** 23) },
    { ...descriptor, buffer: other.descriptor.buffer },
    { ...descriptor, buffer: {} },
  ];
  for (const wrong of foreign)
    await expect(attachHeap(wrong)).rejects.toEqual(withCode('ERR_BAD_DESCRIPTOR', /not the descriptor/));
  await expect(attachHeap({ slideheap: 99 })).rejects.toEqual(withCode('ERR_BAD_DESCRIPTOR', /version 99/));
  new Int32Array(descriptor.buffer)[VERSION] = 98;
  await expect(attachHeap(descriptor)).rejects.toEqual(withCode('ERR_BAD_DESCRIPTOR', /version 98/));
});

test('a thread gets the same heap until it closes it, and can then attach again', async () => {
  const heap = await openHeap();
  expect(await attachHeap(structuredClone(heap.descriptor))).toBe(heap);
  const thread = startMutator(heap, async ({ lib, heap, descriptor }) => {
    const same = (await lib.attachHeap(descriptor)) === heap;
    heap.mutate((m) => {
      void heap.close();
      m.hold(lib.Text.new(m, 'made while closing'));
    });
    const refusal = await heap.collect().catch(({ code }) => code);
    await heap.close();
    const again = await lib.attachHeap(descriptor);
    return [same, refusal, again !== heap, again.stats().threads];
  });
  expect(await thread.next()).toEqual([true, 'ERR_HEAP_CLOSED', true, 2]);
  expect(await liveObjects(heap)).toBe(0);
});

test('64 threads share a heap', { tags: 'slow' }, async () => {
  const heap = await openHeap();
  const threads = Array.from({ length: 64 }, (_, id) =>
    startMutator(
      heap,
      async ({ lib, heap, say, id }) => {
        const handle = heap.mutate((m) => m.hold(lib.Text.new(m, `thread ${id}`)));
        say('holding');
        await new Promise((resolve) => parentPort.once('message', resolve));
        return heap.mutate((m) => m.text(handle.ref));
      },
      { id },
    ),
  );
  await Promise.all(threads.map(({ next }) => next()));
  expect(heap.stats().threads).toBe(65);
  expect(await liveObjects(heap)).toBe(128);
  for (const { worker } of threads) worker.postMessage('go on');
  expect(await Promise.all(threads.map(({ next }) => next()))).toEqual(
    threads.map((_, id) => `thread ${id}`),
  );
});

test('two heaps in one thread are apart, and may give one name to different types', async () => {
  const [one, two] = [await openHeap(), await openHeap()];
  one.mutate((m) => m.storeGlobal(kept, Pair.new(m, { left: Pair.new(m) })));
  two.mutate((m) => struct('Pair', { x: 'int32' }).new(m));
  expect([await liveObjects(one), await liveObjects(two)]).toEqual([2, 0]);
});

test('a worker can be the creator, and the main thread a guest', async () => {
  const creator = startThread(LIBRARY, async ({ lib, say }) => {
    const heap = await lib.createHeap();
    heap.mutate((m) => m.storeGlobal(lib.globalSlot('greeting', lib.Text), lib.Text.new(m, 'hello')));
    say(heap.descriptor);
    await new Promise((resolve) => parentPort.once('message', resolve));
  });
  const heap = await attachHeap(await creator.next());
  expect(await liveObjects(heap)).toBe(1);
  await creator.worker.terminate();
  await expect(heap.collect()).rejects.toEqual(withCode('ERR_COLLECTOR_FAILED'));
  await heap.close();
});

test('stats count what was allocated and freed, from the start or since an earlier reading', async () => {
  const heap = await openHeap();
  heap.mutate((m) => {
    for (let i = 0; i < 1000; i++) m.storeGlobal(kept, Pair.new(m));
  });
  const before = heap.stats();
  expect(before).toMatchObject({
    liveObjects: 1000,
    liveBytes: 16_000,
    peakBytes: 16_000,
    collections: 0,
    threads: 1,
  });
  heap.mutate((m) => {
    const loop = Pair.new(m);
    m.store(loop, Pair.left, loop);
  });
  await heap.collect();
  expect(heap.stats({ since: before })).toMatchObject({
    liveObjects: 1,
    peakBytes: 16_016,
    allocatedObjects: 1,
    allocatedBytes: 16,
    freed: { byCount: 0, byCycle: 0, byTrace: 1000 },
    collections: 1,
  });
  expect(() => heap.stats({ since: { ...before } })).toThrow(withCode('ERR_INVALID_ARGUMENT'));
});

test('a closed heap refuses work, and its handles can still be released', async () => {
  const heap = await openHeap();
  const handle = heap.mutate((m) => m.hold(Pair.new(m)));
  const pending = heap.collect().then(
    () => 'finished',
    ({ code }) => code,
  );
  await Promise.all([heap.close(), heap.close()]);
  expect(await pending).toBe('ERR_HEAP_CLOSED');
  expect(() => heap.mutate(() => {})).toThrow(withCode('ERR_HEAP_CLOSED'));
  for (const call of [() => heap.collect(), () => heap.verify(), () => attachHeap(heap.descriptor)])
    await expect(call()).rejects.toEqual(withCode('ERR_HEAP_CLOSED'));
  handle.release();
});

test('an open heap lets the process end, but not before an awaited call has returned', async () => {
  const result = await runProcess(async (lib) => {
    const heap = await lib.createHeap();
    await heap.collect();
    console.log((await heap.verify()).objects, heap.stats().collections);
  });
  expect(result).toEqual({ status: 0, stdout: '0 1', stderr: '' });
});
