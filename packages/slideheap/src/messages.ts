/** What passes between a thread and the collector's worker by message. All else goes through the heap. */
import type { MessagePort } from 'node:worker_threads';
import type { Verdict } from '@slideheap/collector';
import type { ErrorCode, ThreadSlot } from '@slideheap/heap';
import { now } from '@slideheap/sync';
import type { Configuration } from './options.js';

/** A structured clone cuts the length of a large typed array short, so only the buffer travels. */
export interface SharedHeap {
  readonly buffer: SharedArrayBuffer;
  /** `process.hrtime` when the heap was created. Unlike `performance.now`, it is the same in every thread. */
  readonly origin: bigint;
}

export interface CollectorData extends SharedHeap, Pick<Configuration, 'tracePath' | 'algorithm'> {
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
  | { readonly warning: string };

const CLOCK_READINGS = 4;

export function clockOffsetOf({ origin }: SharedHeap): number {
  // The first reading of either clock is slow, and a thread may lose its core in any. The tightest pair counts.
  const pairs = Array.from({ length: CLOCK_READINGS }, () => {
    const before = now();
    const heapMs = Number(process.hrtime.bigint() - origin) / 1e6;
    return { offset: heapMs - before, doubt: now() - before };
  });
  return pairs.reduce((best, pair) => (pair.doubt < best.doubt ? pair : best)).offset;
}
