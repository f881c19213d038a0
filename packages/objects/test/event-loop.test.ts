// A heap neither needs the timers that tests fake, nor keeps the context of a request.
import { expect, onTestFinished, test, vi } from 'vitest';
import { isInMatrix, openHeap, runProcess } from '../../slideheap/test/support.js';

test("a heap works under Vitest's fake timers, and after them", async () => {
  vi.useFakeTimers();
  // As sinon does.
  const frozen = vi.spyOn(process.getBuiltinModule('perf_hooks').performance, 'now').mockReturnValue(0);
  onTestFinished(() => [frozen.mockRestore(), vi.useRealTimers()]);
  const heap = await openHeap({ maxBytes: '16M' });
  const use = async () => {
    (() => heap.create({ text: 'x'.repeat(1e6) }).text)();
    expect((await heap.createChannel(1).receiveAsync(1)).status).toBe('timed-out');
    await heap.collect();
    expect(heap.stats().liveBytes).toBeLessThan(1e5);
  };
  await use();
  expect(vi.getTimerCount()).toBe(0);
  vi.useRealTimers();
  await use();
});

test.skipIf(isInMatrix)(
  "a heap works if node:test's timers were faked before the library was loaded",
  async () => {
    const fake = "data:text/javascript,import { mock } from 'node:test'; mock.timers.enable();";
    const { status, stdout } = await runProcess(
      async (lib) => {
        const heap = await lib.createHeap();
        const { status } = await heap.createChannel(1).receiveAsync(30);
        await heap.collect();
        console.log(status);
      },
      { flags: ['--import', fake] },
    );
    expect([status, stdout]).toEqual([0, 'timed-out']);
  },
);

test.skipIf(isInMatrix)(
  'no store of a request is kept, by the heap that it creates, its first handle or its wait',
  async () => {
    const { stdout, stderr } = await runProcess(
      async (lib) => {
        const storage = new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)();
        const stores = [];
        const request = (body) =>
          new Promise((resolve) =>
            setImmediate(() => {
              const store = {};
              stores.push(new WeakRef(store));
              storage.run(store, async () => resolve(await body()));
            }),
          );
        const heap = await request(() => lib.createHeap());
        const channel = await request(() => heap.createChannel(1));
        const first = request(() => channel.receiveAsync(50)).then(() => {});
        await new Promise(setImmediate);
        const later = channel.receiveAsync();
        await first;
        await new Promise(setImmediate);
        globalThis.gc();
        console.log(stores.map((store) => store.deref() === undefined).join());
        channel.close();
        await later;
      },
      { flags: ['--expose-gc'] },
    );
    expect([stderr, stdout]).toEqual(['', 'true,true,true']);
  },
);
