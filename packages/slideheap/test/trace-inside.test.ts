// @module-tag slow
/** What a trace records of answers, of gaps between safepoints and of followed objects, and the lifetimes in a profile. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { arrayOf, globalSlot, NULL, struct } from 'slideheap';
import { expect, test } from 'vitest';
import {
  ALGORITHM_OPTIONS,
  handshakeOf,
  MAX_FOLLOWED,
  openMemory,
  REQUEST,
  sequenceOf,
  WANT_CYCLE,
  WANTED,
} from '../../heap/src/index.js';
import {
  openHeap,
  openHeapWithCollector,
  runCommand,
  runProcess,
  startMutator,
  temporaryFolder,
  withCode,
} from './support.js';

const Link = struct('Link', { next: 'any' });
const Slots = arrayOf('any');
const HELD = globalSlot('held', 'any');

/** `finish` closes the heap, checks its trace, and gives the lines of one type. */
async function traced(options = {}, open = async (all) => ({ heap: await openHeap(all) })) {
  const trace = join(temporaryFolder(), 'run.jsonl');
  const opened = await open({ trace, view: 'sliding', ...options });
  const finish = async (wanted) => {
    await opened.heap.close();
    expect((await runCommand('trace', 'check', trace)).stdout).toMatch(/^ok: /m);
    const lines = readFileSync(trace, 'utf8').trimEnd().split('\n');
    return lines.map((line) => JSON.parse(line)).filter(({ type }) => type === wanted);
  };
  return { ...opened, words: openMemory(opened.heap.descriptor.buffer).words, trace, finish };
}

/** Comes to no safepoint until the condition holds. */
function spinUntil(condition) {
  for (const deadline = performance.now() + 20_000; !condition(); )
    if (performance.now() > deadline) throw new Error('the condition never held');
}

test('each answer says what its thread logged, snooped and rooted', async () => {
  const { heap, words, finish } = await traced({ plan: 'rc' });
  heap.mutate((m) => {
    const links = m.root(Slots.new(m, 7));
    for (let i = 0; i < 7; i++) m.storeAt(links, i, Link.new(m));
    m.storeGlobal(HELD, links);
  });
  await heap.collect();
  heap.mutate((m) => {
    const links = m.root(m.loadGlobal(HELD));
    m.root(m.loadAt(links, 0));
    m.root(NULL);
    const change = (from, to, value) => {
      for (let i = from; i < to; i++) m.store(m.loadAt(links, i), Link.next, value);
    };
    const answer = (name) => {
      spinUntil(() => handshakeOf(Atomics.load(words, REQUEST)) === name);
      m.safepoint();
    };
    Atomics.store(words, WANTED, WANT_CYCLE);
    answer('snoop');
    change(0, 3, links);
    change(0, 3, NULL);
    answer('first');
    answer('second');
    change(3, 7, links);
    answer('third');
    answer('fourth');
  });
  await heap.collect();
  const answers = (await finish('answer')).filter(({ cycle }) => cycle === 2);
  expect(answers.map(({ handshake, logged, snooped, roots }) => [handshake, logged, snooped, roots])).toEqual(
    [
      ['snoop', 0, 0, 0],
      ['first', 3, 3, 0],
      ['second', 0, 0, 0],
      ['third', 0, 4, 0],
      ['fourth', 4, 0, 2],
    ],
  );
});

test('a thread without safepoints is recorded though no collection runs, and one that polls or is outside is not', async () => {
  const { heap, words, finish } = await traced();
  const sequence = () => sequenceOf(Atomics.load(words, REQUEST));
  const passProbes = (poll) => {
    const last = sequence() + 6;
    spinUntil(() => poll() ?? sequence() >= last);
  };
  const mark = (name, body) => {
    heap.mark(name);
    body();
  };
  mark('outside', () => passProbes(() => {}));
  mark('blocked', () => heap.mutate((m) => m.blocking(() => passProbes(() => {}))));
  mark('leaves', () => heap.mutate(() => passProbes(() => {})));
  mark('polls late', () => heap.mutate((m) => m.safepoint(passProbes(() => {}))));
  expect(heap.stats()).toMatchObject({ collections: 0, pauses: 0 });
  const gaps = (await finish('gap')).filter(({ mostUs }) => mostUs !== undefined);
  const marks = await finish('mark');
  // Six probes span 100 ms at least. A thread that loses its core as it enters has a shorter gap, which is real too.
  const long = gaps.filter(({ us }) => us >= 100_000);
  expect(long.map(({ t, us }) => marks.findLast((each) => each.t < t + us / 2).name)).toEqual([
    'leaves',
    'polls late',
  ]);
  for (const { us, mostUs } of gaps) expect(mostUs).toBeGreaterThan(us - 1000);
});

