import { draft } from '../draft.js';
import type { Handle } from '../handle.js';
import { deleteProperty, hasProperty, MISSING, propertyKeys, setProperty } from '../properties.js';
import type { Realm } from '../realm.js';
import { type Exotic, inherited, trapsFor } from './traps.js';

export const OBJECT: Exotic = {
  prototype: Object.prototype,
  get: (handle, key) => handle.realm.getProperty(handle, key),
  has: hasProperty,
  set: (handle, key, value) => setProperty(handle, key, draft(handle.realm, value, key)),
  delete(handle, key) {
    deleteProperty(handle, key);
    return true;
  },
  keys: propertyKeys,
};

const TRAPS = trapsFor(OBJECT);

/** The general `get` again, so that V8 compiles the hottest path for this one kind and this one realm. */
export function objectTrapsFor(realm: Realm): ProxyHandler<Handle> {
  return {
    ...TRAPS,
    get(handle, key, receiver) {
      const value = typeof key === 'string' ? realm.getProperty(handle, key) : MISSING;
      return value === MISSING ? inherited(OBJECT, handle, key, receiver) : value;
    },
  };
}
