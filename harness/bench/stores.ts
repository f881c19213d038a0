/** The cost of storing one reference: plainly, with atomic counts, and behind our barrier. */
import { createHeap, type Mutator, type Ref, ref, struct } from 'slideheap';
import { timed } from './timing.js';

const OBJECTS = 1024;
const OBJECT_WORDS = 4;
const COUNT = 1;
const SLOT = 2;
/**
 * Stores in each call of a loop. V8 compiles a function that is called often as a whole. It enters a long loop in
 * mid-call, and Node 24 then goes on using that code, in which a module's constants are not constant.
 */
export const CALLS = { short: 1 << 10, long: 1 << 20 };
const WARM_UP_STORES = 20 << 20;
const STORES = 40 << 20;

const Cell = struct('Bench.Cell', { next: ref('Bench.Cell') });

function nanosecondsPerStore(length: number, call: () => void): number {
  const time = (stores: number): number =>
    timed(() => {
      for (let done = 0; done < stores; done += length) call();
    });
  time(WARM_UP_STORES);
  return (time(STORES) * 1e6) / STORES;
}

/** The three store loops are alike on purpose: a shared one would call the store through a closure. */
export function storePlainly(words: Int32Array, objects: Int32Array, length: number): void {
  for (let i = 0; i < length; i++)
    words[objects[i & (OBJECTS - 1)] + SLOT] = objects[(i >> 3) & (OBJECTS - 1)];
}

/** The least that a thread-safe count needs: swap the slot, increment the new target, decrement the old. */
export function storeCounting(words: Int32Array, objects: Int32Array, length: number): void {
  for (let i = 0; i < length; i++) {
    const value = objects[(i >> 3) & (OBJECTS - 1)];
    Atomics.add(words, value + COUNT, 1);
    const old = Atomics.exchange(words, objects[i & (OBJECTS - 1)] + SLOT, value);
    if (old !== 0) Atomics.sub(words, old + COUNT, 1);
  }
}

function storeWithBarrier(m: Mutator, objects: Int32Array, length: number): void {
  type CellRef = Ref<'Bench.Cell'>;
  for (let i = 0; i < length; i++)
    m.store(objects[i & (OBJECTS - 1)] as CellRef, Cell.next, objects[(i >> 3) & (OBJECTS - 1)] as CellRef);
}

export function withoutHeap(store: typeof storePlainly, length = CALLS.short): number {
  const words = new Int32Array(new SharedArrayBuffer((OBJECTS + 1) * OBJECT_WORDS * 4));
  const objects = Int32Array.from({ length: OBJECTS }, (_, i) => (i + 1) * OBJECT_WORDS);
  return nanosecondsPerStore(length, () => store(words, objects, length));
}

export async function dirtyStore(length = CALLS.short): Promise<number> {
  const heap = await createHeap();
  const objects = heap.mutate((m) => Int32Array.from({ length: OBJECTS }, () => m.hold(Cell.new(m)).ref));
  // The objects are old, so the first pass logs them, and the compiled loop has seen the slow path.
  await heap.collect();
  return heap.mutate((m) => nanosecondsPerStore(length, () => storeWithBarrier(m, objects, length)));
}
