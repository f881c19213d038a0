// All that commit a6bac92 exported from `slideheap` and `slideheap/piscina`, as it declared it, but for two things.
// Methods are written as properties, because TypeScript checks only the parameters of those strictly.
// What a program can only get from the library and hand back, such as a `Ref`, has today's type.
// biome-ignore-all lint/suspicious/noExplicitAny: as released
import type { Piscina } from 'piscina';
import type * as Today from 'slideheap';
import type { Field, Global, Ref, Ticket, Type, Value } from 'slideheap';

export interface ArrayOf<Element> {
  readonly element: Element;
}
export type RefTo<D> = D extends Type<infer T> ? Ref<T> : never;
type FieldKind = 'int32' | 'float64' | 'lock' | 'any' | Type;
type ElementKind = 'int32' | 'float64' | 'uint8' | 'any' | Type;
type Content<K> = K extends Type<infer T> ? Ref<T> : K extends 'any' ? Value : K;
type Initial<Fields> = {
  readonly [K in keyof Fields as Fields[K] extends 'lock' ? never : K]?: Fields[K] extends 'int32' | 'float64'
    ? number
    : Content<Fields[K]>;
};
export type Struct<Name extends string, Fields> = Type<Name> & {
  readonly new: (m: Today.Mutator, values?: Initial<Fields>) => Ref<Name>;
} & {
  readonly [K in keyof Fields]: Field<Name, Content<Fields[K]>>;
};
export interface ArrayType<Element> extends Type<ArrayOf<Element>> {
  readonly new: (m: Today.Mutator, length: number) => Ref<ArrayOf<Element>>;
}
interface TextType extends Type<'Text'> {
  readonly new: (m: Today.Mutator, text: string) => Ref<'Text'>;
}
export interface Handle<R extends Ref = Ref> {
  readonly ref: R;
  release: () => void;
}
export type LockOutcome = 'acquired' | 'owner-died' | 'timed-out';
export interface Mutator {
  load: <T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>) => V;
  store: <T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>, value: NoInfer<V>) => void;
  compareAndSwap: <T, V extends Value>(
    object: Ref<NoInfer<T>>,
    field: Field<T, V>,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ) => boolean;
  getInt: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>) => number;
  setInt: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, value: number) => void;
  addInt: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, amount: number) => number;
  getFloat: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>) => number;
  setFloat: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>, value: number) => void;
  length: (array: Ref<ArrayOf<unknown>>) => number;
  loadAt: <V extends Value>(array: Ref<ArrayOf<V>>, index: number) => V;
  storeAt: <V extends Value>(array: Ref<ArrayOf<V>>, index: number, value: NoInfer<V>) => void;
  compareAndSwapAt: <V extends Value>(
    array: Ref<ArrayOf<V>>,
    index: number,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ) => boolean;
  getIntAt: (array: Ref<ArrayOf<'int32'>>, index: number) => number;
  setIntAt: (array: Ref<ArrayOf<'int32'>>, index: number, value: number) => void;
  getFloatAt: (array: Ref<ArrayOf<'float64'>>, index: number) => number;
  setFloatAt: (array: Ref<ArrayOf<'float64'>>, index: number, value: number) => void;
  bytes: (array: Ref<ArrayOf<'uint8'>>) => Uint8Array;
  copy: <E>(
    from: Ref<ArrayOf<E>>,
    start: number,
    to: Ref<ArrayOf<NoInfer<E>>>,
    at: number,
    count: number,
  ) => void;
  text: (text: Ref<'Text'>) => string;
  is: <T>(value: Value, type: Type<T>) => value is Ref<T>;
  loadGlobal: <V extends Value>(global: Global<V>) => V;
  storeGlobal: <V extends Value>(global: Global<V>, value: NoInfer<V>) => void;
  compareAndSwapGlobal: <V extends Value>(
    global: Global<V>,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ) => boolean;
  root: <V extends Value>(value: V) => V;
  unroot: (count?: number) => void;
  scope: <R>(body: () => R) => R;
  hold: <R extends Ref>(object: R) => Handle<R>;
  safepoint: () => void;
  blocking: <R>(body: () => R) => R;
  lock: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>, timeoutMs?: number) => LockOutcome;
  unlock: <T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>) => void;
}
export declare function struct<const Name extends string, const Fields extends Record<string, FieldKind>>(
  name: Name,
  fields: Fields,
): Today.Struct<Name, Fields>;
export declare function ref<const Name extends string>(name: Name): Type<Name>;
export declare function arrayOf<const Element extends ElementKind>(
  element: Element,
): ArrayType<Content<Element>>;
export declare const Text: TextType;
export declare function globalSlot<const Kind extends Type | 'any'>(
  name: string,
  kind: Kind,
): Global<Extract<Content<Kind>, Value>>;
export declare const NULL: Ref<never>;
export declare function isReference(value: Value): value is Ref;
export declare function tagInt(integer: number): Value;
export declare function untagInt(value: Value): number;
export interface GuardOptions {
  readonly timeoutMs?: number;
  readonly recover?: () => unknown;
}
export interface Mutex {
  lock: (timeoutMs?: number) => LockOutcome;
  lockAsync: (timeoutMs?: number) => Promise<LockOutcome>;
  unlock: () => void;
  withLock: <R>(body: () => R, options?: GuardOptions) => R;
  withLockAsync: <R>(body: () => R, options?: GuardOptions) => Promise<Awaited<R>>;
}
export type WaitOutcome = 'notified' | 'owner-died' | 'timed-out';
export interface Condition {
  wait: (mutex: Mutex, timeoutMs?: number) => WaitOutcome;
  waitAsync: (mutex: Mutex, timeoutMs?: number) => Promise<WaitOutcome>;
  notify: () => void;
  notifyAll: () => void;
}
export type SendOutcome = 'sent' | 'closed' | 'timed-out';
export type Received<T> =
  | {
      readonly status: 'received';
      readonly value: T;
    }
  | {
      readonly status: 'closed' | 'timed-out';
      readonly value?: undefined;
    };
