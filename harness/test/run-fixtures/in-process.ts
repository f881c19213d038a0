/** Runs workloads on the test's own thread, where a test can look at their data and damage it. */
import { createHeap, type Heap, type Mutator } from 'slideheap';
import { onTestFinished } from 'vitest';
import { createRandom } from '../../workloads/random.js';
import type { Context, Workload } from '../../workloads/workload.js';
import { MEMORY_ORDER } from './command.js';

/** A heap that checks every reference, and is closed when the test ends. */
export async function openHeap(): Promise<Heap> {
  const heap = await createHeap({ maxBytes: '16M', debug: true, memoryOrder: MEMORY_ORDER });
  onTestFinished(() => heap.close());
  return heap;
}

export interface LoadedWorkload {
  readonly heap: Heap;
  readonly context: Context;
  operate(count: number): void;
  check(): void;
}

export async function load(workload: Workload): Promise<LoadedWorkload> {
  const heap = await openHeap();
  const context: Context = { thread: 0, threads: 1, random: createRandom(1, 0) };
  let operations = 0;
  heap.mutate((m: Mutator) => workload.setup?.(m, context));
  heap.mutate((m: Mutator) => workload.setupThread?.(m, context));
  return {
    heap,
    context,
    operate(count: number): void {
      for (let done = 0; done < count; done++) heap.mutate((m: Mutator) => workload.operation(m, context));
      operations += count;
    },
    check: (): void => heap.mutate((m: Mutator) => workload.check?.(m, context, operations)),
  };
}
