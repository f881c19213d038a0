/**
 * The class of an instance, which is an object with one more word, behind its lock. An Error is an instance too.
 *
 * That word never changes. It is the number that the heap's table of types has for the class's name, so it takes no
 * cell, and means the same on every thread.
 */
import { type Named, nameAt } from '@slideheap/heap';
import { layOutStruct, type RawMutator } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Address } from './values.js';

export const ERROR_TYPES = [
  'Error',
  'EvalError',
  'RangeError',
  'ReferenceError',
  'SyntaxError',
  'TypeError',
  'URIError',
  'AggregateError',
] as const;
export type ErrorType = (typeof ERROR_TYPES)[number];

/** The properties that JavaScript gives an Error, none of which is enumerable. */
export const ERROR_KEYS: readonly string[] = ['stack', 'message', 'cause', 'errors'];

export interface StoredClass {
  /** The name under which it was registered. It is empty for one of JavaScript's own errors. */
  readonly name: string;
  /** The type that it is or extends. */
  readonly base: ErrorType | 'Object';
}

const PREFIX = 'slideheap.class';

export function createClasses(m: RawMutator, cells: Cells) {
  const { words, lockOf } = cells;
  const numbers = new Map<StoredClass, number>();
  const byNumber = new Map<number, StoredClass>();

  function numberOf(type: StoredClass): number {
    const number = numbers.get(type) ?? m.typeNumber(layOutStruct(`${PREFIX} ${type.base} ${type.name}`, []));
    numbers.set(type, number);
    return number;
  }

  /** An instance without properties, with inline slots for `count` values. A safepoint. */
  function create(type: StoredClass, count: number): Address {
    const number = numberOf(type);
    const instance = cells.newInstance(count);
    words[lockOf(instance) + 1] = number;
    return instance;
  }

  function parse(number: number): StoredClass {
    const [, base, ...name] = (nameAt(m.heap, m.heap.typeNames, number) as Named).name.split(' ');
    const type = { name: name.join(' '), base: base as StoredClass['base'] };
    byNumber.set(number, type);
    return type;
  }

  /** The class of an instance that the caller keeps alive. */
  function classOf(instance: Address): StoredClass {
    const number = words[lockOf(instance) + 1];
    return byNumber.get(number) ?? parse(number);
  }

  return { create, classOf };
}
