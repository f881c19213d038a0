/** Wires the parts of the objects level together, and gives `Heap` its members. `api.ts` has their types and their meaning. */
import { closedError, describe, HeapError } from '@slideheap/heap';
import type { Entrance, Holder, RawMutator, Value } from '@slideheap/mutator';
import type { Carriage, Channel, Condition, Mutex, ObjectsLevel, Ticket, WaitOptions } from './api.js';
import { decoded } from './copy/decoding.js';
import { notShareable } from './copy/draft.js';
import { createHandle } from './facades/index.js';
import { rangeOf } from './facades/range.js';
import { type Anchor, type Handle, handleOf, NO_ANCHOR } from './handles/handle.js';
import { createHandles, type Handles } from './handles/handles.js';
import type { LevelHost } from './handles/host.js';
import { createOperations, type Operations } from './operations/index.js';
import { createStored, type Stored } from './stored/index.js';
import { MAX_LIST_LENGTH } from './stored/lists.js';
import { type ObjectKind, TYPES } from './stored/types.js';
import { type Address, NULL, ROOT_OBJECT, type StoredValue } from './stored/values.js';

/** The key of a method that gives this level's part of `heap.poolSupport`. */
export const CARRIAGE = Symbol('carriage');
/** The key of a method that `collect` calls, so that it frees what only forgotten handles hold. */
export const SETTLE = Symbol('settle');
/** The key of a method that `follow` calls. */
export const WITH_ADDRESS = Symbol('with address');
/** The key of a method that lets a saved heap be built, cell by cell. */
export const FILL = Symbol('fill');
/** The key of a method that throws inside a transaction or `heap.read`. */
export const REQUIRE_PLAIN = Symbol('require plain');
/** The key of a method that `close` calls, after which nothing here holds the heap's buffer. */
export const FORGET = Symbol('forget');

interface Level {
  readonly stored: Stored;
  readonly handles: Handles;
  readonly operations: Operations;
  readonly root: Handle;
}

/** Where a job cannot be ended early, as in a browser. */
const SCOPE_ADVICE =
  'This thread holds every shared object that it reads until it returns to its event loop: in a long loop, wrap each step in heap.scope.';
/** A root with more properties than this is the data itself, and is named as a whole. */
const MOST_NAMED_KEYS = 100;

/** The properties of `heap.root`, for the message of a full heap. */
function holdersInRoot({ primitives, records, tables, containers }: Stored): Holder[] {
  const head = records.headOf(ROOT_OBJECT);
  const holders: Holder[] = [];
  if (records.shapeCellOf(head) === NULL && tables.used(head) > MOST_NAMED_KEYS) return holders;
  containers.forEach(ROOT_OBJECT, (stored, value) => {
    const key = typeof stored === 'string' ? stored : String(primitives.peek(stored as StoredValue));
    const name = /^[a-z_$][\w$]{0,79}$/i.test(key) ? `heap.root.${key}` : `heap.root[${describe(key)}]`;
    holders.push({ name, objects: [value] });
    return true;
  });
  return holders;
}

function createLevel(m: RawMutator, host: LevelHost, headroom: number): Level {
  const stored = createStored(m, m.heap, host.standIn?.alwaysInPieces);
  const { kindOf } = stored.cells;
  const makeHandle = (object: Address, anchor: Anchor): Handle =>
    createHandle(operations, kindOf(object) as ObjectKind, object, anchor);
  const handles = createHandles(m, stored.anchors, host, {
    headroom,
    inertType: stored.cells.typeNumber('shape'),
    makeHandle,
  });
  const operations: Operations = createOperations(m, stored, handles, host, () => root);
  const root = makeHandle(ROOT_OBJECT, NO_ANCHOR);
  m.handleOwner = {
    releaseDead: () => handles.reaper.consider('request'),
    listRoot: (): Holder[] => m.mutate(() => holdersInRoot(stored)),
    advice: host.endJob ? undefined : SCOPE_ADVICE,
  };
  return { stored, handles, operations, root };
}

export class Objects<Root> implements ObjectsLevel<Root> {
  #m: RawMutator | undefined;
  readonly #host: LevelHost;
  /** Made at its first use. A thread that stays on the raw level never pays for it. */
  #level: Level | undefined;
  readonly #headroom: number;

