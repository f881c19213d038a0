/** What all facades have. */
import { HANDLE, type Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** A handle as its facade knows it: its owner has the operations. */
export type FacadeHandle = Handle<Operations>;

export interface Facade {
  readonly [HANDLE]: FacadeHandle;
}

export interface InspectOptions {
  readonly maxArrayLength?: number | null;
}

export function preview(
  handle: FacadeHandle,
  depth: number | null,
  { maxArrayLength }: InspectOptions,
): unknown {
  return handle.owner.copying.preview(handle, depth, maxArrayLength);
}

/** The descriptor of a method. */
export function hidden(value: unknown): PropertyDescriptor {
  return { value, writable: true, configurable: true };
}

/** Gives a class of facades that are no proxies what they all have, and makes its instances pass for those of `native`. */
export function finishClass(type: { prototype: object }, native?: { prototype: object }): void {
  Object.defineProperty(
    type.prototype,
    DISPOSE,
    hidden(function (this: Facade): void {
      this[HANDLE].owner.release(this[HANDLE]);
    }),
  );
  if (!native) return;
  Object.setPrototypeOf(type.prototype, native.prototype);
  Object.defineProperties(type.prototype, {
    constructor: hidden(native),
    [INSPECT]: hidden(function (this: Facade, depth: number | null, options: InspectOptions): unknown {
      return preview(this[HANDLE], depth, options);
    }),
  });
}

/**
 * Native code sees only a facade's own properties. The symbol makes `postMessage` refuse it in the place of sending
 * `{}`, and keeps two from being deeply equal. Any further property would be seen by this thread alone.
 */
export function seal(facade: object): void {
  (facade as { shared?: symbol }).shared = Symbol(
    'a shared object: send a ticket, or compare heap.toJS of it',
  );
  Object.preventExtensions(facade);
}

/** The parent of the facades that stand for no native class. */
export class Synchroniser {
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    this.#handle = handle;
    seal(this);
  }

  get [HANDLE](): FacadeHandle {
    return this.#handle;
  }
}
finishClass(Synchroniser);

/** An argument as the methods of arrays take an index. */
export function toInteger(value: unknown): number {
  return Math.trunc(+(value as number)) || 0;
}
