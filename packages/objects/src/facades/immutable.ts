/** A RegExp or a boxed primitive never changes, so its facade is a native one. A RegExp's `lastIndex` is the thread's own. */
import { HANDLE } from '../handles/handle.js';
import { DISPOSE, dispose, type FacadeHandle } from './base.js';

function neverChanges(): never {
  throw new TypeError('A shared RegExp never changes. Store a new one.');
}

export function immutableFacade(handle: FacadeHandle): object {
  const facade = handle.owner.simpleValues.copyOf(handle.address);
  Object.defineProperties(facade, {
    [HANDLE]: { get: (): FacadeHandle => handle },
    [DISPOSE]: { value: dispose },
  });
  if ('compile' in facade) Object.defineProperty(facade, 'compile', { value: neverChanges });
  return Object.preventExtensions(facade);
}