  constructor(entrance: Entrance, host: LevelHost, headroom: number) {
    this.#headroom = headroom;
    this.#m = entrance as unknown as RawMutator;
    this.#host = host;
  }

  get root(): Root {
    return this.#open().root.facade as Root;
  }

  create<T>(value: T): T {
    return this.#open().operations.copying.create(value) as T;
  }

  toJS<T>(shared: T): T {
    if (typeof shared !== 'object' || shared === null) return shared;
    const { copying } = this.#open().operations;
    const handle = handleOf(shared);
    return (
      handle === undefined ? copying.copyPlain(shared) : copying.copyShared(this.#own(handle, 'toJS'))
    ) as T;
  }

  view(shared: ArrayBuffer): Uint8Array;
  view<T extends ArrayBufferView>(shared: T): T;
  view(shared: object): ArrayBufferView {
    const { views, bytes } = this.#open().operations;
    const range = rangeOf(shared);
    if (range !== undefined)
      return views.create(
        this.#own(range.handle, 'view'),
        range.offsetOf(0),
        range.bytesBetween(0, range.length),
      );
    const handle = this.#handleOf(shared, 'view');
    if (bytes.isBinary(handle)) return views.create(handle, 0, bytes.byteLength(handle));
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      'view takes a shared typed array, ArrayBuffer or DataView, and this shared object is none of them.',
    );
  }

  scope<R>(body: () => R): R {
    if (typeof body !== 'function')
      throw new HeapError('ERR_INVALID_ARGUMENT', `scope takes a function, not ${describe(body)}.`);
    return this.#open().handles.scopes.run(body);
  }

  transaction<R>(body: () => R): R {
    return this.#open().operations.transactions.run(body);
  }

