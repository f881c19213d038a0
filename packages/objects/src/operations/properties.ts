/** The operations on the properties of a plain object, or on those that an array has besides its elements. Each is atomic. */
import { describe, HeapError } from '@slideheap/heap';
import type { Builder } from '../copy/copy-in.js';
import type { Draft } from '../copy/draft.js';
import type { Drafter } from '../copy/drafter.js';
import type { LostWrites } from '../copy/lost-writes.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { ABSENT, type Address, NULL, type StoredValue, storedBoolean, UNKNOWN } from '../stored/values.js';
import type { Runner } from './runner.js';

export function requireStringKey(key: unknown): asserts key is string {
  if (typeof key !== 'string')
    throw new HeapError(
      'ERR_NOT_SHAREABLE',
      `Cannot share a property named ${describe(key)}. The keys of a shared object are strings.`,
    );
}

/** The stored form of "it is there", for a value that a `Finder` has given. */
export function presenceOf(value: StoredValue): StoredValue {
  return value === UNKNOWN ? UNKNOWN : storedBoolean(value !== ABSENT);
}

export function createProperties(
  { cells, records, lists, listChanges }: Pick<Stored, 'cells' | 'records' | 'lists' | 'listChanges'>,
  { read, run, write }: Runner,
  draft: Drafter,
  build: Builder,
  { note }: LostWrites,
) {
  const findOwn = records.get;

  function extrasOf(list: Address): Address {
    return lists.extrasIn(cells.headOf(list));
  }

  /** The object that holds the properties. An array has none until it needs one, and then keeps it for life. */
  function holderOf(object: Address): Address {
    return cells.kindOf(object) === 'array' ? extrasOf(object) : object;
  }

  function makeHolder(object: Address): Address {
    return holderOf(object) || makeExtras(object);
  }

  function makeExtras(list: Address): Address {
    return listChanges.change(list, () => {
      if (holderOf(list) === NULL) listChanges.setExtras(list, cells.root(cells.newContainer('object', 0)));
      return holderOf(list);
    });
  }

  function findExtra(list: Address, key: string): StoredValue {
    const holder = extrasOf(list);
    return holder === NULL ? ABSENT : findOwn(holder, key);
  }

  function findPresenceOfExtras(list: Address): StoredValue {
    return storedBoolean(extrasOf(list) !== NULL);
  }

  function findPresence(object: Address, key: string): StoredValue {
    return presenceOf(cells.kindOf(object) === 'array' ? findExtra(object, key) : findOwn(object, key));
  }

  /** Runs `body` with the lock of the object that holds the properties. */
  function change<R>(object: Address, body: (holder: Address) => R): R {
    const holder = makeHolder(object);
    return records.change(holder, () => body(holder));
  }

  function setInside(handle: Handle, key: string, drafted: Draft): void {
    const object = handle.use();
    const stored = build(drafted);
    records.set(makeHolder(object), key, stored);
  }

  return {
    change,
    /** The value of a plain object's property, or `MISSING`. */
    get: (handle: Handle, key: string): unknown => read(handle, findOwn, key),
    /** The value of an array's property that is no element, or `MISSING`. */
    getExtra: (handle: Handle, key: string): unknown => read(handle, findExtra, key),
    hasExtras: (handle: Handle): boolean => read(handle, findPresenceOfExtras, undefined) as boolean,
    has: (handle: Handle, key: string): boolean => read(handle, findPresence, key) as boolean,

    set: (handle: Handle, key: string, value: unknown): void =>
      write(setInside, handle, key, note(draft(value, key), 'property', handle, key)),

    remove(handle: Handle, key: string): void {
      run(() => {
        const holder = holderOf(handle.use());
        if (holder !== NULL) records.change(holder, () => records.remove(holder, key));
      });
    },

    keys: (handle: Handle): readonly string[] =>
      run(() => {
        const holder = holderOf(handle.use());
        return holder === NULL ? [] : records.keysOf(holder);
      }),
  };
}

export type Properties = ReturnType<typeof createProperties>;
