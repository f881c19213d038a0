/** The public types of the objects level. Nothing here exists at run time. */
import type { LockOutcome, Value } from '@slideheap/mutator';

declare const carries: unique symbol;

/**
 * The type of a shared typed array or Buffer, for use in the type of `heap.root`. A native one can be assigned to it, but
 * functions that need a native one refuse it, such as `TextDecoder`'s, until `heap.view` has given one.
 */
export type SharedBytes<T extends ArrayBufferView = Uint8Array> = Omit<T, 'buffer'> & {
  readonly [carries]?: T;
};

/** What stays as it is inside a constant. */
type Unfrozen = ArrayBuffer | ArrayBufferView | Date | RegExp | ((...args: never[]) => unknown);
/** `T`, with each of its properties a constant. */
type ReadonlyParts<T> = { readonly [K in keyof T]: Constant<T[K]> };
/** The members that a subclass `T` adds to `Base`. */
type Added<T, Base> = keyof T extends keyof Base ? unknown : Constant<Omit<T, keyof Base>>;

/** The type of a result of `constant`: `T`, read-only at every depth. A class with private members keeps its type. */
export type Constant<T> = T extends Unfrozen
  ? T
  : T extends readonly (infer Element)[]
    ? Element[] extends T
      ? readonly Constant<Element>[]
      : ReadonlyParts<T>
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<Constant<K>, Constant<V>> & Added<T, Map<K, V>>
      : T extends ReadonlySet<infer V>
        ? ReadonlySet<Constant<V>> & Added<T, Set<V>>
        : { [K in keyof T]: T[K] } extends T
          ? ReadonlyParts<T>
          : T;

/** A string that stands for one shared object in a message. `heap.ticket` makes it, and `heap.redeem` takes it. */
export type Ticket<T = unknown> = string & { readonly [carries]?: T };

/** Stands for a shared object in a message, while the thread that has lent it keeps it alive. */
export type Loan = readonly [anchor: number, object: number, thread: number];

/** Ways to send a shared object that leave nothing behind when a message is lost. */
export interface Carriage {
  /** Keeps an object alive until `endLoan`. */
  lend(shared: object): Loan;
  /** Gives the object of a loan that has not ended. */
  borrow(loan: Loan): object;
  /** The lender calls this once, when the other thread has borrowed the object, has been terminated, or will never get the loan. */
  endLoan(loan: Loan): void;
  /** Gives the start of a series of tickets, for which this thread answers. Any thread may add an ending to it. */
  newSeries(): string;
  /** Issues a ticket of a series, which `heap.redeem` takes. */
  issue(ticket: string, shared: object): void;
  /** Gives up a ticket, unless it has been redeemed. */
  discard(ticket: string): void;
  /** Gives up every ticket that starts so. */
  discardAll(start: string): void;
}

/** A function that gives `R`, and is not known to give a promise. If it does, TypeScript infers `Promised` from it. */
type Synchronous<R, Promised> = ((() => Promise<Promised>) | (() => unknown)) &
  (() => R) &
  NoPromise<Promised>;
/** What no function is, unless `Promised` is `never` or `any`. */
type NoPromise<Promised> = [Promised] extends [never]
  ? unknown
  : 0 extends 1 & Promised
    ? unknown
    : 'must not be async';

/** The options of `registerClass`. */
export interface ClassOptions<Instance, Stored> {
  /** The name by which all threads know the class. The default is the class's own, which a minifier may change. */
  readonly name?: string;
  /**
   * The properties of an instance, and what each holds. A shared instance has exactly these, and those of a parent that was
   * registered with fields. An `'int32'` or a `'float64'` is read and written in place, and an `'any'` takes any value that the heap takes.
   */
  readonly fields?: Readonly<Record<string, 'int32' | 'float64' | 'any'>>;
  /**
   * Gives what the heap stores for an instance: any value that it takes, with no shared object inside. It is for classes
   * whose instances do not change, such as a decimal or a date.
   */
  readonly encode?: (instance: Instance) => Stored;
  /** Makes an instance from a native copy of what `encode` gave. It runs at each read, so each read gives a new instance. */
  readonly decode?: (stored: Stored) => Instance;
}

