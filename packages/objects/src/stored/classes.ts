/**
 * The class of an instance, which is an object with one more word, behind its lock. An Error is an instance too.
 *
 *     15                              12 11          0
 *     [ which of `ERROR_KEYS` are hidden ][ the class ]
 *
 * That word never changes. The class is the number that the heap's table of types has for its name, so it takes no cell,
 * and means the same on every thread.
 */
import { type Named, nameAt, TYPE_MASK } from '@slideheap/heap';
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
type ErrorType = (typeof ERROR_TYPES)[number];

/** The properties that JavaScript gives an Error, none of which is enumerable. */
export const ERROR_KEYS: readonly string[] = ['stack', 'message', 'cause', 'errors'];

export interface StoredClass {
  /** The name under which it was registered. It is empty for one of JavaScript's own errors. */
  readonly name: string;
  /** The type that it is or extends. */
  readonly base: ErrorType | 'Object';
}

/** An instance's class, and those of its keys that are not enumerable. Only `ERROR_KEYS` can be among them. */
export interface InstanceType {
  readonly type: StoredClass;
  readonly hidden: readonly string[];
}

const HIDDEN_SHIFT = 12;
const PREFIX = 'slideheap.class';

export function createClasses(m: RawMutator, cells: Cells) {
  const { words, lockOf } = cells;
  const numbers = new Map<StoredClass, number>();
  const byWord = new Map<number, InstanceType>();

  function numberOf(type: StoredClass): number {
    const number = numbers.get(type) ?? m.typeNumber(layOutStruct(`${PREFIX} ${type.base} ${type.name}`, []));
    numbers.set(type, number);
    return number;
  }

  /** An instance without properties, with inline slots for `count` values. A safepoint. */
  function create({ type, hidden }: InstanceType, count: number): Address {
    let word = numberOf(type);
    for (const key of hidden) word |= 1 << (HIDDEN_SHIFT + ERROR_KEYS.indexOf(key));
    const instance = cells.newInstance(count);
    words[lockOf(instance) + 1] = word;
    return instance;
  }

  function parse(word: number): InstanceType {
    const [, base, ...name] = (nameAt(m.heap, m.heap.typeNames, word & TYPE_MASK) as Named).name.split(' ');
    const type = { name: name.join(' '), base: base as StoredClass['base'] };
    const parsed = { type, hidden: ERROR_KEYS.filter((_, i) => word & (1 << (HIDDEN_SHIFT + i))) };
    byWord.set(word, parsed);
    return parsed;
  }

  /** The type of an instance that the caller keeps alive. */
  function typeOf(instance: Address): InstanceType {
    const word = words[lockOf(instance) + 1];
    return byWord.get(word) ?? parse(word);
  }

  return { create, typeOf };
}
