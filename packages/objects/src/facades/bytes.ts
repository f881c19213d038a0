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

const TYPED_ARRAY_PROTOTYPE = Object.getPrototypeOf(Uint8Array.prototype);
/** The true length, whatever a subclass says. */
const byteLengthOf = Object.getOwnPropertyDescriptor(TYPED_ARRAY_PROTOTYPE, 'byteLength')
  ?.get as () => number;

const RANGE = Symbol('range');
type Bytes = Uint8Array & { readonly [RANGE]: Range };

/** The bytes from `from` to `to`, to be read at once. */
function viewOf(bytes: Bytes, from = 0, to = bytes[RANGE].length): Uint8Array {
  const { handle, offset } = bytes[RANGE];
  return handle.owner.contents.read(handle, offset + from, Math.max(0, to - from));
}

function write(bytes: Bytes, at: number, source: Uint8Array): void {
  const { handle, offset, length } = bytes[RANGE];
  if (at < 0 || at + byteLengthOf.call(source) > length) throw new RangeError('offset is out of bounds');
  handle.owner.contents.write(handle, offset + at, source);
}

function edit(bytes: Bytes, from: number, to: number, change: (range: Uint8Array) => void): Bytes {
  const { handle, offset } = bytes[RANGE];
  handle.owner.contents.edit(handle, offset + from, Math.max(0, to - from), change);
  return bytes;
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
    if (writesBack) write(this, 0, copy);
    return writesBack ? this : result;
  };
}

function search(name: 'indexOf' | 'lastIndexOf' | 'includes'): unknown {
  return function (this: Bytes, byte: number, ...from: unknown[]): unknown {
    const start = from.slice(0, 1).map(toInteger);
    return viewOf(this)[name](byte, ...start);
  };
}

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
    return viewOf(this, ...boundsOf(this, start, end)).slice();
  },
  subarray(this: Bytes, start?: number, end?: number): object {
    const { handle, offset } = this[RANGE];
    const [from, to] = boundsOf(this, start, end);
    return new Range(handle, offset + from, Math.max(0, to - from)).facade;
  },
  set(this: Bytes, source: ArrayLike<number>, offset?: number): void {
    const [copy, at] = [bytesOf(source), toInteger(offset)];
    write(this, at, copy);
  },
  fill(this: Bytes, value: number, start?: number, end?: number): Bytes {
    const [byte, bounds] = [+value, boundsOf(this, start, end)];
    return edit(this, ...bounds, (range) => range.fill(byte));
  },
  copyWithin(this: Bytes, target: number, start: number, end?: number): Bytes {
    const { length } = this[RANGE];
    const [at, [from, to]] = [relativeIndex(toInteger(target), length), boundsOf(this, start, end)];
    write(this, at, viewOf(this, from, Math.min(to, from + length - at)));
    return this;
  },
  reverse(this: Bytes): Bytes {
    return edit(this, 0, this[RANGE].length, (range) => range.reverse());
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
