/**
 * A real view would reach the whole heap through its buffer, and would outlive its handle. So a shared
 * `Uint8Array` is a proxy, and makes a view only for the length of one call that runs no user code.
 */
import { FIRST_ELEMENT, LENGTH } from '@slideheap/heap';
import { relativeIndex } from '../elements.js';
import { HANDLE, type Handle, INSPECT } from '../handle.js';
import { MISSING, toIndex } from '../properties.js';
import { toInteger } from './array.js';
import { type Exotic, trapsFor } from './traps.js';

/** `subarray` gives another facade on the same handle. */
interface Range {
  readonly handle: Handle;
  readonly offset: number;
  readonly length: number;
}

const RANGE = Symbol('range');
type Bytes = Uint8Array & { readonly [RANGE]: Range };

function startOf({ handle, offset }: Range): number {
  return (handle.use() + FIRST_ELEMENT) * 4 + offset;
}

function viewOf(bytes: Bytes): Uint8Array {
  const range = bytes[RANGE];
  return new Uint8Array(range.handle.realm.access.heap.buffer, startOf(range), range.length);
}

function boundsOf(bytes: Bytes, start: unknown, end: unknown = Infinity): [number, number] {
  const { length } = bytes[RANGE];
  return [relativeIndex(toInteger(start), length), relativeIndex(toInteger(end), length)];
}

/** Any method without a line of its own runs on a copy, and its callbacks never see the heap. */
function onCopy(name: string, writesBack: boolean): unknown {
  return function (this: Bytes, ...args: unknown[]): unknown {
    const copy = viewOf(this).slice();
    const result = Reflect.apply(Reflect.get(copy, name), copy, args);
    if (writesBack) viewOf(this).set(copy);
    return writesBack ? this : result;
  };
}

function search(name: 'indexOf' | 'lastIndexOf' | 'includes'): unknown {
  return function (this: Bytes, byte: number, ...from: unknown[]): unknown {
    const start = from.slice(0, 1).map(toInteger);
    return viewOf(this)[name](byte, ...start);
  };
}

const TYPED_ARRAY_PROTOTYPE = Object.getPrototypeOf(Uint8Array.prototype);
const READING_METHODS = Object.entries(Object.getOwnPropertyDescriptors(TYPED_ARRAY_PROTOTYPE))
  .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
  .map(([name]) => name);
const { at, values, keys, entries } = Array.prototype;

const METHODS = {
  ...Object.fromEntries(READING_METHODS.map((name) => [name, onCopy(name, name === 'sort')])),
  indexOf: search('indexOf'),
  lastIndexOf: search('lastIndexOf'),
  includes: search('includes'),
  at,
  values,
  keys,
  entries,
  [Symbol.iterator]: values,
  [Symbol.toStringTag]: 'Uint8Array',
  byteOffset: 0,
  slice(this: Bytes, start?: number, end?: number): Uint8Array {
    const bounds = boundsOf(this, start, end);
    return viewOf(this).slice(...bounds);
  },
  subarray(this: Bytes, start?: number, end?: number): object {
    const { handle, offset } = this[RANGE];
    const [from, to] = boundsOf(this, start, end);
    return facadeOf({ handle, offset: offset + from, length: Math.max(0, to - from) });
  },
  set(this: Bytes, source: ArrayLike<number>, offset?: number): void {
    const [copy, at] = [new Uint8Array(source), toInteger(offset)];
    viewOf(this).set(copy, at);
  },
  fill(this: Bytes, value: number, start?: number, end?: number): Bytes {
    const [byte, bounds] = [+value, boundsOf(this, start, end)];
    viewOf(this).fill(byte, ...bounds);
    return this;
  },
  copyWithin(this: Bytes, target: number, start: number, end?: number): Bytes {
    const [at, bounds] = [toInteger(target), boundsOf(this, start, end)];
    viewOf(this).copyWithin(at, ...bounds);
    return this;
  },
  reverse(this: Bytes): Bytes {
    viewOf(this).reverse();
    return this;
  },
};

function exoticFor(range: Range): Exotic {
  const { length } = range;
  const { bytes } = range.handle.realm.access.heap;
  const has = (_: Handle, key: string): boolean => toIndex(key) >>> 0 < length;
  return {
    prototype: Uint8Array.prototype,
    methods: METHODS,
    has,
    get: (handle, key) => (has(handle, key) ? bytes[startOf(range) + Number(key)] : MISSING),
    set(handle, key, value) {
      const byte = +(value as number);
      if (has(handle, key)) bytes[startOf(range) + Number(key)] = byte;
      else if (String(Number(key)) !== key)
        throw new TypeError('A shared Uint8Array has no properties but its bytes.');
    },
    delete: (handle, key) => !has(handle, key),
    keys: () => Array.from({ length }, (_, i) => String(i)),
  };
}

function facadeOf(range: Range): object {
  const { handle, length } = range;
  const traps = trapsFor(exoticFor(range));
  // The traps take the target for the handle, and expect to be its facade.
  const target: Handle = Object.create(handle);
  target[INSPECT] = (): unknown =>
    handle.object ? (target.facade as Bytes).slice() : handle[INSPECT](0, {});
  target.facade = new Proxy(target, {
    ...traps,
    get(_, key, receiver) {
      if (key === RANGE) return range;
      if (key === HANDLE) return handle;
      if (key === 'length' || key === 'byteLength') return length;
      if (key === 'buffer')
        throw new TypeError('A shared Uint8Array does not show its buffer. Take a copy with slice().');
      return traps.get?.(handle, key, receiver);
    },
  });
  return target.facade;
}

export function bytesFacade(handle: Handle): object {
  return facadeOf({ handle, offset: 0, length: handle.realm.access.words[handle.object + LENGTH] });
}
