/** One measurement each. Every sample runs in a process of its own, so none inherits another's compiled code or heap. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createHeap, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { createLatencies, recordLatency } from '../run/latency.js';
import { binaryTrees } from '../workloads/binary-trees.js';
import { createRandom } from '../workloads/random.js';
import { warehouseWorkload } from '../workloads/warehouse/index.js';
import { sizesAt } from '../workloads/warehouse/schema.js';
import {
  type Forest,
  mallocForest,
  nativeForest,
  objectsForest,
  runTrees,
  sharedStructForest,
} from './baselines/trees.js';
import { NativeWarehouse } from './baselines/warehouse.js';
import { get, getInScope, handOver, insert } from './maps.js';

export const TREE_DEPTH = 18;
/** Depth 18 would take the objects level over a minute a sample. */
export const OBJECTS_DEPTH = 18;
export const WAREHOUSE_SECONDS = 5;

const OBJECTS = 1024;
const OBJECT_WORDS = 4;
const COUNT = 1;
const SLOT = 2;
const STORES = 1 << 20;
const WARM_UP_PASSES = 5;
const PASSES = 20;
const CROWD_TYPES = 200;
const TRACE_TURNS = 100;
const TURN_TRANSACTIONS = 10_000;
const NOISE_MS = 1000;

const Cell = struct('Bench.Cell', { next: ref('Bench.Cell') });

function nanosecondsPerStore(pass: () => void): number {
  for (let i = 0; i < WARM_UP_PASSES; i++) pass();
  const start = performance.now();
  for (let i = 0; i < PASSES; i++) pass();
  return ((performance.now() - start) * 1e6) / (PASSES * STORES);
}

/** The three store loops are alike on purpose: a shared one would call the store through a closure. */
function storePlainly(words: Int32Array, objects: Int32Array): void {
  for (let i = 0; i < STORES; i++)
    words[objects[i & (OBJECTS - 1)] + SLOT] = objects[(i >> 3) & (OBJECTS - 1)];
}

/** The least that a thread-safe count needs: swap the slot, increment the new target, decrement the old. */
function storeCounting(words: Int32Array, objects: Int32Array): void {
  for (let i = 0; i < STORES; i++) {
    const value = objects[(i >> 3) & (OBJECTS - 1)];
    Atomics.add(words, value + COUNT, 1);
    const old = Atomics.exchange(words, objects[i & (OBJECTS - 1)] + SLOT, value);
    if (old !== 0) Atomics.sub(words, old + COUNT, 1);
  }
}

function storeWithBarrier(m: Mutator, objects: Int32Array): void {
  type CellRef = Ref<'Bench.Cell'>;
  for (let i = 0; i < STORES; i++)
    m.store(objects[i & (OBJECTS - 1)] as CellRef, Cell.next, objects[(i >> 3) & (OBJECTS - 1)] as CellRef);
}

function withoutHeap(store: (words: Int32Array, objects: Int32Array) => void): number {
  const words = new Int32Array(new SharedArrayBuffer((OBJECTS + 1) * OBJECT_WORDS * 4));
  const objects = Int32Array.from({ length: OBJECTS }, (_, i) => (i + 1) * OBJECT_WORDS);
  return nanosecondsPerStore(() => store(words, objects));
}

async function dirtyStore(): Promise<number> {
  const heap = await createHeap();
  const objects = heap.mutate((m) => Int32Array.from({ length: OBJECTS }, () => m.hold(Cell.new(m)).ref));
  // The objects are old, so the first pass logs them, and the compiled loop has seen the slow path.
  await heap.collect();
  return heap.mutate((m) => nanosecondsPerStore(() => storeWithBarrier(m, objects)));
}

function timeTrees(depth: number, run: (print: (line: string) => void) => void): number {
  const lines: string[] = [];
  const start = performance.now();
  run((line: string) => lines.push(line));
  const ms = performance.now() - start;
  if (!lines.at(-1)?.endsWith(`check: ${2 ** (depth + 1) - 1}`))
    throw new Error(`wrong output: ${lines.join('\n')}`);
  return ms;
}

function timeForest<Tree>(forest: Forest<Tree>, depth = TREE_DEPTH): number {
  return timeTrees(depth, (print) => runTrees(forest, depth, print));
}

