/** The methods of a shared typed array. Each that runs the user's code does so on a copy, or reads one element at a time. */
import { relativeIndex } from '../operations/elements.js';
import { type ViewType, viewAs } from '../stored/binaries.js';
import { toInteger } from './base.js';
import { preparationFor } from './buffer-writers.js';
import { notNative } from './buffers.js';
import { isMistaken } from './byte-tests.js';
import { RANGE, Range, rangeOf, type Shared } from './range.js';

type Callback = (this: unknown, ...args: unknown[]) => unknown;
type Methods = Readonly<Record<string | symbol, unknown>>;

const TYPED_ARRAY_PROTOTYPE = Object.getPrototypeOf(Uint8Array.prototype);

/** The methods of a prototype, each as `make` gives it. */
function methodsOf(prototype: object, make: (name: string) => unknown): Methods {
  const names = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
    .map(([name]) => name);
  return Object.fromEntries(names.map((name) => [name, make(name)]));
}

function runOnCopy(range: Range, name: string, args: unknown[]): unknown {
  return Reflect.apply(TYPED_ARRAY_PROTOTYPE[name], range.copy(), args);
}

/** Any method without a line of its own runs on a copy. */
function onCopy(name: string): unknown {
  return function (this: Shared, ...args: unknown[]): unknown {
    return runOnCopy(this[RANGE], name, args);
  };
}

/** The callback gets each element as it is at its turn, and the shared array, so that what it writes there is kept. */
function withCallback(name: string): unknown {
  return function (this: Shared, callback: Callback, ...rest: unknown[]): unknown {
    const range = this[RANGE];
    if (typeof callback !== 'function') return runOnCopy(range, name, [callback]);
    if (name.startsWith('reduce')) {
      const step = (sum: unknown, _: unknown, i: number): unknown => callback(sum, range.element(i), i, this);
      return runOnCopy(range, name, [step, ...rest]);
    }
    const visit = (_: unknown, i: number): unknown => callback.call(rest[0], range.element(i), i, this);
    if (name === 'map' || name === 'forEach') return runOnCopy(range, name, [visit]);
    const kept: number[] = [];
    for (let i = 0; i < range.length; i++) {
      const element = range.element(i);
      if (callback.call(rest[0], element, i, this)) kept.push(element);
    }
    return viewAs(range.type, new Uint8Array(range.View.from(kept).buffer));
  };
}

interface Search {
  readonly from: 'start' | 'end';
  /** The result of the callback that ends the search. */
  readonly stopsAt: boolean;
  /** `index` is −1 if nothing ended it. */
  result(element: number | undefined, index: number): unknown;
}

/** A method that stops at the first match, and so reads no further. */
function finding({ from, stopsAt, result }: Search): unknown {
  return function (this: Shared, callback: Callback, receiver: unknown = undefined): unknown {
    const range = this[RANGE];
    if (typeof callback !== 'function') throw new TypeError(`${String(callback)} is not a function`);
    for (let done = 0; done < range.length; done++) {
      const index = from === 'start' ? done : range.length - 1 - done;
      const element = range.element(index);
      if (Boolean(callback.call(receiver, element, index, this)) === stopsAt) return result(element, index);
    }
    return result(undefined, -1);
  };
}

function search(name: 'indexOf' | 'lastIndexOf' | 'includes'): unknown {
  return function (this: Shared, element: number, ...from: unknown[]): unknown {
    const start = from.slice(0, 1).map(toInteger);
    return this[RANGE].elements()[name](element, ...start);
  };
}

/** Calls `call` with a native view in the place of each shared typed array among `values`. */
function withViews(values: readonly unknown[], call: (natives: readonly unknown[]) => unknown): unknown {
  const at = values.findIndex((value) => rangeOf(value) !== undefined);
  const range = rangeOf(values[at]);
  return range === undefined
    ? call(values)
    : range.lend(0, range.length, (view) => withViews(values.with(at, view), call));
}

/** The methods that only a Uint8Array or a Buffer has. They take no callback, so they run on the bytes themselves. */
function inPlace(prototype: object): Methods {
  return methodsOf(prototype, (name) => {
    const native = Reflect.get(prototype, name);
    const prepare = preparationFor(name);
    return function (this: Shared, ...args: unknown[]): unknown {
      prepare?.(this, args);
      return withViews([this, ...args], ([view, ...natives]) => {
        const result = Reflect.apply(native, view, natives);
        return result === view ? this : result;
      });
    };
  });
}

