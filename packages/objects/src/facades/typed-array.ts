/**
 * A real view would reach the whole heap through its buffer, and would outlive its handle. So a shared typed array is a
 * proxy, and makes a view only for the length of one call that runs no user code.
 */
import { relativeIndex } from '../operations/elements.js';
import { classOfView, type ViewClass, viewAs } from '../stored/binaries.js';
import { MISSING } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { type FacadeHandle, toInteger } from './base.js';
import { installTraps, OBJECT_TARGET, proxyFor, SHOWN } from './traps.js';

/** A proxy's handler. `subarray` gives another on the same handle. */
class Range {
  readonly facade: object = proxyFor(OBJECT_TARGET, this);
  /** `JSON.stringify` has asked for `toJSON`, and is about to list the keys, as it does for a native typed array. */
  isBeingStringified = false;

  /** `start` and `length` count elements. */
  constructor(
    readonly handle: FacadeHandle,
    readonly View: ViewClass,
    readonly start: number,
    readonly length: number,
  ) {}

  /** Where an element is among the bytes of the handle's object. */
  offsetOf(index: number): number {
    return (this.start + index) * this.View.BYTES_PER_ELEMENT;
  }

  /** The number of bytes from one element up to another. */
  bytesBetween(from: number, to: number): number {
    return Math.max(0, to - from) * this.View.BYTES_PER_ELEMENT;
  }

  element(index: number): number {
    return this.handle.owner.contents.getElement(this.handle, this.View, this.offsetOf(index));
  }

  /** The elements from `from` to `to`, to be read at once. */
  elements(from = 0, to = this.length): Uint8Array {
    const { handle } = this;
    return viewAs(
      this.View,
      handle.owner.contents.read(handle, this.offsetOf(from), this.bytesBetween(from, to)),
    );
  }

  /** Writes a native array of the same type, which is the library's own. */
  write(at: number, { buffer, byteOffset, byteLength, length }: Uint8Array): void {
    if (at < 0 || at + length > this.length) throw new RangeError('offset is out of bounds');
    this.handle.owner.contents.write(
      this.handle,
      this.offsetOf(at),
      new Uint8Array(buffer, byteOffset, byteLength),
    );
  }

  edit(from: number, to: number, change: (elements: Uint8Array) => void): void {
    const { handle, View } = this;
    handle.owner.contents.edit(handle, this.offsetOf(from), this.bytesBetween(from, to), (bytes) =>
      change(viewAs(View, bytes)),
    );
  }

  boundsOf(start: unknown, end: unknown = Infinity): [number, number] {
    return [relativeIndex(toInteger(start), this.length), relativeIndex(toInteger(end), this.length)];
  }

  /** Runs the user's code that storing `value` would, and throws what that would. */
  convert(value: unknown): number {
    return typeof value === 'number' ? value : this.View.of(value as number)[0];
  }
}

const TYPED_ARRAY_PROTOTYPE = Object.getPrototypeOf(Uint8Array.prototype);

const RANGE = Symbol('range');
type Shared = Uint8Array & { readonly [RANGE]: Range };
type Callback = (this: unknown, ...args: unknown[]) => unknown;

/** The elements of a shared typed array, or of a `subarray` of one. */
export function rangeOf(value: unknown): Range | undefined {
  const range = (value as Partial<Shared> | null | undefined)?.[RANGE];
  return range instanceof Range && range.facade === value ? range : undefined;
}

function runOnCopy(range: Range, name: string, args: unknown[]): unknown {
  const copy = range.elements().slice();
  return Reflect.apply(Reflect.get(copy, name), copy, args);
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
    const givesElements = name === 'filter' || name === 'find' || name === 'findLast';
    /** The elements that the callback has accepted. The copy's may be older. */
    const accepted: number[] = [];
    const visit = (_: unknown, i: number): unknown => {
      const element = range.element(i);
      const result = callback.call(rest[0], element, i, this);
      if (result && givesElements) accepted.push(element);
      return result;
    };
    const result = runOnCopy(range, name, [visit]);
    if (!givesElements) return result;
    return name === 'filter' ? range.View.from(accepted) : accepted[0];
  };
}