async function heapTrees(): Promise<number> {
  const heap = await createHeap();
  return timeTrees(TREE_DEPTH, (print) => heap.mutate((m) => binaryTrees(m, TREE_DEPTH, print)));
}

/** First runs the same code on another heap, and uses many types, so that V8 cannot specialise on one of either. */
async function crowded(sample: () => Promise<number>): Promise<number> {
  await dirtyStore();
  const heap = await createHeap();
  heap.mutate((m) => {
    binaryTrees(m, 12, () => {});
    for (let i = 0; i < CROWD_TYPES; i++) {
      const type = struct(`Crowd ${i}`, { link: 'any', [`field ${i}`]: 'any' });
      for (let n = 0; n < 2000; n++) m.store(type.new(m), type.link, NULL);
    }
  });
  await heap.collect();
  return sample();
}

/** Transactions a second, with the same clock and histogram around each as `slideheap run` has. */
function nativeWarehouse(): number {
  const warehouse = new NativeWarehouse(sizesAt(1, 0.25), createRandom(1, 0));
  const latencies = createLatencies();
  let done = 0;
  for (let before = performance.now(), end = before + WAREHOUSE_SECONDS * 1000; before < end; done++) {
    warehouse.transact();
    const after = performance.now();
    recordLatency(latencies, after - before);
    before = after;
  }
  return done / WAREHOUSE_SECONDS;
}

/** The longest gap, in microseconds, that a thread sees while it only reads the clock. */
function noiseFloor(): number {
  let longest = 0;
  for (let before = performance.now(), end = before + NOISE_MS; before < end; ) {
    const after = performance.now();
    longest = Math.max(longest, after - before);
    before = after;
  }
  return longest * 1000;
}

/** Two heaps run the same transactions in short turns, because separate runs differ by more than a trace costs. */
async function traceCost(): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  const sides = await Promise.all(
    [join(folder, 'run.jsonl'), undefined].map(async (trace) => {
      const heap = await createHeap({ trace });
      const workload = warehouseWorkload(1, 0.25);
      const context = { thread: 0, threads: 1, random: createRandom(1, 0), heap };
      heap.mutate((m) => [workload.setup?.(m, context), workload.setupThread?.(m, context)]);
      return { heap, operate: (m: Mutator): void => workload.operation(m, context), ms: 0 };
    }),
  );
  for (let turn = 0; turn < TRACE_TURNS; turn++) {
    for (const side of turn % 2 ? sides : sides.toReversed()) {
      const start = performance.now();
      for (let i = 0; i < TURN_TRANSACTIONS; i++) side.heap.mutate(side.operate);
      if (turn >= WARM_UP_PASSES) side.ms += performance.now() - start;
    }
  }
  await sides[0].heap.close();
  rmSync(folder, { recursive: true });
  return sides[0].ms / sides[1].ms;
}

export const SAMPLES = {
  plainStore: (): number => withoutHeap(storePlainly),
  countingStore: (): number => withoutHeap(storeCounting),
  dirtyStore,
  heapTrees,
  crowdedStore: (): Promise<number> => crowded(dirtyStore),
  crowdedTrees: (): Promise<number> => crowded(heapTrees),
  nativeTrees: (): number => timeForest(nativeForest()),
  structTrees: (): number => timeForest(sharedStructForest()),
  mallocTrees: (): number => timeForest(mallocForest()),
  smallNativeTrees: (): number => timeForest(nativeForest(), OBJECTS_DEPTH),
  objectTrees: async (): Promise<number> => timeForest(await objectsForest(), OBJECTS_DEPTH),
  nativeWarehouse,
  traceCost,
  noiseFloor,
  nativeGet: (): Promise<number> => get('native'),
  heapGet: (): Promise<number> => get('slideheap'),
  getInScope,
  sharedmapGet: (): Promise<number> => get('sharedmap'),
  structuresGet: (): Promise<number> => get('shared-memory-datastructures'),
  heapInsert: (): Promise<number> => insert('slideheap'),
  sharedmapInsert: (): Promise<number> => insert('sharedmap'),
  structuresInsert: (): Promise<number> => insert('shared-memory-datastructures'),
  attach: (): Promise<number> => handOver(true),
  postMessage: (): Promise<number> => handOver(false),
};
