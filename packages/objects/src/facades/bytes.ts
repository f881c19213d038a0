/**
 * A real view would reach the whole heap through its buffer, and would outlive its handle. So a shared
 * `Uint8Array` is a proxy, and makes a view only for the length of one call that runs no user code.
 */
import { relativeIndex } from '../operations/elements.js';
import { MISSING } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { NULL } from '../stored/values.js';
import { type FacadeHandle, toInteger } from './base.js';
import { installTraps, OBJECT_TARGET, proxyFor, SHOWN } from './traps.js';

/** A proxy's handler. `subarray` gives another on the same handle. */
class Range {
  readonly facade: object = proxyFor(OBJECT_TARGET, this);

  constructor(
    readonly handle: FacadeHandle,
    readonly offset: number,
    readonly length: number,
  ) {}
}

const RANGE = Symbol('range');
type Bytes = Uint8Array & { readonly [RANGE]: Range };

function viewOf(bytes: Bytes): Uint8Array {
  const { handle, offset, length } = bytes[RANGE];
  return handle.owner.contents.view(handle, offset, length);
}

/** The bytes of `source`, in a form that can be read without running user code. */
function bytesOf(source: ArrayLike<number>): Uint8Array {
  if (ArrayBuffer.isView(source) && source instanceof Uint8Array) return source;
  return (source as Partial<Bytes> | undefined)?.[RANGE] instanceof Range
    ? viewOf(source as Bytes).slice()
    : new Uint8Array(source);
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

const METHODS: Readonly<Record<string | symbol, unknown>> = {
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
    return new Range(handle, offset + from, Math.max(0, to - from)).facade;
  },
  set(this: Bytes, source: ArrayLike<number>, offset?: number): void {
    const [copy, at] = [bytesOf(source), toInteger(offset)];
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

function has({ length }: Range, key: string): boolean {
  return toIndex(key) >>> 0 < length;
}

installTraps(Range, {
  prototype: Uint8Array.prototype,
  handleOf: ({ handle }) => handle,
  has,
  get(range, key) {
    const { handle, offset } = range;
    return has(range, key) ? handle.owner.contents.getByte(handle, offset + Number(key)) : MISSING;
  },
  member(range, key) {
    const { handle, length, facade } = range;
    if (key === RANGE) return range;
    if (key === SHOWN)
      return handle.address === NULL || handle.owner.isClosed() ? undefined : (facade as Bytes).slice();
    if (key === 'length' || key === 'byteLength') return length;
    if (key === 'buffer')
      throw new TypeError('A shared Uint8Array does not show its buffer. Take a copy with slice().');
    return Object.hasOwn(METHODS, key) ? METHODS[key] : MISSING;
  },
  set(range, key, value) {
    const { handle, offset } = range;
    const byte = +(value as number);
    if (has(range, key)) handle.owner.contents.setByte(handle, offset + Number(key), byte);
    else if (String(Number(key)) !== key)
      throw new TypeError('A shared Uint8Array has no properties but its bytes.');
  },
  delete: (range, key) => !has(range, key),
  keys: ({ length }) => Array.from({ length }, (_, i) => String(i)),
});

export function bytesFacade(handle: FacadeHandle): object {
  return new Range(handle, 0, handle.owner.contents.byteLength(handle)).facade;
}
