/** What passes between a thread and the collector's worker by message. All else goes through the heap. */
import type { MessagePort } from 'node:worker_threads';
import type { Verdict } from '@slideheap/collector';
import {
  describe,
  type ErrorCode,
  HeapError,
  type HeapImage,
  messageOf,
  type ThreadSlot,
} from '@slideheap/heap';
import type { CollectionReport } from './api.js';
import type { Configuration } from './options.js';

/** A structured clone cuts the length of a large typed array short, so only the buffer travels. */
export interface SharedHeap {
  readonly buffer: SharedArrayBuffer;
  /** `process.hrtime` when the heap was created. Unlike `performance.now`, it is the same in every thread. */
  readonly origin: bigint;
}

export interface CollectorData extends SharedHeap, Pick<Configuration, 'tracePath' | 'log' | 'algorithm'> {
  /** The far end of the creator's lifeline. */
  readonly port: MessagePort;
}

/** Brings the far end of any other thread's lifeline. */
export interface Introduction {
  readonly slideheapLifeline: MessagePort;
}

export interface Calls {
  attach(name: string): { readonly slot: ThreadSlot; readonly id: number };
  collect(): void;
  verify(): Verdict;
  image(): HeapImage;
  detach(): void;
  /** Waits until the collector of a closed heap has finished its trace. */
  finish(): void;
}

export interface Call {
  readonly id: number;
  readonly call: keyof Calls;
  readonly name?: string;
}

export type Reply =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly code: ErrorCode; readonly message: string }
  | { readonly warning: string }
  | { readonly report: CollectionReport };

export function fileError(what: string, path: string | undefined, cause: unknown): HeapError {
  const reason = messageOf(cause).split(/[,\n]/)[0];
  return new HeapError('ERR_TRACE_FILE', `Cannot write the ${what} to ${describe(path)}: ${reason}.`);
}
