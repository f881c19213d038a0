/** What the runner asks of a workload. `Workload` and `Context` are public: docs/workloads.md promises them. */
import type { Heap, Mutator } from 'slideheap';

/** Draws an integer from 0 up to, but not including, `bound`. */
export type Random = (bound: number) => number;

export interface Context {
  /** This thread's number, from 0. */
  readonly thread: number;
  readonly threads: number;
  /** This thread's own stream, which `--seed` decides. */
  readonly random: Random;
  /** For a workload on the objects level. */
  readonly heap: Heap;
}

/** Every thread has an instance of its own. Each call runs inside its own `heap.mutate`, and fails by throwing. */
export interface Workload {
  /** About how much stays alive, over all threads. It decides the default size of the heap. */
  readonly liveBytes?: number;
  /** Once, on thread 0. */
  setup?(m: Mutator, context: Context): void;
  /** On every thread, after `setup` and before any operation. */
  setupThread?(m: Mutator, context: Context): void;
  /** A string that it returns names its kind, and the report gives the latency of each kind. */
  operation(m: Mutator, context: Context): unknown;
  /** Once, on thread 0, when every thread has finished. `operations` is their total, with the warm-up's. */
  check?(m: Mutator, context: Context, operations: number): void;
  /** Once, on thread 0. Clears the workload's globals. */
  teardown?(m: Mutator, context: Context): void;
}

export interface BuiltInWorkload extends Workload {
  /** The length of a run that is given none, for a workload that has a natural end. */
  readonly operationsPerThread?: number;
}

/** Fails a check. */
export function expectEqual(found: number, expected: number, what: string): void {
  if (found !== expected) throw new Error(`${what} is ${found}, but should be ${expected}`);
}
