/** An instance of a registered class, or an Error. It is a plain object's proxy, with another prototype. */
import { prototypeFor } from '../copy/registry.js';
import { Handle } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';
import type { InstanceType } from '../stored/classes.js';
import { MISSING } from '../stored/primitives.js';
import { PROPERTIES } from './object.js';
import { installTraps } from './traps.js';

/** The handle of an instance, and its proxy's handler. */
export class InstanceHandle extends Handle<Operations> {
  readonly instance: InstanceType = this.owner.contents.instanceTypeOf(this);
}

/** Tells whether a class has an accessor or a read-only property for `key`. `__proto__` stays a key like any other. */
function governs(prototype: object, key: string | symbol): boolean {
  if (!(key in prototype) || key === '__proto__') return false;
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const descriptor = Object.getOwnPropertyDescriptor(link, key);
    if (descriptor !== undefined) return descriptor.writable !== true;
  }
  return false;
}

installTraps<InstanceHandle>(InstanceHandle, {
  ...PROPERTIES,
  prototypeOf: ({ instance }) => prototypeFor(instance.type),
  // `Object.prototype.toString` knows a native Error by its internal slots.
  member: ({ instance: { type } }, key) =>
    key === Symbol.toStringTag && type.base !== 'Object' && !(key in prototypeFor(type)) ? 'Error' : MISSING,
  isHidden: ({ instance }, key) => instance.hidden.includes(key),
  leavesToPrototype: (handle, key) =>
    governs(prototypeFor(handle.instance.type), key) &&
    !(typeof key === 'string' && PROPERTIES.has(handle, key)),
});