  transactionAsync<R>(body: () => R, options?: number | WaitOptions): Promise<R> {
    if (this.#m === undefined || this.#m.isClosed()) return Promise.reject(closedError());
    return this.#open().operations.transactions.runAsync(body, options);
  }

  read<R>(body: () => R): R {
    return this.#open().operations.transactions.read(body);
  }

  keep<T extends object>(shared: T): T & Disposable {
    const handle = this.#handleOf(shared, 'keep');
    handle.use();
    this.#open().handles.keep(handle);
    return shared as T & Disposable;
  }

  release(shared: object): void {
    if (this.#m === undefined && isShared(shared)) return;
    const handle = this.#handleOf(shared, 'release');
    this.#level?.handles.release(handle);
  }

  ticket<T extends object>(shared: T): Ticket<T> {
    return this.#open().operations.tickets.issue(this.#handleOf(shared, 'ticket'));
  }

  redeem<T>(ticket: Ticket<T>): T {
    return this.#open().operations.tickets.redeem(ticket) as T;
  }

  discardTickets(): number {
    return this.#open().operations.tickets.discardOfEnded();
  }

  add(shared: object, key: unknown, amount: number): number;
  add(shared: object, key: unknown, amount: bigint): bigint;
  add(shared: object, key: unknown, amount: number | bigint): number | bigint {
    const handle = this.#handleOf(shared, 'add');
    return this.#open().operations.updates.add(handle, key, amount);
  }

  compareAndSwap(shared: object, key: unknown, expected: unknown, value: unknown): boolean {
    const handle = this.#handleOf(shared, 'compareAndSwap');
    return this.#open().operations.updates.compareAndSwap(handle, key, expected, value);
  }

  createMutex(): Mutex {
    return this.#open().operations.copying.allocate((m) => TYPES.mutex.new(m)) as Mutex;
  }

  createCondition(): Condition {
    return this.#open().operations.copying.allocate((m) => TYPES.condition.new(m)) as Condition;
  }

  createChannel<T>(capacity: number): Channel<T> {
    if (!Number.isInteger(capacity) || capacity < 1 || capacity > MAX_LIST_LENGTH)
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `A channel's capacity is an integer from 1 to ${MAX_LIST_LENGTH}, not ${describe(capacity)}.`,
      );
    return this.#open().operations.copying.allocate((m) => TYPES.channel.new(m, { capacity })) as Channel<T>;
  }

  wrap<T>(value: Value): T {
    const m = this.#mutator();
    const result = m.scope(() => {
      // A debug heap checks the value as it is rooted.
      if (value > 0) m.root(value);
      const { handles, operations } = this.#open();
      const wrapped = operations.runner.run(() => operations.runner.forUser(value as number as StoredValue));
      const handle = handleOf(wrapped);
      if (handle !== undefined) handles.pin(handle);
      return wrapped;
    });
    return decoded(result) as T;
  }

  unwrap<V extends Value>(shared: object): V {
    const handle = this.#handleOf(shared, 'unwrap');
    const reference: number = handle.reference();
    this.#open().operations.bytes.requireWhole(handle);
    this.#open().handles.pin(handle);
    return reference as V;
  }

  [FILL](fill: (m: RawMutator, stored: Stored) => void): void {
    const m = this.#mutator();
    m.pressure.withoutBilling(() => m.perform(fill, m, this.#open().stored, undefined));
  }

  [REQUIRE_PLAIN](call: string): void {
    this.#level?.operations.isolation.requirePlain(call);
  }

  [CARRIAGE](): Carriage {
    const tickets = (): Operations['tickets'] => this.#open().operations.tickets;
    return {
      lend: (shared) => this.#open().operations.loans.lend(this.#handleOf(shared, 'run')),
      borrow: (loan) => this.#open().operations.loans.borrow(loan) as object,
      endLoan: (loan) => this.#level?.operations.loans.end(loan),
      newSeries: () => tickets().newSeries(),
      issue: (ticket, shared) => void tickets().issue(this.#handleOf(shared, 'ticket'), ticket),
      discard: (ticket) => void tickets().discard(ticket),
      discardAll(start) {
        for (const ticket of tickets().list()) if (ticket.startsWith(start)) tickets().discard(ticket);
      },
    };
  }

  /** Calls `use` with the address of a shared object or of a raw reference, which stays alive meanwhile. */
  [WITH_ADDRESS](object: unknown, call: string, use: (address: number) => void): void {
    const m = this.#mutator();
    if (typeof object === 'number') {
      // A debug heap checks the reference as it is rooted.
      m.scope(() => use(m.root(object)));
      return;
    }
    const handle = this.#handleOf(object, call);
    if (handle === this.#level?.root)
      throw new HeapError('ERR_INVALID_ARGUMENT', `heap.root is never freed, so ${call} does not take it.`);
    use(handle.use());
  }

  [SETTLE](): Promise<void> | undefined {
    const { room } = this.#mutator();
    const host = this.#host;
    const askAll = async (): Promise<void> => {
      // A browser finds the dead handles of a batch that has survived only in a later turn.
      for (let rounds = host.endJob ? 1 : 2; rounds > 0; rounds--) {
        await new Promise<void>(host.defer);
        this.#level?.handles.links.forget(false);
        this.#level?.handles.endTurn();
        await room.askAll();
      }
    };
    return room.holders().length > 0 ? askAll().finally(host.keepAlive()) : undefined;
  }

  [FORGET](): void {
    this.#m = undefined;
    this.#level = undefined;
  }

  #mutator(): RawMutator {
    if (this.#m === undefined) throw closedError();
    return this.#m;
  }

  #open(): Level {
    this.#level ??= createLevel(this.#mutator(), this.#host, this.#headroom);
    if (this.#level.operations.isClosed()) throw closedError();
    return this.#level;
  }

  #handleOf(shared: unknown, call: string): Handle {
    const handle = handleOf(shared);
    if (handle !== undefined) return this.#own(handle, call);
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `${call} takes a shared object, not ${typeof shared === 'object' && shared ? 'a plain one' : describe(shared)}. Use heap.create, or read it from the heap.`,
    );
  }

  #own(handle: Handle, call: string): Handle {
    if (handle.owner === this.#level?.operations) return handle;
    this.#mutator();
    throw notShareable('an object of another heap', `Call ${call} on that heap.`);
  }
}

/** Tells whether `value` is an object in a heap, and not a plain one. */
export function isShared(value: unknown): boolean {
  return handleOf(value) !== undefined;
}
