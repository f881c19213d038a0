/** What creating and joining a heap need from the platform: platform.ts for Node, browser/platform.ts for browsers. */
import type { HeapMemory } from '@slideheap/heap';
import type { HeapOptions } from './api.js';
import type { Descriptor } from './descriptor.js';
import type { Call, CollectorData, Reply } from './messages.js';

/** A thread's end of its lifeline. It closes only when the other end has, or will never run again. */
export interface Port {
  on(event: 'message', listener: (reply: Reply) => void): unknown;
  on(event: 'close', listener: () => void): unknown;
  postMessage(call: Call): void;
  close(): void;
  /** Where an open port would keep the thread alive, lets it end. */
  unref?(): void;
}

export type CollectorOrders = Omit<CollectorData, 'port'>;

export interface CollectorThread {
  readonly id: number;
  /** The creator's lifeline. */
  readonly port: Port;
  stop(): Promise<void>;
}

export interface Platform {
  /** Throws if no heap can work here. */
  requireSupport(): void;
  /** `onEnd` is called, in a later turn, if the thread fails to start or ends. */
  startCollector(orders: CollectorOrders, onEnd: (cause: unknown) => void): CollectorThread;
  /** What to tell a user whose collector could not start. */
  readonly collectorNeeds: string;
  /** Opens a lifeline to another thread's collector. `onFailure` is called, in a later turn, if that cannot be reached. */
  dial(descriptor: Descriptor, memory: HeapMemory, onFailure: (cause: unknown) => void): Port;
  /** Says whether the heap's trace must be finished if this thread exits without closing it. */
  finishTraceAtExit?(memory: HeapMemory, wanted: boolean): void;
  warn(message: string): void;
  withEnvironment?(options: HeapOptions): HeapOptions;
  /** Tells whoever listens that a collection has ended. */
  publish?(message: object): void;
  writeFile(path: string, pieces: Iterable<string>): Promise<void>;
}