test('a gap is recorded while it lasts, and when its thread is ended in it', async () => {
  const { heap, trace, finish } = await traced();
  const { worker, next } = startMutator(heap, ({ heap, say }) =>
    heap.mutate(() => {
      say('inside');
      for (;;);
    }),
  );
  await next();
  spinUntil(() => readFileSync(trace, 'utf8').includes('"gap"'));
  await worker.terminate();
  await heap.collect();
  const gaps = (await finish('gap')).filter(({ thread }) => thread === 2);
  expect(gaps.length).toBeGreaterThan(1);
  expect(new Set(gaps.map(({ t, mostUs }) => `${t} ${mostUs}`))).toEqual(new Set([`${gaps[0].t} undefined`]));
});

/** Each object's steps, with the parts of its state that these tests look at. */
function livesIn(events) {
  const lives = {};
  for (const { label, step, state, freedBy } of events)
    lives[label] = [
      ...(lives[label] ?? []),
      `${step} ${freedBy ?? `${state.count} ${state.dirty} ${state.colour}`}`,
    ];
  return lives;
}

test('a followed object is not kept alive, and its trace ends with the cause of its freeing', async () => {
  const { heap, finish } = await traced();
  heap.mutate((m) => {
    const [young, counted, cyclic] = [0, 1, 2].map(() => m.root(Link.new(m)));
    m.store(cyclic, Link.next, cyclic);
    const both = m.root(Slots.new(m, 2));
    for (const [i, link] of [counted, cyclic].entries()) m.storeAt(both, i, link);
    m.storeGlobal(HELD, both);
    for (const [label, link] of Object.entries({ young, counted, cyclic })) heap.follow(link, label);
  });
  await heap.collect();
  heap.mutate((m) => m.store(m.loadAt(m.loadGlobal(HELD), 0), Link.next, NULL));
  await heap.collect();
  heap.mutate((m) => m.storeGlobal(HELD, NULL));
  await heap.collect();
  expect(heap.stats().liveObjects).toBe(0);
  const born = ['follow 0 new black', 'first 0 clean black'];
  expect(livesIn(await finish('object'))).toEqual({
    young: [...born, 'sweep trace'],
    counted: [
      ...born,
      'trace 1 clean black',
      'threads 1 logged black',
      'clear 1 clean black',
      'release count',
    ],
    cyclic: [...born, 'trace 2 clean black', 'release 1 clean black', 'mark 0 clean gray', 'collect cycle'],
  });
});

test.each(['rc', 'age-oriented', 'generational', 'mark-sweep'])(
  '%s: a shared object is followed past the death of a collector',
  async (plan) => {
    const { heap, collector, finish } = await traced({ plan }, openHeapWithCollector);
    heap.scope(() => {
      heap.root.order = { id: 1 };
      heap.follow(heap.root.order, 'order');
    });
    await heap.collect();
    await collector.terminate();
    await heap.collect();
    delete heap.root.order;
    await heap.collect();
    const events = await finish('object');
    expect(events.map(({ freedBy }) => freedBy).filter(Boolean)).toEqual([
      plan === 'rc' || plan === 'age-oriented' ? 'count' : 'trace',
    ]);
    expect(events.at(-1)).toMatchObject({ label: 'order', cycle: heap.stats().collections });
  },
);

test('objects beyond the limit are counted as dropped, and a freed one makes room', async () => {
  const { heap, finish } = await traced();
  const followNew = (count) =>
    heap.mutate((m) => {
      for (let i = 0; i < count; i++) heap.follow(Link.new(m), 'brief');
    });
  followNew(MAX_FOLLOWED + 5);
  await heap.collect();
  followNew(3);
  await heap.collect();
  expect(heap.stats().droppedTraceEvents).toBe(5);
  expect((await finish('object')).filter(({ freedBy }) => freedBy)).toHaveLength(MAX_FOLLOWED + 3);
});

