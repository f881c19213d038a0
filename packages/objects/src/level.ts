/** The objects level's members of `Heap`. `api.ts` has their types and their meaning. */
import { closedError, describe, HeapError } from '@slideheap/heap';
import type { Entrance, RawMutator, Value } from '@slideheap/mutator';
import type { Channel, Condition, Mutex, ObjectsLevel, Ticket } from './api.js';
import { EVERYTHING, Exporter } from './copy-out.js';
import { draft, notShareable } from './draft.js';
import { type Handle, handleOf } from './handle.js';
import { Realm, type RealmHost } from './realm.js';
import { MAX_LIST_LENGTH } from './stored/lists.js';
import { TYPES } from './stored/types.js';
import { Tickets } from './tickets.js';
import { add, compareAndSwap } from './updates.js';

/** The key of a method for `slideheap/piscina`, which may come with another copy of the library. */
export const RUN_TASK = Symbol.for('slideheap.runTask');
/** The key of a method that `collect` calls, so that it frees what only forgotten handles hold. */
export const SWEEP = Symbol('sweep');

interface Parts {
  readonly realm: Realm;
  readonly tickets: Tickets;
}

export class Objects<Root> implements ObjectsLevel<Root> {
  readonly #m: RawMutator;
  readonly #host: RealmHost;
  #parts: Parts | undefined;
  #tasks = 0;

  constructor(entrance: Entrance, host: RealmHost) {
    this.#m = entrance as unknown as RawMutator;
    this.#host = host;
  }

  get root(): Root {
    return this.#realm().root.facade as Root;
  }

  create<T>(value: T): T {
    const realm = this.#realm();
    return (typeof value === 'object' && value !== null ? realm.create(value) : draft(realm, value)) as T;
  }

  toJS<T>(shared: T): T {
    if (typeof shared !== 'object' || shared === null) return shared;
    const realm = this.#realm();
    const handle = handleOf(shared);
    if (!handle) {
      // A plain value may hold shared ones, as the result of `filter` or a spread does.
      const drafted = draft(realm, shared);
      return realm.run(() => new Exporter(realm, EVERYTHING).copy(realm.importer.build(drafted))) as T;
    }
    const slot = this.#handleOf(shared, 'toJS').slot();
    return realm.run(() => new Exporter(realm, EVERYTHING).copy(slot)) as T;
  }

  scope<R>(body: () => R): R {
    if (typeof body !== 'function')
      throw new HeapError('ERR_INVALID_ARGUMENT', `scope takes a function, not ${describe(body)}.`);
    return this.#realm().handles.scopes.run(body);
  }

  keep<T extends object>(shared: T): T & Disposable {
    const handle = this.#handleOf(shared, 'keep');
    handle.use();
    handle.realm.handles.keep(handle);
    return shared as T & Disposable;
  }

  release(shared: object): void {
    const handle = this.#handleOf(shared, 'release');
    handle.realm.release(handle);
  }

  ticket<T extends object>(shared: T): Ticket<T> {
    return this.#open().tickets.issue(this.#handleOf(shared, 'ticket'));
  }

  redeem<T>(ticket: Ticket<T>): T {
    return this.#open().tickets.redeem(ticket) as T;
  }

  add(shared: object, key: unknown, amount: number): number;
  add(shared: object, key: unknown, amount: bigint): bigint;
  add(shared: object, key: unknown, amount: number | bigint): number | bigint {
    return add(this.#handleOf(shared, 'add'), key, amount);
  }

  compareAndSwap(shared: object, key: unknown, expected: unknown, value: unknown): boolean {
    return compareAndSwap(this.#handleOf(shared, 'compareAndSwap'), key, expected, value);
  }

  createMutex(): Mutex {
    return this.#make(({ access }) => TYPES.mutex.new(access.mutator));
  }

  createCondition(): Condition {
    return this.#make(({ access }) => TYPES.condition.new(access.mutator));
  }

  createChannel<T>(capacity: number): Channel<T> {
    if (!Number.isInteger(capacity) || capacity < 1 || capacity > MAX_LIST_LENGTH)
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `A channel's capacity is an integer from 1 to ${MAX_LIST_LENGTH}, not ${describe(capacity)}.`,
      );
    return this.#make(({ access }) => TYPES.channel.new(access.mutator, { capacity }));
  }

  wrap<T>(value: Value): T {
    const m = this.#m;
    // A debug heap checks the value as it is rooted.
    return m.scope(() => this.#realm().decode(value > 0 ? m.root(value) : value)) as T;
  }

  unwrap<V extends Value>(shared: object): V {
    return this.#handleOf(shared, 'unwrap').slot() as V;
  }

  /** Releases a task's handles when it ends. Tasks that overlap share their handles, so theirs are not released. */
  async [RUN_TASK]<R>(task: () => Promise<R>): Promise<R> {
    const { handles } = this.#realm();
    if (this.#tasks++ === 0) handles.beginTask();
    else handles.endTask(false);
    try {
      return await task();
    } finally {
      this.#tasks--;
      handles.endTask(true);
    }
  }

  [SWEEP](): void {
    this.#parts?.realm.handles.sweep();
  }

  #open(): Parts {
    const parts = this.#parts ?? this.#createParts();
    if (parts.realm.isClosed()) throw closedError();
    return parts;
  }

  /** A thread that stays on the raw level never pays for any of this. */
  #createParts(): Parts {
    const realm = new Realm(this.#m, this.#host);
    this.#parts = { realm, tickets: new Tickets(realm) };
    return this.#parts;
  }

  /** Not a getter: V8 calls its runtime for a private one. */
  #realm(): Realm {
    return this.#open().realm;
  }

  #make<T>(allocate: (realm: Realm) => number): T {
    const realm = this.#realm();
    return realm.run(() => realm.decode(allocate(realm))) as T;
  }

  #handleOf(shared: unknown, call: string): Handle {
    const handle = handleOf(shared);
    if (!handle)
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `${call} takes a shared object, not ${typeof shared === 'object' && shared ? 'a plain one' : describe(shared)}. Use heap.create, or read it from the heap.`,
      );
    if (handle.realm !== this.#parts?.realm)
      throw notShareable('an object of another heap', `Call ${call} on that heap.`);
    return handle;
  }
}

/** Tells whether `value` is an object in a heap, and not a plain one. */
export function isShared(value: unknown): boolean {
  return handleOf(value) !== undefined;
}
