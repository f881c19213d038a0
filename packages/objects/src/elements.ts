/** The operations on an array's elements. Each is atomic. */
import { type Draft, draft } from './draft.js';
import type { Handle } from './handle.js';
import { MISSING, valueOrMissing } from './properties.js';
import type { Realm } from './realm.js';
import { NOT_DECODED } from './stored/primitives.js';
import { ABSENT } from './stored/types.js';

/** Runs `change` with the list's lock and its present length. */
export function changeList<R>({ realm, object }: Handle, change: (length: number) => R): R {
  const { access, lists } = realm;
  return access.locked(object, (ownerDied) => {
    if (ownerDied) lists.repair(object);
    return change(lists.length(access.storeOf(object)));
  });
}

export function slotOfElement({ realm, object }: Handle, index: number): number {
  return realm.lists.get(realm.access.storeOf(object), index);
}

/** Reads a number from the list, at a glance if it can. */
function readNumber(handle: Handle, read: (handle: Handle, index: number) => number, index: number): number {
  const { realm } = handle;
  handle.use();
  if (realm.mayGlance) {
    const stamp = realm.m.stamp();
    const number = read(handle, index);
    if (realm.m.stamp() === stamp) return number;
  }
  return realm.run(() => read(handle, index));
}

function readLength({ realm, object }: Handle): number {
  return realm.lists.length(realm.access.storeOf(object));
}

export function lengthOf(handle: Handle): number {
  return readNumber(handle, readLength, 0);
}

export function getElement(handle: Handle, index: number): unknown {
  const { realm } = handle;
  handle.use();
  if (!realm.mayGlance) return enterAndGet(handle, index);
  const stamp = realm.m.stamp();
  const slot = slotOfElement(handle, index);
  const value = realm.peek(slot, stamp);
  if (value === NOT_DECODED) return enterAndGet(handle, index);
  return slot === ABSENT ? MISSING : value;
}

function enterAndGet(handle: Handle, index: number): unknown {
  const { realm } = handle;
  return realm.run(() => valueOrMissing(realm, slotOfElement(handle, index)));
}

export function hasElement(handle: Handle, index: number): boolean {
  return readNumber(handle, slotOfElement, index) !== ABSENT;
}

export function elementKeys(handle: Handle): string[] {
  const keys: string[] = [];
  for (let i = 0, length = lengthOf(handle); i < length; i++) if (hasElement(handle, i)) keys.push(String(i));
  return keys;
}

export function setElement(handle: Handle, index: number, value: Draft): void {
  const { realm } = handle;
  const list = handle.use();
  realm.run(() => {
    const slot = realm.importer.build(value);
    changeList(handle, () => realm.lists.set(list, index, slot));
  });
}

export function deleteElement(handle: Handle, index: number): void {
  const { realm } = handle;
  const list = handle.use();
  realm.run(() => changeList(handle, (length) => index < length && realm.lists.set(list, index, ABSENT)));
}

export function setLength(handle: Handle, wanted: number): void {
  const { lists } = handle.realm;
  const list = handle.use();
  handle.realm.run(() =>
    changeList(handle, (length) => {
      if (wanted < length) lists.cut(list, length - wanted, false);
      else if (wanted > length) lists.append(list, wanted - length, () => ABSENT);
    }),
  );
}

/** The caller holds the lock, and the list is not empty. The handle comes first, so that a failure loses nothing. */
export function takeEnd(handle: Handle, length: number, atStart: boolean): unknown {
  const value = handle.realm.decode(slotOfElement(handle, atStart ? 0 : length - 1));
  handle.realm.lists.cut(handle.object, 1, atStart);
  return value;
}

export function removeEnd(handle: Handle, atStart: boolean): unknown {
  handle.use();
  return handle.realm.run(() =>
    changeList(handle, (length) => (length === 0 ? undefined : takeEnd(handle, length, atStart))),
  );
}

/** Several values are drafted as one array, which keeps their aliases and needs one root. */
function draftItems(realm: Realm, items: unknown[]): () => (i: number) => number {
  const drafted = items.length === 1 ? draft(realm, items[0]) : draft(realm, items, 'arguments');
  return () => {
    const slot = realm.importer.build(drafted);
    return items.length === 1 ? () => slot : (i) => realm.lists.get(realm.access.storeOf(slot), i);
  };
}

export function push(handle: Handle, items: unknown[]): number {
  const { realm } = handle;
  const build = draftItems(realm, items);
  const list = handle.use();
  return realm.run(() => {
    const valueAt = build();
    return changeList(handle, (length) =>
      items.length === 0 ? length : realm.lists.append(list, items.length, valueAt),
    );
  });
}

export function relativeIndex(index: number, length: number): number {
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

/** Returns the elements that were removed, and the new length. */
export function splice(handle: Handle, start: number, most: number, items: unknown[]): [unknown[], number] {
  const { realm } = handle;
  const build = draftItems(realm, items);
  const list = handle.use();
  return realm.run(() => {
    const valueAt = build();
    return changeList(handle, (length): [unknown[], number] => {
      const index = relativeIndex(start, length);
      const removed: unknown[] = Array(Math.max(0, Math.min(most, length - index)));
      for (let i = 0; i < removed.length; i++) {
        realm.access.poll(i);
        const slot = slotOfElement(handle, index + i);
        if (slot !== ABSENT) removed[i] = realm.decode(slot);
      }
      realm.lists.splice(list, index, removed.length, items.length, valueAt);
      return [removed, length - removed.length + items.length];
    });
  });
}

/** One copy of `value` goes in every place, as one object would. Readers may see the fill in progress. */
export function fill(handle: Handle, value: unknown, start: number, end: number): void {
  const { realm } = handle;
  const drafted = draft(realm, value);
  const list = handle.use();
  realm.run(() => {
    const slot = realm.importer.build(drafted);
    changeList(handle, (length) => {
      for (let i = relativeIndex(start, length); i < relativeIndex(end, length); i++) {
        realm.access.poll(i);
        realm.lists.set(list, i, slot);
      }
    });
  });
}

export function reverse(handle: Handle): void {
  const list = handle.use();
  handle.realm.run(() => changeList(handle, () => handle.realm.lists.reverse(list)));
}
