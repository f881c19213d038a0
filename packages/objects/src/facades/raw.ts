/** A struct or an array of the raw level, seen as a sealed object. So is an instance with fields, on a thread that lacks its class. */
import { agreedRegistration, requireClassFor } from '../copy/registry.js';
import type { StructHandle } from '../handles/links.js';
import type { Operations } from '../operations/index.js';
import type { Declaration } from '../stored/fields.js';
import { MISSING } from '../stored/primitives.js';
import type { FacadeHandle } from './base.js';
import { facadeWithFields } from './fields.js';
import { ARRAY_TARGET, type Exotic, installTraps, OBJECT_TARGET, proxyFor } from './traps.js';

class StructHandler {
  readonly facade: object;

  constructor(
    readonly handle: FacadeHandle,
    target: object,
    readonly declaration: Declaration | undefined,
  ) {
    this.facade = proxyFor(target, this);
  }
}

class RawArrayHandler extends StructHandler {}

const STRUCT: Exotic<StructHandler> = {
  prototypeOf: ({ declaration }) =>
    (declaration && agreedRegistration(declaration)?.prototype) ?? Object.prototype,
  member({ declaration }, key) {
    if (declaration !== undefined) requireClassFor(declaration, key);
    return MISSING;
  },
  leavesToPrototype: (self, key) =>
    self.declaration?.type.members.includes(key as string) === true &&
    agreedRegistration(self.declaration) !== undefined,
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
  const { element, declaration } = handle.owner.rawPlaces.typeOf(handle.address);
  if (element !== undefined) return new RawArrayHandler(handle, ARRAY_TARGET, undefined).facade;
  const registration = declaration && agreedRegistration(declaration);
  return declaration && registration
    ? facadeWithFields(handle as StructHandle<Operations>, declaration, registration.prototype)
    : new StructHandler(handle, OBJECT_TARGET, declaration).facade;
}
