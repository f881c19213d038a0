/** The operations on a Map or a Set. Each is atomic. A Set is a Map whose values are all `true`. */
import { step } from '@slideheap/sync';
import type { Builder } from '../copy/copy-in.js';
import type { Draft } from '../copy/draft.js';
import type { Drafter } from '../copy/drafter.js';
import type { LostWrites } from '../copy/lost-writes.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import type { Key } from '../stored/keys.js';
import { MISSING, UNREAD } from '../stored/primitives.js';
import { INSERTIONS } from '../stored/types.js';
import { ABSENT, type Address, NULL, type StoredValue, smallInt } from '../stored/values.js';
import { presenceOf } from './properties.js';
import type { Runner } from './runner.js';
import { keyFor, type Sought, soughtOf } from './sought.js';

/** An iterator's place in a table, and the entry that it read last. */
export class Cursor {
  rank = 0;
  guess = 0;
  key: unknown = undefined;
  value: unknown = undefined;

  constructor(
    readonly readsKeys: boolean,
    readonly readsValues: boolean,
  ) {}
}

/** A value that `getOrInsert` is computing on this thread. */
interface Computation {
  readonly handle: Handle;
  readonly key: unknown;
  /** The computation has stored a value under its own key. As in ECMAScript, its result replaces that one. */
  hasWritten: boolean;
}

