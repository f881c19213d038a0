/** The classes that this thread has registered, whatever heaps they are used in. */
import { describe, HeapError, invalid } from '@slideheap/heap';
import { MAX_FIELDS } from '@slideheap/mutator';
import { oneForThread } from '../handles/private-fields.js';
import { isErrorType, type StoredClass } from '../stored/classes.js';
import { type Declaration, declareFields, type FieldType } from '../stored/fields.js';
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
  /** For a class with fields. */
  readonly declaration: Declaration | undefined;
}

interface Registry {
  readonly byName: Map<string, Registration>;
  readonly byPrototype: Map<unknown, Registration>;
}

const { byName, byPrototype } = oneForThread<Registry>('registry', {
  byName: new Map(),
  byPrototype: new Map(),
});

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

/** The fields of the nearest parent that has any come first. */
function declarationFor(type: StoredClass, prototype: object, own: [string, FieldType][]): Declaration {
  if (type.base !== 'Object')
    throw invalid(
      `${describe(type.name)} cannot have fields, because it extends ${type.base}. Keep such an object in a field of type 'any'.`,
    );
  let inherited: Declaration | undefined;
  for (
    let link = Object.getPrototypeOf(prototype);
    link !== null && inherited === undefined;
    link = Object.getPrototypeOf(link)
  )
    inherited = byPrototype.get(link)?.declaration;
  const all = new Map([...(inherited?.fields ?? []).map(({ key, holds }) => [key, holds] as const), ...own]);
  if (all.size > MAX_FIELDS)
    throw invalid(`${describe(type.name)} has ${all.size} fields, and the limit is ${MAX_FIELDS}.`);
  return declareFields(type, Object.entries(Object.fromEntries(all)));
}

export function register(
  name: unknown,
  prototype: object,
  codec: Codec | undefined,
  fields: [string, FieldType][] | undefined,
): Registration {
  if (typeof name !== 'string' || name.length === 0 || name.length > MAX_NAME_LENGTH)
    throw invalid(
      `The name of a class is a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}. Pass one to registerClass.`,
    );
  const earlier = byPrototype.get(prototype);
  if (byName.has(name) && byName.get(name) !== earlier)
    throw invalid(`Another class is registered as ${describe(name)}. Give this one a name of its own.`);
  if (earlier !== undefined && earlier.type.name !== name)
    throw invalid(`This class is registered already, as ${describe(earlier.type.name)}.`);
  if (earlier !== undefined && codec === undefined && fields === undefined) return earlier;
  if (codec !== undefined && (prototype === Object.prototype || prototype === Array.prototype))
    throw invalid('Plain objects and arrays are shared as they are, and take no encode or decode.');
  const type: StoredClass =
    codec === undefined ? typeFor(name, prototype) : { name, base: 'encoded', members: [] };
  const declaration = fields && declarationFor(type, prototype, fields);
  if (earlier?.declaration !== undefined) {
    if (earlier.declaration.layout === declaration?.layout) return earlier;
    throw invalid(`${describe(name)} is registered already, with other fields.`);
  }
  const registration = { type, prototype, codec, declaration };
  byName.set(name, registration);
  byPrototype.set(prototype, registration);
  return registration;
}

export function countRegistrations(): number {
  return byName.size;
}

/** The copies that this thread has made of instances whose classes it lacks. */
const strays: { types?: WeakMap<object, StoredClass> } = { types: undefined };

export function noteStray(copy: object, type: StoredClass): void {
  strays.types ??= new WeakMap();
  strays.types.set(copy, type);
}

/** The class of such a copy that is frozen, as a constant's part is. It looks like a plain value, but is stored with its class again. */
export function strayTypeOf(value: object): StoredClass | undefined {
  const type = strays.types?.get(value);
  return type !== undefined && Object.isFrozen(value) ? type : undefined;
}

/** The class of a plain value, if that is registered or the value is a stray. */
export function registrationOf(value: object): Registration | undefined {
  const type = strayTypeOf(value);
  if (type !== undefined)
    return { type, prototype: Object.getPrototypeOf(value), codec: undefined, declaration: undefined };
  return byPrototype.size === 0 ? undefined : byPrototype.get(Object.getPrototypeOf(value));
}

/** What this thread has registered for a class that is stored. */
export function registrationFor({ name, base }: StoredClass): Registration | undefined {
  const registration = name === '' ? undefined : byName.get(name);
  return registration?.type.base === base ? registration : undefined;
}

/** What this thread has registered for a class that is stored with fields. It throws if the two disagree. */
export function agreedRegistration({ type: { name }, layout }: Declaration): Registration | undefined {
  const registration = byName.get(name);
  const own = registration?.declaration?.layout;
  if (registration === undefined || own === layout) return registration;
  throw new HeapError(
    'ERR_TYPE_MISMATCH',
    `The class ${describe(name)} is declared here ${own ? `as ${own.definition}` : 'without fields'}, but this heap knows it as ${layout.definition}. Share one declaration, or rename one.`,
  );
}

export function registrationNamed(name: string): Registration | undefined {
  return byName.get(name);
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

/** Throws for a member that only the class could answer, on a thread that has not registered that. */
export function requireClassFor({ type }: { readonly type: StoredClass }, key: string | symbol): void {
  if (type.members.length > 0 && registrationFor(type) === undefined && type.members.includes(key as string))
    throw notRegistered(type, key as string);
}

/** Throws if this thread has declared fields for the class of an instance that is stored without them. */
export function refuseIfDeclared(type: StoredClass): void {
  if (registrationFor(type)?.declaration === undefined) return;
  throw new HeapError(
    'ERR_TYPE_MISMATCH',
    `The class ${describe(type.name)} is declared here with fields, but this instance was stored without. Share one declaration, or rename one.`,
  );
}