function search(name: 'indexOf' | 'lastIndexOf' | 'includes'): unknown {
  return function (this: Shared, element: number, ...from: unknown[]): unknown {
    const start = from.slice(0, 1).map(toInteger);
    return this[RANGE].elements()[name](element, ...start);
  };
}

const ALL_METHODS = Object.entries(Object.getOwnPropertyDescriptors(TYPED_ARRAY_PROTOTYPE))
  .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
  .map(([name]) => name);
const TAKES_CALLBACK = /^(forEach|every|some|map|filter|find.*|reduce.*)$/;
const { at, values, keys, entries } = Array.prototype;

const METHODS: Readonly<Record<string | symbol, unknown>> = {
  ...Object.fromEntries(
    ALL_METHODS.map((name) => [name, TAKES_CALLBACK.test(name) ? withCallback(name) : onCopy(name)]),
  ),
  indexOf: search('indexOf'),
  lastIndexOf: search('lastIndexOf'),
  includes: search('includes'),
  at,
  values,
  keys,
  entries,
  [Symbol.iterator]: values,
  /** `Response`, `Blob`, `fetch` and `WebSocket` make a string of whatever is not a native typed array. */
  [Symbol.toPrimitive](this: Shared): string {
    const { handle, View } = this[RANGE];
    handle.owner.warnings.give(
      'SLIDEHEAP_BYTES_AS_TEXT',
      `A shared ${View.name} was turned into decimal text, as Response, Blob and fetch do with anything that is not a native one. Pass its slice(), or call join() if you want the digits.`,
    );
    return this.toString();
  },
  slice(this: Shared, start?: number, end?: number): Uint8Array {
    const range = this[RANGE];
    return range.elements(...range.boundsOf(start, end)).slice();
  },
  subarray(this: Shared, start?: number, end?: number): object {
    const range = this[RANGE];
    const [from, to] = range.boundsOf(start, end);
    return new Range(range.handle, range.View, range.start + from, Math.max(0, to - from)).facade;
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

function has({ length }: Range, key: string): boolean {
  return toIndex(key) >>> 0 < length;
}

installTraps(Range, {
  prototypeOf: ({ View }) => View.prototype,
  handleOf: ({ handle }) => handle,
  has,
  get: (range, key) => (has(range, key) ? range.element(Number(key)) : MISSING),
  member(range, key) {
    const { handle, View, length, facade } = range;
    const { contents } = handle.owner;
    if (key === RANGE) return range;
    if (key === 'toJSON') range.isBeingStringified = true;
    if (key === 'length') return length;
    if (key === 'byteLength') return range.bytesBetween(0, length);
    if (key === 'buffer') return contents.bufferOf(handle);
    if (key === Symbol.toStringTag) return View.name;
    if (key === SHOWN) return handle.isUsable() ? (facade as Shared).slice() : undefined;
    if (key === 'byteOffset') return contents.byteOffset(handle) + range.offsetOf(0);
    return Object.hasOwn(METHODS, key) ? METHODS[key] : MISSING;
  },
  set(range, key, value) {
    const { handle, View } = range;
    const element = range.convert(value);
    if (has(range, key)) handle.owner.contents.setElement(handle, View, range.offsetOf(Number(key)), element);
    else if (String(Number(key)) !== key)
      throw new TypeError(`A shared ${View.name} has no properties but its elements.`);
  },
  delete: (range, key) => !has(range, key),
  keys(range) {
    if (!range.isBeingStringified)
      range.handle.owner.warnings.give(
        'SLIDEHEAP_BYTES_AS_OBJECT',
        `The keys of a shared ${range.View.name} were listed. Libraries that clone or serialise values do that when they take it for a plain object. Give them heap.toJS of the value.`,
      );
    range.isBeingStringified = false;
    return Array.from({ length: range.length }, (_, i) => String(i));
  },
});

export function typedArrayFacade(handle: FacadeHandle): object {
  const { contents } = handle.owner;
  const View = classOfView(contents.viewTypeOf(handle));
  return new Range(handle, View, 0, contents.firstByteLength(handle) / View.BYTES_PER_ELEMENT).facade;
}
