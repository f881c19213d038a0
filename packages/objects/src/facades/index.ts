/** A facade is what the user holds in the place of a shared object. It has no logic of storage. */
import { type Anchor, Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';
import type { ObjectKind } from '../stored/types.js';
import type { Address } from '../stored/values.js';
import { ArrayHandle } from './array.js';
import type { FacadeHandle } from './base.js';
import { bytesFacade } from './bytes.js';
import { Channel } from './channel.js';
import { SharedMap, SharedSet } from './collections.js';
import { SharedDate } from './date.js';
import { Condition, Mutex } from './mutex.js';
import { ObjectHandle } from './object.js';
import { rawFacade } from './raw.js';
import { ARRAY_TARGET, OBJECT_TARGET, proxyFor } from './traps.js';

const FACADES: Record<Exclude<ObjectKind, 'object' | 'array'>, (handle: FacadeHandle) => object> = {
  bytes: bytesFacade,
  raw: rawFacade,
  map: (handle) => new SharedMap(handle),
  set: (handle) => new SharedSet(handle),
  date: (handle) => new SharedDate(handle),
  mutex: (handle) => new Mutex(handle),
  condition: (handle) => new Condition(handle),
  channel: (handle) => new Channel(handle),
};

/** Makes the handle of an object of any kind, with its facade. */
export function createHandle(
  owner: Operations,
  kind: ObjectKind,
  object: Address,
  anchor: Anchor,
): FacadeHandle {
  if (kind === 'object') {
    const handle = new ObjectHandle(owner, object, anchor);
    handle.facade = proxyFor(OBJECT_TARGET, handle);
    return handle;
  }
  if (kind === 'array') {
    const handle = new ArrayHandle(owner, object, anchor);
    handle.facade = proxyFor(ARRAY_TARGET, handle);
    return handle;
  }
  const handle = new Handle(owner, object, anchor);
  handle.facade = FACADES[kind](handle);
  return handle;
}
