/**
 * All that differs between hosts. `#platform` is node/index.ts or browser/index.ts, by the bundle. No file outside those
 * two folders and pool/ names anything of Node's or of a browser's.
 */
import type { CollectorHost } from '@slideheap/collector';
import type { HeapMemory, NumberedImage } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import type { LevelHost, Stored } from '@slideheap/objects';
import type { FilePath, HeapOptions } from '../api.js';
import type { Call, Reply, SharedHeap } from '../messages.js';
import type { Orders } from '../orders.js';

/** A thread's end of its lifeline. It closes only when no collector will ever answer on it again. */
export interface Port {
  on(event: 'message', listener: (reply: Reply) => void): unknown;
  /** At `reopen` it leads to a collector that has had none of the earlier calls. */
  on(event: 'close' | 'reopen', listener: () => void): unknown;
  postMessage(call: Call): void;
  close(): void;
}

/** The collector's end of a lifeline. It closes only after the thread's JavaScript has stopped for good, or has cut it. */
export interface ServedPort {
  /** A thread that only wants to know whether the port is open sends `null`. */
  on(event: 'message', listener: (call: Call | null) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  postMessage(reply: Reply, transfers?: readonly object[]): void;
}

export interface CollectorThread {
  /** The creator's lifeline. */
  readonly port: Port;
  stop(): Promise<void>;
  /** To be called once, when the collector has answered or has failed to. */
  hasStarted?(): void;
}

export interface CollectorStart {
  readonly memory: HeapMemory;
  readonly shared: SharedHeap;
  readonly orders: Orders;
  /** Is called, in a later turn, if the thread fails to start, or ends and has no successor. */
  onEnd(cause: unknown): void;
}

export interface SnapshotJob {
  readonly path: string;
  /** The size of the blocks that the heap has used so far, and about how many objects they hold. */
  readonly usedBytes: number;
  readonly objects: number;
  takeImage(): Promise<NumberedImage>;
}

export interface SaveJob {
  readonly path: string;
  /** The size of the copy. */
  readonly usedBytes: number;
  /** Gives a port on which the copy waits. */
  takeCopy(): Promise<object>;
}

/** Builds the contents of a file that has been checked, inside a new heap. */
export type SavedHeap = (m: RawMutator, stored: Stored) => void;

export interface HeapFiles {
  /** A path that holds whatever becomes of the working directory. */
  locate(file: FilePath): string;
  save(job: SaveJob): Promise<void>;
  /** The file is open until `use` has settled. */
  withSavedHeap<R>(path: string, use: (saved: SavedHeap) => Promise<R>): Promise<R>;
}

/** Reads a clock in nanoseconds that, unlike `performance.now`, is the same in every thread. */
export type CommonClock = () => bigint;

/** What an application's thread needs from its host. */
export interface Platform {
  readonly isMainThread: boolean;
  /** Stands in a worker's default name. */
  readonly threadId: number;
  /** Whether the processor is known to keep stores in order, as x86 does. */
  readonly ordersStores: boolean;
  readonly commonClock: CommonClock;
  /** What the objects level needs from JavaScript's engine and its event loop. */
  readonly level: LevelHost;
  /** Throws if no heap can work here. */
  requireSupport(): void;
  /** To be called before a heap is reserved. */
  clearAddressSpace?(): void;
  /** Gives a test of whether `maxBytes: 'auto'` may come to so much, on a thread that has so many heaps open. */
  suitableSizes(openHeaps: number): (maxBytes: number) => boolean;
  /** The path under which any thread finds a trace. Throws if the program may not write there. */
  locateTrace(given: string): string;
  startCollector(start: CollectorStart): CollectorThread;
  /** What to tell a user whose collector could not start. */
  readonly collectorNeeds: string;
  /** Opens a lifeline to another thread's collector. `onFailure` is called, in a later turn, if that cannot be reached. */
  dial(memory: HeapMemory, shared: SharedHeap, onFailure: (cause: unknown) => void): Port;
  /** Says whether the heap's trace must be finished if this thread exits without closing it. */
  finishTraceAtExit?(memory: HeapMemory, wanted: boolean): void;
  /** Has the buffer of a closed heap freed, once nothing holds it. `bytes` of it are resident. */
  releaseSoon?(buffer: SharedArrayBuffer, bytes: number): void;
  warn(message: string, code: string): void;
  /** Adds the options that the process's environment sets. */
  withEnvironment?(options: HeapOptions): HeapOptions;
  /** Tells whoever listens that a collection has ended. */
  publish?(message: object): void;
  writeSnapshot(job: SnapshotJob): Promise<void>;
  /** A browser has none. */
  readonly files?: HeapFiles;
}

export interface TextFile {
  append(text: string): void;
  close(): void;
}

/** What a collector's thread needs from its host. It is a script of its own, and is given this by its entry point. */
export interface CollectorPlatform extends Pick<CollectorHost, 'crew' | 'cpuMs'> {
  readonly commonClock: CommonClock;
  /** Opens a file to write it anew, or to add to it. Throws if it cannot. */
  openFile(path: string, mode: 'w' | 'a'): TextFile;
  /** Shows a line of the `log` option, even while the main thread is busy. It never throws. */
  print(line: string): void;
  /** Ends the thread, once it has nothing more to do. */
  exit(): void;
}