/** `JSON.stringify` gives a key, and would otherwise list the keys. An encoder that asks for this gets the native array. */
function toJSON(this: Shared, key?: string): unknown {
  const range = this[RANGE];
  if (!isMistaken(this)) return range.type === 'Buffer' ? (range.copy() as Buffer).toJSON() : range.copy();
  if (key === undefined) return range.copy();
  throw notNative(range.type);
}

const { at, values, keys, entries } = Array.prototype;

const OF_ALL: Methods = {
  ...methodsOf(TYPED_ARRAY_PROTOTYPE, (name) =>
    /^(forEach|map|filter|reduce.*)$/.test(name) ? withCallback(name) : onCopy(name),
  ),
  find: finding({ from: 'start', stopsAt: true, result: (element) => element }),
  findLast: finding({ from: 'end', stopsAt: true, result: (element) => element }),
  findIndex: finding({ from: 'start', stopsAt: true, result: (_, index) => index }),
  findLastIndex: finding({ from: 'end', stopsAt: true, result: (_, index) => index }),
  some: finding({ from: 'start', stopsAt: true, result: (_, index) => index >= 0 }),
  every: finding({ from: 'start', stopsAt: false, result: (_, index) => index < 0 }),
  indexOf: search('indexOf'),
  lastIndexOf: search('lastIndexOf'),
  includes: search('includes'),
  at,
  values,
  keys,
  entries,
  [Symbol.iterator]: values,
  /** `Response`, `Blob`, `fetch` and `WebSocket` make a string of whatever is not a native typed array. */
  [Symbol.toPrimitive](this: Shared): never {
    throw notNative(this[RANGE].type);
  },
  toJSON,
  slice(this: Shared, start?: number, end?: number): Uint8Array {
    const range = this[RANGE];
    return range.copy(...range.boundsOf(start, end));
  },
  subarray(this: Shared, start?: number, end?: number): object {
    const range = this[RANGE];
    const [from, to] = range.boundsOf(start, end);
    return new Range(range.handle, range.type, range.start + from, Math.max(0, to - from)).facade;
  },
  set(this: Shared, source: ArrayLike<number>, offset?: number): void {
    const range = this[RANGE];
    const index = toInteger(offset);
    if (Reflect.get(TYPED_ARRAY_PROTOTYPE, Symbol.toStringTag, source) === undefined) {
      range.write(
        index,
        new range.View(rangeOf(source)?.elements() ?? (ArrayBuffer.isView(source) ? [] : Object(source))),
      );
      return;
    }
    // A native source is copied once, and has no user code to run.
    if (index < 0 || index > range.length) throw new RangeError('offset is out of bounds');
    const end = Math.min(range.length, index + Reflect.get(TYPED_ARRAY_PROTOTYPE, 'length', source));
    range.edit(index, end, (elements) => elements.set(source));
  },
  fill(this: Shared, value: number, start?: number, end?: number): Shared {
    const range = this[RANGE];
    const element = range.convert(value);
    range.edit(...range.boundsOf(start, end), (elements) => elements.fill(element));
    return this;
  },
  copyWithin(this: Shared, target: number, start: number, end?: number): Shared {
    const range = this[RANGE];
    const [index, [from, to]] = [relativeIndex(toInteger(target), range.length), range.boundsOf(start, end)];
    range.write(index, range.elements(from, Math.min(to, from + range.length - index)));
    return this;
  },
  reverse(this: Shared): Shared {
    this[RANGE].edit(0, this[RANGE].length, (elements) => elements.reverse());
    return this;
  },
  sort(this: Shared, compare: unknown): Shared {
    this[RANGE].write(0, runOnCopy(this[RANGE], 'sort', [compare]) as Uint8Array);
    return this;
  },
};

const OF_BYTES: Methods = { ...OF_ALL, ...inPlace(Uint8Array.prototype) };

const OF_BUFFERS: Methods = {
  ...OF_BYTES,
  ...inPlace(globalThis.Buffer?.prototype ?? {}),
  toJSON,
  slice: OF_ALL.subarray,
  subarray: OF_ALL.subarray,
  /** The text, unless that would not give the bytes back to `Response` or `Blob`. A native `fill` asks for a number. */
  [Symbol.toPrimitive](this: Shared, hint: string): string {
    const bytes = this[RANGE].copy() as Buffer;
    const text = bytes.toString();
    if (hint !== 'number' && bytes.equals(Buffer.from(text))) return text;
    throw notNative('Buffer');
  },
};

export function methodsFor(type: ViewType): Methods {
  return type === 'Buffer' ? OF_BUFFERS : type === 'Uint8Array' ? OF_BYTES : OF_ALL;
}
