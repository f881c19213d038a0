/**
 * Takes an error apart for a message, and builds it again. A structured clone would drop its code, its name and its other
 * properties, and the members of an `AggregateError`.
 */
import { HeapError } from 'slideheap';

export type Fields = Record<string, unknown>;

export interface ErrorParts {
  /** The nearest of the classes that every thread has. */
  readonly base: string;
  readonly fields: Fields;
  /** The fields that are not enumerable. */
  readonly hidden: readonly string[];
}

const BASES = new Set([
  'Error',
  'EvalError',
  'RangeError',
  'ReferenceError',
  'SyntaxError',
  'TypeError',
  'URIError',
  'AggregateError',
  'SuppressedError',
  'DOMException',
  'HeapError',
]);

/** An error may have these from its class. */
const INHERITED = ['name', 'message', 'code', 'stack'];

/** Gives nothing for what is no error. It goes by the names of classes, for an error may be of any realm. */
function baseOf(value: object): string | undefined {
  let base: string | undefined;
  for (
    let prototype = Object.getPrototypeOf(value);
    prototype;
    prototype = Object.getPrototypeOf(prototype)
  ) {
    const name = Object.hasOwn(prototype, 'constructor') ? prototype.constructor?.name : undefined;
    if (BASES.has(name)) base ??= name;
    if (name === 'Error') return base;
  }
  return undefined;
}

export function takeErrorApart(value: object): ErrorParts | undefined {
  const base = baseOf(value);
  if (base === undefined) return undefined;
  const fields: Fields = Object.create(null);
  for (const key of new Set([
    ...Object.getOwnPropertyNames(value),
    ...INHERITED.filter((key) => key in value),
  ])) {
    try {
      fields[key] = Reflect.get(value, key);
    } catch {
      // A getter that throws must not take the error's place.
    }
  }
  const hidden = Object.keys(fields).filter((key) => !Object.prototype.propertyIsEnumerable.call(value, key));
  return { base, fields, hidden };
}

/** An error often holds a function or a socket. It arrives without them, as it does by a structured clone. */
export function keysThatCannotTravel(fields: Fields): string[] {
  return Object.keys(fields).filter((key) => {
    try {
      if (typeof fields[key] !== 'string') structuredClone(fields[key]);
      return false;
    } catch {
      return true;
    }
  });
}

/** An error of the right class, with no fields yet: they may lead back to it. */
export function newError({ base, fields }: ErrorParts): object {
  if (base === 'DOMException') return new DOMException(String(fields.message), String(fields.name));
  const error = new Error();
  const kind: ErrorConstructor = base === 'HeapError' ? HeapError : Reflect.get(globalThis, base);
  return Object.setPrototypeOf(error, (kind ?? Error).prototype);
}

export function fillError(error: object, { fields, hidden }: ErrorParts): void {
  const isHidden = new Set(hidden);
  for (const [key, value] of Object.entries(fields)) {
    if (isHidden.has(key) && key in error && Reflect.get(error, key) === value) continue;
    Object.defineProperty(error, key, {
      value,
      writable: true,
      enumerable: !isHidden.has(key),
      configurable: true,
    });
  }
}
