/** The proxies of objects that have a class: instances, Errors, objects with no prototype, and subclasses of Array, Map and Set. */
import { prototypeFor, registrationFor, requireClassFor } from '../copy/registry.js';
import { Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';
import { type InstanceType, isErrorType } from '../stored/classes.js';
import { MISSING } from '../stored/primitives.js';
import { ARRAY, ArrayHandle } from './array.js';
import { type Bridged, bridgeTo } from './bridges.js';
import { SharedMap, SharedSet } from './collections.js';
import { PROPERTIES } from './object.js';
import { type Exotic, installTraps } from './traps.js';

/** The handle of an instance, and its proxy's handler. */
class InstanceHandle extends Handle<Operations> {
  readonly instance: InstanceType = this.owner.simpleValues.instanceTypeOf(this.address);
}

/** A logger marks an Error with a symbol while it reads it. No other thread could name that key, so it stays in the handle. */
class ErrorHandle extends InstanceHandle {
  readonly symbols: object = Object.create(null);
}

class CollectionHandle extends InstanceHandle {
  /** The bridge sends the methods of Map or Set to this. */
  readonly collection: object = new (this.instance.type.base === 'Map' ? SharedMap : SharedSet)(this);
}

class ArraySubclassHandle extends ArrayHandle {
  readonly instance: InstanceType = this.owner.simpleValues.instanceTypeOf(this.address);
}

/** Tells whether a class has an accessor or a read-only property for `key`. `__proto__` stays a key like any other. */
function governs(prototype: object | null, key: string | symbol): boolean {
  if (prototype === null || !(key in prototype) || key === '__proto__') return false;
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const descriptor = Object.getOwnPropertyDescriptor(link, key);
    if (descriptor !== undefined) return descriptor.writable !== true;
  }
  return false;
}

/** The operations of a container whose own properties are those of `own`, with its class. */
function withClass<Self extends InstanceHandle>(
  own: Omit<Exotic<Self>, 'prototypeOf'>,
  prototypeOf: (self: Self) => object | null,
  member: (self: Self, key: string | symbol) => unknown = () => MISSING,
): Exotic<Self> {
  return {
    ...own,
    prototypeOf,
    member(self, key) {
      requireClassFor(self.instance, key);
      return member(self, key);
    },
    isHidden: ({ instance }, key) => instance.hidden.includes(key),
    leavesToPrototype(self, key) {
      const isInherited = (): boolean => !(typeof key === 'string' && own.has(self, key));
      if (self.instance.type.members.includes(key as string) && isInherited())
        requireClassFor(self.instance, key);
      return governs(prototypeOf(self), key) && isInherited();
    },
  };
}

const classOf = ({ instance }: InstanceHandle): object | null => prototypeFor(instance.type);
const classOrBridgeOf = ({ instance: { type } }: InstanceHandle): object =>
  registrationFor(type)?.prototype ?? bridgeTo(type.base as Bridged);

// `Object.prototype.toString` knows a native Error by its internal slots.
const ERROR = withClass<ErrorHandle>(PROPERTIES, classOf, (self, key) =>
  key === Symbol.toStringTag && !(key in (classOf(self) as object)) ? 'Error' : MISSING,
);

const COLLECTION = withClass<CollectionHandle>(
  { ...PROPERTIES, get: (handle, key) => handle.owner.properties.getExtra(handle, key) },
  classOrBridgeOf,
  // A shared one has the newer methods on Node 20 too.
  (self, key) => {
    const method: unknown =
      key in classOrBridgeOf(self) ? undefined : Reflect.get(Object.getPrototypeOf(self.collection), key);
    return typeof key === 'string' && typeof method === 'function' ? method.bind(self.collection) : MISSING;
  },
);

installTraps(InstanceHandle, withClass(PROPERTIES, classOf));
installTraps(ErrorHandle, ERROR);
installTraps(CollectionHandle, COLLECTION);
installTraps(ArraySubclassHandle, withClass<ArraySubclassHandle>(ARRAY, classOrBridgeOf));

/** Code that goes by properties would take two instances for equal, or copy one as empty. It finds this key, as in a plain Map. */
const ENTRIES = Symbol('shared');
const collectionTraps = CollectionHandle.prototype as unknown as Record<string, Trap<CollectionHandle>>;
const { get, getOwnPropertyDescriptor } = collectionTraps;

collectionTraps.ownKeys = function () {
  return [...COLLECTION.keys(this), ENTRIES];
};
collectionTraps.get = function (target, key, receiver) {
  return key === ENTRIES
    ? (this.collection as { shared: object }).shared
    : get.call(this, target, key, receiver);
};
collectionTraps.getOwnPropertyDescriptor = function (target, key) {
  if (key !== ENTRIES) return getOwnPropertyDescriptor.call(this, target, key);
  return { value: Reflect.get(this.facade, key), enumerable: true, configurable: true };
};

type Trap<Self = ErrorHandle> = (
  this: Self,
  target: object,
  key: string | symbol,
  ...rest: unknown[]
) => unknown;
const errorTraps = ErrorHandle.prototype as unknown as Record<string, Trap>;

for (const name of [
  'get',
  'has',
  'deleteProperty',
  'getOwnPropertyDescriptor',
  'set',
  'defineProperty',
] as const) {
  const shared = errorTraps[name];
  errorTraps[name] = function (target, key, operand, ...rest) {
    const isWrite = name === 'set' || name === 'defineProperty';
    if (typeof key !== 'symbol' || !(isWrite || key in this.symbols))
      return shared.call(this, target, key, operand, ...rest);
    // A proxy may show only such properties as could be deleted.
    const local = name === 'defineProperty' ? { ...(operand as object), configurable: true } : operand;
    return Reflect.apply(Reflect[name], undefined, [this.symbols, key, local]);
  };
}
errorTraps.ownKeys = function () {
  return [...ERROR.keys(this), ...Object.getOwnPropertySymbols(this.symbols)];
};

/** The class of the handle of an object that has a class. */
export function handleClassFor({ type: { base } }: InstanceType): typeof InstanceHandle {
  if (base === 'Array') return ArraySubclassHandle;
  if (base === 'Map' || base === 'Set') return CollectionHandle;
  return isErrorType(base) ? ErrorHandle : InstanceHandle;
}
