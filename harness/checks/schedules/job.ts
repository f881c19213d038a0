/** What passes between a team and its threads. */
import type { Collector } from '../stress/matrix.js';
import type { Call } from '../stress/objects/calls.js';

export const COLLECTOR = 0;
export const PLAYERS = [1, 2, 3];
/** The collector's further threads, of which a schedule has the first few, or none. */
export const HELPERS = [4, 5, 6];
export const ACTORS = 1 + PLAYERS.length + HELPERS.length;

export function helpersAmong(actors: number): number[] {
  return HELPERS.filter((helper) => helper < actors);
}

export type Level = 'raw' | 'objects';

/** A player dies at the step that is the `count`th to fit. */
export interface Death {
  readonly count: number;
  /** Only steps at this yield point fit. */
  readonly at?: string;
  /** The first player makes this one of `CHANGES`, and only its steps fit. */
  readonly during?: string;
}

/**
 * The collector dies at its `count`th step at a yield point. That of a step in a recovery begins with "recovery ", and that
 * of a helper's step with "helper 1 " or the like.
 */
export interface CollectorDeath {
  readonly at: string;
  readonly count: number;
}

export interface Job {
  readonly seed: number;
  /** By default the raw one. */
  readonly level?: Level;
  /** On the objects level, it takes the place of the deaths that the seed would choose. */
  readonly death?: Death;
  /** One after another. They take the place of those that the seed would choose. */
  readonly collectorDeaths?: readonly CollectorDeath[];
  /** A directed case. Without one, the programs are random. */
  readonly script?: string;
  /** By default the seed chooses. */
  readonly strict?: boolean;
  /** What this leaves open, the seed chooses. A directed case has its own, which this replaces. */
  readonly collector?: Collector;
  /** By default a directed case has its own or one, and otherwise the seed chooses. */
  readonly collectorThreads?: number;
}

export interface Props {
  readonly heap: SharedArrayBuffer;
  readonly binary: SharedArrayBuffer;
  readonly stage: SharedArrayBuffer;
  readonly journal: SharedArrayBuffer;
  /** The threads that take part, and the memory that the collector's share if it has several. */
  readonly actors: number;
  readonly board: SharedArrayBuffer;
}

export type Order =
  | { readonly order: 'list'; readonly level: Level }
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
  /** On the objects level, the calls that were made. */
  readonly history?: readonly Call[];
  /** On the objects level, how often the players passed each yield point where they could have been killed. */
  readonly exposed?: Record<string, number>;
  /** How often the last collector passed each yield point, named as in a `CollectorDeath`. */
  readonly collectorSteps?: Record<string, number>;
}
