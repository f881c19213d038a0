/** The public types of the raw level. Nothing here exists at run time. */

declare const brand: unique symbol;

/** What a slot of kind `'any'` holds: a reference, `NULL`, or an integer from `tagInt`. */
export type Value = number & { readonly [brand]: { readonly value: true } };

/** A reference to an object, or `NULL`. `T` is a struct's name, `'Text'` or an `ArrayOf`. */
export type Ref<T = unknown> = Value & { readonly [brand]: { readonly target: T } };

/** The target of a reference to an array. `Element` is `'int32'`, `'float64'`, `'uint8'`, a `Ref` or `Value`. */
export interface ArrayOf<Element> {
  /** The type of the elements. It exists only for the type checker. */
  readonly element: Element;
}

/** Names the target of a slot: a declared type, or `ref('Name')` for a struct that is not declared yet. */
export interface Type<T = unknown> {
  readonly [brand]: { readonly type: T };
}

/** The reference type of a declared type: `RefTo<typeof Order>`. */
export type RefTo<D> = D extends Type<infer T> ? Ref<T> : never;

/** What a struct's field may be declared to hold. */
export type FieldKind = 'int32' | 'float64' | 'lock' | 'any' | Type;
/** What a raw array's elements may be declared to hold. */
export type ElementKind = 'int32' | 'float64' | 'uint8' | 'any' | Type;

/** What a field or element of kind `K` holds: a `Ref`, a `Value`, or else the kind's own name. */
export type Content<K> = K extends Type<infer T> ? Ref<T> : K extends 'any' ? Value : K;

/** A field of the struct named `Owner`, such as `Order.id`. The methods of `Mutator` take it. */
export type Field<Owner, Holds> = number & {
  readonly [brand]: { readonly owner: Owner; readonly holds: Holds };
};

/** A struct's first values. A field that is left out starts as zero or `NULL`. */
type Initial<Fields> = {
  readonly [K in keyof Fields as Fields[K] extends 'lock' ? never : K]?: Fields[K] extends 'int32' | 'float64'
    ? number
    : Content<Fields[K]>;
};

/**
 * A declared struct. It has a `Field` under each field's name. `new` allocates one, and is a safepoint that roots the
 * references in `values`.
 */
export type Struct<Name extends string, Fields> = Type<Name> & {
  /** Allocates one. A safepoint, which roots the references in `values`. */
  readonly new: (m: Mutator, values?: Initial<Fields>) => Ref<Name>;
} & { readonly [K in keyof Fields]: Field<Name, Content<Fields[K]>> };

/** A declared type of fixed-length arrays, from `arrayOf`. */
export interface ArrayType<Element> extends Type<ArrayOf<Element>> {
  /** Allocates an array of zeros or `NULL`s. It is a safepoint. */
  readonly new: (m: Mutator, length: number) => Ref<ArrayOf<Element>>;
}

/** The type of `Text`. */
export interface TextType extends Type<'Text'> {
  /** Allocates an immutable copy of a string. It is a safepoint. */
  readonly new: (m: Mutator, text: string) => Ref<'Text'>;
}

/** A named slot that every thread sees and that is always alive. */
export interface Global<V extends Value> {
  readonly [brand]: { readonly global: V };
}

/** Keeps one raw object alive for this thread, across calls of `mutate`, until it is released. `m.hold` makes it. */
export interface Handle<R extends Ref = Ref> {
  /** The reference to the object. Reading it after `release` throws `ERR_HANDLE_RELEASED`. */
  readonly ref: R;
  /** Lets go of the object. Call it inside or outside `mutate`; a second call does nothing. */
  release(): void;
}

/**
 * How an attempt to take a lock ended. After `'owner-died'` the caller holds the lock, but what it guards may be half
 * changed.
 */
export type LockOutcome = 'acquired' | 'owner-died' | 'timed-out';

/**
 * One thread's access to the heap, valid inside `heap.mutate`.
 *
 * The safepoints are `new` on any type, `safepoint`, `blocking`, `lock` and `hold`. At a safepoint, an
 * object stays alive only if it is reachable from a root, a handle or a global.
 */
