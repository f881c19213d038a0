/** What all facades have. */
import { INSPECT } from '../copy/previews.js';
import { HANDLE, type Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';

export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** A handle as its facade knows it: its owner has the operations. */
export type FacadeHandle = Handle<Operations>;

export interface Facade {
  readonly [HANDLE]: FacadeHandle;
}

export interface InspectOptions {
  readonly maxArrayLength?: number | null;
  readonly maxStringLength?: number | null;
}

/** An option of `util.inspect` as a limit. `null` means none. */
export function limitOf(option: number | null | undefined): number {
  return Math.max(0, option ?? Infinity);
}

export function preview(handle: FacadeHandle, depth: number | null, options: InspectOptions): unknown {
  return handle.owner.copying.preview(handle, {
    depth: Math.max(0, (depth ?? Infinity) + 1),
    width: limitOf(options.maxArrayLength),
    characters: limitOf(options.maxStringLength),
  });
}

/** The descriptor of a method. */
export function hidden(value: unknown): PropertyDescriptor {
  return { value, writable: true, configurable: true };
}

/** The `Symbol.dispose` of a facade that is no proxy. */
export function dispose(this: Facade): void {
  this[HANDLE].owner.release(this[HANDLE]);
}

/**
 * Gives a class of facades that are no proxies what they all have, and makes its instances pass for those of `native`.
 * They then inherit from that, so the class gets a copy of the methods of its parents.
 */
export function finishClass(type: { prototype: object }, native?: { prototype: object }): void {
  const { prototype } = type;
  Object.defineProperty(prototype, DISPOSE, hidden(dispose));
  if (!native) return;
  for (
    let parent = type;
    parent.prototype !== undefined && parent !== native;
    parent = Object.getPrototypeOf(parent)
  )
    Object.defineProperties(prototype, {
      ...Object.getOwnPropertyDescriptors(parent.prototype),
      ...Object.getOwnPropertyDescriptors(prototype),
    });
  Object.setPrototypeOf(prototype, native.prototype);
  Object.defineProperties(prototype, {
    constructor: hidden(native),
    [INSPECT]: hidden(function (this: Facade, depth: number | null, options: InspectOptions): unknown {
      return preview(this[HANDLE], depth, options);
    }),
  });
}

/** As many as `util.inspect` shows by default. */
const SHOWN_ENTRIES = 100;

/** A new symbol, which makes `postMessage` refuse what holds it, and keeps two holders from being deeply equal. */
function advice(): symbol {
  return Symbol('heap.toJS or a ticket');
}

/** What code finds in a facade when it goes by properties, and so would miss the contents. */
class Opaque {
  readonly use = advice();
  declare contents?: unknown;
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    this.#handle = handle;
  }

  /** `console.dir` and `assert` call no hook, but read this before they list the properties. The copy lasts for one job. */
  get [Symbol.toStringTag](): undefined {
    if (!(#handle in this)) return undefined;
    this.contents = preview(this.#handle, null, { maxArrayLength: SHOWN_ENTRIES });
    void Promise.resolve().then(() => delete this.contents);
    return undefined;
  }

  toJSON(): undefined {}

  /** lodash's `clone` and `cloneDeep` ask for this of each object that they copy. */
  get length(): never {
    throw new TypeError(
      'A shared Map or Set cannot be copied property by property, which would leave it empty. Use heap.toJS.',
    );
  }
}

/**
 * The parent of the facades that are no proxies, and no native objects. Native code sees only their one own property,
 * where it would otherwise see `{}`. Any further property would be seen by this thread alone.
 *
 * Each subclass keeps the handle in a private field of its own, and its methods read that one. They then throw for a
 * receiver of another kind, as JavaScript's do, and never take one layout in the heap for another.
 */
export class Sealed {
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    this.#handle = handle;
  }

  get [HANDLE](): FacadeHandle {
    return this.#handle;
  }
}

/** The parent of the facades that pass for a Map or a Set, without their internal slots. */
export class LookAlike extends Sealed {
  readonly shared = new Opaque(this[HANDLE]);
}

/** The parent of the facades that stand for no native class. */
export class Synchroniser extends Sealed {
  readonly shared = advice();
}
finishClass(Synchroniser);

/** The operations of a handle's heap, for a call that a transaction and `heap.read` refuse. */
export function ownerFor(handle: FacadeHandle, call: string): Operations {
  handle.owner.isolation.requirePlain(call);
  return handle.owner;
}

/** An argument as the methods of arrays take an index. */
export function toInteger(value: unknown): number {
  return Math.trunc(+(value as number)) || 0;
}
