/** Several collector threads, on real threads. Seeded schedules try their interleavings. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MessageChannel, Worker } from 'node:worker_threads';
import { arrayOf, createHeap, globalSlot, NULL, struct } from 'slideheap';
import { describe, expect, onTestFinished, test } from 'vitest';
import { killHelper } from '../../../harness/checks/stress/helper-killer.js';
import { createRandom } from '../../../harness/workloads/random.js';
import { countCores } from '../src/platform/node/processors.js';
import {
  libraryWith,
  liveObjects,
  openHeap,
  runCommand,
  sharedWords,
  temporaryFolder,
  withCode,
} from './support.js';

const Node = struct('Parallel.Node', { left: 'any', right: 'any' });
const Nodes = arrayOf('any');
const top = globalSlot('parallel.top', 'any');
const SIZE = 200_000;

/** `size` nodes, in an order that has nothing to do with their addresses. */
function shuffledNodes(m, size) {
  const random = createRandom(1, 0);
  const all = m.root(Nodes.new(m, size));
  for (let i = 0; i < size; i++) {
    const [node, place] = [Node.new(m), random(i + 1)];
    m.storeAt(all, i, m.loadAt(all, place));
    m.storeAt(all, place, node);
  }
  return all;
}

function linked(size, parentOf, fieldOf) {
  return (m) => {
    const all = shuffledNodes(m, size);
    for (let i = 1; i < size; i++) m.store(m.loadAt(all, parentOf(i)), fieldOf(i), m.loadAt(all, i));
    m.storeGlobal(top, m.loadAt(all, 0));
    return size;
  };
}

const tree = (size) =>
  linked(
    size,
    (i) => (i - 1) >> 1,
    (i) => (i & 1 ? Node.left : Node.right),
  );

/** Each returns the number of its objects. */
const GRAPHS = {
  'a tree': tree(SIZE),
  'a tree in two blocks': tree(2000),
  'a long list': linked(
    SIZE,
    (i) => i - 1,
    () => Node.left,
  ),
  'a huge array whose elements all hold one hub': (m) => {
    const all = shuffledNodes(m, SIZE);
    const hub = m.root(Node.new(m));
    for (let i = 0; i < SIZE; i++) m.store(m.loadAt(all, i), Node.left, hub);
    m.storeGlobal(top, all);
    return SIZE + 2;
  },
};

async function openTraced(options) {
  const trace = join(temporaryFolder(), 'trace.jsonl');
  const heap = await openHeap({ maxBytes: '64M', trace, ...options });
  const events = (type) =>
    readFileSync(trace, 'utf8')
      .trimEnd()
      .split('\n')
      .map(JSON.parse)
      .filter((event) => event.type === type);
  return { heap, trace, events };
}

test.each([
  [{ plan: 'rc' }, 3],
  [{ plan: 'age-oriented', debug: true }, 8],
  [{ plan: 'generational' }, 3],
  [{ plan: 'mark-sweep', view: 'stop-the-world' }, 4],
  [{ cycles: 'backup-trace', profile: true }, 2],
])(
  '%j on %d threads keeps each graph, and then frees it',
  { tags: 'slow' },
  async (options, collectorThreads) => {
    const { heap, trace, events } = await openTraced({ ...options, collectorThreads });
    for (const [name, build] of Object.entries(options.profile ? { tree: tree(70_000) } : GRAPHS)) {
      const objects = heap.mutate(build);
      expect(await liveObjects(heap), name).toBe(objects);
      heap.mutate((m) => m.storeGlobal(top, NULL));
      expect(await liveObjects(heap), name).toBe(0);
    }
    const stats = heap.stats();
    await heap.close();
    expect(stats.collectorThreads).toBe(collectorThreads);
    const cpuMs = events('cycle-end').reduce((sum, { cpuUs }) => sum + cpuUs / 1000, 0);
    expect(stats.collectorCpuMs).toBeCloseTo(cpuMs, 1);
    expect(cpuMs).toBeGreaterThan(0);
    const busy = events('share').filter(({ references }) => references > 0);
    expect(new Set(busy.map(({ collector }) => collector)).size).toBe(collectorThreads);
    expect(await runCommand('trace', 'check', trace)).toMatchObject({ status: 0 });
  },
);

test('a list that hops between owners is left to one thread, and a tree is not', async () => {
  const sentFor = async (graph) => {
    const { heap, events } = await openTraced({ plan: 'mark-sweep', collectorThreads: 4 });
    heap.mutate(GRAPHS[graph]);
    await heap.collect();
    await heap.close();
    const last = events('cycle-end').findLast(({ marked }) => marked === SIZE).cycle;
    return events('share').reduce((sum, { cycle, sent }) => sum + (cycle === last ? sent : 0), 0);
  };
  expect(await sentFor('a long list')).toBeLessThan(100);
  expect(await sentFor('a tree')).toBeGreaterThan(SIZE / 4);
});