export interface Mutator {
  /** Reads a field that holds a reference, or is of kind `'any'`. */
  load<T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>): V;
  /** Writes a field that holds a reference, or is of kind `'any'`. */
  store<T, V extends Value>(object: Ref<NoInfer<T>>, field: Field<T, V>, value: NoInfer<V>): void;
  /** Atomically stores `value` if the field holds `expected`, and tells whether it did. */
  compareAndSwap<T, V extends Value>(
    object: Ref<NoInfer<T>>,
    field: Field<T, V>,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ): boolean;

  /** Reads an `'int32'` field. */
  getInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>): number;
  /** Writes an `'int32'` field. */
  setInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, value: number): void;
  /** Atomically adds `amount` to an `'int32'` field, and returns the value before. */
  addInt<T>(object: Ref<NoInfer<T>>, field: Field<T, 'int32'>, amount: number): number;
  /** Reads a `'float64'` field. */
  getFloat<T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>): number;
  /** Writes a `'float64'` field. */
  setFloat<T>(object: Ref<NoInfer<T>>, field: Field<T, 'float64'>, value: number): void;

  /** Returns the number of elements of an array. An index outside an array always throws `ERR_OUT_OF_RANGE`. */
  length(array: Ref<ArrayOf<unknown>>): number;
  /** Reads an element of an array of references, or of kind `'any'`. */
  loadAt<V extends Value>(array: Ref<ArrayOf<V>>, index: number): V;
  /** Writes an element of an array of references, or of kind `'any'`. */
  storeAt<V extends Value>(array: Ref<ArrayOf<V>>, index: number, value: NoInfer<V>): void;
  /** Atomically stores `value` if the element holds `expected`, and tells whether it did. */
  compareAndSwapAt<V extends Value>(
    array: Ref<ArrayOf<V>>,
    index: number,
    expected: NoInfer<V>,
    value: NoInfer<V>,
  ): boolean;
  /** Reads an element of an `'int32'` array. */
  getIntAt(array: Ref<ArrayOf<'int32'>>, index: number): number;
  /** Writes an element of an `'int32'` array. */
  setIntAt(array: Ref<ArrayOf<'int32'>>, index: number, value: number): void;
  /** Reads an element of a `'float64'` array. */
  getFloatAt(array: Ref<ArrayOf<'float64'>>, index: number): number;
  /** Writes an element of a `'float64'` array. */
  setFloatAt(array: Ref<ArrayOf<'float64'>>, index: number, value: number): void;
  /** Returns a view of a `'uint8'` array's own memory, which is valid for as long as the array is alive. */
  bytes(array: Ref<ArrayOf<'uint8'>>): Uint8Array;
  /** Copies `count` elements between arrays of one type. The ranges may overlap. */
  copy<E>(
    from: Ref<ArrayOf<E>>,
    start: number,
    to: Ref<ArrayOf<NoInfer<E>>>,
    at: number,
    count: number,
  ): void;

  /** Copies a `Text` out as a string. */
  text(text: Ref<'Text'>): string;

  /** Tells whether `value` refers to an object of `type`. */
  is<T>(value: Value, type: Type<T>): value is Ref<T>;

  /** Reads a global. */
  loadGlobal<V extends Value>(global: Global<V>): V;
  /** Writes a global. */
  storeGlobal<V extends Value>(global: Global<V>, value: NoInfer<V>): void;
  /** Atomically stores `value` if the global holds `expected`, and tells whether it did. */
  compareAndSwapGlobal<V extends Value>(global: Global<V>, expected: NoInfer<V>, value: NoInfer<V>): boolean;

  /** Keeps `value` alive until `unroot`, or the end of the enclosing `scope` or `mutate`, and returns it. */
  root<V extends Value>(value: V): V;
  /** Drops the newest `count` roots, or one by default. */
  unroot(count?: number): void;
  /** Runs `body`, and then drops the roots that it made. */
  scope<R>(body: () => R): R;
  /** Keeps `object` alive beyond this `mutate`. It is a safepoint, which roots `object`. */
  hold<R extends Ref>(object: R): Handle<R>;

  /** Answers the collector if it is asking. Call it in every long loop that does not allocate. */
  safepoint(): void;
  /** Runs `body`, which may wait but must not touch the heap, while the collector answers for this thread. */
  blocking<R>(body: () => R): R;

  /**
   * Takes a lock field, and blocks for up to `timeoutMs` while another thread holds it. The lock is not re-entrant. The
   * call is a safepoint, which roots `object` while it waits.
   */
  lock<T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>, timeoutMs?: number): LockOutcome;
  /** Releases a lock field that this thread holds. */
  unlock<T>(object: Ref<NoInfer<T>>, field: Field<T, 'lock'>): void;
}
