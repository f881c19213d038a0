/** The operations on the properties of a plain object, or on those that another container has besides its entries. Each is atomic. */
import { describe, HeapError } from '@slideheap/heap';
import type { Assignments } from '../copy/assignments.js';
import type { Builder } from '../copy/copy-in.js';
import type { Draft } from '../copy/draft.js';
import type { Instants, Reader } from '../copy/instants.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { inListingOrder } from '../stored/shape.js';
import {
  ABSENT,
  type Address,
  fitsSmallInt,
  NULL,
  type StoredValue,
  storedBoolean,
  UNKNOWN,
} from '../stored/values.js';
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
  { cells, primitives, records, lists, listChanges, containers: { holderOf } }: Stored,
  { read, run, write, remove }: Runner,
  build: Builder,
  { draftOne, take }: Assignments,
  instants: Instants,
) {
  const findOwn = records.get;

  const KEYS: Reader<string[]> = {
    keyOf: (_, key) => (typeof key === 'string' ? key : primitives.decode(key as StoredValue)),
    put: (keys, key) => void keys.push(key as string),
    reset: (keys) => void keys.splice(0),
  };

  function keysOf(holder: Address): readonly string[] {
    const keys: string[] = [];
    instants.read(holder, Infinity, KEYS, keys);
    return inListingOrder(keys);
  }

  function findExtra(container: Address, key: string): StoredValue {
    const holder = holderOf(container);
    return holder === NULL ? ABSENT : findOwn(holder, key);
  }

  function findPresenceOfExtras(list: Address): StoredValue {
    return storedBoolean(lists.extrasIn(cells.headOf(list)) !== NULL);
  }

  function findPresence(object: Address, key: string): StoredValue {
    return presenceOf(findExtra(object, key));
  }

  /**
   * Runs `body` with the lock of the object that holds the properties. An array's own lock comes first, for the undo of a
   * transaction that has that could take the holder away.
   */
  function change<R>(object: Address, body: (holder: Address) => R): R {
    const withHolder = (holder: Address): R => records.change(holder, () => body(holder));
    if (cells.kindOf(object) !== 'array') return withHolder(holderOf(object));
    return listChanges.change(object, () => {
      if (holderOf(object) === NULL)
        listChanges.setExtras(object, cells.root(cells.newContainer('object', 0)));
      return withHolder(holderOf(object));
    });
  }

  function setInside(handle: Handle, key: string, drafted: Draft): void {
    const object = handle.use();
    if (cells.kindOf(object) === 'array') setExtra(object, key, build(drafted));
    else if (typeof drafted === 'number' && !fitsSmallInt(drafted))
      records.setNumber(holderOf(object), key, drafted);
    else records.set(holderOf(object), key, build(drafted));
  }

  function setExtra(list: Address, key: string, value: StoredValue): void {
    change(list, (holder) => records.put(holder, key, value));
  }

  return {
    change,
    /** The value of a plain object's property, or `MISSING`. */
    get: (handle: Handle, key: string): unknown => read(handle, findOwn, key),
    /** The value of a container's property that is no entry, or `MISSING`. */
    getExtra: (handle: Handle, key: string): unknown => read(handle, findExtra, key),
    hasExtras: (handle: Handle): boolean => read(handle, findPresenceOfExtras, undefined) as boolean,
    has: (handle: Handle, key: string): boolean => read(handle, findPresence, key) as boolean,

    set(handle: Handle, key: string, value: unknown): void {
      const drafted = draftOne(value, key);
      write(setInside, handle, key, drafted);
      take(drafted);
    },

    remove(handle: Handle, key: string): void {
      remove(() => {
        if (holderOf(handle.use()) !== NULL) change(handle.address, (holder) => records.remove(holder, key));
      });
    },

    keys: (handle: Handle): readonly string[] =>
      run(() => {
        const holder = holderOf(handle.use());
        if (holder !== handle.address) cells.root(holder);
        return holder === NULL ? [] : (records.keysOfShape(holder) ?? keysOf(holder));
      }),
  };
}

export type Properties = ReturnType<typeof createProperties>;
