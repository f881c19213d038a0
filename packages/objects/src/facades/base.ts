import { DISPOSE, HANDLE, type Handle, INSPECT } from '../handle.js';

/** A facade that is not a proxy. */
export interface Facade {
  readonly [HANDLE]: Handle;
}

/** Gives a class of facades what they all have, and makes its instances pass for those of `native`. */
export function adopt(type: { prototype: object }, native?: { prototype: object }): void {
  const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true });
  Object.defineProperty(
    type.prototype,
    DISPOSE,
    hidden(function (this: Facade): void {
      this[HANDLE].realm.release(this[HANDLE]);
    }),
  );
  if (!native) return;
  Object.setPrototypeOf(type.prototype, native.prototype);
  Object.defineProperties(type.prototype, {
    constructor: hidden(native),
    [INSPECT]: hidden(function (this: Facade, depth: number | null, options: object): unknown {
      return this[HANDLE][INSPECT](depth, options);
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
  readonly #handle: Handle;

  constructor(handle: Handle) {
    this.#handle = handle;
    seal(this);
  }

  get [HANDLE](): Handle {
    return this.#handle;
  }
}
adopt(Synchroniser);
