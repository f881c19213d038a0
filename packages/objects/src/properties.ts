/** The operations on a plain object's properties. Each is atomic. */
import { describe, HeapError } from '@slideheap/heap';
import type { Draft } from './draft.js';
import { type Handle, RELEASED } from './handle.js';
import type { Realm } from './realm.js';
import { NOT_DECODED } from './stored/primitives.js';
import { GAVE_UP, NOT_FOUND } from './stored/tables.js';
import { ABSENT, NULL, ROOT_OBJECT, TYPES, VERSION } from './stored/types.js';

/** What a read gives for a property that is not there. */
export const MISSING = Symbol('missing');

/** So that a loop over several properties does not replace the remembered one at every read. */
const PATIENCE = 8;
const LONGEST_REMEMBERED = 64;

const MAX_INDEX = 2 ** 32 - 2;
const DIGIT_0 = 48;
const DIGIT_9 = 57;

/** The array index that `key` spells, or −1. */
export function toIndex(key: string): number {
  const first = key.charCodeAt(0);
  if (!(first >= DIGIT_0 && first <= DIGIT_9)) return -1;
  const index = Number(key) >>> 0;
  return index <= MAX_INDEX && String(index) === key ? index : -1;
}

/** The object that holds the handle's properties, rooted. An array gets one only when it needs one. */
function holderOf({ realm, kind, object }: Handle): number {
  const { access, lists } = realm;
  return kind === 'array' ? access.root(lists.extrasOf(access.storeOf(object))) : object;
}

function makeHolder(handle: Handle): number {
  const { access, lists } = handle.realm;
  const create = (): number => {
    const extras = access.root(TYPES.object.new(access.mutator));
    lists.setExtras(lists.reserve(handle.object, 0), extras);
    return extras;
  };
  return holderOf(handle) || access.locked(handle.object, () => holderOf(handle) || create());
}

export function slotOfProperty(handle: Handle, key: string): number {
  const holder = holderOf(handle);
  return holder === NULL ? ABSENT : handle.realm.records.get(holder, key);
}

export function valueOrMissing(realm: Realm, slot: number): unknown {
  return slot === ABSENT ? MISSING : realm.decode(slot);
}

/**
 * A handle that outlives any scope remembers one primitive property. To read that again then takes one line of the
 * cache, which nothing waits for, in the place of three in a row: the object, its store and the value's box.
 */
export function propertyReaderFor(realm: Realm): (handle: Handle, key: string) => unknown {
  const read = (handle: Handle, key: string): unknown => {
    if (realm.mayGlance === true) {
      const stamp = realm.m.stamp();
      const at = realm.records.glance(handle.object, key);
      const slot = at > NOT_FOUND ? realm.access.words[at] : ABSENT;
      const value = realm.peek(slot, stamp);
      if (at !== GAVE_UP && value !== NOT_DECODED) return slot === ABSENT ? MISSING : value;
    }
    return enterAndGet(handle, key);
  };
  const readAndRemember = (handle: Handle, key: string): unknown => {
    const version = realm.access.load(handle.object + VERSION);
    const value = read(handle, key);
    handle.patience = PATIENCE;
    if ((version & 1) === 0 && isSmallPrimitive(value)) {
      handle.lastKey = key;
      handle.lastValue = value;
      handle.lastVersion = version;
    }
    return value;
  };
  return (handle, key) => {
    const { object } = handle;
    if (handle.kind !== 'object' || object === RELEASED || realm.isClosed()) return enterAndGet(handle, key);
    if (handle.isScoped === true || object === ROOT_OBJECT) return read(handle, key);
    if (handle.lastKey === key) {
      if (handle.lastVersion === realm.access.load(object + VERSION)) {
        handle.patience = PATIENCE;
        return handle.lastValue;
      }
      // The version would match again when it has wrapped around.
      handle.lastKey = undefined;
    }
    return --handle.patience < 0 ? readAndRemember(handle, key) : read(handle, key);
  };
}

function isSmallPrimitive(value: unknown): boolean {
  if (typeof value === 'string') return value.length <= LONGEST_REMEMBERED;
  return typeof value === 'number' || typeof value === 'boolean';
}

function enterAndGet(handle: Handle, key: string): unknown {
  const { realm } = handle;
  handle.use();
  return realm.run(() => valueOrMissing(realm, slotOfProperty(handle, key)));
}

export function hasProperty(handle: Handle, key: string): boolean {
  handle.use();
  return handle.realm.run(() => slotOfProperty(handle, key) !== ABSENT);
}

/** Runs `change` with the lock of the object that holds the properties. */
export function changeProperties<R>(handle: Handle, change: (holder: number) => R): R {
  const holder = makeHolder(handle);
  return handle.realm.access.locked(holder, () => change(holder));
}

export function setProperty(handle: Handle, key: string, value: Draft): void {
  const { realm } = handle;
  handle.use();
  realm.run(() => {
    const slot = realm.importer.build(value);
    changeProperties(handle, (holder) => realm.records.put(holder, key, slot));
  });
}

export function deleteProperty(handle: Handle, key: string): void {
  const { realm } = handle;
  handle.use();
  realm.run(() => {
    const holder = holderOf(handle);
    if (holder !== NULL) realm.access.locked(holder, () => realm.records.remove(holder, key));
  });
}

/** In JavaScript's order: indexes, ascending, before the other keys. */
export function propertyKeys(handle: Handle): string[] {
  const { realm } = handle;
  const { access } = realm;
  handle.use();
  const keys = realm.run(() => {
    const holder = holderOf(handle);
    // A set, because a key that is deleted and added again meanwhile could be met twice.
    const found = new Set<string>();
    realm.records.forEach(holder === NULL ? NULL : access.root(access.storeOf(holder)), (key) =>
      access.poll(found.add(key).size),
    );
    return [...found];
  });
  const indexes = keys.filter((key) => toIndex(key) >= 0).sort((a, b) => Number(a) - Number(b));
  return indexes.length === 0 ? keys : [...indexes, ...keys.filter((key) => toIndex(key) < 0)];
}

export function requireStringKey(key: unknown): asserts key is string {
  if (typeof key !== 'string')
    throw new HeapError(
      'ERR_NOT_SHAREABLE',
      `Cannot share a property named ${describe(key)}. The keys of a shared object are strings.`,
    );
}
