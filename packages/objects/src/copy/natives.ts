/** The native containers that a copy is made of. No constructor, method or setter of the user's runs for them. */
import { isErrorType, type StoredClass } from '../stored/classes.js';
import { noteStray, notRegistered, prototypeFor, registrationFor } from './registry.js';

/** V8 keeps an array that has had an element this far out as a dictionary, which has no room for holes. */
const FAR_INDEX = 2 ** 32 - 2;
const FEW_HOLES = 1024;

export function define(target: object, key: string, value: unknown, enumerable = true): void {
  // An assignment could meet `__proto__`, or a setter of the user's on a prototype.
  if (!enumerable || key in target)
    Object.defineProperty(target, key, { value, writable: true, enumerable, configurable: true });
  else (target as Record<string, unknown>)[key] = value;
}

/** Adds holes to the end of an array, in memory that does not grow with them. */
export function lengthen(list: unknown[], length: number): void {
  if (length > list.length + FEW_HOLES) list[FAR_INDEX] = undefined;
  list.length = length;
}

/** An instance without properties, which gets its class from `finishInstance`. */
export function blankInstance({ base }: StoredClass): object {
  if (!isErrorType(base)) return {};
  const error = new Error();
  delete error.stack;
  return error;
}

/** Gives a filled copy its class. If this thread lacks that, a member that only the class could answer throws. */
export function finishInstance(copy: object, type: StoredClass, guardsMembers: boolean): void {
  Object.setPrototypeOf(copy, prototypeFor(type));
  if (!guardsMembers || registrationFor(type) !== undefined) return;
  if (type.name !== '') noteStray(copy, type);
  for (const key of type.members) {
    const refuse = (): never => {
      throw notRegistered(type, key);
    };
    if (!Object.hasOwn(copy, key))
      Object.defineProperty(copy, key, { get: refuse, set: refuse, configurable: true });
  }
}
