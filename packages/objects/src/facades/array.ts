/** Most of `Array.prototype` works on the proxy as it is. The methods here are those that must be one step. */
import { draft } from '../draft.js';
import * as elements from '../elements.js';
import { type Handle, handleOf } from '../handle.js';
import { propertyKeys, toIndex } from '../properties.js';
import { OBJECT } from './object.js';
import { arrayTargetFor, trapsFor } from './traps.js';

export function toInteger(value: unknown): number {
  return Math.trunc(+(value as number)) || 0;
}

type Method = (handle: Handle, items: unknown[]) => unknown;

const ATOMIC_METHODS: Record<string, Method> = {
  push: elements.push,
  pop: (handle) => elements.removeEnd(handle, false),
  shift: (handle) => elements.removeEnd(handle, true),
  unshift: (handle, items) => elements.splice(handle, 0, 0, items)[1],
  splice(handle, args) {
    const most = args.length === 1 ? Infinity : toInteger(args[1]);
    return elements.splice(handle, toInteger(args[0]), most, args.slice(2))[0];
  },
  reverse(handle) {
    elements.reverse(handle);
    return handle.facade;
  },
  // The comparisons are user code, so a copy is sorted, and put back in one step.
  sort(handle, [compare]) {
    const sorted = (handle.facade as unknown[]).slice().sort(compare as undefined);
    if (sorted.length > 1) elements.splice(handle, 0, sorted.length, sorted);
    return handle.facade;
  },
  fill(handle, [value, start, end = Infinity]) {
    elements.fill(handle, value, toInteger(start), toInteger(end));
    return handle.facade;
  },
};

function asMethod(name: string, method: Method): unknown {
  return function (this: unknown, ...items: unknown[]): unknown {
    const handle = handleOf(this);
    return handle?.kind === 'array'
      ? method(handle, items)
      : Reflect.apply(Reflect.get([], name), this, items);
  };
}

function setLength(handle: Handle, value: unknown): void {
  const length = +(value as number);
  if (length >>> 0 !== length) throw new RangeError('Invalid array length');
  elements.setLength(handle, length);
}

const TRAPS = trapsFor({
  prototype: Array.prototype,
  methods: Object.fromEntries(
    Object.entries(ATOMIC_METHODS).map(([name, method]) => [name, asMethod(name, method)]),
  ),
  get(handle, key) {
    if (key === 'length') return elements.lengthOf(handle);
    const index = toIndex(key);
    return index < 0 ? OBJECT.get(handle, key) : elements.getElement(handle, index);
  },
  has(handle, key) {
    const index = toIndex(key);
    return index < 0 ? key === 'length' || OBJECT.has(handle, key) : elements.hasElement(handle, index);
  },
  set(handle, key, value) {
    const index = toIndex(key);
    if (index >= 0) elements.setElement(handle, index, draft(handle.realm, value, index));
    else if (key === 'length') setLength(handle, value);
    else OBJECT.set(handle, key, value);
  },
  delete(handle, key) {
    const index = toIndex(key);
    if (index >= 0) elements.deleteElement(handle, index);
    return index >= 0 || OBJECT.delete(handle, key);
  },
  keys: (handle) => [...elements.elementKeys(handle), 'length', ...propertyKeys(handle)],
});

export function arrayFacade(handle: Handle): object {
  return new Proxy(arrayTargetFor(handle), TRAPS);
}
