/**
 * Code that makes or reads the native objects of one shape. V8 builds a literal many times faster than it adds keys one
 * by one, and reads faster in code that meets one hidden class.
 *
 * A key appears in the code only as a string literal that `JSON.stringify` has written. On a host that forbids code from
 * strings, the result is `undefined`.
 */

import type { Shape } from '../stored/shape.js';
import type { Address } from '../stored/values.js';
import { compile } from './compile.js';

/** Compiling costs about what it saves on this many objects. */
export const COPIES_BEFORE_COMPILING = 100;

function literalOf(keys: readonly string[], value: string): string {
  // In a literal, only a computed `__proto__` is a key like any other.
  return `{ ${keys.map((key) => `${key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)}: ${value}`)} }`;
}

/** The copier calls `note` with each new object before it reads any value, and `valueAt` with the word of each and its own last three arguments. */
export function compileCopier(
  keys: readonly string[],
  note: (object: Address, copy: object) => void,
  valueAt: (at: number, depth: number, lock: number, seen: number) => unknown,
): Shape['copier'] {
  const source = `return function copy(object, first, depth, lock, seen) {
    const copy = ${literalOf(keys, 'undefined')};
    note(object, copy);
    ${keys.map((key, i) => `copy[${JSON.stringify(key)}] = valueAt(first + ${i}, depth, lock, seen);`).join('\n')}
    return copy;
  }`;
  return compile(source, { note, valueAt });
}

export function compileUnpacker(keys: readonly string[], read: () => unknown): Shape['unpacker'] {
  return compile(`return function unpack() { return ${literalOf(keys, 'read()')}; }`, { read });
}

/** Code that gives nothing unless `source` has just the shape's keys, and then runs what `use` makes of the expressions for its values. */
function compileReading(shape: Shape, use: (values: string[]) => string): Shape['reader'] {
  const { keys } = shape;
  // The general code tells an `arguments` object from these.
  if (++shape.reads % COPIES_BEFORE_COMPILING !== 0 || keys.length === 0 || keys[0] === '0') return undefined;
  const source = `return function read(source, target, depth) {
    let count = 0;
    for (const key in source) if (!isOwn.call(source, key) || count === ${keys.length} || keys[count++] !== key) return;
    if (count < ${keys.length}) return;
    ${use(keys.map((key) => `source[${JSON.stringify(key)}]`))}
  }`;
  return compile(source, { keys, shape, isOwn: Object.prototype.hasOwnProperty });
}

/** Counts a use of a shape. Once it has many, this gives code that adds an object's values to the array `target`. */
export function readerOnceHot(shape: Shape): Shape['reader'] {
  return compileReading(shape, (values) => `target.push(${values}); return true;`);
}

/** The same, for code that gives them to the `Packing` that is `target`. */
export function packerOnceHot(shape: Shape): Shape['packer'] {
  return compileReading(
    shape,
    (values) =>
      `target.begin(shape); return ${values.map((value) => `target.put(${value}, depth)`).join(' && ')};`,
  );
}
