/**
 * Tells what a value is that is neither a plain object nor a plain array, and refuses it if its copy would answer
 * differently from the original without an error. Each test holds across realms.
 */
import { describe } from '@slideheap/heap';
import { HANDLE } from '../handles/handle.js';
import { isErrorType } from '../stored/classes.js';
import type { Primitive } from '../stored/values.js';
import type { DraftKind } from './draft.js';
import { type Survey, surveyOf } from './prototypes.js';
import { registrationOf, strayTypeOf } from './registry.js';

type Probe = (this: never, ...args: never[]) => unknown;

/** Why a value cannot be shared. */
export interface Refusal {
  readonly what: string;
  readonly wayOut: string;
}

const USE_CODEC = 'Give registerClass an encode and a decode for its class.';
const REGISTER =
  'Call registerClass for its class, with an encode and a decode unless all of its state is data in its properties. Or store plain data.';

function findNativeDate(): DateConstructor {
  let link = Object.getPrototypeOf(new Date(0));
  while ('getTime' in Object.getPrototypeOf(link)) link = Object.getPrototypeOf(link);
  return link.constructor;
}

/** JavaScript's own `Date`, even if a test has put a subclass in its place. */
export const NativeDate = findNativeDate();

/** The getter that a built-in prototype has for `key`, which no subclass can change. */
export function getterOf<Result>(prototype: object, key: string | symbol): (this: object) => Result {
  return Object.getOwnPropertyDescriptor(prototype, key)?.get as () => Result;
}

/** Whether `value` has the internal slots that `probe` needs. No tag can fake them. */
export function passes(probe: Probe, value: object): boolean {
  try {
    Reflect.apply(probe, value, []);
    return true;
  } catch {
    return false;
  }
}

export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isBuffer(value: object): boolean {
  return Object.getPrototypeOf(value) === globalThis.Buffer?.prototype;
}

/** Whether `value` is a DOMException or of a class that extends it, such as `QuotaExceededError`. */
export function isDomException(value: object): boolean {
  for (let link = Object.getPrototypeOf(value); link !== null; link = Object.getPrototypeOf(link))
    if (Object.getOwnPropertyDescriptor(link, Symbol.toStringTag)?.value === 'DOMException') return true;
  return false;
}

/** By the name of the built-in class. */
const PROBES = new Map<string, readonly [DraftKind, Probe]>([
  ['Map', ['map', Map.prototype.has]],
  ['Set', ['set', Set.prototype.has]],
  ['Date', ['date', NativeDate.prototype.getTime]],
  ['RegExp', ['regexp', getterOf(RegExp.prototype, 'source')]],
  ['ArrayBuffer', ['buffer', getterOf(ArrayBuffer.prototype, 'byteLength')]],
  ['Number', ['boxed', Number.prototype.valueOf]],
  ['String', ['boxed', String.prototype.valueOf]],
  ['Boolean', ['boxed', Boolean.prototype.valueOf]],
  ['BigInt', ['boxed', BigInt.prototype.valueOf]],
]);

function classNameOf(value: object): string {
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name !== '' && name !== 'Object'
    ? `an instance of ${describe(name)}`
    : 'an object';
}

function refuse(value: object, why: string, wayOut: string): Refusal {
  return { what: `${classNameOf(value)} that ${why}`, wayOut };
}

/** The kind of a value whose prototype is, or leads to, that of a built-in class other than Object and the errors. */
function builtInKindOf(value: object, base: string): DraftKind | undefined {
  if (base === 'Array') return Array.isArray(value) ? 'array' : undefined;
  const probe = PROBES.get(base);
  if (probe !== undefined) return passes(probe[1], value) ? probe[0] : undefined;
  // The second is a `subarray` of a shared typed array, which is a proxy.
  return ArrayBuffer.isView(value) || Reflect.get(value, HANDLE) ? 'view' : undefined;
}

/** Test runners put a subclass in the place of `Date`, which adds nothing to its instances. */
function isFakedDate(value: object, { base, members, hasMethods }: Survey): boolean {
  const { constructor: type } = value;
  return base === 'Date' && members.length === 0 && !hasMethods && (type === Date || type === NativeDate);
}

function checkBuiltIn(value: object, kind: DraftKind, survey: Survey): DraftKind | Refusal {
  const { base, isDerived } = survey;
  if (isDerived && !isBuffer(value) && !isFakedDate(value, survey))
    return refuse(
      value,
      `extends ${base}`,
      kind === 'array' || kind === 'map' || kind === 'set' ? REGISTER : USE_CODEC,
    );
  // An array keeps its properties. To list those of a view or a boxed string would be to list each element.
  const key = kind === 'array' || kind === 'view' || base === 'String' ? undefined : Object.keys(value)[0];
  if (key === undefined) return kind;
  return refuse(
    value,
    `has the property ${describe(key)}`,
    `Keep the ${base} and its properties side by side in an object.`,
  );
}

