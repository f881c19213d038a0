/** One measurement each. Every sample runs in a process of its own, so none inherits another's compiled code or heap. */
import { createHeap, type Mutator, type Ref, ref, struct } from 'slideheap';
import { binaryTrees } from '../workloads/binary-trees.js';
import { get, getInScope, handOver, insert } from './maps.js';
import { nativeBinaryTrees } from './native-trees.js';

export const TREE_DEPTH = 18;

const OBJECTS = 1024;
const OBJECT_WORDS = 4;
const COUNT = 1;
const SLOT = 2;
const STORES = 1 << 20;
const WARM_UP_PASSES = 5;
const PASSES = 20;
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

function checkLines(lines: readonly string[]): void {
  if (!lines.at(-1)?.endsWith(`check: ${2 ** (TREE_DEPTH + 1) - 1}`))
    throw new Error(`wrong output: ${lines.join('\n')}`);
}

function timeTrees(run: (print: (line: string) => void) => void): number {
  const lines: string[] = [];
  const start = performance.now();
  run((line: string) => lines.push(line));
  const ms = performance.now() - start;
  checkLines(lines);
  return ms;
}

async function heapTrees(): Promise<number> {
  const heap = await createHeap();
  return timeTrees((print) => heap.mutate((m) => binaryTrees(m, TREE_DEPTH, print)));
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

export const SAMPLES = {
  plainStore: (): number => withoutHeap(storePlainly),
  countingStore: (): number => withoutHeap(storeCounting),
  dirtyStore,
  heapTrees,
  nativeTrees: (): number => timeTrees((print) => nativeBinaryTrees(TREE_DEPTH, print)),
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
