/**
 * What passes between a pool's thread and its workers. A value that needs nothing of the heap travels as it is, and any other in a letter.
 *
 * A task's shared objects are lent until it has ended. Those that a worker sends go by a ticket of the pool's series, which the
 * pool's thread gives up when that worker has ended. So whenever a worker is stopped, and whichever message is dropped,
 * nothing is left that only the worker could have released.
 */
import type { ErrorCode, HeapDescriptor, Loan } from 'slideheap';
import type { Parcel } from './parcel.js';

/** The module and the export that a task runs. */
export interface Target {
  readonly filename: string;
  readonly name: string;
}

/** What a worker gets as its `workerData`, before it puts the user's in that place. */
export interface WorkerSetup extends Target {
  readonly descriptor: HeapDescriptor;
  readonly series: string;
  readonly data: Parcel;
  /** For the array of the shared objects in `data`, if it has any. Or else why no ticket could be issued. */
  readonly ticket: string | { readonly code: ErrorCode; readonly message: string } | undefined;
}

/** Each property that is left out saves time in every message. */
export interface Letter {
  /** The value, if it has no parcel. */
  readonly slideheapLetter: unknown;
  parcel?: Parcel;
  /** In the place of a parcel: the key or keys of a plain object, or `null` for the value itself, under which shared objects belong. */
  keys?: string | string[] | null;
  /** For the one shared object of `keys`, or else for an array of them all. */
  ticket?: string | Loan;
  /** For a task that does not run the pool's own function. */
  target?: Target;
  isThrown?: true;
}

export function isLetter(message: unknown): message is Letter {
  return typeof message === 'object' && message !== null && 'slideheapLetter' in message;
}

/** The start of the tickets that one worker issues. */
export function seriesOf(series: string, threadId: number): string {
  return `${series}w${threadId}.`;
}
