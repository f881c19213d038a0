import { expect, test } from 'vitest';
import { useChromium } from './browsers.js';
import { ISOLATED, inPage } from './library-page.js';

const browser = useChromium();

test('the browser bundle exports what the Node bundle does', async () => {
  const names = await inPage(browser(), (tools) => Object.keys(tools));
  expect(names).toEqual([...Object.keys(await import('slideheap')), 'failureOf', 'startWorker'].sort());
});

test('the page and its workers churn through many times the heap, and nothing is lost or left', async () => {
  const outcomes = await inPage(browser(), async ({ createHeap, startWorker }) => {
    const churn = async ({ attachHeap }, descriptor) => {
      const heap = await attachHeap(descriptor);
      for (let i = 0; i < 3000; i++) {
        heap.scope(() => {
          const pair = { text: 'é€😀'.repeat(400), other: {} };
          pair.other = { pair };
          heap.root.latest = pair;
          if (heap.root.latest.other.pair.text !== pair.text) throw new Error('damaged');
          heap.add(heap.root, 'count', 1);
        });
      }
    };
    const outcomes = [];
    for (const options of [
      {},
      { plan: 'rc', view: 'snapshot' },
      { plan: 'mark-sweep', view: 'stop-the-world' },
    ]) {
      const heap = await createHeap({ maxBytes: '4M', ...options });
      const workers = [1, 2].map(() => startWorker(churn, heap.descriptor));
      await churn({ attachHeap: () => heap }, undefined);
      await Promise.all(workers.map((worker) => worker.next()));
      await heap.collect();
      const { objects, reachableObjects } = await heap.verify();
      outcomes.push([heap.root.count, objects - reachableObjects, heap.stats().allocatedBytes > 2 ** 24]);
      await heap.close();
    }
    return outcomes;
  });
  expect(outcomes).toEqual(Array(3).fill([9000, 0, true]));
});

test('a terminated worker loses its mutex and its objects, but not before it has stopped', async () => {
  const outcome = await inPage(browser(), async ({ createHeap, startWorker }) => {
    const heap = await createHeap({ maxBytes: '16M' });
    heap.root.mutex = heap.createMutex();
    const steps = new Int32Array(new SharedArrayBuffer(4));
    const worker = startWorker(
      async ({ attachHeap }, { descriptor, steps }, say) => {
        const heap = await attachHeap(descriptor);
        heap.keep(heap.create(new Uint8Array(2 ** 22)));
        heap.root.mutex.lock();
        for (say('locked'); ; ) Atomics.add(steps, 0, 1);
      },
      { descriptor: heap.descriptor, steps },
    );
    await worker.next();
    const held = heap.stats().liveBytes > 2 ** 22;
    worker.terminate();
    const lock = await heap.root.mutex.lockAsync(30_000);
    const stepsAtDeath = Atomics.load(steps, 0);
    await heap.collect();
    await heap.verify();
    const { threads, liveBytes } = heap.stats();
    return {
      held,
      lock,
      threads,
      freed: liveBytes < 2 ** 20,
      laterSteps: Atomics.load(steps, 0) - stepsAtDeath,
    };
  });
  expect(outcome).toEqual({ held: true, lock: 'owner-died', threads: 1, freed: true, laterSteps: 0 });
});

test('the page waits through the async forms, while a worker blocks', async () => {
  const outcome = await inPage(browser(), async ({ createHeap, startWorker }) => {
    const heap = await createHeap();
    Object.assign(heap.root, { questions: heap.createChannel(1), answers: heap.createChannel(1) });
    const worker = startWorker(async ({ attachHeap }, descriptor) => {
      const heap = await attachHeap(descriptor);
      for (const question of heap.root.questions) heap.root.answers.send(question * 2);
      await heap.close();
    }, heap.descriptor);
    const answers = [];
    for (const question of [1, 2, 3]) {
      await heap.root.questions.sendAsync(question);
      answers.push((await heap.root.answers.receiveAsync()).value);
    }
    heap.root.questions.close();
    await worker.next();
    return { answers, threads: heap.stats().threads };
  });
  expect(outcome).toEqual({ answers: [2, 4, 6], threads: 1 });
});

test('the page is refused the blocking forms, but may try without waiting', async () => {
  const outcomes = await inPage(browser(), async ({ createHeap, failureOf, struct }) => {
    const heap = await createHeap();
    const mutex = heap.createMutex();
    const channel = heap.createChannel(1);
    const Guarded = struct('Guarded', { guard: 'lock' });
    return [
      await failureOf(() => mutex.lock()),
      mutex.lock(0),
      await failureOf(() => heap.createCondition().wait(mutex, 10)),
      await failureOf(() => channel.receive(10)),
      await failureOf(() => channel.send(1)),
      await failureOf(() => heap.mutate((m) => m.lock(Guarded.new(m), Guarded.guard))),
    ];
  });
  const refusal = (wayOut: string) => expect.stringMatching(`^ERR_INVALID_STATE .*main thread.*${wayOut}`);
  expect(outcomes).toEqual([
    refusal('lockAsync'),
    'acquired',
    ...['waitAsync', 'receiveAsync', 'sendAsync', 'worker'].map(refusal),
  ]);
});

