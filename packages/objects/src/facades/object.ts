import { draft } from '../draft.js';
import type { Handle } from '../handle.js';
import {
  deleteProperty,
  getProperty,
  hasProperty,
  MISSING,
  propertyKeys,
  setProperty,
} from '../properties.js';
import { type Exotic, inherited, trapsFor } from './traps.js';

export const OBJECT: Exotic = {
  prototype: Object.prototype,
  get: getProperty,
  has: hasProperty,
  set: (handle, key, value) => setProperty(handle, key, draft(handle.realm, value, key)),
  delete(handle, key) {
    deleteProperty(handle, key);
    return true;
  },
  keys: propertyKeys,
};

const TRAPS: ProxyHandler<Handle> = {
  ...trapsFor(OBJECT),
  // The general trap again, so that V8 compiles the hottest path for this one kind.
  get(handle, key, receiver) {
    const value = typeof key === 'string' ? getProperty(handle, key) : MISSING;
    return value === MISSING ? inherited(OBJECT, handle, key, receiver) : value;
  },
};

export function objectFacade(handle: Handle): object {
  return new Proxy(handle, TRAPS);
}
