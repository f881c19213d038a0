/** Finds the class of an instance and the keys that its copy gets. An Error and an object with no prototype are instances too. */
import { ERROR_TYPES, type InstanceType, isErrorType, type StoredClass } from '../stored/classes.js';
import { isDomException } from './kinds.js';
import { ERROR_KEYS, type Survey, surveyOf } from './prototypes.js';
import { registrationOf, strayTypeOf } from './registry.js';

interface InstanceDraft extends InstanceType {
  readonly keys: readonly string[];
}

const UNNAMED = new Map<string, StoredClass>(
  [...ERROR_TYPES, 'null' as const].map((base) => [base, { name: '', base, members: [] }]),
);
const NONE: readonly string[] = [];

/** What an Error answers to through its class, and its copy must have as its own. */
function inheritedKeysOf(error: object, survey: Survey, isRegistered: boolean): readonly string[] {
  const { base, members, errorData } = survey;
  if (isRegistered) return errorData;
  const isInherited = (key: string): boolean =>
    Reflect.get(error, key) !== Reflect.get(globalThis, base).prototype[key];
  // A DOMException has getters, and inherits two dozen constants that say nothing of it.
  return [...ERROR_KEYS.filter(isInherited), ...(isDomException(error) ? (members as string[]) : errorData)];
}

/** `elements` is the number of an array's keys that are indexes. */
export function draftInstance(source: object, elements = 0): InstanceDraft {
  const prototype = Object.getPrototypeOf(source);
  const survey = prototype === null ? undefined : surveyOf(prototype);
  const registered = registrationOf(source)?.type;
  const type = registered ?? (UNNAMED.get(survey?.base ?? 'null') as StoredClass);
  const listed = Object.keys(source).slice(elements);
  if (survey === undefined) return { type, hidden: NONE, keys: listed };
  // An array's `length` follows its indexes.
  const names = Object.getOwnPropertyNames(source).slice(type.base === 'Array' ? elements + 1 : 0);
  // A stray's accessors only stand for the members of its class.
  const own = strayTypeOf(source)
    ? names.filter((key) => !Object.getOwnPropertyDescriptor(source, key)?.get)
    : names;
  const inherited = isErrorType(type.base) ? inheritedKeysOf(source, survey, registered !== undefined) : NONE;
  if (own.length === listed.length && inherited.length === 0) return { type, hidden: NONE, keys: listed };
  const isListed = new Set(listed);
  // A function that is not enumerable is a method, and no data.
  const keys = [...new Set([...own, ...inherited])].filter(
    (key) => isListed.has(key) || typeof Reflect.get(source, key) !== 'function',
  );
  return { type, hidden: keys.filter((key) => !isListed.has(key)), keys };
}
