/** The operations on a Map or a Set. Each is atomic. A Set is a Map whose values are all `true`. */
import { draft } from './draft.js';
import { type Handle, handleOf } from './handle.js';
import type { Realm } from './realm.js';
import { type Key, keyOf, NOT_DECODED, type Primitive } from './stored/primitives.js';
import { GAVE_UP, GLANCE_PROBES, NOT_FOUND } from './stored/tables.js';
import { ABSENT, INSERTIONS, NULL } from './stored/types.js';

/** The key as a table seeks it, or `undefined` for a value that no table of this heap can hold yet. */
export function soughtKey(realm: Realm, key: unknown): Key | undefined {
  if (typeof key === 'string') return key;
  if (typeof key === 'function' || typeof key === 'symbol') return undefined;
  if (typeof key !== 'object' || key === null) return keyOf(key as Primitive);
  const handle = handleOf(key);
  return handle?.realm === realm ? handle.slot() : undefined;
}

export function slotOfEntry({ realm, object }: Handle, key: Key, hash: number): number {
  const at = realm.tables.find(realm.access.storeOf(object), key, hash);
  return at === NOT_FOUND ? ABSENT : realm.access.load(at);
}

export function getEntry(handle: Handle, wanted: unknown): unknown {
  const { realm } = handle;
  const key = soughtKey(realm, wanted);
  const table = handle.use();
  if (key === undefined) return undefined;
  const hash = realm.primitives.hash(key);
  if (!realm.mayGlance) return enterAndGet(handle, key, hash);
  const stamp = realm.m.stamp();
  const at = realm.tables.find(realm.access.storeOf(table), key, hash, GLANCE_PROBES);
  const value = realm.peek(at > NOT_FOUND ? realm.access.words[at] : ABSENT, stamp);
  return at !== GAVE_UP && value !== NOT_DECODED ? value : enterAndGet(handle, key, hash);
}

function enterAndGet(handle: Handle, key: Key, hash: number): unknown {
  const { realm } = handle;
  return realm.run(() => realm.decode(slotOfEntry(handle, key, hash)));
}

export function hasEntry(handle: Handle, wanted: unknown): boolean {
  const { realm } = handle;
  const key = soughtKey(realm, wanted);
  handle.use();
  if (key === undefined) return false;
  const hash = realm.primitives.hash(key);
  return realm.run(() => slotOfEntry(handle, key, hash) !== ABSENT);
}

/** The caller holds the lock, and has rooted the value. */
export function putEntry({ realm, object }: Handle, key: Key, hash: number, value: number): void {
  const { access, tables } = realm;
  const store = access.storeOf(object);
  const at = tables.find(store, key, hash);
  if (at === NOT_FOUND) tables.insert(object, key, hash, value, ++access.floats[(object + INSERTIONS) >> 1]);
  else access.withNewVersion(object, () => access.setWord(store, at, value));
}

export function setEntry(handle: Handle, newKey: unknown, value: unknown): void {
  const { realm } = handle;
  const { access, importer, lists, primitives } = realm;
  // A key that is copied in is drafted with its value, which may be the same object.
  const sought = soughtKey(realm, newKey);
  const isCopied = sought === undefined;
  const drafted = isCopied ? draft(realm, [newKey, value], 'arguments') : draft(realm, value);
  // A getter of the value may have released the key.
  handleOf(newKey)?.use();
  const soughtHash = sought === undefined ? undefined : primitives.hash(sought);
  const table = handle.use();
  realm.run(() => {
    const built = importer.build(drafted);
    const key = sought ?? lists.get(access.storeOf(built), 0);
    const slot = isCopied ? lists.get(access.storeOf(built), 1) : built;
    access.locked(table, () => putEntry(handle, key, soughtHash ?? primitives.hash(key), slot));
  });
}

export function deleteEntry(handle: Handle, wanted: unknown): boolean {
  const { realm } = handle;
  const key = soughtKey(realm, wanted);
  const table = handle.use();
  if (key === undefined) return false;
  const hash = realm.primitives.hash(key);
  return realm.run(() =>
    realm.access.locked(table, () =>
      realm.access.withNewVersion(table, () => realm.tables.remove(table, key, hash)),
    ),
  );
}

export function clearEntries(handle: Handle): void {
  const { access } = handle.realm;
  const table = handle.use();
  handle.realm.run(() =>
    access.locked(table, () => access.withNewVersion(table, () => access.setStore(table, NULL))),
  );
}

export function sizeOf(handle: Handle): number {
  const { realm } = handle;
  const table = handle.use();
  return realm.run(() => realm.tables.size(realm.access.storeOf(table)));
}

export type Yields = 'key' | 'value' | 'both' | 'key twice';

const ITERATOR_PROTOTYPE = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

/** Like JavaScript's own, it meets entries that are added on the way, and skips those deleted before their turn. */
export class EntryIterator {
  #handle: Handle | undefined;
  readonly #yields: Yields;
  #rank = 0;
  #guess = 0;

  constructor(handle: Handle, yields: Yields) {
    handle.use();
    this.#handle = handle;
    this.#yields = yields;
  }

  next(): IteratorResult<unknown> {
    const handle = this.#handle;
    handle?.use();
    const result = handle?.realm.run(() => this.#advance(handle));
    if (result) return result;
    this.#handle = undefined;
    return { value: undefined, done: true };
  }

  #advance({ realm, object }: Handle): IteratorResult<unknown> | undefined {
    const { access, tables } = realm;
    const store = access.root(access.storeOf(object));
    const first = tables.entryAfter(store, this.#rank, this.#guess);
    for (let entry = first; entry < tables.used(store); entry++) {
      access.poll(entry - first);
      const key = tables.keyAt(store, entry);
      const slot = tables.valueAt(store, entry);
      if (slot === ABSENT) continue;
      const value = this.#select(realm, key, access.root(slot));
      this.#rank = tables.rankAt(store, entry);
      this.#guess = entry + 1;
      return { value, done: false };
    }
    return undefined;
  }

  #select(realm: Realm, keySlot: number, valueSlot: number): unknown {
    if (this.#yields === 'value') return realm.decode(valueSlot);
    const key = realm.decode(keySlot);
    if (this.#yields === 'key') return key;
    return [key, this.#yields === 'both' ? realm.decode(valueSlot) : key];
  }
}
Object.setPrototypeOf(EntryIterator.prototype, ITERATOR_PROTOTYPE);