test('wrong arguments are refused without a trace too', async () => {
  const [heap, other] = [await openHeap(), await openHeap()];
  const shared = heap.create({});
  const invalid = (message) => withCode('ERR_INVALID_ARGUMENT', message);
  expect(() => heap.follow({}, 'a')).toThrow(invalid(/not a plain one/));
  expect(() => heap.follow(heap.root, 'a')).toThrow(invalid(/never freed/));
  expect(() => heap.follow(shared, '')).toThrow(invalid(/label of 1 to 200/));
  expect(() => other.follow(shared, 'a')).toThrow(withCode('ERR_NOT_SHAREABLE'));
  expect(() => heap.follow(4096, 'a')).toThrow(withCode('ERR_INVALID_STATE', /outside heap.mutate/));
  for (const wrong of [NULL, -5, 4096.5, 2 ** 30])
    expect(() => heap.mutate(() => heap.follow(wrong, 'a'))).toThrow(invalid(/reference/));
  for (const ms of [-1, Number.NaN, Infinity, '1'])
    expect(() => heap.traceOperation('a', ms)).toThrow(invalid(/milliseconds/));
  for (const traceLabels of [[], 'a', { a: {} }, { a: Number.NaN }, { a: 'x'.repeat(9000) }])
    await expect(openHeap({ traceLabels })).rejects.toThrow(invalid(/traceLabels/));
  heap.release(shared);
  expect(() => heap.follow(shared, 'a')).toThrow(withCode('ERR_HANDLE_RELEASED'));
});

test('the header has every option, and a collection begins under the trigger that the last one set', async () => {
  const { heap, finish } = await traced({ traceLabels: { version: '1.2' }, candidateDelay: 2, debug: true });
  heap.root.kept = Array.from({ length: 50_000 }, (_, i) => [i]);
  await heap.collect();
  await heap.collect();
  const [[header], starts, ends] = [
    await finish('header'),
    await finish('cycle-start'),
    await finish('cycle-end'),
  ];
  expect(Object.keys(header)).toEqual(
    expect.arrayContaining([...ALGORITHM_OPTIONS, 'profile', 'stallTimeoutMs', 'outliveCreator']),
  );
  expect(header).toMatchObject({ labels: { version: '1.2' }, candidateDelay: 2, debug: true });
  expect(starts[0].triggerBytes).toBeGreaterThan(0);
  expect(starts.slice(1).map(({ triggerBytes }) => triggerBytes)).toEqual(
    ends.slice(0, -1).map(({ pace }) => pace.triggerBytes),
  );
});

test('a profile counts each freed object by the collections that it survived', async () => {
  const heap = await openHeap({ profile: true });
  heap.mutate((m) => {
    const kept = m.root(Slots.new(m, 5000));
    for (let i = 0; i < 100; i++) m.storeAt(kept, i, Link.new(m));
    m.storeAt(kept, 100, Slots.new(m, 500));
    m.storeGlobal(HELD, kept);
    for (let i = 0; i < 1000; i++) Link.new(m);
  });
  await heap.collect();
  heap.mutate((m) => m.storeAt(m.loadGlobal(HELD), 100, NULL));
  for (let i = 0; i < 4; i++) await heap.collect();
  heap.mutate((m) => m.storeGlobal(HELD, NULL));
  await heap.collect();
  const counted = Object.entries(heap.stats().profile.lifetimes).filter(([, count]) => count > 0);
  expect(Object.fromEntries(counted)).toEqual({ 0: 1000, 1: 1, 4: 101 });
});

test("node --cpu-prof profiles each of the collector's threads", async () => {
  const folder = temporaryFolder();
  await runProcess(
    async (lib) => {
      const heap = await lib.createHeap({ collectorThreads: 2 });
      while (heap.stats().collectorThreads < 2) await heap.collect();
      await heap.close();
    },
    { flags: ['--cpu-prof', '--cpu-prof-dir', folder] },
  );
  const profiles = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  expect(profiles.filter((text) => text.includes('"url":"slideheap"'))).toHaveLength(2);
});