export interface Channel<T = unknown> extends Iterable<T>, AsyncIterable<T> {
  readonly size: number;
  readonly capacity: number;
  readonly closed: boolean;
  send: (value: T, timeoutMs?: number) => SendOutcome;
  sendAsync: (value: T, timeoutMs?: number) => Promise<SendOutcome>;
  receive: (timeoutMs?: number) => Received<T>;
  receiveAsync: (timeoutMs?: number) => Promise<Received<T>>;
  close: () => void;
}
type KeyIn<T> = T extends ReadonlyMap<infer K, unknown> ? K : keyof T;
type ValueIn<T, K> = T extends ReadonlyMap<unknown, infer V> ? V : T[K & keyof T];
interface ObjectsLevel<Root> {
  readonly root: Root;
  create: <T>(value: T) => T;
  toJS: <T>(shared: T) => T;
  scope: <R>(body: () => R) => R;
  keep: <T extends object>(shared: T) => T & Disposable;
  release: (shared: object) => void;
  ticket: <T extends object>(shared: T) => Ticket<T>;
  redeem: <T>(ticket: Ticket<T>) => T;
  add: {
    <T extends object>(shared: T, key: KeyIn<T>, amount: number): number;
    <T extends object>(shared: T, key: KeyIn<T>, amount: bigint): bigint;
  };
  compareAndSwap: <T extends object, K extends KeyIn<T>>(
    shared: T,
    key: K,
    expected: ValueIn<T, K> | undefined,
    value: ValueIn<T, K>,
  ) => boolean;
  createMutex: () => Mutex;
  createCondition: () => Condition;
  createChannel: <T = unknown>(capacity: number) => Channel<T>;
  wrap: <T = unknown>(value: Value) => T;
  unwrap: <V extends Value = Value>(shared: object) => V;
}
export interface HeapDescriptor {
  readonly slideheap: number;
}
export interface VerifyReport {
  readonly objects: number;
  readonly bytes: number;
  readonly reachableObjects: number;
}
export type AnyRoot = Record<string, any>;
export interface Heap<Root = AnyRoot> extends ObjectsLevel<Root>, AsyncDisposable {
  readonly descriptor: HeapDescriptor;
  mutate: <R>(body: (m: Mutator) => R) => R;
  stats: (options?: StatsOptions) => HeapStats;
  collect: () => Promise<void>;
  verify: () => Promise<VerifyReport>;
  writeSnapshot: (file: string) => Promise<void>;
  close: () => Promise<void>;
}
export interface AttachOptions {
  readonly name?: string;
}
export interface HeapOptions extends AttachOptions {
  readonly maxBytes?: number | string;
  readonly plan?: 'rc' | 'age-oriented' | 'mark-sweep';
  readonly view?: 'sliding' | 'snapshot' | 'stop-the-world';
  readonly cycles?: 'trial-deletion' | 'backup-trace';
  readonly cycleFilters?:
    | 'all'
    | 'none'
    | 'bacon-rajan'
    | readonly ('acyclic' | 'known-live' | 'early-blackening')[];
  readonly candidateDelay?: 0 | 1 | 2;
  readonly prefetch?:
    | 'all'
    | 'none'
    | readonly (
        | 'modified-buffer'
        | 'delayed-increment'
        | 'decrement-buffer'
        | 'object-release'
        | 'free-list'
      )[];
  readonly profile?: boolean;
  readonly trace?: string;
  readonly log?: boolean;
  readonly debug?: boolean;
  readonly memoryOrder?: 'auto' | 'strict';
  readonly stallTimeoutMs?: number;
}
export interface Percentiles {
  readonly p50: number;
  readonly p99: number;
  readonly p999: number;
  readonly max: number;
}
export interface HeapStats {
  readonly maxBytes: number;
  readonly liveObjects: number;
  readonly liveBytes: number;
  readonly peakBytes: number;
  readonly threads: number;
  readonly allocatedObjects: number;
  readonly allocatedBytes: number;
  readonly freed: {
    readonly byCount: number;
    readonly byCycle: number;
    readonly byTrace: number;
  };
  readonly collections: number;
  readonly collectorMs: number;
  readonly pauses: number;
  readonly pauseUs: Percentiles;
  readonly stalls: number;
  readonly stallMs: number;
  readonly droppedTraceEvents: number;
  readonly work: CollectorWork;
  readonly profile?: HeapProfile;
}
export interface CollectorWork {
  readonly logEntries: number;
  readonly peakLogBytes: number;
  readonly candidates: number;
  readonly traced: number;
  readonly marked: number;
  readonly stuckObjects: number;
  readonly phaseMs: Readonly<Record<string, number>>;
}
export interface HeapProfile {
  readonly stores: number;
  readonly accesses: number;
  readonly repeatedAccesses: Readonly<Record<number, number>>;
}
export interface StatsOptions {
  readonly since?: Today.HeapStats;
}
export declare function createHeap<Root extends object = AnyRoot>(options?: HeapOptions): Promise<Heap<Root>>;
export declare function attachHeap<Root extends object = AnyRoot>(
  descriptor: HeapDescriptor,
  options?: AttachOptions,
): Promise<Heap<Root>>;
type PiscinaOptions = NonNullable<ConstructorParameters<typeof Piscina>[0]>;
export interface PoolOptions extends Omit<PiscinaOptions, 'filename'> {
  readonly filename: string | URL;
}
export declare function createPool<Task = any, Result = any>(
  heap: Today.Heap<object>,
  options: PoolOptions,
): Piscina<Task, Result>;
export declare function isShared(value: unknown): boolean;
// The one change: `'restart'` came later, for a collection that follows what then ended the heap.
type CycleReason = 'pace' | 'memory' | 'collect' | 'thread-ended' | 'restart';
export interface CollectionReport {
  readonly cycle: number;
  readonly reason: CycleReason;
  readonly full: boolean;
  readonly atMs: number;
  readonly ms: number;
  readonly workMs: number;
  readonly freedObjects: number;
  readonly freedBytes: number;
  readonly liveObjects: number;
  readonly liveBytes: number;
}
