/** What further collector threads gain on an idle heap, and what they cost where no core is free. */
import { availableParallelism } from 'node:os';
import { median } from '@slideheap/figures/statistics';
import {
  arrayOf,
  createHeap,
  globalSlot,
  type Heap,
  type HeapOptions,
  type Mutator,
  type Ref,
  struct,
} from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { customerOf } from './everyday.js';
import { run } from './runs.js';
import type { Round } from './timing.js';

const OBJECTS = 2 ** 22;
const COLLECTIONS = { warming: 2, measured: 5 };
const PLANS: Record<string, HeapOptions> = {
  'mark-sweep': { plan: 'mark-sweep' },
  recount: { cycles: 'backup-trace' },
};
const BUSY_LOADS = ['warehouse', 'warehouse --plan mark-sweep', 'splay'];
const BUSY_SECONDS = 2;

const Pair = struct('Pair', { left: 'any', right: 'any' });
const Pairs = arrayOf(Pair);
const top = globalSlot('top', Pair);

function tree(m: Mutator, size: number): Ref<'Pair'> {
  if (size < 3) return Pair.new(m);
  const left = m.root(tree(m, size >> 1));
  const right = tree(m, size >> 1);
  m.unroot();
  return Pair.new(m, { left, right });
}

/** A tree whose nodes lie at random places, so that a reference is as likely to cross between owners as it can be. */
function scatter(m: Mutator): void {
  const random = createRandom(1, 0);
  const all = m.root(Pairs.new(m, OBJECTS));
  for (let i = 0; i < OBJECTS; i++) {
    const [pair, place] = [Pair.new(m), random(i + 1)];
    m.storeAt(all, i, m.loadAt(all, place));
    m.storeAt(all, place, pair);
  }
  for (let i = 1; i < OBJECTS; i++) {
    m.store(m.loadAt(all, (i - 1) >> 1), i & 1 ? Pair.left : Pair.right, m.loadAt(all, i));
    m.safepoint();
  }
  m.storeGlobal(top, m.loadAt(all, 0));
}

const GRAPHS = {
  async records(heap: Heap): Promise<void> {
    heap.root.customers = new Map();
    for (let key = 0; heap.stats().liveObjects < OBJECTS; await heap.collect())
      for (const end = key + 25_000; key < end; key++) heap.root.customers.set(key, customerOf(key));
  },
  tree: (heap: Heap): void => heap.mutate((m) => m.storeGlobal(top, tree(m, OBJECTS - 1))),
  scattered: (heap: Heap): void => heap.mutate(scatter),
};

/**
 * Heaps with the same graph are collected by turns: one on one thread, one on several, and then the first beside a
 * twin, which shows what a second core is worth at that moment. Returns each round's three times.
 */
async function race(graph: keyof typeof GRAPHS, options: HeapOptions, threads: number): Promise<number[][]> {
  const heaps: Heap[] = [];
  for (const collectorThreads of [1, threads, 1]) {
    heaps.push(await createHeap({ maxBytes: '1G', collectorThreads, ...options }));
    await GRAPHS[graph](heaps[heaps.length - 1]);
  }
  const [one, many, twin] = heaps;
  const rounds: number[][] = [];
  for (let round = -COLLECTIONS.warming; round < COLLECTIONS.measured; round++) {
    const times: number[] = [];
    for (const together of [[one], [many], [one, twin]]) {
      const start = performance.now();
      await Promise.all(together.map((heap) => heap.collect()));
      times.push(performance.now() - start);
    }
    if (round >= 0) rounds.push(times);
  }
  await Promise.all(heaps.map((heap) => heap.close()));
  return rounds;
}

export async function idleCollections(): Promise<Round> {
  const threads = Math.max(2, Math.min(availableParallelism(), 64));
  const round: Round = {};
  for (const graph of Object.keys(GRAPHS) as (keyof typeof GRAPHS)[]) {
    for (const [plan, options] of Object.entries(PLANS)) {
      const rounds = await race(graph, options, threads);
      round[`${graph}, ${plan}: one thread, ms`] = median(rounds.map(([one]) => one));
      round[`${graph}, ${plan}: speed on ${threads} threads`] = median(
        rounds.map(([one, many]) => one / many),
      );
      round[`${graph}, ${plan}: speed of two heaps`] = median(
        rounds.map(([one, , both]) => (2 * one) / both),
      );
    }
  }
  return round;
}

/** As many threads work as there are cores. */
export function busyCores(): Round {
  const round: Round = {};
  for (const load of BUSY_LOADS) {
    const flags = `${load} --threads ${availableParallelism()}`;
    const alone = `${flags} --collector-threads 1`;
    // In this order, a drift in the machine's speed meets both sides alike.
    const [one, usual, usualAgain, oneAgain] = [alone, flags, flags, alone].map((each) =>
      run(each, BUSY_SECONDS),
    );
    round[`${load}: throughput, default / one`] =
      (usual.opsPerSecond + usualAgain.opsPerSecond) / (one.opsPerSecond + oneAgain.opsPerSecond);
    round[`${load}: the default's threads`] = Math.max(usual.collectorThreads, usualAgain.collectorThreads);
  }
  return round;
}
