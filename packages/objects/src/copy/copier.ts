/** Code that copies out the objects of one shape. V8 builds a literal many times faster than it adds keys one by one. */
import type { Shape } from '../stored/shape.js';
import type { Address } from '../stored/values.js';

/** Compiling costs about what it saves on this many objects. */
export const COPIES_BEFORE_COMPILING = 100;

export type Copier = NonNullable<Shape['copier']>;

const compiled = { count: 0, isAllowed: true };

/**
 * The copier calls `note` with each new object before it reads any value, and `valueAt` with the word of each and its own last three arguments. It is
 * `undefined` on a host that forbids code from strings.
 *
 * A key appears in the code only as a string literal that `JSON.stringify` has written.
 */
export function compileCopier(
  keys: readonly string[],
  note: (object: Address, copy: object) => void,
  valueAt: (at: number, depth: number, lock: number, seen: number) => unknown,
): Copier | undefined {
  if (!compiled.isAllowed) return undefined;
  const names = keys.map((key) => JSON.stringify(key));
  // In a literal, only a computed `__proto__` is a key like any other.
  const blanks = names.map((name, i) => `${keys[i] === '__proto__' ? `[${name}]` : name}: undefined`);
  const source = `'use strict';
    return function copy${compiled.count++}(object, first, depth, lock, seen) {
      const copy = { ${blanks.join()} };
      note(object, copy);
      ${names.map((name, i) => `copy[${name}] = valueAt(first + ${i}, depth, lock, seen);`).join('\n')}
      return copy;
    };`;
  try {
    return new Function('note', 'valueAt', source)(note, valueAt);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    compiled.isAllowed = false;
    return undefined;
  }
}
