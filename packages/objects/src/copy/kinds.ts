/** Tells what a value is that is neither a plain object nor an array. Each test holds across realms. */

import { ERROR_TYPES } from '../stored/classes.js';
import type { Primitive } from '../stored/values.js';
import type { DraftKind } from './draft.js';
import { nativeBaseOf, registeredClassOf } from './registry.js';

type Probe = (this: never, ...args: never[]) => unknown;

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

/** By the tag that such an object usually has. */
const PROBES = new Map<string, readonly [DraftKind, Probe]>([
  ['Map', ['map', Map.prototype.has]],
  ['Set', ['set', Set.prototype.has]],
  ['Date', ['date', Date.prototype.getTime]],
  ['RegExp', ['regexp', getterOf(RegExp.prototype, 'source')]],
  ['ArrayBuffer', ['buffer', getterOf(ArrayBuffer.prototype, 'byteLength')]],
  ['Number', ['boxed', Number.prototype.valueOf]],
  ['String', ['boxed', String.prototype.valueOf]],
  ['Boolean', ['boxed', Boolean.prototype.valueOf]],
  ['BigInt', ['boxed', BigInt.prototype.valueOf]],
]);

/** A probe that fails costs microseconds, so the one that the tag suggests goes first. */
function probeFor(value: object, tag: string): readonly [DraftKind, Probe] | undefined {
  const likely = PROBES.get(tag);
  if (likely !== undefined && passes(likely[1], value)) return likely;
  return [...PROBES.values()].find(([, probe]) => passes(probe, value));
}

function inheritsFromError(value: object): boolean {
  return (ERROR_TYPES as readonly string[]).includes(nativeBaseOf(value));
}

/** Gives `undefined` for what cannot be shared. */
export function unusualKindOf(value: object): DraftKind | undefined {
  if (ArrayBuffer.isView(value)) return 'view';
  if (registeredClassOf(value) !== undefined) return 'instance';
  const tag = tagOf(value);
  if (tag === 'Object') return 'object';
  if (tag === 'Error') return 'instance';
  // A `subarray` of a shared typed array, which is a proxy.
  if (tag.endsWith('Array') && 'BYTES_PER_ELEMENT' in value) return 'view';
  return inheritsFromError(value) ? 'instance' : probeFor(value, tag)?.[0];
}

/** The primitive in a Number, String, Boolean or BigInt object. */
export function unbox(box: object): Primitive {
  return Reflect.apply(probeFor(box, tagOf(box))?.[1] as Probe, box, []);
}