/** What every asynchronous wait takes. A number stands for `{ timeoutMs }`. */
export interface WaitOptions {
  /** How long to wait. By default the wait has no limit. */
  readonly timeoutMs?: number | undefined;
  /** An `AbortSignal`. If it is aborted before the wait has got what it waits for, the wait rejects with its reason, and has taken nothing. */
  readonly signal?:
    | {
        /** Whether the signal has been aborted. */
        readonly aborted: boolean;
        /** What an aborted wait rejects with. */
        readonly reason: unknown;
        /** Adds the listener that ends the wait. */
        addEventListener(type: 'abort', listener: () => void): void;
        /** Removes that listener. */
        removeEventListener(type: 'abort', listener: () => void): void;
      }
    | null
    | undefined;
}

/** The options of `mutex.withLock`. */
export interface GuardOptions {
  /** How long to wait for the mutex before throwing `ERR_LOCK_TIMEOUT`. By default the wait has no limit. */
  readonly timeoutMs?: number | undefined;
  /**
   * Repairs the guarded data if the mutex's last owner died. It runs first, with the mutex held. Without it, such a
   * death throws `ERR_OWNER_DIED`.
   */
  readonly recover?: () => unknown;
}

/** The options of `mutex.withLockAsync`. The signal ends only the wait for the mutex. */
export interface AsyncGuardOptions extends GuardOptions, Pick<WaitOptions, 'signal'> {}

/** A shared lock that survives the death of its owner. It belongs to a thread, and is not re-entrant. */
export interface Mutex {
  /** Takes the mutex, and blocks the thread until it is free or `timeoutMs` has passed. */
  lock(timeoutMs?: number): LockOutcome;
  /** Takes the mutex without blocking the event loop. It also waits while another task of this thread holds it. */
  lockAsync(options?: number | WaitOptions): Promise<LockOutcome>;
  /** Releases the mutex. It throws `ERR_INVALID_STATE` if this thread does not hold it. */
  unlock(): void;
  /** Runs a synchronous function with the mutex held, and returns its result. */
  withLock<R, Promised = never>(body: Synchronous<R, Promised>, options?: number | GuardOptions): R;
  /** Takes the mutex without blocking the event loop, and holds it until the result of `body` has settled. */
  withLockAsync<R>(body: () => R, options?: number | AsyncGuardOptions): Promise<Awaited<R>>;
}

/** How a wait on a `Condition` ended. `'owner-died'` means that the mutex's last owner died while it held the mutex. */
export type WaitOutcome = 'notified' | 'owner-died' | 'timed-out';

/** A shared condition variable. A wait may end for no reason, so test what you wait for in a loop. */
export interface Condition {
  /** Releases `mutex`, blocks until a notification or `timeoutMs`, and takes `mutex` again whatever the outcome. */
  wait(mutex: Mutex, timeoutMs?: number): WaitOutcome;
  /** Releases `mutex`, awaits a notification, and takes `mutex` again whatever the outcome, even after an abort. */
  waitAsync(mutex: Mutex, options?: number | WaitOptions): Promise<WaitOutcome>;
  /** Wakes one waiter, if there is any. */
  notify(): void;
  /** Wakes every waiter. */
  notifyAll(): void;
}

/** How a send on a `Channel` ended. The value is in the channel only after `'sent'`. */
export type SendOutcome = 'sent' | 'closed' | 'timed-out';
/** How a receive on a `Channel` ended. It has a `value` only if its `status` is `'received'`. */
export type Received<T> =
  | {
      /** A value was taken from the channel. */
      readonly status: 'received';
      /** The oldest value that the channel held. */
      readonly value: T;
    }
  | {
      /** The channel is closed and empty, or the time ran out. */
      readonly status: 'closed' | 'timed-out';
      /** Nothing was received. */
      readonly value?: undefined;
    };

