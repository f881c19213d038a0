/**
 * The traps that every proxy facade shares, in terms of the few operations in which they differ.
 *
 * All proxies have one of three empty targets, and each has a handler of its own, which its traps get as `this`. For an
 * object or an array, that is its handle. So a proxy needs no further object, and V8 has no target's keys to check.
 */
import { INSPECT } from '../copy/previews.js';
import { HANDLE } from '../handles/handle.js';
import { requireStringKey } from '../operations/properties.js';
import { MISSING } from '../stored/primitives.js';
import { DISPOSE, type Facade, type FacadeHandle, hidden, type InspectOptions, preview } from './base.js';

export interface Handler {
  readonly facade: object;
}

export interface Exotic<Self extends Handler> {
  /** What the facade inherits from. */
  prototypeOf(self: Self): object | null;
  handleOf(self: Self): FacadeHandle;
  /** An own property's value, or `MISSING`. */
  get(self: Self, key: string): unknown;
  has(self: Self, key: string): boolean;
  set(self: Self, key: string, value: unknown): void;
  delete(self: Self, key: string): boolean;
  keys(self: Self): readonly string[];
  /** What takes the place of the prototype's property, or `MISSING`. */
  member?(self: Self, key: string | symbol): unknown;
  /** Tells whether an own property is not enumerable. */
  isHidden?(self: Self, key: string): boolean;
  /** Tells whether the prototype decides what an assignment to `key` does, as it does with a setter. */
  leavesToPrototype?(self: Self, key: string | symbol): boolean;
}

/** The key under which a proxy gives what `util.inspect` is to show, if that is not its handle's object. */
export const SHOWN = Symbol('shown');

/** `util.inspect` looks for this on a proxy's target, and calls it on the proxy. */
function inspect(
  this: Partial<Facade> & { [SHOWN]?: unknown },
  depth: number | null,
  options: InspectOptions,
): unknown {
  const handle = this[HANDLE];
  return handle === undefined ? '[shared]' : (this[SHOWN] ?? preview(handle, depth, options));
}

/** What an object with no prototype inherits. */
const NOTHING: object = Object.create(null);

class SharedObject {}

/** `Array.isArray` sees through a proxy to its target. */
class SharedArray extends Array {}

/** The `%s` of `util.format` makes a string of a proxy only if its target has a `toString`. */
class SharedText {
  toString(): string {
    return '[shared]';
  }
}

for (const type of [SharedObject, SharedArray, SharedText]) {
  Object.defineProperty(type.prototype, INSPECT, hidden(inspect));
  // `console.dir` and `assert` call no such hook. They show the target, which cannot tell whose it is, by this name.
  Object.defineProperty(type, 'name', { value: '[shared: see heap.toJS of it]' });
}
export const OBJECT_TARGET: object = new SharedObject();
export const ARRAY_TARGET: object = new SharedArray();
export const TEXT_TARGET: object = new SharedText();

/** The value of a key that is not an own property. */
export function inherited<Self extends Handler>(
  exotic: Exotic<Self>,
  self: Self,
  key: string | symbol,
  receiver: unknown,
): unknown {
  if (key === HANDLE) return exotic.handleOf(self);
  if (key === DISPOSE) return (): void => exotic.handleOf(self).owner.release(exotic.handleOf(self));
  const member = exotic.member === undefined ? MISSING : exotic.member(self, key);
  return member === MISSING ? Reflect.get(exotic.prototypeOf(self) ?? NOTHING, key, receiver) : member;
}

function isLength(target: object, key: string | symbol): boolean {
  return key === 'length' && target === ARRAY_TARGET;
}

/** Makes the instances of `type` proxy handlers. A trap that the class has itself stays. */
export function installTraps<Self extends Handler>(type: { prototype: Self }, exotic: Exotic<Self>): void {
  const assign = (self: Self, key: string | symbol, value: unknown): true => {
    requireStringKey(key);
    exotic.set(self, key, value);
    return true;
  };
  const isEnumerable = (self: Self, target: object, key: string | symbol): boolean =>
    !isLength(target, key) && exotic.isHidden?.(self, key as string) !== true;
  const traps: ProxyHandler<object> & ThisType<Self> = {
    get(_, key, receiver) {
      const value = typeof key === 'string' ? exotic.get(this, key) : MISSING;
      return value === MISSING ? inherited(exotic, this, key, receiver) : value;
    },
    set(_, key, value, receiver) {
      if (exotic.leavesToPrototype?.(this, key))
        return Reflect.set(exotic.prototypeOf(this) ?? NOTHING, key, value, receiver);
      // An object that inherits from a shared one gets a property of its own.
      return receiver === this.facade ? assign(this, key, value) : Reflect.set({}, key, value, receiver);
    },
    has(_, key) {
      return (
        (typeof key === 'string' && exotic.has(this, key)) || key in (exotic.prototypeOf(this) ?? NOTHING)
      );
    },
    deleteProperty(target, key) {
      return typeof key !== 'string' || (!isLength(target, key) && exotic.delete(this, key));
    },
    ownKeys() {
      return exotic.keys(this);
    },
    getOwnPropertyDescriptor(target, key) {
      const value = typeof key === 'string' ? exotic.get(this, key) : MISSING;
      if (value === MISSING) return undefined;
      return {
        value,
        writable: true,
        enumerable: isEnumerable(this, target, key),
        configurable: !isLength(target, key),
      };
    },
    defineProperty(target, key, descriptor) {
      const { value, writable, enumerable, configurable, ...accessors } = descriptor;
      const flags = isLength(target, key)
        ? [writable ?? true, !enumerable, !configurable]
        : [writable, isEnumerable(this, target, key) ? enumerable : !enumerable, configurable];
      const exists = typeof key === 'string' && exotic.has(this, key);
      if (Object.keys(accessors).length > 0 || !flags.every((flag) => flag ?? exists))
        throw new TypeError(
          'A shared object has only writable, enumerable and configurable data properties.',
        );
      return (exists && !('value' in descriptor)) || assign(this, key, value);
    },
    getPrototypeOf() {
      return exotic.prototypeOf(this);
    },
    setPrototypeOf(_, prototype) {
      return prototype === exotic.prototypeOf(this);
    },
    preventExtensions() {
      throw new TypeError('A shared object cannot be frozen or sealed. Freeze a copy from heap.toJS.');
    },
  };
  for (const [name, trap] of Object.entries(traps))
    if (!Object.hasOwn(type.prototype, name)) Reflect.set(type.prototype, name, trap);
  // With `showProxy`, as in the REPL, `util.inspect` shows the handler.
  Reflect.set(
    type.prototype,
    INSPECT,
    function (this: Self, depth: number | null, options: InspectOptions): unknown {
      return inspect.call(this.facade, depth, options);
    },
  );
}

/** A proxy over one of the targets, whose class has been given to `installTraps`. */
export function proxyFor(target: object, handler: Handler): object {
  return new Proxy(target, handler as ProxyHandler<object>);
}