test('a worker may create the heap, and its end is the end of the collector', async () => {
  const outcome = await inPage(browser(), async ({ attachHeap, failureOf, startWorker }) => {
    const creator = startWorker(async ({ createHeap }) => {
      const heap = await createHeap();
      Object.assign(heap.root, { text: 'still here', channel: heap.createChannel(1) });
      return heap.descriptor;
    });
    const descriptor = await creator.next();
    const heap = await attachHeap(descriptor);
    await heap.collect();
    creator.terminate();
    return [await failureOf(() => heap.root.channel.receiveAsync(30_000)), heap.root.text];
  });
  expect(outcome).toEqual([expect.stringMatching(/^ERR_COLLECTOR_FAILED .*has ended/), 'still here']);
});

test('closing the heap ends the wait of a worker, and refuses a latecomer', async () => {
  const outcome = await inPage(browser(), async ({ attachHeap, createHeap, failureOf, startWorker }) => {
    const heap = await createHeap();
    heap.root.channel = heap.createChannel(1);
    const worker = startWorker(async ({ attachHeap, failureOf }, descriptor, say) => {
      const { channel } = (await attachHeap(descriptor)).root;
      say('attached');
      return failureOf(() => channel.receive(30_000));
    }, heap.descriptor);
    await worker.next();
    await heap.close();
    return [await worker.next(), await failureOf(() => attachHeap(heap.descriptor))];
  });
  expect(outcome).toEqual(Array(2).fill(expect.stringMatching(/^ERR_HEAP_CLOSED/)));
});

test.each([
  [
    'cross-origin isolation',
    {},
    /Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/,
  ],
  [
    'leave to start a worker from a blob',
    { ...ISOLATED, 'Content-Security-Policy': "worker-src 'self'" },
    /could not start.*worker-src blob:/,
  ],
])('a page without %s is told what it needs', async (_, headers, message) => {
  expect(await inPage(browser(), ({ createHeap, failureOf }) => failureOf(createHeap), headers)).toMatch(
    message,
  );
});

test('a reservation that the browser refuses gets a clear error', async () => {
  const outcome = await inPage(browser(), async ({ createHeap, failureOf }) => {
    // These use up the page's address space. They are never touched, so they take no memory.
    const taken = [];
    await failureOf(() => {
      while (taken.length < 1024) taken.push(new SharedArrayBuffer(2 ** 32));
    });
    return [await failureOf(() => createHeap({ maxBytes: '4G' })), taken.length < 1024];
  });
  expect(outcome).toEqual([expect.stringMatching(/^ERR_OUT_OF_MEMORY .*refused.*Lower maxBytes/), true]);
});

test('a trace file is refused', async () => {
  const outcome = await inPage(browser(), ({ createHeap, failureOf }) =>
    failureOf(() => createHeap({ trace: 'heap.jsonl' })),
  );
  expect(outcome).toMatch(/^ERR_TRACE_FILE .*a browser has no files/);
});

test('handles outside any scope do not fill the heap, in a page or a worker', async () => {
  const outcomes = await inPage(browser(), async (tools) => {
    const litter = async ({ createHeap, failureOf }) => {
      const heap = await createHeap({ maxBytes: '16M' });
      const bytes = new Uint8Array(2 ** 18);
      return failureOf(async () => {
        for (let turn = 0; turn < 200; turn++) {
          heap.create({ bytes }).turn = turn;
          await new Promise((resolve) => setTimeout(resolve));
        }
      });
    };
    return [await litter(tools), await tools.startWorker(litter).next()];
  });
  expect(outcomes).toEqual(['no error', 'no error']);
});

test('a page and a worker share constants and instances with fields', async () => {
  const outcome = await inPage(browser(), async ({ constant, createHeap, registerClass, startWorker }) => {
    class Ball {
      x = 0.5;
      next = null;
    }
    registerClass(Ball, { name: 'Ball', fields: { x: 'float64', next: 'any' } });
    const heap = await createHeap({ maxBytes: '16M' });
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, name: `é€ ${id}` }));
    Object.assign(heap.root, { ball: new Ball(), table: constant({ rows, bytes: Uint8Array.of(1, 2) }) });
    const worker = startWorker(async ({ attachHeap, constant, registerClass }, descriptor) => {
      class Ball {}
      registerClass(Ball, { name: 'Ball', fields: { x: 'float64', next: 'any' } });
      const { root } = await attachHeap(descriptor);
      root.ball.x += root.table.bytes[1];
      root.ball.next = constant({ last: root.table.rows.at(-1) });
    }, heap.descriptor);
    await worker.next();
    await heap.collect();
    const { objects, reachableObjects } = await heap.verify();
    const { ball, table } = heap.root;
    return [
      { ...ball },
      ball instanceof Ball,
      Object.isFrozen(ball.next.last),
      table === heap.root.table,
      objects - reachableObjects,
    ];
  });
  expect(outcome).toEqual([{ x: 2.5, next: { last: { id: 4999, name: 'é€ 4999' } } }, true, true, true, 0]);
});
