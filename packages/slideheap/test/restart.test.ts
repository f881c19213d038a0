import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { arrayOf, attachHeap, globalSlot, NULL, struct, Text } from 'slideheap';
import { expect, onTestFinished, test } from 'vitest';
import {
  LIBRARY,
  libraryWith,
  liveObjects,
  memoryOrder,
  openHeap,
  openHeapWithCollector,
  raiseFlag,
  runCommand,
  sharedWords,
  startMutator,
  startThread,
  temporaryFolder,
  withCode,
} from './support.js';

const Vault = struct('Vault', { guard: 'lock', next: 'any' });
const vault = globalSlot('vault', Vault);
const RESTARTED = withCode('SLIDEHEAP_COLLECTOR_RESTARTED');

function storePrecious(heap) {
  heap.mutate((m) => m.storeGlobal(vault, Vault.new(m, { next: Text.new(m, 'precious') })));
}

function readPrecious(heap) {
  return heap.mutate((m) => m.text(m.load(m.loadGlobal(vault), Vault.next)));
}

function allocateUntilFlag({ lib, heap, say, flag }) {
  heap.mutate((m) => {
    say('working');
    while (Atomics.load(flag, 0) === 0) lib.arrayOf('any').new(m, 100);
  });
  return 'done';
}

/** A worker that creates a heap, stores a greeting, sends the descriptor, and ends at its next message. */
async function startCreator(options) {
  const creator = startThread(
    LIBRARY,
    async ({ lib, say, options }) => {
      const heap = await lib.createHeap(options);
      heap.root.greeting = 'hello';
      say(heap.descriptor);
      await new Promise((resolve) => parentPort.once('message', resolve));
    },
    { options: { maxBytes: '16M', memoryOrder, ...options } },
  );
  return { worker: creator.worker, descriptor: await creator.next() };
}

