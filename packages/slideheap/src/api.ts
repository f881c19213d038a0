/** The public types of a heap. Nothing here exists at run time. */
import type { Mutator } from '@slideheap/mutator';
import type { ObjectsLevel } from '@slideheap/objects';
import type { HeapStats, StatsOptions } from './api-options.js';

export type { CollectionReport } from '@slideheap/trace';
export type * from './api-options.js';

/** What another thread needs to attach. It is structured-cloneable, and its contents are private. */
export interface HeapDescriptor {
  readonly slideheap: number;
}

export interface VerifyReport {
  /** Objects allocated and not yet freed, and their size. */
  readonly objects: number;
  readonly bytes: number;
  /** Those of them that a root, a handle or a global reaches. */
  readonly reachableObjects: number;
}

// biome-ignore lint/suspicious/noExplicitAny: an untyped root must be as free to use as the result of JSON.parse
export type AnyRoot = Record<string, any>;

export interface Heap<Root = AnyRoot> extends ObjectsLevel<Root>, AsyncDisposable {
  readonly descriptor: HeapDescriptor;
  /** Runs synchronous raw-level code. Calls may nest. */
  mutate<R>(body: (m: Mutator) => R): R;
  stats(options?: StatsOptions): HeapStats;
  /** Resolves when all that was garbage at the call is freed, cycles included. */
  collect(): Promise<void>;
  /** Stops the threads and checks the whole heap from scratch. Rejects with `ERR_HEAP_CORRUPT` on any fault. */
  verify(): Promise<VerifyReport>;
  /** Writes a `.heapsnapshot` for Chrome's memory panel. The threads stop only while the heap is copied. */
  writeSnapshot(file: string): Promise<void>;
  /** Ends the heap on the thread that created it, and detaches any other. A second call does nothing. */
  close(): Promise<void>;
}
