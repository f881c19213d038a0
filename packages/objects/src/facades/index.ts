/** A facade is what the user holds in the place of a shared object. */
import type { Handle } from '../handle.js';
import type { Realm } from '../realm.js';
import type { ObjectKind } from '../stored/types.js';
import { arrayFacade } from './array.js';
import { bytesFacade } from './bytes.js';
import { Channel } from './channel.js';
import { SharedMap, SharedSet } from './collections.js';
import { SharedDate } from './date.js';
import { Condition, Mutex } from './mutex.js';
import { objectTrapsFor } from './object.js';
import { rawFacade } from './raw.js';

const FACADES: Record<Exclude<ObjectKind, 'object'>, (handle: Handle) => object> = {
  array: arrayFacade,
  bytes: bytesFacade,
  raw: rawFacade,
  map: (handle) => new SharedMap(handle),
  set: (handle) => new SharedSet(handle),
  date: (handle) => new SharedDate(handle),
  mutex: (handle) => new Mutex(handle),
  condition: (handle) => new Condition(handle),
  channel: (handle) => new Channel(handle),
};

export function facadeMakerFor(realm: Realm): (handle: Handle) => object {
  const traps = objectTrapsFor(realm);
  return (handle) => (handle.kind === 'object' ? new Proxy(handle, traps) : FACADES[handle.kind](handle));
}
