/** What objects, arrays, Maps and Sets have in common: each is a list of keys with values, which a lock guards. */
import type { Cells } from './cells.js';
import type { ListChanges } from './list-changes.js';
import type { Lists } from './lists.js';
import type { Locked } from './locks.js';
import type { Records } from './records.js';
import type { Shapes } from './shapes.js';
import type { Tables } from './tables.js';
import { type Kind, PROPERTIES } from './types.js';
import { ABSENT, type Address, NULL, type StoredValue } from './values.js';

/** A name from a shape, an array's index, or a table's stored key. */
export type EntryKey = string | number;

/** Returns whether to go on. It may pass a safepoint. */
export type EntryVisitor = (key: EntryKey, value: StoredValue) => boolean;

interface Parts {
  readonly cells: Cells;
  readonly locked: Locked;
  readonly shapes: Shapes;
  readonly tables: Tables;
  readonly records: Records;
  readonly lists: Lists;
  readonly listChanges: ListChanges;
}

export function createContainers({ cells, locked, shapes, tables, records, lists, listChanges }: Parts) {
  const { words, load, kindOf, headOf, poll } = cells;

  function visitElements(list: Address, visit: EntryVisitor): number {
    const head = headOf(list);
    const start = lists.startOf(head);
    const length = lists.endOf(head) - start;
    for (let index = 0; index < length; index++) {
      poll(index);
      const value = load(lists.wordOf(list, head, start + index));
      if (value !== ABSENT && !visit(index, value)) break;
    }
    return length;
  }

  function visitTable(table: Address, store: Address, visit: EntryVisitor): number {
    if ((tables.movesOf(store) & 1) === 1) {
      tables.awaitCompaction(table, store);
      return forEach(table, visit);
    }
    const size = tables.size(store);
    for (let entry = tables.entryAfter(store, -1, 0), used = tables.used(store); entry < used; entry++) {
      poll(entry);
      const key = tables.keyAt(store, entry);
      const value = tables.valueAt(store, entry);
      if (value !== ABSENT && !visit(key, value)) break;
    }
    return size;
  }

  function visitShape(first: number, keys: readonly string[], visit: EntryVisitor): number {
    for (let i = 0; i < keys.length; i++) {
      const value = load(first + i);
      if (value !== ABSENT && !visit(keys[i], value)) break;
    }
    return keys.length;
  }

  /** The shape of a container that is no list, or `NULL` if it has a table. */
  function shapeCellIn(kind: Kind, head: Address): Address {
    return kind === 'map' || kind === 'set' ? NULL : records.shapeCellOf(head);
  }

  /**
   * Visits a container's entries in the order of insertion, and returns an array's length or a table's size.
   *
   * If the container changes meanwhile, this may read freed memory, and give nonsense. So the caller holds the lock, or
   * checks the lock's word before it uses each entry.
   */
  function forEach(container: Address, visit: EntryVisitor): number {
    const kind = kindOf(container);
    if (kind === 'array' || kind === 'channel') return visitElements(container, visit);
    const head = headOf(container) as Address;
    const shape = shapeCellIn(kind, head);
    if (shape === NULL) return visitTable(container, head, visit);
    return visitShape(records.firstValueOf(container, head), shapes.shapeIn(shape).keys, visit);
  }

  /** Runs `body` with a container's lock, after it has finished what a writer that died left undone. */
  function change<R>(container: Address, body: () => R): R {
    const kind = kindOf(container);
    if (kind === 'array') return listChanges.change(container, body);
    return kind === 'map' || kind === 'set' ? locked(container, body) : records.change(container, body);
  }

  /** The object that holds a value's properties, or `NULL` if there is none yet. An undo may take an array's away again. */
  function holderOf(object: Address): Address {
    const kind = kindOf(object);
    if (kind === 'array') return lists.extrasIn(headOf(object));
    if (kind !== 'map' && kind !== 'set') return object;
    return cells.isOfSubclass(object) ? (words[object + PROPERTIES] as Address) : NULL;
  }

  const hasTable = (container: Address): boolean =>
    shapeCellIn(kindOf(container), headOf(container) as Address) === NULL;

  return { forEach, change, holderOf, hasTable };
}