/**
 * A shared, bounded queue for any number of senders and receivers. `for…of` and `for await` receive from it until it is
 * closed and empty.
 */
export interface Channel<T = unknown> extends Iterable<T>, AsyncIterable<T> {
  /** The number of values that wait to be received. */
  readonly size: number;
  /** The most values that the channel holds at once. */
  readonly capacity: number;
  /** Whether any thread has closed the channel. */
  readonly closed: boolean;
  /** Adds a value, and blocks for up to `timeoutMs` while the channel is full. A plain value is copied in. */
  send(value: T, timeoutMs?: number): SendOutcome;
  /** Adds a value, and awaits room while the channel is full. A plain value is copied in. */
  sendAsync(value: T, options?: number | WaitOptions): Promise<SendOutcome>;
  /** Takes the oldest value, and blocks for up to `timeoutMs` while the channel is open and empty. */
  receive(timeoutMs?: number): Received<T>;
  /** Takes the oldest value, and awaits one while the channel is open and empty. */
  receiveAsync(options?: number | WaitOptions): Promise<Received<T>>;
  /** Makes the channel refuse further values. Those already sent can still be received. */
  close(): void;
}

/** A key of the Map, object or array `T`. */
type KeyIn<T> = T extends ReadonlyMap<infer K, unknown> ? K : keyof T;
/** The keys of `T` that can be updated atomically. */
type Places<T> = T extends ReadonlySet<unknown> | ArrayBufferView | ArrayBuffer | RegExp
  ? never
  : Exclude<keyof T, T extends readonly unknown[] ? 'length' : never>;
/** `Key` if a place of type `Held` may hold an `Amount`, or nothing yet. */
type IfAddable<Held, Amount, Key> = [Amount] extends [Held]
  ? Key
  : [Held] extends [undefined]
    ? Key
    : [Extract<Held, Amount>] extends [never]
      ? never
      : Key;
/** Those of `Keys` under which the object or array `T` may hold an `Amount`. */
type AddableKeys<T, Amount, Keys> = Keys extends keyof T ? IfAddable<T[Keys], Amount, Keys> : never;
/** A key under which the Map, object or array `T` may hold an `Amount`. */
type KeyOfAmount<T, Amount> =
  T extends ReadonlyMap<infer K, infer V> ? IfAddable<V, Amount, K> : AddableKeys<T, Amount, Places<T>>;
/** A Map or an object that has numbers under `K`, whatever else its type leaves open. */
type Counts<K> =
  | ReadonlyMap<K, number | undefined>
  | (Record<K & string, number | undefined> & Partial<Record<typeof Symbol.iterator, never>>);
/** What the Map, object or array `T` holds under the key `K`. */
type ValueIn<T, K> = T extends ReadonlyMap<unknown, infer V> ? V : T[K & keyof T];

/** The members of a `Heap` that work on shared JavaScript values. */
export interface ObjectsLevel<Root> {
  /** A shared plain object that every thread sees and that is always alive. */
  readonly root: Root;
  /** Copies a value into the heap, keeping its cycles and aliases, and leaves the original as it is. A shared value is returned as it is. */
  create<T>(value: T): T;
  /** Copies shared bytes out of the heap, as a native typed array or Buffer. */
  toJS<T extends ArrayBufferView>(shared: T | SharedBytes<T>): T;
  /** Copies a value out of the heap, keeping its cycles and aliases. Each container is copied as it was at one instant. */
  toJS<T>(shared: T): T;
  /** A native Uint8Array over the bytes of a shared ArrayBuffer, with no copy. The other signature has the rules. */
  view(shared: ArrayBuffer): Uint8Array;
  /**
   * A native typed array or DataView over the bytes of a shared one, with no copy. The bytes live for as long as this
   * thread holds the view or anything derived from it, past any scope.
   *
   * The view's `buffer` holds the bytes of all of the heap's binary values, so keep to `byteOffset` and `byteLength`. A
   * view that is cloned or posted keeps nothing alive, nor does one whose thread has closed the heap.
   */
  view<T extends ArrayBufferView>(shared: T | SharedBytes<T>): T;

