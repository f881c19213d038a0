/** The traps that every proxy facade shares, in terms of the few operations in which they differ. */
import { DISPOSE, HANDLE, Handle, INSPECT } from '../handle.js';
import { MISSING, requireStringKey } from '../properties.js';

export interface Exotic {
  /** What the facade inherits from. */
  readonly prototype: object;
  /** An own property's value, or `MISSING`. */
  get(handle: Handle, key: string): unknown;
  has(handle: Handle, key: string): boolean;
  set(handle: Handle, key: string, value: unknown): void;
  delete(handle: Handle, key: string): boolean;
  keys(handle: Handle): string[];
  /** Methods that take the place of the prototype's. */
  readonly methods?: Readonly<Record<string | symbol, unknown>>;
}

/** `Array.isArray` sees through a proxy to its target. */
export class ArrayTarget extends Array {
  handle!: Handle;

  get [HANDLE](): Handle {
    return this.handle;
  }

  [INSPECT](depth: number | null, options: object): unknown {
    return this[HANDLE][INSPECT](depth, options);
  }
}

export type Target = Handle | ArrayTarget;

export function arrayTargetFor(handle: Handle): ArrayTarget {
  const target = new ArrayTarget();
  target.handle = handle;
  return target;
}

function handleIn(target: Target): Handle {
  return target instanceof Handle ? target : target.handle;
}

/** The value of a key that is not an own property. */
export function inherited(
  { methods, prototype }: Exotic,
  handle: Handle,
  key: string | symbol,
  receiver: unknown,
): unknown {
  if (key === HANDLE) return handle;
  if (key === DISPOSE) return (): void => handle.realm.release(handle);
  return methods && Object.hasOwn(methods, key) ? methods[key] : Reflect.get(prototype, key, receiver);
}

export function trapsFor(exotic: Exotic): ProxyHandler<Target> {
  const isLength = (target: Target, key: string | symbol): boolean =>
    key === 'length' && Array.isArray(target);
  const assign = (target: Target, key: string | symbol, value: unknown): true => {
    requireStringKey(key);
    exotic.set(handleIn(target), key, value);
    return true;
  };
  return {
    get(target, key, receiver) {
      const handle = handleIn(target);
      const value = typeof key === 'string' ? exotic.get(handle, key) : MISSING;
      return value === MISSING ? inherited(exotic, handle, key, receiver) : value;
    },
    set(target, key, value, receiver) {
      // An object that inherits from a shared one gets a property of its own.
      return receiver === handleIn(target).facade
        ? assign(target, key, value)
        : Reflect.set({}, key, value, receiver);
    },
    has: (target, key) =>
      (typeof key === 'string' && exotic.has(handleIn(target), key)) || key in exotic.prototype,
    deleteProperty: (target, key) =>
      typeof key !== 'string' || (!isLength(target, key) && exotic.delete(handleIn(target), key)),
    ownKeys: (target) => exotic.keys(handleIn(target)),
    getOwnPropertyDescriptor(target, key) {
      const value = typeof key === 'string' ? exotic.get(handleIn(target), key) : MISSING;
      const isOrdinary = !isLength(target, key);
      return value === MISSING
        ? undefined
        : { value, writable: true, enumerable: isOrdinary, configurable: isOrdinary };
    },
    defineProperty(target, key, descriptor) {
      const { value, writable, enumerable, configurable, ...accessors } = descriptor;
      const flags = isLength(target, key)
        ? [writable ?? true, !enumerable, !configurable]
        : [writable, enumerable, configurable];
      const exists = typeof key === 'string' && exotic.has(handleIn(target), key);
      if (Object.keys(accessors).length > 0 || !flags.every((flag) => flag ?? exists))
        throw new TypeError(
          'A shared object has only writable, enumerable and configurable data properties.',
        );
      return (exists && !('value' in descriptor)) || assign(target, key, value);
    },
    getPrototypeOf: () => exotic.prototype,
    setPrototypeOf: (_, prototype) => prototype === exotic.prototype,
    preventExtensions() {
      throw new TypeError('A shared object cannot be frozen or sealed. Freeze a copy from heap.toJS.');
    },
  };
}
