/** A facade is what the user holds in the place of a shared object. It has no logic of storage. */
import { refuseIfDeclared } from '../copy/registry.js';
import { type Anchor, Handle } from '../handles/handle.js';
import { StructHandle } from '../handles/links.js';
import type { Operations } from '../operations/index.js';
import type { ObjectKind } from '../stored/types.js';
import type { Address } from '../stored/values.js';
import { ArrayHandle } from './array.js';
import type { FacadeHandle } from './base.js';
import { SharedBuffer, SharedDataView } from './buffers.js';
import { Channel } from './channel.js';
import { SharedMap, SharedSet } from './collections.js';
import { SharedDate } from './date.js';
import { immutableFacade } from './immutable.js';
import { handleClassFor } from './instance.js';
import { Condition, Mutex } from './mutex.js';
import { ObjectHandle } from './object.js';
import { rawFacade } from './raw.js';
import { ARRAY_TARGET, OBJECT_TARGET, proxyFor, TEXT_TARGET } from './traps.js';
import { typedArrayFacade } from './typed-array.js';

type FacadeMaker = (handle: FacadeHandle) => object;

/** Such a facade takes no properties of the user's, which only this thread would see. */
function sealed(Facade: new (handle: FacadeHandle) => object): FacadeMaker {
  return (handle) => Object.preventExtensions(new Facade(handle));
}

const FACADES: Record<Exclude<ObjectKind, 'object' | 'array' | 'instance'>, FacadeMaker> = {
  bytes: typedArrayFacade,
  view: (handle) =>
    handle.owner.bytes.viewTypeOf(handle) === 'DataView'
      ? sealed(SharedDataView)(handle)
      : typedArrayFacade(handle),
  buffer: sealed(SharedBuffer),
  boxed: immutableFacade,
  regexp: immutableFacade,
  raw: rawFacade,
  map: sealed(SharedMap),
  set: sealed(SharedSet),
  date: sealed(SharedDate),
  mutex: sealed(Mutex),
  condition: sealed(Condition),
  channel: sealed(Channel),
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
  if (kind === 'instance' || owner.simpleValues.isOfSubclass(object)) {
    const instance = owner.simpleValues.instanceTypeOf(object);
    refuseIfDeclared(instance.type);
    const handle = new (handleClassFor(instance))(owner, object, anchor);
    const target = instance.type.members.includes('toString') ? TEXT_TARGET : OBJECT_TARGET;
    handle.facade = proxyFor(kind === 'array' ? ARRAY_TARGET : target, handle);
    return handle;
  }
  if (kind === 'array') {
    const handle = new ArrayHandle(owner, object, anchor);
    handle.facade = proxyFor(ARRAY_TARGET, handle);
    return handle;
  }
  const handle = new (kind === 'raw' ? StructHandle : Handle)(owner, object, anchor);
  handle.facade = FACADES[kind](handle);
  return handle;
}
