import type { Algorithm } from '@slideheap/heap';
import type { HeapOptions } from 'slideheap';
import type { BuiltInChoice } from '../workloads/built-in.js';

export type WorkloadChoice = BuiltInChoice | { readonly name: 'file'; readonly path: string };

/** When the measured phase ends: after a time, or after a number of operations over all threads. */
export type RunLength = { readonly seconds: number } | { readonly operations: number };

/** A run, as the command line asks for it. What is `undefined` the workload decides. */
export interface RunSettings {
  readonly workload: WorkloadChoice;
  readonly threads: number;
  readonly length: RunLength | undefined;
  /** Operations that fall due in a second, over all threads. Without it they run back to back. */
  readonly rate: number | undefined;
  readonly warmupSeconds: number;
  readonly heapBytes: number | 'auto' | undefined;
  readonly heap: Omit<HeapOptions, 'name' | 'maxBytes' | 'stallTimeoutMs'>;
  /** The collector that `heap` chooses, with its defaults filled in. */
  readonly algorithm: Algorithm;
  readonly seed: number;
  readonly verify: boolean;
  /** The file for a heap snapshot, which is taken after the measured phase. */
  readonly snapshot?: string;
  /** Keeps what a workload writes out of stdout. */
  readonly json: boolean;
}

const MIB = 2 ** 20;
export const MIN_HEAP_BYTES = 4 * MIB;
export const MAX_HEAP_BYTES = 4096 * MIB;
/** A heap takes 256 threads, and the runner's own is one. */
export const MAX_THREADS = 255;
export const RATE_RANGE = [0.01, 1e9] as const;
export const DEFAULT_SECONDS = 5;

/** Four times the live data, and room for every thread's blocks. Pages that are never touched cost nothing. */
export function defaultHeapBytes(liveBytes: number | undefined, threads: number): number {
  const forData = liveBytes === undefined ? 256 * MIB : Math.max(64 * MIB, 4 * liveBytes);
  return Math.min(MAX_HEAP_BYTES, Math.ceil(forData / MIB + 2 * threads) * MIB);
}