function extendsRegistered(value: object): boolean {
  for (let link = Object.getPrototypeOf(value); link !== null; link = Object.getPrototypeOf(link))
    if (registrationOf(link) !== undefined) return true;
  return false;
}

/** Whether an Error's class gives it another text. Node's own only add their code, which the copy keeps as a property. */
function hasTextOfItsOwn(error: object): boolean {
  return ![String(error), String(error).replace(` [${String(Reflect.get(error, 'code'))}]`, '')].includes(
    Error.prototype.toString.call(error),
  );
}

function checkUnregistered(value: object, survey: Survey): DraftKind | Refusal {
  const { base, isDerived, members, hasMethods } = survey;
  if (members.length > 0)
    return refuse(value, `inherits ${describe(members[0])}, which a copy would lose`, REGISTER);
  if (extendsRegistered(value)) return refuse(value, 'extends a registered class', REGISTER);
  if (isErrorType(base))
    return hasTextOfItsOwn(value)
      ? refuse(value, 'has a toString, which a copy would lose', REGISTER)
      : 'instance';
  if (isDerived) {
    const listed = Object.keys(value).length;
    if (Reflect.ownKeys(value).length > listed)
      return refuse(value, 'has properties that are hidden', REGISTER);
    if (listed === 0 && hasMethods)
      return refuse(value, 'has methods, and no state that can be seen', USE_CODEC);
  }
  return base === 'null' ? 'instance' : 'object';
}

/** The host's own objects keep their state where no copy can find it. */
function refuseType(tag: string): Refusal {
  const wayOut =
    tag === 'SharedArrayBuffer'
      ? 'It is memory of its own: post it, or store a typed array of it, which is copied.'
      : "The heap takes the language's own data, and any class for which registerClass has an encode and a decode.";
  return { what: `an object of type ${describe(tag)}`, wayOut };
}

export function unusualKindOf(value: object): DraftKind | Refusal {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null)
    return Array.isArray(value) ? 'array' : ArrayBuffer.isView(value) ? 'view' : 'instance';
  const registration = registrationOf(value);
  if (registration?.codec !== undefined) return 'encoded';
  const survey = surveyOf(prototype);
  const { base, foreignBase, privateField } = survey;
  const isRecord = base === 'Object' || base === 'null' || isErrorType(base);
  if (isRecord && registration === undefined) {
    const tag = tagOf(value);
    if (isErrorType(base) && isDomException(value)) return 'instance';
    const isOfHost = foreignBase !== undefined || privateField !== undefined || !survey.isDerived;
    if (isOfHost && tag !== 'Object' && !isErrorType(base))
      return extendsRegistered(value)
        ? refuse(value, 'extends a registered class', USE_CODEC)
        : refuseType(tag);
  }
  if (privateField !== undefined)
    return refuse(value, `has ${privateField}, which no copy can see`, USE_CODEC);
  const kind = isRecord ? 'instance' : builtInKindOf(value, base);
  if (kind === undefined) return refuse(value, `inherits from ${base} without being one`, USE_CODEC);
  if (registration === undefined)
    return isRecord ? checkUnregistered(value, survey) : checkBuiltIn(value, kind, survey);
  const symbol = isErrorType(base) ? undefined : Object.getOwnPropertySymbols(value)[0];
  return symbol === undefined
    ? registration.declaration === undefined
      ? kind
      : 'struct'
    : refuse(value, `has the key ${describe(symbol)}, which only this thread knows`, USE_CODEC);
}

/** The primitive in a Number, String, Boolean or BigInt object. */
export function unbox(box: object): Primitive {
  return Reflect.apply(PROBES.get(surveyOf(Object.getPrototypeOf(box)).base)?.[1] as Probe, box, []);
}

/** Whether an object that has these keys, and the prototype of a plain one, is an `arguments`. Its copy would have no `length`. */
export function isArguments(value: object, keys: readonly string[]): boolean {
  return (keys.length === 0 || keys[0] === '0') && tagOf(value) === 'Arguments';
}

/** Whether a value is a plain object, or a plain array if `isArray`. */
export function isLiteral(value: object, isArray: boolean): boolean {
  return (
    Object.getPrototypeOf(value) === (isArray ? Array.prototype : Object.prototype) &&
    strayTypeOf(value) === undefined
  );
}
