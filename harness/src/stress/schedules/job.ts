/** What passes between a team and its threads. */
import type { Collector } from '../matrix.js';

export const COLLECTOR = 0;
export const PLAYERS = [1, 2, 3];
export const ACTORS = 1 + PLAYERS.length;

export interface Job {
  readonly seed: number;
  /** A directed case. Without one, the programs are random. */
  readonly script?: string;
  /** By default the seed chooses. */
  readonly strict?: boolean;
  /** What this leaves open, the seed chooses. A directed case has its own, which this replaces. */
  readonly collector?: Collector;
}

export interface Props {
  readonly heap: SharedArrayBuffer;
  readonly stage: SharedArrayBuffer;
  readonly journal: SharedArrayBuffer;
}

export type Order =
  | { readonly order: 'list' }
  | { readonly order: 'prepare'; readonly job: Job }
  | { readonly order: 'play'; readonly job: Job; readonly props: Props; readonly actor: number };

export interface Outcome {
  readonly failure?: string;
  /** The failure is only that a directed case did not go as its script says. */
  readonly offScript?: boolean;
  /** A hash of every step, in order. A seed gives the same one each time. */
  readonly fingerprint: number;
  /** How often each yield point was passed, and the sums of the cycles' totals. */
  readonly counts: Record<string, number>;
}
