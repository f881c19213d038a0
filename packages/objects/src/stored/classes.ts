/**
 * The class of an instance, which is in the word behind its lock. An Error is an instance too, and so is an object with
 * no prototype.
 *
 * That word never changes. It is the number that the heap's table of types has for a description of the class, so the
 * class takes no cell, and means the same on every thread.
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
  'SuppressedError',
] as const;
export type ErrorType = (typeof ERROR_TYPES)[number];

export function isErrorType(name: string): name is ErrorType {
  return (ERROR_TYPES as readonly string[]).includes(name);
}

export interface StoredClass {
  /** The name under which it was registered, or else an empty one. */
  readonly name: string;
  /** The type that it is or extends, `'null'` if there is none, or `'encoded'` for a class that has `encode`. */
  readonly base: ErrorType | 'Object' | 'Array' | 'Map' | 'Set' | 'null' | 'encoded';
  /** The members for which an object without the class would give another answer, such as its getters. */
  readonly members: readonly string[];
}

/** An instance's class, and those of its keys that are not enumerable. */
export interface InstanceType {
  readonly type: StoredClass;
  readonly hidden: readonly string[];
}

const PREFIX = 'slideheap.class ';

/** It goes text by text, because an array would be asked for its `toJSON`, which is user code. */
export function jsonOfTexts(texts: readonly string[]): string {
  return `[${texts.map((text) => JSON.stringify(text))}]`;
}

export function createClasses(m: RawMutator, { words, lockOf }: Cells) {
  /** By the class, or by the description if any key is hidden. */
  const numbers = new Map<StoredClass | string, number>();
  const byNumber = new Map<number, InstanceType>();

  function describe({ type: { name, base, members }, hidden }: InstanceType): string {
    return `${PREFIX}[${[[name, base], members, hidden].map(jsonOfTexts)}]`;
  }

  function numberOf(instance: InstanceType): number {
    const key = instance.hidden.length === 0 ? instance.type : describe(instance);
    let number = numbers.get(key);
    if (number === undefined) {
      number = m.typeNumber(layOutStruct(describe(instance), []));
      numbers.set(key, number);
    }
    return number;
  }

  /** Gives a new object its class, and returns the object. */
  function setType(object: number, instance: InstanceType): Address {
    words[lockOf(object as Address) + 1] = numberOf(instance);
    return object as Address;
  }

  function parse(number: number): InstanceType {
    const description = (nameAt(m.heap, m.heap.typeNames, number) as Named).name;
    const [[name, base], members, hidden] = JSON.parse(description.slice(PREFIX.length));
    const parsed = { type: { name, base, members }, hidden };
    byNumber.set(number, parsed);
    return parsed;
  }

  function withNumber(number: number): InstanceType {
    return byNumber.get(number) ?? parse(number);
  }

  /** The type of an instance that the caller keeps alive. */
  function typeOf(instance: Address): InstanceType {
    return withNumber(words[lockOf(instance) + 1]);
  }

  return { numberOf, withNumber, setType, typeOf };
}

export type Classes = ReturnType<typeof createClasses>;
