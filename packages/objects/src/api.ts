/** The public types of the objects level. Nothing here exists at run time. */
import type { LockOutcome, Value } from '@slideheap/mutator';

declare const carries: unique symbol;

/** A string that stands for one shared object in a message. */
export type Ticket<T = unknown> = string & { readonly [carries]?: T };

export interface GuardOptions {
  /** How long to wait for the mutex before `ERR_LOCK_TIMEOUT`. By default, for ever. */
  readonly timeoutMs?: number;
  /** Runs first, with the mutex held, if its last owner died. Without it, that throws `ERR_OWNER_DIED`. */
  readonly recover?: () => unknown;
}

/** It belongs to a thread, and is not re-entrant. */
export interface Mutex {
  lock(timeoutMs?: number): LockOutcome;
  lockAsync(timeoutMs?: number): Promise<LockOutcome>;
  unlock(): void;
  withLock<R>(body: () => R, options?: GuardOptions): R;
  withLockAsync<R>(body: () => R, options?: GuardOptions): Promise<Awaited<R>>;
}

export type WaitOutcome = 'notified' | 'owner-died' | 'timed-out';

/** A wait releases the mutex, and has it again whatever the outcome. It may wake for no reason, so test in a loop. */
export interface Condition {
  wait(mutex: Mutex, timeoutMs?: number): WaitOutcome;
  waitAsync(mutex: Mutex, timeoutMs?: number): Promise<WaitOutcome>;
  notify(): void;
  notifyAll(): void;
}

export type SendOutcome = 'sent' | 'closed' | 'timed-out';
export type Received<T> =
  | { readonly status: 'received'; readonly value: T }
  | { readonly status: 'closed' | 'timed-out'; readonly value?: undefined };

/** A bounded queue for any number of senders and receivers. Iterating receives until it is closed and empty. */
export interface Channel<T = unknown> extends Iterable<T>, AsyncIterable<T> {
  readonly size: number;
  readonly capacity: number;
  readonly closed: boolean;
  send(value: T, timeoutMs?: number): SendOutcome;
  sendAsync(value: T, timeoutMs?: number): Promise<SendOutcome>;
  receive(timeoutMs?: number): Received<T>;
  receiveAsync(timeoutMs?: number): Promise<Received<T>>;
  /** Refuses further values. Those already sent can still be received. */
  close(): void;
}

type KeyIn<T> = T extends ReadonlyMap<infer K, unknown> ? K : keyof T;
type ValueIn<T, K> = T extends ReadonlyMap<unknown, infer V> ? V : T[K & keyof T];

export interface ObjectsLevel<Root> {
  /** A shared plain object that is always alive. */
  readonly root: Root;
  /** Copies a value into the heap, keeping its cycles and aliases. A shared value is returned as it is. */
  create<T>(value: T): T;
  /** Copies a value out of the heap, keeping its cycles and aliases. */
  toJS<T>(shared: T): T;

  /** Runs a synchronous function, and then releases the handles first obtained in it, except the one returned. */
  scope<R>(body: () => R): R;
  /** Lets a handle outlive its scope. It then lives until JavaScript collects it, `release`, or the end of a `using`. */
  keep<T extends object>(shared: T): T & Disposable;
  /** Drops this thread's handle now. A second call does nothing. */
  release(shared: object): void;
  /** Keeps the object alive until the ticket is redeemed, once, by any thread. */
  ticket<T extends object>(shared: T): Ticket<T>;
  redeem<T>(ticket: Ticket<T>): T;

  /** Atomically adds to a property, an element or a Map's entry, and returns the sum. A missing one counts as zero. */
  add<T extends object>(shared: T, key: KeyIn<T>, amount: number): number;
  add<T extends object>(shared: T, key: KeyIn<T>, amount: bigint): bigint;
  /** Atomically stores `value` if the place holds `expected`, and tells whether it did. */
  compareAndSwap<T extends object, K extends KeyIn<T>>(
    shared: T,
    key: K,
    expected: ValueIn<T, K> | undefined,
    value: ValueIn<T, K>,
  ): boolean;
  createMutex(): Mutex;
  createCondition(): Condition;
  createChannel<T = unknown>(capacity: number): Channel<T>;

  /** The objects level's view of a raw value. Call it inside `mutate`, where it is a safepoint that roots `value`. */
  wrap<T = unknown>(value: Value): T;
  /** The raw value of a shared object. It stays valid for as long as the handle does. */
  unwrap<V extends Value = Value>(shared: object): V;
}
