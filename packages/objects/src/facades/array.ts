/** The proxy of an array. Its methods go round it: array-readers.ts has those that read, and array-writers.ts the others. */
import { HANDLE, Handle, handleOf } from '../handles/handle.js';
import type { Operations } from '../operations/index.js';
import { MISSING, PAST_END } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { NATIVE, readersFor } from './array-readers.js';
import { WRITERS } from './array-writers.js';
import type { FacadeHandle } from './base.js';
import { type Exotic, inherited, installTraps } from './traps.js';

/** The handle of an array, and its proxy's handler. */
export class ArrayHandle extends Handle<Operations> {
  get(_: object, key: string | symbol, receiver: unknown): unknown {
    if (key === HANDLE) return this;
    if (key === 'push' && !this.owner.properties.hasExtras(this)) return lend(this, push);
    const value = typeof key === 'string' ? getOwn(this, key) : MISSING;
    return value === MISSING ? inherited(ARRAY, this, key, receiver) : value;
  }
}

/**
 * The array that has just given out a method, which is about to be called on it. Asking the method's receiver for its
 * handle would take a second trap. The call forgets the array, or else a microtask does.
 */
const lender: { handle: ArrayHandle | undefined; isWatched: boolean } = {
  handle: undefined,
  isWatched: false,
};

function forgetLender(): void {
  lender.handle = undefined;
  lender.isWatched = false;
}

function lend(handle: ArrayHandle, method: Native): Native {
  if (!lender.isWatched) {
    void Promise.resolve().then(forgetLender);
    lender.isWatched = true;
  }
  lender.handle = handle;
  return method;
}

function arrayHandleOf(value: unknown): ArrayHandle | undefined {
  const likely = lender.handle;
  lender.handle = undefined;
  if (likely !== undefined && likely.facade === value) return likely;
  const handle = handleOf(value);
  return handle instanceof ArrayHandle ? handle : undefined;
}

type Native = (...args: unknown[]) => unknown;

export interface Method {
  /** The function that this one stands for. One that changes the array stands for whatever the prototype has. */
  readonly native: Native | undefined;
  readonly ours: Native;
}

function methodOf(
  name: string,
  body: (handle: FacadeHandle, args: unknown[]) => unknown,
  reads: boolean,
): Method {
  const native: Native = Reflect.get(Array.prototype, name);
  const ours = function (this: unknown, ...args: unknown[]): unknown {
    const handle = arrayHandleOf(this);
    const result = handle === undefined ? NATIVE : body(handle, args);
    return result === NATIVE ? Reflect.apply(native, this, args) : result;
  };
  Object.defineProperties(ours, { name: { value: name }, length: { value: native.length } });
  return { native: reads ? native : undefined, ours };
}

/** Written out, for V8 to compile on its own. */
function push(this: unknown, ...items: unknown[]): number {
  const handle = arrayHandleOf(this);
  if (handle === undefined) return Reflect.apply(Array.prototype.push, this, items);
  const { elements } = handle.owner;
  return items.length === 1
    ? elements.push(handle, items[0])
    : elements.splice(handle, Infinity, 0, items)[1];
}
Object.defineProperty(push, 'length', { value: 1 });

export const ARRAY_METHODS = new Map<string | symbol, Method>();
for (const [name, body] of Object.entries(WRITERS)) ARRAY_METHODS.set(name, methodOf(name, body, false));
for (const [name, body] of Object.entries(readersFor(arrayHandleOf)))
  ARRAY_METHODS.set(name, methodOf(name, body, true));
ARRAY_METHODS.set('push', { native: undefined, ours: push });
ARRAY_METHODS.set(Symbol.iterator, ARRAY_METHODS.get('values') as Method);

function getOwn(handle: ArrayHandle, key: string): unknown {
  const { elements, properties } = handle.owner;
  if (key === 'length') return elements.length(handle);
  const index = toIndex(key);
  if (index < 0) return properties.getExtra(handle, key);
  const value = elements.get(handle, index);
  return value === PAST_END ? MISSING : value;
}

function setLength(handle: ArrayHandle, value: unknown): void {
  const length = +(value as number);
  if (length >>> 0 !== length) throw new RangeError('Invalid array length');
  handle.owner.elements.setLength(handle, length);
}

export const ARRAY: Exotic<ArrayHandle> = {
  prototypeOf: () => Array.prototype,
  handleOf: (handle) => handle,
  get: getOwn,
  member(handle, key) {
    const method = ARRAY_METHODS.get(key);
    // A program that has replaced a reading method of `Array.prototype` gets its own.
    const applies =
      method !== undefined &&
      (method.native === undefined || method.native === Reflect.get(Array.prototype, key));
    return applies ? lend(handle, method.ours) : MISSING;
  },
  has(handle, key) {
    const index = toIndex(key);
    if (index >= 0) return handle.owner.elements.has(handle, index);
    return key === 'length' || handle.owner.properties.has(handle, key);
  },
  set(handle, key, value) {
    const index = toIndex(key);
    if (index >= 0) handle.owner.elements.set(handle, index, value);
    else if (key === 'length') setLength(handle, value);
    else handle.owner.properties.set(handle, key, value);
  },
  delete(handle, key) {
    const index = toIndex(key);
    if (index >= 0) handle.owner.elements.remove(handle, index);
    else handle.owner.properties.remove(handle, key);
    return true;
  },
  keys(handle) {
    const { elements, scans, properties } = handle.owner;
    return [...scans.indexKeys(handle, elements.length(handle)), 'length', ...properties.keys(handle)];
  },
};
installTraps(ArrayHandle, ARRAY);