test.runIf(countCores() > 1)(
  'by default, a second thread starts for long collections that a thread waits for',
  { tags: 'slow' },
  async () => {
    const heap = await openHeap({ plan: 'mark-sweep', maxBytes: '64M' });
    await heap.collect();
    expect(heap.stats().collectorThreads).toBe(1);
    const objects = heap.mutate(tree(1_000_000));
    for (const deadline = Date.now() + 30_000; heap.stats().collectorThreads === 1; await heap.collect())
      expect(Date.now()).toBeLessThan(deadline);
    expect(await liveObjects(heap)).toBe(objects);
  },
);

test.each([0, 65, 1.5, '2'])('collectorThreads: %j is refused', async (collectorThreads) => {
  await expect(createHeap({ collectorThreads })).rejects.toEqual(
    withCode('ERR_INVALID_ARGUMENT', /^collectorThreads must be an integer from 1 to 64/),
  );
});

describe('a helper', () => {
  async function openWith(library) {
    const heap = await (await import(library)).createHeap({ plan: 'rc', collectorThreads: 3 });
    onTestFinished(() => heap.close());
    heap.root.list = Array.from({ length: 5000 }, (_, id) => ({ id }));
    return heap;
  }

  test('that dies between collections is replaced, with the whole collector', async () => {
    const heap = await openHeap({ collectorThreads: 3 });
    const objects = heap.mutate(tree(2000));
    await heap.collect();
    const warned = once(process, 'warning');
    expect(await killHelper(() => 0)).toBe(true);
    expect((await warned)[0]).toEqual(withCode('SLIDEHEAP_COLLECTOR_RESTARTED'));
    expect([await liveObjects(heap), heap.stats()]).toMatchObject([
      objects,
      { restarts: 1, collectorThreads: 3 },
    ]);
  });

  test('that dies in a job is missed by a coordinator that waits for it', { tags: 'slow' }, async () => {
    const dies = 'exchange.seat === 2 && job === 1 && settings[1] === 1 && process.exit(), $&';
    const heap = await openWith(libraryWith(/exchange\.begin\(owners\), this\.jobs/, dies));
    await liveObjects(heap);
    expect([heap.root.list[4999].id, heap.stats().restarts]).toEqual([4999, 1]);
  });

  test('that meets a fault ends the collector, and the data stays readable', { tags: 'slow' }, async () => {
    const heap = await openWith(libraryWith(/exchange\.begin\(owners\), this\.jobs/, 'missingName(), $&'));
    await expect(heap.collect()).rejects.toEqual(withCode('ERR_COLLECTOR_FAILED', /missingName/));
    expect([heap.root.list[4999].id, heap.stats().restarts]).toEqual([4999, 0]);
  });

  test('that cannot start is done without, with a warning', { tags: 'slow' }, async () => {
    const warned = once(process, 'warning');
    // The first to arrive fails. They count in a spare word.
    const heap = await openWith(
      libraryWith(
        /help = function\(.*?\) \{/,
        '$& if (Atomics.add(new Int32Array(board), 1, 1) === 0) missingName();',
      ),
    );
    await liveObjects(heap);
    expect(heap.stats()).toMatchObject({ restarts: 0, collectorThreads: 2 });
    expect((await warned)[0]).toEqual(withCode('SLIDEHEAP_FEWER_COLLECTOR_THREADS', /missingName/));
  });

  // A successor starts as soon as that port has closed, and would race with a helper that still ran.
  test("has stopped by the time that Node closes its parent's port", async () => {
    const counter = sharedWords();
    const { port1, port2 } = new MessageChannel();
    const child = `const { workerData: counter } = require('node:worker_threads');
      for (;;) if (Atomics.add(counter, 0, 1) === 0) Atomics.notify(counter, 0);`;
    const parent = new Worker(
      `const { Worker, workerData: { counter, child } } = require('node:worker_threads');
      new Worker(child, { eval: true, workerData: counter }).unref();
      for (;;);`,
      { eval: true, workerData: { counter, child, port2 }, transferList: [port2] },
    );
    onTestFinished(() => parent.terminate());
    expect(Atomics.wait(counter, 0, 0, 30_000)).not.toBe('timed-out');
    const ended = parent.terminate();
    for (const deadline = Date.now() + 30_000; port1.postMessage(null); )
      expect(Date.now()).toBeLessThan(deadline);
    const atClose = Atomics.load(counter, 0);
    await ended;
    expect(Atomics.load(counter, 0)).toBe(atClose);
  });
});
