/** The classes that this thread has registered, whatever heaps they are used in. */
import { describe, HeapError } from '@slideheap/heap';
import { ERROR_TYPES, type StoredClass } from '../stored/classes.js';

const MAX_NAME_LENGTH = 200;

interface Registry {
  readonly prototypes: Map<string, object>;
  readonly classes: Map<unknown, StoredClass>;
}

/** One for each thread, even if two copies of the library are loaded. */
const REGISTRY = Symbol.for('slideheap.classes');
const host = globalThis as { [REGISTRY]?: Registry };
host[REGISTRY] ??= { prototypes: new Map(), classes: new Map() };
const { prototypes, classes } = host[REGISTRY];

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

/** The name of the first of JavaScript's own classes in a chain of prototypes, from any realm. */
export function nativeBaseOf(prototype: object): string {
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    const type: unknown = Object.getOwnPropertyDescriptor(link, 'constructor')?.value;
    if (
      typeof type === 'function' &&
      /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(type))
    )
      return type.name;
  }
  return 'Object';
}

/**
 * Lets the instances of a class keep their methods, accessors and `instanceof` when they are copied into a heap.
 *
 * Call it on each thread that uses them, and for each subclass. On a thread that has not registered the name, an
 * instance reads as a plain object. The class may extend Error, but no other class that JavaScript has built in.
 * No constructor runs for a copy, and `#private` fields are not copied.
 *
 * @param Class The class whose instances are to keep it.
 * @param name The name by which all threads know the class. Give one if a minifier may rename it.
 */
export function registerClass(Class: abstract new (...args: never[]) => object, name?: string): void {
  const prototype: unknown = typeof Class === 'function' ? Class.prototype : undefined;
  if (typeof prototype !== 'object' || prototype === null)
    throw invalid(`registerClass takes a class, not ${describe(Class)}.`);
  const chosen = name === undefined ? Class.name : name;
  if (typeof chosen !== 'string' || chosen.length === 0 || chosen.length > MAX_NAME_LENGTH)
    throw invalid(
      `The name of a class is a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(chosen)}. Pass one to registerClass.`,
    );
  if (prototypes.get(chosen) === prototype) return;
  if (prototypes.has(chosen))
    throw invalid(`Another class is registered as ${describe(chosen)}. Give this one a name of its own.`);
  if (classes.has(prototype))
    throw invalid(`This class is registered already, as ${describe(classes.get(prototype)?.name)}.`);
  const base = nativeBaseOf(prototype) as StoredClass['base'];
  if (base !== 'Object' && !ERROR_TYPES.includes(base))
    throw invalid(
      `Cannot register ${describe(chosen)}, because it extends ${base}, whose methods work only on native objects. Keep the ${base} in a property of the class.`,
    );
  prototypes.set(chosen, prototype);
  classes.set(prototype, { name: chosen, base });
}

/** The class of a plain value, if that is registered. */
export function registeredClassOf(value: object): StoredClass | undefined {
  return classes.size === 0 ? undefined : classes.get(Object.getPrototypeOf(value));
}

/** What the instances of a class inherit from on this thread. */
export function prototypeFor({ name, base }: StoredClass): object {
  return prototypes.get(name) ?? globalThis[base].prototype;
}
