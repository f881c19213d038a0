/** A struct or an array of the raw level, seen as a sealed object. Every write is checked against its declaration. */
import { describe, HeapError, isReference } from '@slideheap/heap';
import { draft } from '../draft.js';
import type { Handle } from '../handle.js';
import { MISSING } from '../properties.js';
import { NULL } from '../stored/types.js';
import { arrayTargetFor, type Exotic, trapsFor } from './traps.js';

function mismatch(message: string): HeapError {
  return new HeapError('ERR_TYPE_MISMATCH', message);
}

function set(handle: Handle, key: string, value: unknown): void {
  const { realm } = handle;
  const { access, rawTypes } = realm;
  const drafted = draft(realm, value, key);
  const object = handle.use();
  const { name, element } = rawTypes.of(object);
  const place = rawTypes.placeOf(object, key);
  if (!place)
    throw mismatch(`The raw type ${describe(name)} has no place ${describe(key)} to set, and cannot grow.`);
  const { at, holds } = place;
  const refusal = (): HeapError =>
    mismatch(`${describe(key)} of ${describe(name)} holds ${describe(holds)}, not ${describe(value)}.`);
  realm.run(() => {
    if (holds === 'int32' || holds === 'float64') {
      if (typeof value !== 'number' || (holds === 'int32' && (value | 0) !== value)) throw refusal();
      if (holds === 'int32') access.words[at] = value;
      else access.floats[at >> 1] = value;
      return;
    }
    const slot = realm.importer.build(drafted);
    if (holds !== 'any' && slot !== NULL && !(isReference(slot) && rawTypes.of(slot).name === holds))
      throw refusal();
    if (element === undefined) realm.m.write(object, at, slot);
    else access.setWord(object, at, slot);
  });
}

function get(handle: Handle, key: string): unknown {
  const { realm } = handle;
  const { rawTypes } = realm;
  const place = rawTypes.placeOf(handle.use(), key);
  if (place) return realm.run(() => rawTypes.read(place, (slot) => realm.decode(slot)));
  return (key === 'length' ? rawTypes.lengthOf(handle.object) : undefined) ?? MISSING;
}

function has(handle: Handle, key: string): boolean {
  return handle.realm.rawTypes.placeOf(handle.use(), key) !== undefined;
}

const STRUCT: Exotic = {
  prototype: Object.prototype,
  get,
  has,
  set,
  delete: (handle, key) => !has(handle, key),
  keys: (handle) => handle.realm.rawTypes.keysOf(handle.use()),
};
const STRUCT_TRAPS = trapsFor(STRUCT);
const ARRAY_TRAPS = trapsFor({
  ...STRUCT,
  prototype: Array.prototype,
  keys: (handle) => [...STRUCT.keys(handle), 'length'],
});

export function rawFacade(handle: Handle): object {
  const isArray = handle.realm.rawTypes.lengthOf(handle.object) !== undefined;
  return isArray ? new Proxy(arrayTargetFor(handle), ARRAY_TRAPS) : new Proxy(handle, STRUCT_TRAPS);
}
