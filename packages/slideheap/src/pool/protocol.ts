/**
 * What passes between a pool's thread and its workers.
 *
 * The pool's thread owns whatever carries shared objects, in either direction. So whenever a worker is stopped, and
 * whichever message is dropped, nothing is left that only the worker could have released.
 */
import type { ErrorCode, HeapDescriptor } from 'slideheap';
import type { Parcel } from './parcel.js';

/** The module and the export that a task runs. */
export interface Target {
  readonly filename: string;
  readonly name: string;
}

/** What a worker gets as its `workerData`, before it puts the user's in that place. */
export interface Outfit extends Target {
  readonly descriptor: HeapDescriptor;
  readonly data: Parcel;
  /** For the array of the shared objects in `data`, if it has any. Or else why no ticket could be issued. */
  readonly ticket: string | { readonly code: ErrorCode; readonly message: string } | undefined;
}

/** A shared object, which takes a task's shared objects out and brings its result's back. */
export interface Envelope {
  task: object[];
  result: (object | undefined)[];
}

export interface TaskMessage extends Target {
  /** For the envelope. */
  readonly ticket: string;
  readonly parcel: Parcel;
}

export interface TaskReply {
  readonly parcel: Parcel;
  readonly isThrown: boolean;
}

/** A shared Map, which holds the shared objects of a worker's messages until they are read, by each message's number. */
export type Outbox = Map<number, object[]>;

/** Stands for a message to `parentPort`, or hands over an outbox before the first message that needs one. */
export type Post = { readonly slideheapWorker: number } & (
  | { readonly parcel: Parcel; readonly number: number }
  | { readonly outbox: string }
);
