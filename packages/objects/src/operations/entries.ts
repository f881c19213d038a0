/** The operations on a Map or a Set. Each is atomic. A Set is a Map whose values are all `true`. */
import { step } from '@slideheap/sync';
import { type Assignments, PLACES } from '../copy/assignments.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded } from '../copy/decoding.js';
import type { Draft } from '../copy/draft.js';
import type { Drafter } from '../copy/drafter.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import type { Key } from '../stored/keys.js';
import { BLOCKED } from '../stored/locks.js';
import { MISSING, UNREAD } from '../stored/primitives.js';
import { ABSENT, type Address, NULL, type StoredValue, UNKNOWN } from '../stored/values.js';
import { presenceOf } from './properties.js';
import type { Runner } from './runner.js';
import { keyFor, keyOrHandleOf, refuseCopy, type Sought, soughtOf } from './sought.js';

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
    isKeptByAnother,
    keys: { hashOf },
    tables,
    lists,
  }: Pick<Stored, 'cells' | 'locked' | 'isKeptByAnother' | 'keys' | 'tables' | 'lists'>,
  runner: Runner,
  draft: Drafter,
  build: Builder,
  { draftOne, draftMany, take }: Assignments,
) {
  const { open, accept, read, run, write, forUser } = runner;
  const { root } = cells;
  const { storeOf } = tables;
  const computations: Computation[] = [];

  function find(table: Address, sought: Sought): StoredValue {
    const key = keyFor(sought);
    return tables.get(table, key, hashOf(key));
  }

  /** `getOrInsert` is a write, so it must not take a value that an undo could take away. */
  function findLasting(table: Address, sought: Sought): StoredValue {
    const value = find(table, sought);
    if (!isKeptByAnother(table)) return value;
    if (cells.isInside()) throw BLOCKED;
    return UNKNOWN;
  }

  function findPresence(table: Address, sought: Sought): StoredValue {
    return presenceOf(find(table, sought));
  }

  /** The caller holds the lock, and has rooted the value. */
  function put(table: Address, key: Key, hash: number, value: StoredValue): void {
    if (!tables.replace(table, key, hash, value))
      tables.insert(table, key, hash, value, tables.nextRank(table));
  }

  function setInside(handle: Handle, sought: Sought, drafted: Draft): void {
    locked(handle.use(), setLocked, keyFor(sought), build(drafted));
  }

  function setLocked(_: boolean, table: Address, key: Key, value: StoredValue): void {
    put(table, key, hashOf(key), value);
  }

  /** A key that is copied in is drafted with its value, which may be the same object. */
  function setUnderCopy(handle: Handle, newKey: unknown, value: unknown): void {
    refuseCopy(newKey);
    const drafted = draftMany([newKey, value], (i) => (i === 0 ? PLACES.key : PLACES.value));
    write(() => {
      const pair = build(drafted) as Address;
      locked(handle.use(), setLocked, lists.get(pair, 0), lists.get(pair, 1));
    });
    take(drafted);
  }

  /** `getOrInsert` for a key that is copied in. The key is assigned, and the value is only copied. */
  function insertUnderCopy(handle: Handle, newKey: unknown, value: unknown): unknown {
    const [key, drafted] = [draftOne(newKey, 'key', PLACES.key), draft(value)];
    const result = write(() => {
      const stored = build(drafted);
      locked(handle.use(), setLocked, build(key), stored);
      return forUser(stored);
    });
    take(key);
    return result;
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
    if (sought === undefined) return decoded(insertUnderCopy(handle, key, compute()));
    const present = read(handle, findLasting, sought);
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
    return decoded(insertOnce(handle, sought, draft(value), computation.hasWritten));
  }

  /** The usual step of an iterator: the table is as it was, and its next entry is there. */
  function advanceFromOutside(handle: Handle, cursor: Cursor): boolean {
    const table = open(handle);
    const stamp = runner.stamp();
    const store = storeOf(table);
    const moves = tables.movesOf(store);
    const entry = cursor.guess;
    if (entry === 0 || entry >= tables.used(store) || tables.rankAt(store, entry - 1) !== cursor.rank)
      return false;
    if (cursor.readsValues) tables.prefetchFrom(store, entry);
    const storedKey = tables.keyAt(store, entry);
    const storedValue = tables.valueAt(store, entry);
    const rank = tables.rankAt(store, entry);
    if (storedValue === ABSENT || !tables.isUnmoved(table, store, moves)) return false;
    const key = cursor.readsKeys ? accept(storedKey, stamp) : undefined;
    const value = cursor.readsValues ? accept(storedValue, stamp) : undefined;
    if (key === UNREAD || value === UNREAD) return false;
    cursor.key = key;
    cursor.value = value;
    cursor.rank = rank;
    cursor.guess = entry + 1;
    return true;
  }

  /** The first entry after the cursor's that is not deleted, or else the number of entries. A safepoint. */
  function nextEntry(store: Address, { rank, guess }: Cursor): number {
    const first = tables.entryAfter(store, rank, guess);
    let entry = first;
    for (; entry < tables.used(store) && tables.valueAt(store, entry) === ABSENT; entry++)
      cells.poll(entry - first);
    return entry;
  }

  function advance(handle: Handle, cursor: Cursor): boolean {
    for (const table = handle.use(); ; cells.unroot()) {
      const store = root(storeOf(table));
      const moves = tables.movesOf(store);
      const entry = nextEntry(store, cursor);
      const isEnd = entry >= tables.used(store);
      const key = isEnd ? ABSENT : tables.keyAt(store, entry);
      const value = isEnd ? ABSENT : tables.valueAt(store, entry);
      const rank = isEnd ? 0 : tables.rankAt(store, entry);
      if (!tables.isUnmoved(table, store, moves)) tables.awaitCompaction(table, store);
      else if (!runner.holds()) cells.mutator.safepoint();
      else if (isEnd) return false;
      else if (value !== ABSENT) {
        root(value);
        if (cursor.readsKeys) cursor.key = forUser(key);
        if (cursor.readsValues) cursor.value = forUser(value);
        cursor.rank = rank;
        cursor.guess = entry + 1;
        return true;
      }
    }
  }

  function advanceInside(handle: Handle, cursor: Cursor): boolean {
    const hasEntry = run(advance, handle, cursor);
    cursor.value = decoded(cursor.value);
    return hasEntry;
  }

  return {
    find,
    put,
    getOrInsert,
    size: (handle: Handle): number => read(handle, tables.countKeys, undefined) as number,
    /** Moves the cursor to the next entry, and tells whether there is one. */
    next: (handle: Handle, cursor: Cursor): boolean =>
      advanceFromOutside(handle, cursor) || advanceInside(handle, cursor),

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
      const sought = keyOrHandleOf(key, handle);
      if (computations.length > 0) noteWrite(handle, key);
      if (sought === undefined) {
        setUnderCopy(handle, key, value);
        return;
      }
      const drafted = draftOne(value);
      write(setInside, handle, sought, drafted);
      take(drafted);
    },

    remove(handle: Handle, key: unknown): boolean {
      const sought = soughtOf(key, handle);
      open(handle);
      if (sought === undefined) return false;
      const hash = hashOf(keyFor(sought));
      return runner.remove(() =>
        locked(handle.use(), () => tables.remove(handle.address, keyFor(sought), hash)),
      );
    },

    clear(handle: Handle): void {
      runner.remove(() => locked(handle.use(), () => cells.setHead(handle.address, NULL)));
    },
  };
}

export type Entries = ReturnType<typeof createEntries>;
