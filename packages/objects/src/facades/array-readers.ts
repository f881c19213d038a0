/**
 * The methods that only read an array. JavaScript's own would go through two traps for each element.
 *
 * Those with a callback read each element when its turn comes. The others read a run at a time. Where a call is
 * unusual, a method returns `NATIVE` before it has had any effect, and JavaScript's own runs on the proxy.
 */
import { Handle } from '../handles/handle.js';
import { relativeIndex } from '../operations/elements.js';
import { MET_A_HOLE, NOT_THERE } from '../operations/scans.js';
import { soughtOf } from '../operations/sought.js';
import { MISSING } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { NULL } from '../stored/values.js';
import { ArrayIterator, inheritedElement } from './array-iterator.js';
import { type FacadeHandle, toInteger } from './base.js';

export const NATIVE = Symbol('native');

type Reader = (handle: FacadeHandle, args: unknown[]) => unknown;
type Callback = (this: unknown, ...args: unknown[]) => unknown;

const {
  concat,
  toLocaleString: toLocaleText,
  toReversed,
  toSorted,
  toSpliced,
  with: withElement,
} = Array.prototype;
/** The arrays that are being joined. One that contains itself gives an empty string there, as a native one does. */
const joining = new Set<FacadeHandle>();

function lengthOf(handle: FacadeHandle): number {
  return handle.owner.elements.length(handle);
}

/** The element, or `MISSING` if the array neither has nor inherits one. */
function elementAt(handle: FacadeHandle, index: number): unknown {
  const value = handle.owner.elements.get(handle, index);
  if (typeof value !== 'symbol') return value;
  return index in Array.prototype ? inheritedElement(handle, index) : MISSING;
}

/** What `list[index]` gives. */
function valueAt(handle: FacadeHandle, index: number): unknown {
  const value = elementAt(handle, index);
  return value === MISSING ? undefined : value;
}

function copyOf(handle: FacadeHandle): unknown[] {
  return handle.owner.scans.slice(handle, 0, lengthOf(handle));
}

/** Converting an object to a number runs user code, which may change the array. */
function areSimple(...args: unknown[]): boolean {
  return args.every((arg) => arg === undefined || typeof arg === 'number');
}

function inheritsElements(): boolean {
  return Array.prototype.length > 0 || toIndex(Object.getOwnPropertyNames(Object.prototype)[0] ?? '') >= 0;
}

/** Tells whether the arrays that methods make of this one are plain ones. */
export function makesPlainArrays(handle: FacadeHandle): boolean {
  return (
    !('instance' in handle) &&
    Array.prototype.constructor === Array &&
    Array[Symbol.species] === Array &&
    !handle.owner.properties.has(handle, 'constructor')
  );
}

function withCallback(
  body: (handle: FacadeHandle, callback: Callback, receiver: unknown, length: number) => unknown,
): Reader {
  return (handle, [callback, receiver]) =>
    typeof callback === 'function' ? body(handle, callback as Callback, receiver, lengthOf(handle)) : NATIVE;
}

function making(reader: Reader): Reader {
  return (handle, args) => (makesPlainArrays(handle) ? reader(handle, args) : NATIVE);
}

/** Calls back for each element that is there, until `goesOn` says no to a result. Tells whether it got to the end. */
function visiting<R>(
  start: (length: number) => R,
  goesOn: (state: R, result: unknown, value: unknown, index: number) => unknown,
  end: (state: R, isComplete: boolean) => unknown,
): Reader {
  return withCallback((handle, callback, receiver, length) => {
    const state = start(length);
    for (let i = 0; i < length; i++) {
      const value = elementAt(handle, i);
      if (
        value !== MISSING &&
        goesOn(state, callback.call(receiver, value, i, handle.facade), value, i) === false
      )
        return end(state, false);
    }
    return end(state, true);
  });
}

function finding(backwards: boolean, givesIndex: boolean): Reader {
  return withCallback((handle, callback, receiver, length) => {
    for (let done = 0; done < length; done++) {
      const i = backwards ? length - 1 - done : done;
      const value = valueAt(handle, i);
      if (callback.call(receiver, value, i, handle.facade)) return givesIndex ? i : value;
    }
    return givesIndex ? NOT_THERE : undefined;
  });
}

function reducing(backwards: boolean): Reader {
  return (handle, args) => {
    const callback = args[0] as Callback;
    if (typeof callback !== 'function') return NATIVE;
    let result = args.length > 1 ? args[1] : MISSING;
    for (let done = 0, length = lengthOf(handle); done < length; done++) {
      const i = backwards ? length - 1 - done : done;
      const value = elementAt(handle, i);
      if (value !== MISSING) result = result === MISSING ? value : callback(result, value, i, handle.facade);
    }
    if (result === MISSING) throw new TypeError('Reduce of empty array with no initial value');
    return result;
  };
}

/** The index of `value`, or `NATIVE`. `findsHoles` is for `includes`, to which a hole is `undefined`, and NaN is itself. */
function search(
  handle: FacadeHandle,
  value: unknown,
  from: number,
  to: number,
  last: boolean,
  findsHoles: boolean,
): number | typeof NATIVE {
  const { scans } = handle.owner;
  const sought = soughtOf(value, handle);
  const cannotMatch =
    sought === undefined ||
    (sought instanceof Handle && sought.address === NULL) ||
    (!findsHoles && Number.isNaN(value));
  if (cannotMatch) return inheritsElements() ? NATIVE : NOT_THERE;
  const found = scans.search(handle, sought, from, to, last, true);
  if (found !== MET_A_HOLE) return found;
  if (inheritsElements()) return NATIVE;
  return findsHoles && value === undefined ? from : scans.search(handle, sought, from, to, last, false);
}

