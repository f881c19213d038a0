/** What creating and joining a heap need from the platform: platform.ts for Node, browser/platform.ts for browsers. */
import type { HeapMemory } from '@slideheap/heap';
import type { HeapOptions } from './api.js';
import type { Call, Reply, SharedHeap } from './messages.js';
import type { Orders } from './orders.js';

/** A thread's end of its lifeline. It closes only when no collector will ever answer on it again. */
export interface Port {
  on(event: 'message', listener: (reply: Reply) => void): unknown;
  /** At `reopen` it leads to a collector that has had none of the earlier calls. */
  on(event: 'close' | 'reopen', listener: () => void): unknown;
  postMessage(call: Call): void;
  close(): void;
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

export interface Platform {
  /** Throws if no heap can work here. */
  requireSupport(): void;
  /** To be called before a heap is reserved. */
  clearAddressSpace?(): void;
  /** Whether `maxBytes: 'auto'` may come to that much. */
  suitsMachine(maxBytes: number): boolean;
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
  withEnvironment?(options: HeapOptions): HeapOptions;
  /** Tells whoever listens that a collection has ended. */
  publish?(message: object): void;
  writeFile(path: string, pieces: Iterable<string>): Promise<void>;
}
