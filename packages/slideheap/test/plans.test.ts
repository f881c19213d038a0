/** What sets each collector apart. What they all must do is in the other files, which `npm run test:plans` repeats. */
import { createHeap, globalSlot, NULL, struct, Text } from 'slideheap';
import { expect, test } from 'vitest';
import {
  DOORBELL,
  FINISHED,
  openMemory,
  PROGRESS,
  signal,
  WANT_CYCLE,
  WANTED,
} from '../../heap/src/index.js';
import {
  liveObjects,
  openHeap,
  openHeapWithCollector,
  sharedWords,
  startMutator,
  withCode,
} from './support.js';

const Pair = struct('Pair', { left: 'any', right: 'any' });
const kept = globalSlot('kept', Pair);

function ring(m, extra = NULL) {
  const one = Pair.new(m, { right: extra });
  const other = Pair.new(m, { left: one });
  m.store(m.load(other, Pair.left), Pair.left, other);
  return other;
}

/** Runs ordinary cycles, which unlike `collect` leave the choice of a trial or a backup trace to the collector. */
function runCycles(heap, count) {
  const { words } = openMemory(heap.descriptor.buffer);
  for (let cycle = 0; cycle < count; cycle++) {
    const before = Atomics.load(words, FINISHED);
    Atomics.store(words, WANTED, WANT_CYCLE);
    signal(words, DOORBELL);
    for (let seen = Atomics.load(words, PROGRESS); Atomics.load(words, FINISHED) === before; ) {
      expect(Atomics.wait(words, PROGRESS, seen, 30_000)).not.toBe('timed-out');
      seen = Atomics.load(words, PROGRESS);
    }
  }
}

test.each([
  [{ view: 'frozen' }, /view must be "sliding" or "snapshot" or "stop-the-world", not "frozen"/],
  [{ cycles: 'never' }, /cycles must be/],
  [{ cycles: 'none', candidateDelay: 1 }, /candidateDelay makes no sense.*no candidates/],
  [{ plan: 'none', view: 'sliding' }, /view makes no sense.*never collects/],
  [{ plan: 'generational', cycles: 'none' }, /cycles makes no sense/],
  [{ candidateDelay: 3 }, /candidateDelay must be 0 or 1 or 2/],
  [{ prefetch: ['free-list', 'psychic'] }, /prefetch must be.*not "psychic"/],
  [{ prefetch: 'free-list' }, /prefetch must be.*a list of/],
  [{ cycleFilters: [undefined] }, /cycleFilters must be.*not undefined/],
  ...[0, -1, 101, Number.NaN, '1'].map((headroom) => [
    { headroom },
    /headroom must be a number from 0.01 to 100/,
  ]),
  [{ plan: 'mark-sweep', cycles: 'adaptive' }, /cycles makes no sense/],
  [{ profile: 1 }, /profile must be/],
  [{ plan: 'mark-sweep', cycles: 'backup-trace' }, /cycles makes no sense.*like any other garbage/],
  [{ plan: 'mark-sweep', prefetch: 'all' }, /prefetch makes no sense.*keeps none/],
  [{ cycles: 'backup-trace', cycleFilters: 'all' }, /cycleFilters makes no sense.*no candidates/],
  [{ cycleFilters: 'bacon-rajan', candidateDelay: 2 }, /candidateDelay makes no sense.*one batch/],
])('createHeap refuses %j', async (options, message) => {
  await expect(createHeap(options)).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT', message));
});

test.each([
  [{ plan: 'rc' }, { byCount: 2, byCycle: 4, byTrace: 0 }],
  [{ plan: 'age-oriented' }, { byCount: 1, byCycle: 2, byTrace: 3 }],
  [{ plan: 'generational' }, { byCount: 0, byCycle: 0, byTrace: 6 }],
  [{ plan: 'mark-sweep' }, { byCount: 0, byCycle: 0, byTrace: 6 }],
])('%j frees young and old garbage by its own means', async (options, freed) => {
  const heap = await openHeap(options);
  heap.mutate((m) => m.storeGlobal(kept, Pair.new(m, { left: ring(m) })));
  await heap.collect();
  heap.mutate((m) => {
    m.storeGlobal(kept, NULL);
    Pair.new(m);
    ring(m);
  });
  expect(await liveObjects(heap)).toBe(0);
  expect(heap.stats().freed).toEqual(freed);
});

test.each(['rc', 'age-oriented'])(
  'with sticky counts, %s leaves a popular object to the backup trace',
  async (plan) => {
    const heap = await openHeap({ plan, cycles: 'backup-trace' });
    heap.mutate((m) => {
      const hub = m.root(Pair.new(m));
      m.storeGlobal(kept, Pair.new(m, { left: hub, right: Pair.new(m, { left: hub, right: hub }) }));
    });
    await heap.collect();
    expect(heap.stats().work.stuckObjects).toBe(1);
    heap.mutate((m) => m.storeGlobal(kept, NULL));
    runCycles(heap, 63);
    expect(heap.stats().freed).toEqual({ byCount: 2, byCycle: 0, byTrace: 0 });
    runCycles(heap, 1);
    expect(heap.stats()).toMatchObject({ freed: { byTrace: 1 }, work: { stuckObjects: 0 } });
  },
);

