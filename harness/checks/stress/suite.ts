import type { HeapOptions } from 'slideheap';
import type { Collector } from './matrix.js';

export const DEFAULT_SECONDS = 20;

export interface StressSettings {
  readonly seed: number;
  /** A suite ends after this long, or after `count` rounds. Without either, it takes its own default. */
  readonly seconds?: number;
  readonly count?: number;
  readonly threads?: number;
  readonly memoryOrder: NonNullable<HeapOptions['memoryOrder']>;
  /** In the schedules, the seed chooses what this leaves open. The other suites take the defaults. */
  readonly collector?: Collector;
  /** In the schedules the seed chooses by default, from 1 to 4. */
  readonly collectorThreads?: number;
  /** Where the stress bundles are. */
  readonly bundles: URL;
  /** Ends the suite early, but properly. */
  readonly signal?: AbortSignal;
}

export function heapOptionsOf({ collector, collectorThreads, memoryOrder }: StressSettings): HeapOptions {
  return { ...collector, collectorThreads, memoryOrder };
}

/** Prints what it has shown, and throws at the first fault. */
export type Suite = (settings: StressSettings, print: (line: string) => void) => Promise<void>;

/** A fault, with the flags that lead to it. */
export class StressFailure extends Error {
  constructor(
    message: string,
    readonly flags: string,
  ) {
    super(message);
  }
}

/** Returns a function that tells whether the round with a given number, from 0, should still run. */
export function budgetOf(
  settings: StressSettings,
  otherwise: Pick<StressSettings, 'seconds' | 'count'>,
): (round: number) => boolean {
  const { seconds = Infinity, count = Infinity } =
    (settings.seconds ?? settings.count) ? settings : otherwise;
  const end = performance.now() + seconds * 1000;
  return (round: number): boolean =>
    round < count && (round === 0 || performance.now() < end) && !settings.signal?.aborted;
}
