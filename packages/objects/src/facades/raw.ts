/** A struct or an array of the raw level, seen as a sealed object. */
import type { FacadeHandle } from './base.js';
import { ARRAY_TARGET, type Exotic, installTraps, OBJECT_TARGET, proxyFor } from './traps.js';

class StructHandler {
  readonly facade: object;

  constructor(
    readonly handle: FacadeHandle,
    target: object,
  ) {
    this.facade = proxyFor(target, this);
  }
}

class RawArrayHandler extends StructHandler {}

const STRUCT: Exotic<StructHandler> = {
  prototypeOf: () => Object.prototype,
  handleOf: ({ handle }) => handle,
  get: ({ handle }, key) => handle.owner.rawPlaces.get(handle, key),
  has: ({ handle }, key) => handle.owner.rawPlaces.has(handle, key),
  set: ({ handle }, key, value) => handle.owner.rawPlaces.set(handle, key, value),
  delete: (self, key) => !STRUCT.has(self, key),
  keys: ({ handle }) => handle.owner.rawPlaces.keys(handle),
};
installTraps(StructHandler, STRUCT);
installTraps(RawArrayHandler, {
  ...STRUCT,
  prototypeOf: () => Array.prototype,
  keys: (self) => [...STRUCT.keys(self), 'length'],
});

export function rawFacade(handle: FacadeHandle): object {
  const isArray = handle.owner.rawPlaces.isArray(handle);
  return (isArray ? new RawArrayHandler(handle, ARRAY_TARGET) : new StructHandler(handle, OBJECT_TARGET))
    .facade;
}