test.each([
  [{ candidateDelay: 0 }, 1],
  [{ candidateDelay: 1 }, 2],
  [{ candidateDelay: 2 }, 3],
  [{ cycleFilters: 'bacon-rajan' }, 4],
])('with %j a dead cycle lasts %i collections', async (options, cycles) => {
  const heap = await openHeap({ plan: 'rc', ...options });
  heap.mutate((m) => void ring(m));
  runCycles(heap, cycles - 1);
  expect(heap.stats().liveObjects).toBe(2);
  runCycles(heap, 1);
  expect(heap.stats().liveObjects).toBe(0);
});

test.each([
  ['all', 1],
  [['known-live'], 2],
  [['acyclic'], 2],
  ['none', 3],
])('with the filters %j a trial traces %i of a rooted ring and its text', async (cycleFilters, traced) => {
  const heap = await openHeap({ plan: 'rc', cycleFilters });
  const holder = startMutator(
    heap,
    ({ lib, heap, say, flag }) =>
      heap.mutate((m) => {
        const Pair = lib.struct('Pair', { left: 'any', right: 'any' });
        const one = m.root(Pair.new(m, { right: lib.Text.new(m, 'leaf') }));
        m.store(one, Pair.left, Pair.new(m, { left: one }));
        say('rooted');
        m.blocking(() => Atomics.wait(flag, 0, 0, 50_000));
      }),
    { flag: sharedWords() },
  );
  await holder.next();
  expect(await liveObjects(heap)).toBe(3);
  expect(heap.stats().work.traced).toBe(traced);
});

test.each([
  [{ plan: 'mark-sweep', view: 'stop-the-world' }, 0],
  [{ plan: 'mark-sweep', view: 'snapshot' }, 2],
  [{ plan: 'rc', view: 'stop-the-world' }, 2],
])('%j logs %i objects', async (options, logEntries) => {
  const heap = await openHeap(options);
  heap.mutate((m) => m.storeGlobal(kept, Pair.new(m)));
  await heap.collect();
  heap.mutate((m) => {
    for (let i = 0; i < 10; i++) m.store(m.loadGlobal(kept), Pair.left, Text.new(m, 'new'));
  });
  expect(await liveObjects(heap)).toBe(2);
  expect(heap.stats().work.logEntries).toBe(logEntries);
});

test('a profile counts stores and accesses, and is absent unless it is asked for', async () => {
  const heap = await openHeap({ plan: 'rc', profile: true });
  heap.mutate((m) => {
    const text = m.root(Text.new(m, 'shared'));
    const pair = Pair.new(m, { left: text });
    m.store(pair, Pair.right, text);
  });
  await heap.collect();
  // Each is scanned when it is counted and when it is freed, and the text is incremented and decremented twice.
  expect(heap.stats().profile).toMatchObject({
    stores: 1,
    accesses: 8,
    repeatedAccesses: { 100: 6, 1000000: 6 },
  });
  expect((await openHeap()).stats()).not.toHaveProperty('profile');
});

test('generational frees young garbage at once, and old garbage within 64 collections', async () => {
  const heap = await openHeap({ plan: 'generational' });
  heap.mutate((m) => m.storeGlobal(kept, ring(m)));
  await heap.collect();
  heap.mutate((m) => {
    m.storeGlobal(kept, Pair.new(m));
    ring(m);
  });
  runCycles(heap, 63);
  expect(heap.stats()).toMatchObject({ liveObjects: 3, work: { wholeTraces: 1, trials: 0 } });
  runCycles(heap, 1);
  expect(heap.stats()).toMatchObject({ liveObjects: 1, work: { wholeTraces: 2 } });
});

test.each([
  [{ plan: 'rc', cycles: 'none' }, 4],
  [{ plan: 'age-oriented', cycles: 'none' }, 2],
  [{ plan: 'none' }, 6],
])('%j leaks what it says, and a full heap names the cause', async (options, leaked) => {
  const { heap, collector } = await openHeapWithCollector({ ...options, maxBytes: '4M' });
  heap.mutate((m) => m.storeGlobal(kept, Pair.new(m, { left: ring(m) })));
  await heap.collect();
  heap.mutate((m) => {
    m.storeGlobal(kept, NULL);
    Pair.new(m);
    ring(m);
  });
  expect(await liveObjects(heap)).toBe(leaked);
  const fill = async () => {
    for (;;) {
      heap.mutate((m) => {
        for (let i = 0; i < 20_000; i++)
          m.storeGlobal(kept, Pair.new(m, { right: ring(m), left: m.loadGlobal(kept) }));
      });
      await heap.collect();
      heap.mutate((m) => m.storeGlobal(kept, NULL));
    }
  };
  await expect(fill()).rejects.toEqual(
    withCode('ERR_HEAP_FULL', /held by garbage.* With (plan|cycles) "none", .*(never|ever) freed/),
  );
  await collector.terminate();
  await heap.collect();
  expect((await heap.verify()).objects).toBe(heap.stats().liveObjects);
});

test('with plan "none" no amount of allocation starts a collection or makes a thread wait', async () => {
  const heap = await openHeap({ plan: 'none', maxBytes: '128M' });
  heap.mutate((m) => {
    for (let i = 0; i < 4e6; i++) Pair.new(m);
  });
  expect(heap.stats()).toMatchObject({ liveObjects: 4e6, collections: 0, stalls: 0, pauses: 0 });
});
