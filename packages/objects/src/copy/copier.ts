/**
 * Code that makes the native objects of one shape. V8 builds a literal many times faster than it adds keys one by one.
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
