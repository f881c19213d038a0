import { Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';
import { MISSING } from '../stored/primitives.js';
import { type Exotic, inherited, installTraps } from './traps.js';

/** The handle of a plain object, and its proxy's handler. Its two hottest traps are written out, for V8 to compile for it alone. */
export class ObjectHandle extends Handle<Operations> {
  get(_: object, key: string | symbol, receiver: unknown): unknown {
    const value = typeof key === 'string' ? this.owner.properties.get(this, key) : MISSING;
    return value === MISSING ? inherited(OBJECT, this, key, receiver) : value;
  }

  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    const value = typeof key === 'string' ? this.owner.properties.get(this, key) : MISSING;
    return value === MISSING ? undefined : { value, writable: true, enumerable: true, configurable: true };
  }
}

/** The operations on an object's own properties, whatever it inherits from. */
export const PROPERTIES: Omit<Exotic<Handle<Operations>>, 'prototypeOf'> = {
  handleOf: (handle) => handle,
  get: (handle, key) => handle.owner.properties.get(handle, key),
  has: (handle, key) => handle.owner.properties.has(handle, key),
  set: (handle, key, value) => handle.owner.properties.set(handle, key, value),
  delete(handle, key) {
    handle.owner.properties.remove(handle, key);
    return true;
  },
  keys: (handle) => handle.owner.properties.keys(handle),
};
const OBJECT: Exotic<ObjectHandle> = { ...PROPERTIES, prototypeOf: () => Object.prototype };
installTraps(ObjectHandle, OBJECT);
