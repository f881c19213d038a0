/** The public types of the raw level. Nothing here exists at run time. */

declare const brand: unique symbol;

/** What a slot of kind `'any'` holds: a reference, `NULL`, or an integer from `tagInt`. */
export type Value = number & { readonly [brand]: { readonly value: true } };

/** A reference to an object, or `NULL`. `T` is a struct's name, `'Text'` or an `ArrayOf`. */
export type Ref<T = unknown> = Value & { readonly [brand]: { readonly target: T } };

/** The target of a reference to an array. `Element` is `'int32'`, `'float64'`, `'uint8'`, a `Ref` or `Value`. */
export interface ArrayOf<Element> {
  readonly element: Element;
}

/** Names the target of a slot: a declared type, or `ref('Name')` for a struct that is not declared yet. */
export interface Type<T = unknown> {
  readonly [brand]: { readonly type: T };
}

/** The reference type of a declared type: `RefTo<typeof Order>`. */
export type RefTo<D> = D extends Type<infer T> ? Ref<T> : never;

export type FieldKind = 'int32' | 'float64' | 'lock' | 'any' | Type;
export type ElementKind = 'int32' | 'float64' | 'uint8' | 'any' | Type;

/** What a field or element of kind `K` holds: a `Ref`, a `Value`, or else the kind's own name. */
export type Content<K> = K extends Type<infer T> ? Ref<T> : K extends 'any' ? Value : K;

/** A field of the struct named `Owner`. */
export type Field<Owner, Holds> = number & {
  readonly [brand]: { readonly owner: Owner; readonly holds: Holds };
};

/** A struct's first values. A field that is left out starts as zero or `NULL`. */
export type Initial<Fields> = {
  readonly [K in keyof Fields as Fields[K] extends 'lock' ? never : K]?: Fields[K] extends 'int32' | 'float64'
    ? number
    : Content<Fields[K]>;
};

export type Struct<Name extends string, Fields> = Type<Name> & {
  /** Allocates one. A safepoint, which roots the references in `values`. */
  readonly new: (m: Mutator, values?: Initial<Fields>) => Ref<Name>;
} & { readonly [K in keyof Fields]: Field<Name, Content<Fields[K]>> };

export interface ArrayType<Element> extends Type<ArrayOf<Element>> {
  /** Allocates an array of zeros or `NULL`s. A safepoint. */
  readonly new: (m: Mutator, length: number) => Ref<ArrayOf<Element>>;
}

export interface TextType extends Type<'Text'> {
  /** Allocates an immutable copy of a string. A safepoint. */
  readonly new: (m: Mutator, text: string) => Ref<'Text'>;
}

/** A named slot that every thread sees and that is always alive. */
export interface Global<V extends Value> {
  readonly [brand]: { readonly global: V };
}

/** Keeps one object alive for this thread, across calls of `mutate`, until it is released. */
export interface Handle<R extends Ref = Ref> {
  /** Throws `ERR_HANDLE_RELEASED` after `release`. */
  readonly ref: R;
  /** Lets go of the object. Call it inside or outside `mutate`; a second call does nothing. */
  release(): void;
}

/** `'owner-died'`: the caller now holds the lock, but what it guards may be half changed. */
export type LockOutcome = 'acquired' | 'owner-died' | 'timed-out';

/**
 * One thread's access to the heap, valid inside `heap.mutate`.
 *
 * The safepoints are `new` on any type, `safepoint`, `blocking`, `lock` and `hold`. At a safepoint, an
 * object stays alive only if it is reachable from a root, a handle or a global.
 */
export interface Mutator {
  load<T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>): V;
  store<T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>, value: NoInfer<V>): void;
  /** Atomically stores `value` if the field holds `expected`, and tells whether it did. */
  compareAndSwap<T, V extends Value>(
    object: Ref<NoInfer<T>>,
    field: Field<T, V>,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ): boolean;

  getInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>): number;
  setInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, value: number): void;
  /** Atomically adds `amount`, and returns the value before. */
  addInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, amount: number): number;
  getFloat<T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>): number;
  setFloat<T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>, value: number): void;

  length(array: Ref<ArrayOf<unknown>>): number;
  loadAt<V extends Value>(array: Ref<ArrayOf<V>>, index: number): V;
  storeAt<V extends Value>(array: Ref<ArrayOf<V>>, index: number, value: NoInfer<V>): void;
  compareAndSwapAt<V extends Value>(
    array: Ref<ArrayOf<V>>,
    index: number,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ): boolean;
  getIntAt(array: Ref<ArrayOf<'int32'>>, index: number): number;
  setIntAt(array: Ref<ArrayOf<'int32'>>, index: number, value: number): void;
  getFloatAt(array: Ref<ArrayOf<'float64'>>, index: number): number;
  setFloatAt(array: Ref<ArrayOf<'float64'>>, index: number, value: number): void;
  /** A view of the array's own memory. It is valid for as long as the array is alive. */
  bytes(array: Ref<ArrayOf<'uint8'>>): Uint8Array;
  /** Copies `count` elements between arrays of one type. The ranges may overlap. */
  copy<E>(
    from: Ref<ArrayOf<E>>,
    start: number,
    to: Ref<ArrayOf<NoInfer<E>>>,
    at: number,
    count: number,
  ): void;

  text(text: Ref<'Text'>): string;

  /** Tells whether `value` refers to an object of `type`. */
  is<T>(value: Value, type: Type<T>): value is Ref<T>;

  loadGlobal<V extends Value>(global: Global<V>): V;
  storeGlobal<V extends Value>(global: Global<V>, value: NoInfer<V>): void;
  compareAndSwapGlobal<V extends Value>(global: Global<V>, expected: NoInfer<V>, value: NoInfer<V>): boolean;

  /** Pushes `value` on this thread's root stack, until `unroot` or the end of the enclosing scope or `mutate`. */
  root<V extends Value>(value: V): V;
  /** Pops the newest `count` roots, one by default. */
  unroot(count?: number): void;
  /** Runs `body`, then pops the roots that it pushed. */
  scope<R>(body: () => R): R;
  /** Keeps `object` alive beyond this `mutate`. A safepoint, which roots `object`. */
  hold<R extends Ref>(object: R): Handle<R>;

  /** Answers the collector if it is asking. Call it in every long loop that does not allocate. */
  safepoint(): void;
  /** Runs `body`, which may wait but must not touch the heap, while the collector answers for this thread. */
  blocking<R>(body: () => R): R;

  /** Takes a lock field, which is not re-entrant. A safepoint, which roots `object` while it waits. */
  lock<T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>, timeoutMs?: number): LockOutcome;
  unlock<T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>): void;
}
