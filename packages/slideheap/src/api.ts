/** The public types of a heap. Nothing here exists at run time. */
import type { Mutator, Ref } from '@slideheap/mutator';
import type { Carriage, ObjectsLevel } from '@slideheap/objects';
import type { FilePath, HeapStats, StatsOptions } from './api-options.js';

export type { CollectionReport } from '@slideheap/trace';
export type * from './api-options.js';

/** What another thread passes to `attachHeap`. Send it in `workerData` or in a message. Its contents are private. */
export interface HeapDescriptor {
  /** The version of the heap's layout, which `attachHeap` checks. */
  readonly slideheap: number;
}

/** What `heap.verify()` found in a sound heap. */
export interface VerifyReport {
  /** The number of objects that are allocated and not yet freed. */
  readonly objects: number;
  /** The size of the objects that are allocated and not yet freed. */
  readonly bytes: number;
  /** The number of objects that a root, a handle or a global reaches. */
  readonly reachableObjects: number;
}

/** The options of `heap.mark`. */
export interface MarkOptions {
  /** The units of work that were done since this thread's previous mark. `slideheap trace diff` divides costs by them. */
  readonly operations?: number;
}

/** The type of `heap.root` when `createHeap` or `attachHeap` is given no type argument. */
// biome-ignore lint/suspicious/noExplicitAny: an untyped root must be as free to use as the result of JSON.parse
export type AnyRoot = Record<string, any>;

/** A registered class, as a message can carry it. */
export interface ClassTag {
  /** The built-in class that it extends, or `'encoded'` if it has an `encode`. */
  readonly base: string;
}

/** What a pool of workers needs to carry values between its threads. `slideheap/piscina` is built on it. */
export interface PoolSupport extends Carriage {
  /** Whether this thread has closed the heap. */
  hasLeft(): boolean;
  /** The shared value behind a result of `heap.view`, or behind a view that is derived from one. */
  viewedBy(view: ArrayBufferView): object | undefined;
  /** The class of a plain instance, if this thread has registered it. */
  classOf(instance: object): ClassTag | undefined;
  /** What the instances of a class inherit from on this thread. */
  prototypeOf(type: ClassTag): object | null;
}

/** One thread's connection to a shared heap, from `createHeap` or `attachHeap`. `await using` closes it. */
export interface Heap<Root = AnyRoot> extends ObjectsLevel<Root>, AsyncDisposable {
  /** What another thread passes to `attachHeap`. Send it in `workerData` or in a message. */
  readonly descriptor: HeapDescriptor;
  /** What a pool of workers needs. A program that uses `createPool` has no need of it. */
  readonly poolSupport: PoolSupport;
  /** Runs a synchronous function on the raw level, and returns its result. Calls may nest. */
  mutate<R>(body: (m: Mutator) => R): R;
  /** Returns the statistics of the whole heap. It takes no lock, and still works after `close`. */
  stats(options?: StatsOptions): HeapStats;
  /**
   * Begins a section of the trace, which lasts until this thread's next mark. The name has 1 to 200 characters. The
   * call never waits, and records nothing if the heap has no trace.
   */
  mark(name: string, options?: MarkOptions): void;
  /** Records in the trace that an operation of this thread has just ended, after `ms` milliseconds. Like `mark`, it never waits. */
  traceOperation(name: string, ms: number): void;
  /**
   * Has the trace record each step that changes an object's state, up to its freeing. It does not keep the object alive,
   * and does nothing if the heap has no trace. It takes a shared object, or inside `mutate` a raw reference.
   */
  follow(object: object | Ref, label: string): void;
  /** Runs a full collection. It resolves when all that was garbage at the call is freed, cycles included. */
  collect(): Promise<void>;
  /** Stops the threads and checks the whole heap from scratch. It rejects with `ERR_HEAP_CORRUPT` on any fault. */
  verify(): Promise<VerifyReport>;
  /** Writes a `.heapsnapshot` for Chrome's memory panel. The threads stop only while the heap is copied. */
  writeSnapshot(file: string): Promise<void>;
  /**
   * Writes all that `heap.root` reaches to a file, as it was at one instant between transactions. The threads stop only while
   * the heap is copied. An earlier file of that name stays whole until the new one is.
   */
  save(file: FilePath): Promise<void>;
  /** Ends the heap if this thread created it, and otherwise detaches this thread. It lets this thread's saves end first. A second call does nothing. */
  close(): Promise<void>;
}
