/** The cost of storing one reference: plainly, with atomic counts, and behind our barrier. */
import { createHeap, type Mutator, type Ref, ref, struct } from 'slideheap';

const OBJECTS = 1024;
const OBJECT_WORDS = 4;
const COUNT = 1;
const SLOT = 2;
const STORES = 1 << 20;
const WARM_UP_PASSES = 5;
const PASSES = 20;

const Cell = struct('Bench.Cell', { next: ref('Bench.Cell') });

function nanosecondsPerStore(pass: () => void): number {
  for (let i = 0; i < WARM_UP_PASSES; i++) pass();
  const start = performance.now();
  for (let i = 0; i < PASSES; i++) pass();
  return ((performance.now() - start) * 1e6) / (PASSES * STORES);
}

/** The three store loops are alike on purpose: a shared one would call the store through a closure. */
export function storePlainly(words: Int32Array, objects: Int32Array): void {
  for (let i = 0; i < STORES; i++)
    words[objects[i & (OBJECTS - 1)] + SLOT] = objects[(i >> 3) & (OBJECTS - 1)];
}

/** The least that a thread-safe count needs: swap the slot, increment the new target, decrement the old. */
export function storeCounting(words: Int32Array, objects: Int32Array): void {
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

export function withoutHeap(store: (words: Int32Array, objects: Int32Array) => void): number {
  const words = new Int32Array(new SharedArrayBuffer((OBJECTS + 1) * OBJECT_WORDS * 4));
  const objects = Int32Array.from({ length: OBJECTS }, (_, i) => (i + 1) * OBJECT_WORDS);
  return nanosecondsPerStore(() => store(words, objects));
}

export async function dirtyStore(): Promise<number> {
  const heap = await createHeap();
  const objects = heap.mutate((m) => Int32Array.from({ length: OBJECTS }, () => m.hold(Cell.new(m)).ref));
  // The objects are old, so the first pass logs them, and the compiled loop has seen the slow path.
  await heap.collect();
  return heap.mutate((m) => nanosecondsPerStore(() => storeWithBarrier(m, objects)));
}