function searchFrom(
  handle: FacadeHandle,
  [value, from]: unknown[],
  findsHoles: boolean,
): number | typeof NATIVE {
  if (!areSimple(from)) return NATIVE;
  const length = lengthOf(handle);
  return search(handle, value, relativeIndex(toInteger(from), length), length, false, findsHoles);
}

function guardingCycles(handle: FacadeHandle, body: () => string): string {
  if (joining.has(handle)) return '';
  joining.add(handle);
  try {
    return body();
  } finally {
    joining.delete(handle);
  }
}

/** Runs JavaScript's own method on a copy, if its first `indexes` arguments are simple. */
function onCopy(native: (...args: never[]) => unknown, indexes: number): Reader {
  return (handle, args) =>
    areSimple(...args.slice(0, indexes)) ? Reflect.apply(native, copyOf(handle), args) : NATIVE;
}

/** `arrayHandleOf` gives the handle of a shared array, and nothing for any other value. */
export function readersFor(
  arrayHandleOf: (value: unknown) => FacadeHandle | undefined,
): Record<string, Reader> {
  const unshared = (value: unknown): unknown => {
    const handle = arrayHandleOf(value);
    return handle === undefined ? value : copyOf(handle);
  };

  /** Appends `value` to `target`, or its elements if it is an array and `depth` is left. */
  function flatten(target: unknown[], value: unknown, depth: number): void {
    if (depth <= 0 || !Array.isArray(value)) target.push(value);
    else Array.prototype.forEach.call(unshared(value), (element) => flatten(target, element, depth - 1));
  }

  const nothing = (): undefined => undefined;
  const newList = (): unknown[] => [];
  const listOf = (list: unknown[]): unknown[] => list;

  return {
    keys: (handle) => new ArrayIterator(handle, 'keys'),
    values: (handle) => new ArrayIterator(handle, 'values'),
    entries: (handle) => new ArrayIterator(handle, 'entries'),

    forEach: visiting(nothing, nothing, nothing),
    every: visiting(
      nothing,
      (_, result) => Boolean(result),
      (_, isComplete) => isComplete,
    ),
    some: visiting(
      nothing,
      (_, result) => !result,
      (_, isComplete) => !isComplete,
    ),
    filter: making(visiting(newList, (list, result, value) => void (result && list.push(value)), listOf)),
    flatMap: making(visiting(newList, (list, result) => flatten(list, result, 1), listOf)),
    map: making(
      visiting(
        (length): unknown[] => Array(length),
        (list, result, _, index) => {
          list[index] = result;
        },
        listOf,
      ),
    ),
    find: finding(false, false),
    findIndex: finding(false, true),
    findLast: finding(true, false),
    findLastIndex: finding(true, true),
    reduce: reducing(false),
    reduceRight: reducing(true),

    at(handle, [index]) {
      if (!areSimple(index)) return NATIVE;
      const [wanted, length] = [toInteger(index), lengthOf(handle)];
      return wanted >= -length && wanted < length
        ? valueAt(handle, relativeIndex(wanted, length))
        : undefined;
    },
    indexOf: (handle, args) => searchFrom(handle, args, false),
    includes(handle, args) {
      const found = searchFrom(handle, args, true);
      return found === NATIVE ? NATIVE : found !== NOT_THERE;
    },
    lastIndexOf(handle, args) {
      if (!areSimple(args[1])) return NATIVE;
      const [from, length] = [args.length > 1 ? toInteger(args[1]) : -1, lengthOf(handle)];
      return search(
        handle,
        args[0],
        0,
        from < 0 ? length + from + 1 : Math.min(from + 1, length),
        true,
        false,
      );
    },

    slice: making((handle, [start, end = Infinity]) => {
      if (!areSimple(start, end) || Array.prototype.length > 0) return NATIVE;
      const length = lengthOf(handle);
      return handle.owner.scans.slice(
        handle,
        relativeIndex(toInteger(start), length),
        relativeIndex(toInteger(end), length),
      );
    }),
    concat: making((handle, args) =>
      Symbol.isConcatSpreadable in Array.prototype
        ? NATIVE
        : Reflect.apply(concat, copyOf(handle), args.map(unshared)),
    ),
    flat: making((handle, [depth = 1]) => {
      if (!areSimple(depth)) return NATIVE;
      const list: unknown[] = [];
      flatten(list, handle.facade, Math.max(0, toInteger(depth)) + 1);
      return list;
    }),
    toReversed: onCopy(toReversed, 0),
    toSorted: onCopy(toSorted, 0),
    toSpliced: onCopy(toSpliced, 2),
    with: onCopy(withElement, 1),

    toLocaleString: (handle: FacadeHandle, args: unknown[]) =>
      guardingCycles(handle, () => Reflect.apply(toLocaleText, copyOf(handle), args)),
    join: (handle, [separator = ',']) =>
      typeof separator !== 'string'
        ? NATIVE
        : guardingCycles(handle, () =>
            Array.from({ length: lengthOf(handle) }, (_, i) => `${valueAt(handle, i) ?? ''}`).join(separator),
          ),
  };
}