  /**
   * Runs a synchronous function, and then releases the handles first obtained in it, except the one that it returns.
   */
  scope<R, Promised = never>(body: Synchronous<R, Promised>): R;
  /** Lets a handle outlive its scope. It then lives until it is dropped or released, or its `using` ends. */
  keep<T extends object>(shared: T): T & Disposable;
  /** Ends this thread's handle now, so that any later use throws `ERR_HANDLE_RELEASED`. A second call does nothing. */
  release(shared: object): void;
  /** Makes a string that carries a shared object through a message, and keeps the object alive until it is redeemed. */
  ticket<T extends object>(shared: T): Ticket<T>;
  /** Returns the object of a ticket. Any thread may redeem a ticket, and a second attempt throws `ERR_BAD_TICKET`. */
  redeem<T>(ticket: Ticket<T>): T;
  /**
   * Gives up the unredeemed tickets of threads that have ended or detached, and returns their number. Call it when no
   * message of theirs can still arrive, for such a ticket can no longer be redeemed.
   */
  discardTickets(): number;

  /** Atomically adds to a property, an element or a Map's entry, and returns the sum. A missing one counts as zero. */
  add<T extends object>(shared: T, key: KeyOfAmount<T, number>, amount: number): number;
  /** The same, in generic code. */
  add<const K>(shared: Counts<NoInfer<K>>, key: K, amount: number): number;
  /** Atomically adds to a BigInt in a property, an element or a Map's entry, and returns the sum. */
  add<T extends object>(shared: T, key: KeyOfAmount<T, bigint>, amount: bigint): bigint;
  /**
   * Atomically stores `value` in a property, an element or a Map's entry if it holds `expected`, and tells whether it
   * did. It compares as a Map compares keys, and `undefined` also matches a missing key.
   */
  compareAndSwap<T extends object, K extends KeyIn<T>>(
    shared: T,
    key: K,
    expected: ValueIn<T, K> | undefined,
    value: ValueIn<T, K>,
  ): boolean;
  /**
   * Runs a synchronous function as one change, and returns its result. If it throws, or its thread dies, none of its writes
   * take effect. Transactions run one after another, so the call blocks until its turn. A nested one undoes only its own part.
   */
  transaction<R, Promised = never>(body: Synchronous<R, Promised>): R;
  /** Like `transaction`, but it awaits its turn without blocking the event loop. It rejects with `ERR_LOCK_TIMEOUT` if the time runs out first. */
  transactionAsync<R, Promised = never>(
    body: Synchronous<R, Promised>,
    options?: number | WaitOptions,
  ): Promise<R>;
  /**
   * Runs a synchronous function that sees no transaction half done, and returns its result. The function must write nothing
   * that is shared. It may be stopped at any read and run again, so it should have no other effect.
   */
  read<R, Promised = never>(body: Synchronous<R, Promised>): R;
  /** Makes a shared mutex. Store it where the other threads will find it. */
  createMutex(): Mutex;
  /** Makes a shared condition variable. Store it where the other threads will find it. */
  createCondition(): Condition;
  /** Makes a shared channel that holds up to `capacity` values. Store it where the other threads will find it. */
  createChannel<T = unknown>(capacity: number): Channel<T>;

  /**
   * Turns a raw value into one of the objects level. Call it inside `mutate`, where it is a safepoint that roots
   * `value`.
   */
  wrap<T = unknown>(value: Value): T;
  /** Returns the raw reference of a shared object, which stays valid for as long as the handle does. */
  unwrap<V extends Value = Value>(shared: object): V;
}