test('when the collector dies, callers only wait, and a warning and the trace tell of it', async () => {
  const trace = join(temporaryFolder(), 'trace.jsonl.gz');
  const { heap, collector } = await openHeapWithCollector({ maxBytes: '4M', debug: true, trace });
  storePrecious(heap);
  const flag = sharedWords();
  const worker = startMutator(heap, allocateUntilFlag, { flag });
  await worker.next();
  const warned = once(process, 'warning');
  const pending = [heap.collect(), heap.verify()];
  await collector.terminate();
  await Promise.all([...pending, heap.collect()]);
  expect((await warned)[0]).toEqual(RESTARTED);
  raiseFlag(flag);
  expect(await worker.next()).toBe('done');
  expect([readPrecious(heap), await liveObjects(heap), heap.stats().restarts]).toEqual(['precious', 2, 1]);
  await heap.close();
  expect(String(gunzipSync(readFileSync(trace))).match(/"type":"(header|restart|end)"/g)).toHaveLength(3);
  expect(await runCommand('trace', 'check', trace)).toMatchObject({ status: 0 });
  expect((await runCommand('trace', 'summary', trace)).stdout).toMatch(/collector's thread ended 1 time/);
});

test('a thread that never sees its event loop replaces the collector', async () => {
  const { heap, collector } = await openHeapWithCollector({ maxBytes: '4M' });
  storePrecious(heap);
  void collector.terminate();
  heap.mutate((m) => {
    for (let i = 0; i < 2_000_000; i++) Vault.new(m, { next: NULL });
  });
  expect([readPrecious(heap), heap.stats().restarts]).toEqual(['precious', 1]);
});

test('a worker replaces the collector while the main thread is blocked, and may then end with it', async () => {
  const { heap, collector } = await openHeapWithCollector({ maxBytes: '4M' });
  const [go, done] = [sharedWords(), sharedWords()];
  const worker = startMutator(
    heap,
    ({ lib, heap, say, go, done }) => {
      say('attached');
      Atomics.wait(go, 0, 0);
      heap.mutate((m) => {
        for (let i = 0; i < 100_000; i++) lib.arrayOf('any').new(m, 100);
      });
      Atomics.store(done, 0, 1);
      Atomics.notify(done, 0);
      setInterval(() => {}, 1000);
    },
    { go, done },
  );
  await worker.next();
  void collector.terminate();
  raiseFlag(go);
  expect(Atomics.wait(done, 0, 0, 30_000)).not.toBe('timed-out');
  await worker.worker.terminate();
  expect([await liveObjects(heap), heap.stats()]).toMatchObject([0, { restarts: 2, threads: 1 }]);
});

test('a successor learns of the death of a thread that has never heard of it', async () => {
  const { heap, collector } = await openHeapWithCollector();
  heap.root.mutex = heap.createMutex();
  const owner = startMutator(
    heap,
    ({ heap, say, never }) => {
      heap.root.mutex.lock();
      say('locked');
      Atomics.wait(never, 0, 0);
    },
    { never: sharedWords() },
  );
  await owner.next();
  await collector.terminate();
  await heap.collect();
  void owner.worker.terminate();
  expect(heap.root.mutex.lock(30_000)).toBe('owner-died');
});

test('a recovery waits longer and longer for a thread whose safepoints are far apart', {
  tags: 'slow',
}, async () => {
  const { heap, collector } = await openHeapWithCollector();
  const flag = sharedWords();
  const slow = startMutator(
    heap,
    ({ heap, say, flag }) =>
      heap.mutate((m) => {
        for (say('working'); heap.stats().restarts === 0; m.safepoint()) Atomics.wait(flag, 0, 0, 400);
        return 'recovered';
      }),
    { flag },
  );
  await slow.next();
  await collector.terminate();
  expect(await slow.next()).toBe('recovered');
});

test("a thread that waits at the very end of its stack does not lose a successor's port", {
  tags: 'slow',
}, async () => {
  const { heap, collector } = await openHeapWithCollector();
  heap.root.channel = heap.createChannel(1);
  const flag = sharedWords();
  const deep = startMutator(
    heap,
    async ({ heap, say, flag }) => {
      const { channel } = heap.root;
      channel.receive(60);
      say('ready');
      Atomics.wait(flag, 0, 0);
      // On the way back up, each frame has a little more room than the last.
      let waits = 0;
      const dive = () => {
        try {
          dive();
        } catch {}
        if (waits < 300 && channel.receive(0.5)) waits++;
      };
      dive();
      await heap.collect();
      return heap.stats().threads;
    },
    { flag },
  );
  await deep.next();
  await collector.terminate();
  await heap.collect();
  raiseFlag(flag);
  expect(await deep.next()).toBe(2);
});

test('a worker attaches, and is seen to die, while the main thread is blocked', async () => {
  const heap = await openHeap();
  heap.root.mutex = heap.createMutex();
  heap.root.answers = heap.createChannel(1);
  startMutator(heap, ({ heap }) => {
    heap.root.mutex.lock();
    heap.root.answers.send(42);
    process.exit();
  });
  expect(heap.root.answers.receive(30_000)).toEqual({ status: 'received', value: 42 });
  expect(heap.root.mutex.lock(30_000)).toBe('owner-died');
});

test('collectors that keep dying end in a failure, and the data stays readable', async () => {
  const { heap, collector } = await openHeapWithCollector({ maxBytes: '4M' });
  storePrecious(heap);
  let started = 0;
  const kill = (worker) => {
    started++;
    void worker.terminate();
  };
  process.on('worker', kill);
  onTestFinished(() => process.off('worker', kill));
  await collector.terminate();
  const failure = withCode('ERR_COLLECTOR_FAILED', /8 times in a row/);
  await expect(heap.collect()).rejects.toEqual(failure);
  await expect(attachHeap(heap.descriptor)).rejects.toEqual(failure);
  expect(() => heap.mutate((m) => arrayOf('any').new(m, 5000))).toThrow(failure);
  expect([readPrecious(heap), started]).toEqual(['precious', 7]);
});

test("a fault in the collector's own code ends it for good, and the data stays readable", {
  tags: 'slow',
}, async () => {
  const thread = startThread(libraryWith(/\.openBlocks\(\)/, '.noSuchMethod()'), async ({ lib }) => {
    let started = 0;
    process.on('worker', () => started++);
    const heap = await lib.createHeap({ maxBytes: '4M' });
    heap.root.text = 'precious';
    const { code, message } = await heap.collect().catch((error) => error);
    const again = await heap.verify().catch((error) => error.code);
    return [{ code, message }, again, heap.root.text, started];
  });
  expect(await thread.next()).toEqual([
    withCode('ERR_COLLECTOR_FAILED', /noSuchMethod/),
    'ERR_COLLECTOR_FAILED',
    'precious',
    1,
  ]);
});

test('without outliveCreator, the error says that the creator has ended', async () => {
  const { worker, descriptor } = await startCreator({});
  const heap = await attachHeap(descriptor);
  onTestFinished(() => heap.close());
  await worker.terminate();
  await expect(heap.collect()).rejects.toEqual(
    withCode('ERR_COLLECTOR_FAILED', /created the heap has ended.*outliveCreator/),
  );
  expect(heap.root.greeting).toBe('hello');
});

test.each(['before', 'after'])(
  'with outliveCreator, a thread that attaches %s the creator ends goes on',
  async (when) => {
    const { worker, descriptor } = await startCreator({ outliveCreator: true });
    if (when === 'after') await worker.terminate();
    for (let life = 0; life < 2; life++) {
      const heap = await attachHeap(descriptor);
      await worker.terminate();
      heap.root.lives = (heap.root.lives ?? 0) + 1;
      await heap.collect();
      expect([heap.toJS(heap.root), heap.stats().threads]).toEqual([
        { greeting: 'hello', lives: life + 1 },
        1,
      ]);
      await heap.verify();
      await heap.close();
    }
  },
);

test('on a Node whose channels carry no ports, threads attach, and deaths are seen all the same', {
  tags: 'slow',
}, async () => {
  const library = libraryWith(/Object\.getOwnPropertySymbols\(channel\d*\)/g, '[]');
  const { createHeap } = createRequire(import.meta.url)(fileURLToPath(library));
  const started = once(process, 'worker');
  const heap = await createHeap({ maxBytes: '4M' });
  onTestFinished(() => heap.close());
  const [collector] = await started;
  heap.root.mutex = heap.createMutex();
  const owner = startThread(
    library,
    async ({ lib, descriptor }) => {
      (await lib.attachHeap(descriptor)).root.mutex.lock();
      setInterval(() => {}, 1000);
      return process.listenerCount('workerMessage');
    },
    { descriptor: heap.descriptor },
  );
  expect(await owner.next()).toBe(1);
  await collector.terminate();
  await heap.collect();
  expect(heap.stats()).toMatchObject({ threads: 2, restarts: 1 });
  await owner.worker.terminate();
  expect(await heap.root.mutex.lockAsync(30_000)).toBe('owner-died');
});
