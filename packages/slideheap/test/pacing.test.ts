// @module-tag slow
/** The pacer goes by counts. Each load here waits for the collector after every small step, so no test depends on speed. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { arrayOf, globalSlot, NULL, struct } from 'slideheap';
import { describe, expect, test } from 'vitest';
import {
  DEBT,
  DOORBELL,
  FINISHED,
  openMemory,
  PROGRESS,
  STARTED,
  signal,
  TRIGGER,
} from '../../heap/src/index.js';
import { openHeap, temporaryFolder } from './support.js';

const MIB = 2 ** 20;
const Bytes = arrayOf('uint8');
const Item = struct('Paced.Item', { self: 'any', payload: Bytes });
const Table = arrayOf('any');
const table = globalSlot('paced.table', Table);
const queue = globalSlot('paced.queue', Table);
/** A cell of 16 bytes, and one of 224. */
const ITEM_BYTES = 240;
const STEP = 100;
const itemsIn = (mib) => Math.round((mib * MIB) / ITEM_BYTES);

/** Each item is a cycle of its own. */
function newItem(m) {
  const item = Item.new(m, { payload: Bytes.new(m, 208) });
  m.store(item, Item.self, item);
  return item;
}

async function openLoad(options, liveMib, mostMib = liveMib) {
  const trace = join(temporaryFolder(), 'trace.jsonl');
  const heap = await openHeap({ maxBytes: '1G', headroom: 1, collectorThreads: 1, trace, ...options });
  const { words } = openMemory(heap.descriptor.buffer);
  const load = (at) => Atomics.load(words, at);
  /** A cycle that began within a step would find its roots by chance, so the trigger is put off until the step's end. */
  const step = (body) => {
    const trigger = Atomics.exchange(words, TRIGGER, 2 ** 31 - 1);
    heap.mutate(body);
    Atomics.store(words, TRIGGER, trigger);
    if (load(DEBT) >= trigger) signal(words, DOORBELL);
    for (let seen = load(PROGRESS); load(DEBT) >= load(TRIGGER) || load(STARTED) !== load(FINISHED); ) {
      expect(Atomics.wait(words, PROGRESS, seen, 30_000)).not.toBe('timed-out');
      seen = load(PROGRESS);
    }
  };
  const allocate = (count, use) => {
    const first = load(FINISHED);
    for (let done = 0; done < count; done += STEP) {
      step((m) => {
        for (let i = done; i < Math.min(count, done + STEP); i++) use(m, newItem(m), i);
      });
    }
    return [first, load(FINISHED)];
  };
  const fill = (from, to) =>
    allocate(itemsIn(to) - itemsIn(from), (m, item, i) =>
      m.storeAt(m.loadGlobal(table), itemsIn(from) + i, item),
    );
  step((m) => m.storeGlobal(table, Table.new(m, itemsIn(mostMib))));
  const filling = fill(0, liveMib);
  return {
    heap,
    trace,
    filling,
    fill,
    /** Like `queue`, but each item takes the payload of one among the first `rows` of the table. */
    borrow(mib, lifeMib, rows) {
      step((m) => m.storeGlobal(queue, Table.new(m, itemsIn(lifeMib))));
      return allocate(itemsIn(mib), (m, item, i) => {
        m.store(item, Item.payload, m.load(m.loadAt(m.loadGlobal(table), i % rows), Item.payload));
        m.storeAt(m.loadGlobal(queue), i % itemsIn(lifeMib), item);
      });
    },
    scratch: (mib) => allocate(itemsIn(mib), () => {}),
    /** Each item lives until `lifeMib` more have been made. */
    queue(mib, lifeMib) {
      step((m) => m.storeGlobal(queue, Table.new(m, itemsIn(lifeMib))));
      return allocate(itemsIn(mib), (m, item, i) =>
        m.storeAt(m.loadGlobal(queue), i % itemsIn(lifeMib), item),
      );
    },
    /** Closes the heap, and gives the ends of the cycles of each stretch. */
    async cyclesOf(...stretches) {
      await heap.verify();
      await heap.close();
      const ends = readFileSync(trace, 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
        .filter(({ type }) => type === 'cycle-end');
      return stretches.map(([from, to]) => ends.slice(from, to));
    },
  };
}

const sum = (cycles, key) => cycles.reduce((total, cycle) => total + cycle[key], 0);
const peakMib = (cycles) => Math.max(...cycles.map((end) => end.liveBytes + end.freedBytes)) / MIB;
const paces = (cycles, key) => [...new Set(cycles.map(({ pace }) => pace[key]))];

describe('the nursery', () => {
  test('stays small while the heap fills, grows for a queue, and shrinks as soon as nothing survives', async () => {
    const load = await openLoad({}, 32);
    const [filling, queued, scratch] = await load.cyclesOf(
      load.filling,
      load.queue(200, 5),
      load.scratch(110),
    );
    expect(paces(filling, 'triggerReason')).toEqual(['few-survivors']);
    // In a nursery of the least size, all would be promoted.
    expect(sum(queued, 'promoted') / sum(queued, 'newObjects')).toBeLessThan(0.3);
    expect(peakMib(queued)).toBeLessThan(2.05 * 38);
    expect(queued.at(-1).pace.triggerReason).toBe('headroom');
    expect(queued.at(-1).pace.estimatedLiveBytes / MIB).toBeLessThan(38);
    expect(paces(scratch.slice(2), 'triggerReason')).toEqual(['few-survivors']);
    expect(peakMib(scratch.slice(4))).toBeLessThan(1.2 * 38);
  });

  test('grows once a backup trace has shown that the survivors die', async () => {
    const load = await openLoad({ cycles: 'backup-trace' }, 16);
    await load.heap.collect();
    const [queued] = await load.cyclesOf(load.queue(80, 2));
    const backup = queued.findIndex(({ pace }) => pace.search === 'trace');
    expect(paces(queued.slice(1, backup), 'triggerReason')).toEqual(['few-survivors']);
    expect(paces(queued.slice(backup), 'triggerReason')).toEqual(['headroom']);
  });

  test('takes no more than the survivors need', async () => {
    const load = await openLoad({}, 32);
    const [queued] = await load.cyclesOf(load.queue(80, 0.2));
    expect(queued.at(-1).pace.triggerReason).toBe('survival');
    expect(queued.at(-1).pace.triggerBytes / MIB).toBeCloseTo(10, -0.5);
  });
});

describe.each([
  { plan: 'age-oriented' },
  { plan: 'age-oriented', cycles: 'adaptive' },
  { plan: 'rc', cycles: 'backup-trace' },
  { plan: 'rc' },
  { plan: 'generational' },
  { plan: 'mark-sweep' },
  { plan: 'mark-sweep', view: 'stop-the-world' },
])('%j', (collector) => {
  test.each([0.25, 2])('uses most of a headroom of %d, and little more', async (headroom) => {
    const load = await openLoad({ ...collector, headroom }, 20);
    await load.heap.collect();
    const [queued] = await load.cyclesOf(load.queue(150 * headroom, 1));
    const growth = peakMib(queued) / 21.4 - 1;
    expect(growth / headroom).toBeGreaterThan(0.75);
    expect(growth / headroom).toBeLessThan(1.15);
  });
});

test.each(['trial-deletion', 'adaptive'])(
  'with %s, the goal follows a live size that grows tenfold and falls again',
  async (cycles) => {
    const load = await openLoad({ cycles, headroom: 0.5 }, 16, 160);
    load.fill(16, 160);
    const large = load.queue(250, 4);
    load.heap.mutate((m) => {
      for (let i = itemsIn(16); i < itemsIn(160); i++) m.storeAt(m.loadGlobal(table), i, NULL);
    });
    const [before, after] = await load.cyclesOf(large, load.queue(250, 4));
    expect(before.at(-1).pace.goalBytes / MIB).toBeCloseTo(1.5 * 167, -1);
    expect(peakMib([...before, ...after])).toBeLessThan(1.55 * 167);
    expect(after.at(-1).pace.goalBytes / MIB).toBeLessThan(1.55 * 23);
    expect(peakMib(after.slice(-3))).toBeLessThan(1.65 * 23);
  },
);

test('garbage that grows in the place of data that counting has freed earns no headroom', async () => {
  const load = await openLoad({ plan: 'rc', cycles: 'backup-trace' }, 0, 1);
  load.heap.mutate((m) => m.storeAt(m.loadGlobal(table), 0, Bytes.new(m, 200 * MIB)));
  await load.heap.collect();
  load.heap.mutate((m) => m.storeAt(m.loadGlobal(table), 0, Bytes.new(m, 0)));
  // Enough to bring on the cycle that frees the data, and itself garbage that counting frees.
  load.heap.mutate((m) => void Bytes.new(m, 200 * MIB));
  load.scratch(1);
  const [scratch] = await load.cyclesOf(load.scratch(100));
  expect(peakMib(scratch)).toBeLessThan(26);
});

test('an adaptive collector traces sooner when threads would share the trace, and not the trial', async () => {
  const searchesOn = async (collectorThreads) => {
    const load = await openLoad({ cycles: 'adaptive', collectorThreads }, 16);
    const [cycles] = await load.cyclesOf(load.queue(100, 1));
    return paces(cycles.slice(-3), 'search');
  };
  expect([await searchesOn(1), await searchesOn(8)]).toEqual([['trial'], ['trace']]);
});

test('an adaptive collector counts while little dies old, traces while much does, and goes back', async () => {
  const load = await openLoad({ cycles: 'adaptive' }, 16);
  const stretches = [load.queue(200, 0.5), load.queue(150, 12), load.queue(150, 0.5)];
  const [few, many, fewAgain] = await load.cyclesOf(...stretches);
  for (const cycles of [few.slice(-3), fewAgain.slice(-3)]) {
    expect(paces(cycles, 'search')).toEqual(['trial']);
    expect(sum(cycles, 'freedByCycle')).toBeGreaterThan(0);
  }
  expect(many.slice(-3).map(({ pace }) => pace)).toMatchObject(
    Array(3).fill({ search: 'trace', searchReason: 'cheaper' }),
  );
  expect(many.at(-1).pace.tracingCost).toBeLessThan(many.at(-1).pace.countingCost);
});

describe('the filter uncounted', () => {
  const recounts = (ends) =>
    paces(
      ends.filter(({ pace }) => pace.search === 'trace'),
      'searchReason',
    );

  test('starts once it pays, recounts in time, and does not let its garbage raise the goal', async () => {
    const load = await openLoad({ headroom: 0.5 }, 16);
    await load.heap.collect();
    load.heap.mutate((m) => load.heap.follow(m.load(m.loadAt(m.loadGlobal(table), 0), Item.payload), 'row'));
    const borrowing = load.borrow(240, 8, itemsIn(16));
    const [borrowed, replaced] = await load.cyclesOf(borrowing, load.fill(0, 16));
    expect(recounts(borrowed)).toEqual(['uncounted', 'age']);
    expect(readFileSync(load.trace, 'utf8').match(/.*"uncounted":true.*/)[0]).toContain('"step":"trace"');
    expect(recounts(replaced)).toContain('growth');
    expect(peakMib(replaced)).toBeLessThan(peakMib(borrowed) * 1.3);
  });

  test.each([
    ['for one popular object', {}, 1],
    ['with rc', { plan: 'rc' }, itemsIn(16)],
  ])('does not start %s', async (_, options, rows) => {
    const load = await openLoad({ headroom: 0.5, ...options }, 16);
    const [borrowed] = await load.cyclesOf(load.borrow(120, 8, rows));
    expect(recounts(borrowed)).toEqual([]);
  });
});
