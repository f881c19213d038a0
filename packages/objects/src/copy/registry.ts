/** The classes that this thread has registered, whatever heaps they are used in. */
import { describe, HeapError } from '@slideheap/heap';
import { isErrorType, type StoredClass } from '../stored/classes.js';
import { surveyOf } from './prototypes.js';

const MAX_NAME_LENGTH = 200;
const SHAREABLE_BASES = ['Object', 'null', 'Array', 'Map', 'Set'];

export interface Codec {
  encode(instance: object): unknown;
  decode(stored: unknown): unknown;
}

export interface Registration {
  readonly type: StoredClass;
  readonly prototype: object;
  readonly codec: Codec | undefined;
}

interface Registry {
  readonly byName: Map<string, Registration>;
  readonly byPrototype: Map<unknown, Registration>;
}

/** One for each thread, even if two copies of the library are loaded. */
const REGISTRY = Symbol.for('slideheap.registry');
const host = globalThis as { [REGISTRY]?: Registry };
host[REGISTRY] ??= { byName: new Map(), byPrototype: new Map() };
const { byName, byPrototype } = host[REGISTRY];

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

function typeFor(name: string, prototype: object): StoredClass {
  const { base, isDerived, foreignBase, members } = surveyOf(prototype);
  const isShareable =
    isErrorType(base) || (foreignBase === undefined && isDerived && SHAREABLE_BASES.includes(base));
  if (!isShareable)
    throw invalid(
      `Cannot register ${describe(name)}, because it is or extends ${foreignBase ?? base}, whose methods work only on native objects. Give registerClass an encode and a decode for it.`,
    );
  // Without its class, an instance that has `Symbol.toPrimitive` would fall back on those two methods.
  const names = members.flatMap((key) => (key === Symbol.toPrimitive ? ['toString', 'valueOf'] : key));
  return { name, base: base as StoredClass['base'], members: names.filter((key) => typeof key === 'string') };
}

export function register(name: unknown, prototype: object, codec: Codec | undefined): Registration {
  if (typeof name !== 'string' || name.length === 0 || name.length > MAX_NAME_LENGTH)
    throw invalid(
      `The name of a class is a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}. Pass one to registerClass.`,
    );
  const earlier = byPrototype.get(prototype);
  if (byName.has(name) && byName.get(name) !== earlier)
    throw invalid(`Another class is registered as ${describe(name)}. Give this one a name of its own.`);
  if (earlier !== undefined && earlier.type.name !== name)
    throw invalid(`This class is registered already, as ${describe(earlier.type.name)}.`);
  if (earlier !== undefined && codec === undefined) return earlier;
  if (codec !== undefined && (prototype === Object.prototype || prototype === Array.prototype))
    throw invalid('Plain objects and arrays are shared as they are, and take no encode or decode.');
  const type: StoredClass =
    codec === undefined ? typeFor(name, prototype) : { name, base: 'encoded', members: [] };
  const registration = { type, prototype, codec };
  byName.set(name, registration);
  byPrototype.set(prototype, registration);
  return registration;
}

/** The class of a plain value, if that is registered. */
export function registrationOf(value: object): Registration | undefined {
  return byPrototype.size === 0 ? undefined : byPrototype.get(Object.getPrototypeOf(value));
}

/** What this thread has registered for a class that is stored. */
export function registrationFor({ name, base }: StoredClass): Registration | undefined {
  const registration = name === '' ? undefined : byName.get(name);
  return registration?.type.base === base ? registration : undefined;
}

/** What the instances of a class inherit from on this thread. */
export function prototypeFor(type: StoredClass): object | null {
  const registered = registrationFor(type)?.prototype;
  if (registered !== undefined || type.base === 'null') return registered ?? null;
  return Reflect.get(globalThis, type.base).prototype;
}

export function notRegistered({ name, base }: StoredClass, member?: string): HeapError {
  const what = member === undefined ? 'an instance' : `${describe(member)} of an instance`;
  const how = base === 'encoded' ? ', with its encode and decode' : '';
  return new HeapError(
    'ERR_INVALID_STATE',
    `Cannot use ${what} of the class ${describe(name)}, which this thread has not registered. Call registerClass on each thread${how}.`,
  );
}
