/** What the threads of a race share, and what can be seen of it at a yield point. */
import type { HandshakeName } from '@slideheap/heap';
import type { ObjectState } from '@slideheap/trace';
import type { Props } from '../checks/schedules/job.js';
import type { Action, Move, Race } from './races.js';

/** Yield points of a race's own. A thread has begun an action, has finished it, or has passed a safepoint between two. */
export const BEGUN = 'action: begun';
export const DONE = 'action: done';
export const READY = 'ready';
export const CYCLE_DONE = 'cycle: done';

export interface Part {
  readonly race: Race;
  readonly without: string | undefined;
  readonly actor: Move['actor'];
  readonly props: Props;
}

export interface SeenObject {
  readonly name: string;
  /** It is missing once the object is freed. */
  readonly state?: ObjectState;
  readonly next: string | null;
  /** For a dirty object, the `next` in the log entry that it points at. */
  readonly logged?: string | null;
  readonly isReachable: boolean;
}

export interface SeenThread {
  readonly name: string;
  readonly root: string | null;
  readonly isSnooping: boolean;
  /** It is in the middle of an action, where it answers no handshake. */
  readonly isBusy: boolean;
  readonly hasAnswered: boolean;
  /** The entries in its log, and the references that it has snooped since its last answer. */
  readonly logged: number;
  readonly snooped: number;
}

export interface Scene {
  readonly handshake: HandshakeName;
  readonly objects: readonly SeenObject[];
  readonly threads: readonly SeenThread[];
}

export interface Observation extends Scene {
  /** Its place among those of all threads. */
  readonly order: number;
  readonly actor: Move['actor'];
  readonly label: string;
  /** Of a thread: its action, and the `next` that it has last copied to its log. */
  readonly action?: Action;
  readonly copied?: string | null;
  /** Of the collector: the decrements that it has yet to apply, and the duplicate entries that this collection has dropped. */
  readonly decrements?: readonly (string | null)[];
  readonly duplicates?: number;
}

/** The live objects that have been freed. */
export function lostIn({ objects }: Scene): SeenObject[] {
  return objects.filter(({ state, isReachable }) => !state && isReachable);
}