export function createEntries(
  {
    cells,
    locked,
    keys: { hashOf },
    tables,
    lists,
  }: Pick<Stored, 'cells' | 'locked' | 'keys' | 'tables' | 'lists'>,
  runner: Runner,
  draft: Drafter,
  build: Builder,
  { note }: LostWrites,
) {
  const { open, accept, read, run, write, forUser } = runner;
  const { floats, root } = cells;
  const { storeOf } = tables;
  const computations: Computation[] = [];

  function find(table: Address, sought: Sought): StoredValue {
    const key = keyFor(sought);
    const hash = hashOf(key);
    return tables.lookUp(storeOf(table), key, hash);
  }

  function findPresence(table: Address, sought: Sought): StoredValue {
    return presenceOf(find(table, sought));
  }

  function findSize(table: Address): StoredValue {
    return smallInt(tables.size(storeOf(table)));
  }

  /** The caller holds the lock, and has rooted the value. */
  function put(table: Address, key: Key, hash: number, value: StoredValue): void {
    if (!tables.replace(storeOf(table), key, hash, value))
      tables.insert(table, key, hash, value, ++floats[(table + INSERTIONS) >> 1]);
  }

  function setInside(handle: Handle, sought: Sought, drafted: Draft): void {
    locked(handle.use(), setLocked, keyFor(sought), build(drafted));
  }

  function setLocked(_: boolean, table: Address, key: Key, value: StoredValue): void {
    put(table, key, hashOf(key), value);
  }

  /** A key that is copied in is drafted with its value, which may be the same object. `finish` gets the stored value. */
  function setUnderCopy(
    handle: Handle,
    newKey: unknown,
    value: unknown,
    finish?: (value: StoredValue) => unknown,
  ): unknown {
    const drafted = draft([newKey, value], 'arguments');
    return write(() => {
      const table = handle.use();
      const pair = build(drafted) as Address;
      const key = lists.get(pair, 0);
      locked(table, () => put(table, key, hashOf(key), lists.get(pair, 1)));
      return finish?.(lists.get(pair, 1));
    });
  }

  function noteWrite(handle: Handle, key: unknown): void {
    for (const each of computations) each.hasWritten ||= each.handle === handle && [each.key].includes(key);
  }

  /** Stores a value unless the key has one by now, and returns the one that it has then. */
  function insertOnce(handle: Handle, sought: Sought, drafted: Draft, replaces: boolean): unknown {
    return write(() => {
      const [table, key, value] = [handle.use(), keyFor(sought), build(drafted)];
      const winner = locked(table, () => {
        const present = replaces ? ABSENT : find(table, sought);
        step('entry: looked up');
        if (present !== ABSENT) return root(present);
        put(table, key, hashOf(key), value);
        return value;
      });
      return forUser(winner);
    });
  }

  /** `compute` runs outside any lock. Threads that race may each call it, and all get the value of the first to finish. */
  function getOrInsert(handle: Handle, key: unknown, compute: () => unknown): unknown {
    const sought = soughtOf(key, handle);
    open(handle);
    if (sought === undefined) return setUnderCopy(handle, key, compute(), forUser);
    const present = read(handle, find, sought);
    if (present !== MISSING) return present;
    step('entry: missing');
    const computation = { handle, key, hasWritten: false };
    const outer = computations.push(computation) - 1;
    let value: unknown;
    try {
      value = compute();
    } finally {
      computations.length = outer;
    }
    noteWrite(handle, key);
    return insertOnce(handle, sought, draft(value), computation.hasWritten);
  }

  /** The usual step of an iterator: the table is as it was, and its next entry is there. */
  function advanceFromOutside(handle: Handle, cursor: Cursor): boolean {
    const table = open(handle);
    const stamp = runner.stamp();
    const store = storeOf(table);
    const entry = cursor.guess;
    if (entry === 0 || entry >= tables.used(store) || tables.rankAt(store, entry - 1) !== cursor.rank)
      return false;
    if (cursor.readsValues) tables.prefetchFrom(store, entry);
    const storedKey = tables.keyAt(store, entry);
    const storedValue = tables.valueAt(store, entry);
    const rank = tables.rankAt(store, entry);
    if (storedValue === ABSENT) return false;
    const key = cursor.readsKeys ? accept(storedKey, stamp) : undefined;
    const value = cursor.readsValues ? accept(storedValue, stamp) : undefined;
    if (key === UNREAD || value === UNREAD) return false;
    cursor.key = key;
    cursor.value = value;
    cursor.rank = rank;
    cursor.guess = entry + 1;
    return true;
  }

  function advance(handle: Handle, cursor: Cursor): boolean {
    const store = root(storeOf(handle.use()));
    const first = tables.entryAfter(store, cursor.rank, cursor.guess);
    for (let entry = first; entry < tables.used(store); entry++) {
      cells.poll(entry - first);
      const key = tables.keyAt(store, entry);
      const value = tables.valueAt(store, entry);
      if (value === ABSENT) continue;
      if (cursor.readsKeys) {
        root(value);
        cursor.key = forUser(key);
      }
      if (cursor.readsValues) cursor.value = forUser(value);
      cursor.rank = tables.rankAt(store, entry);
      cursor.guess = entry + 1;
      return true;
    }
    return false;
  }

  return {
    find,
    put,
    getOrInsert,
    size: (handle: Handle): number => read(handle, findSize, undefined) as number,
    /** Moves the cursor to the next entry, and tells whether there is one. */
    next: (handle: Handle, cursor: Cursor): boolean =>
      advanceFromOutside(handle, cursor) || run(advance, handle, cursor),

    get(handle: Handle, key: unknown): unknown {
      const sought = soughtOf(key, handle);
      if (sought === undefined) return void open(handle);
      const value = read(handle, find, sought);
      return value === MISSING ? undefined : value;
    },

    has(handle: Handle, key: unknown): boolean {
      const sought = soughtOf(key, handle);
      if (sought !== undefined) return read(handle, findPresence, sought) as boolean;
      open(handle);
      return false;
    },

    set(handle: Handle, key: unknown, value: unknown): void {
      const sought = soughtOf(key, handle);
      if (computations.length > 0) noteWrite(handle, key);
      if (sought === undefined) setUnderCopy(handle, key, value);
      else write(setInside, handle, sought, note(draft(value), 'entry', handle, key));
    },

    remove(handle: Handle, key: unknown): boolean {
      const sought = soughtOf(key, handle);
      open(handle);
      if (sought === undefined) return false;
      const hash = hashOf(keyFor(sought));
      return run(() => locked(handle.use(), () => tables.remove(handle.address, keyFor(sought), hash)));
    },

    clear(handle: Handle): void {
      run(() => locked(handle.use(), () => cells.setHead(handle.address, NULL)));
    },
  };
}

export type Entries = ReturnType<typeof createEntries>;
