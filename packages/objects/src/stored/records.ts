/**
 * The properties of a plain object. Its head is one of:
 *
 *     null      it has none
 *     a shape   their values are in its inline slots
 *     a store   [ shape ][ value ][ value ]…
 *     a table   it is a dictionary: it is large, or has gained a key after it lost one
 *
 * A new key makes a new store. A deleted key's value becomes `ABSENT`, which needs no memory.
 */
import { FIRST_ELEMENT } from '@slideheap/heap';
import type { Cells } from './cells.js';
import type { Keys } from './keys.js';
import type { Locked } from './locks.js';
import type { Primitives } from './primitives.js';
import type { Shapes } from './shapes.js';
import type { Tables } from './tables.js';
import { FIRST_INLINE } from './types.js';
import { ABSENT, type Address, NULL, type StoredValue, UNKNOWN, VACATED } from './values.js';

/** The index of the first value in a store with a shape. */
export const FIRST_VALUE = 1;
/** An object that grows to more keys than this, one by one, is most likely a dictionary. */
const MAX_GROWN_KEYS = 32;

interface Parts {
  readonly cells: Cells;
  readonly locked: Locked;
  readonly primitives: Primitives;
  readonly keys: Keys;
  readonly shapes: Shapes;
  readonly tables: Tables;
}

export function createRecords({ cells, locked, primitives, keys: { hashOf }, shapes, tables }: Parts) {
  const { words, load, typeOf, root, setHead, isInside } = cells;
  const { peek: peekShape, shapeIn } = shapes;
  const shapeType = cells.typeNumber('shape');

  function headOf(object: Address): Address {
    return cells.headOf(object) as Address;
  }

  /** The cell of the shape that a head stands for, or `NULL` for a table or an empty object. */
  function shapeCellOf(head: Address): Address {
    if (typeOf(head) === shapeType) return head;
    const first = words[head + FIRST_ELEMENT] as Address;
    return typeOf(first) === shapeType ? first : NULL;
  }

  /** The word of the first value, for a head that has a shape. */
  function firstValueOf(object: Address, head: Address): number {
    return typeOf(head) === shapeType ? object + FIRST_INLINE : head + FIRST_ELEMENT + FIRST_VALUE;
  }

  /** The key's value, or `ABSENT`. Outside the heap it may be `UNKNOWN`. */
  function get(object: Address, key: string): StoredValue {
    for (;;) {
      const head = headOf(object);
      const cell = shapeCellOf(head);
      if (cell === NULL) {
        const found = tables.lookUp(object, head, key, hashOf(key));
        if (found !== UNKNOWN || !isInside()) return found;
        continue;
      }
      const shape = peekShape(cell) ?? (isInside() ? shapeIn(cell) : undefined);
      if (shape === undefined) return UNKNOWN;
      const position = shape.positionOf(key);
      const value = position < 0 ? ABSENT : load(firstValueOf(object, head) + position);
      // An inline slot is vacated only after the head has changed.
      if (value !== VACATED || headOf(object) === head) return value;
    }
  }

  /** The keys of an object that has a shape and has lost none of them, in the order in which JavaScript lists them. */
  function keysOfShape(object: Address): readonly string[] | undefined {
    const head = headOf(object);
    const cell = shapeCellOf(head);
    if (cell === NULL) return undefined;
    const shape = shapeIn(cell);
    return hasGaps(firstValueOf(object, head), shape.keys.length) ? undefined : shape.list();
  }

  /** The properties of an object that has a shape or is empty. The caller holds the lock. */
  function propertiesOf(object: Address, head: Address): [keys: string[], values: StoredValue[]] {
    const keys: string[] = [];
    const values: StoredValue[] = [];
    const all = head === NULL ? [] : shapeIn(shapeCellOf(head)).keys;
    for (let i = 0, first = firstValueOf(object, head); i < all.length; i++) {
      if (words[first + i] === ABSENT) continue;
      keys.push(all[i]);
      values.push(words[first + i] as StoredValue);
    }
    return [keys, values];
  }

  function hasGaps(first: number, count: number): boolean {
    for (let at = first; at < first + count; at++)
      if (words[at] === ABSENT || words[at] === VACATED) return true;
    return false;
  }

  /** Runs `body` with the object's lock. */
  function change<R>(object: Address, body: () => R): R {
    return locked(object, (ownerDied) => {
      if (ownerDied) repair(object);
      return body();
    });
  }

  /** Lets go of what a writer that died left in the inline slots. */
  function repair(object: Address): void {
    if (typeOf(headOf(object)) !== shapeType) cells.vacateInline(object);
  }

  /** Takes the lock, and sets a property. The caller has rooted `value`. */
  function set(object: Address, key: string, value: StoredValue): void {
    locked(object, setLocked, key, value);
  }

  function setLocked(ownerDied: boolean, object: Address, key: string, value: StoredValue): void {
    if (ownerDied) repair(object);
    put(object, key, value);
  }

  /** Like `set`, for a number that needs a box. It uses the one that is there, if there is one. */
  function setNumber(object: Address, key: string, value: number): void {
    locked(object, setNumberLocked, key, value);
  }

  function setNumberLocked(ownerDied: boolean, object: Address, key: string, value: number): void {
    if (ownerDied) repair(object);
    if (!primitives.overwrite(get(object, key), value)) put(object, key, root(primitives.encode(value)));
  }

  /** Writes over the key's value, and tells whether there was one. */
  function replace(object: Address, key: string, value: StoredValue): boolean {
    const head = headOf(object);
    const cell = shapeCellOf(head);
    if (cell === NULL) return tables.replace(object, key, hashOf(key), value);
    const position = shapeIn(cell).positionOf(key);
    const at = firstValueOf(object, head) + position;
    if (position < 0 || words[at] === ABSENT) return false;
    cells.setAt(cell === head ? object : head, at, value);
    return true;
  }

  /** Sets a property. The caller holds the lock, and has rooted `value`. */
  function put(object: Address, key: string, value: StoredValue): void {
    if (replace(object, key, value)) return;
    const head = headOf(object);
    if (head !== NULL && shapeCellOf(head) === NULL) tables.insert(object, key, hashOf(key), value, 0);
    else leave(object, head, extend(object, head, key, value));
  }

  /** Deletes a property. The caller holds the lock. */
  function remove(object: Address, key: string): void {
    const head = headOf(object);
    if (shapeCellOf(head) === NULL) tables.remove(object, key, hashOf(key));
    else if (replace(object, key, ABSENT) && propertiesOf(object, head)[0].length === 0)
      leave(object, head, NULL);
  }

  function leave(object: Address, head: Address, newHead: Address): void {
    setHead(object, newHead);
    if (typeOf(head) === shapeType) cells.vacateInline(object);
  }

  /** A store with the object's properties and one more. The object keeps its values alive meanwhile. */
  function extend(object: Address, head: Address, newKey: string, newValue: StoredValue): Address {
    const [keys, values] = propertiesOf(object, head);
    const hasLostKeys = head !== NULL && keys.length < shapeIn(shapeCellOf(head)).keys.length;
    keys.push(newKey);
    values.push(newValue);
    const shape = hasLostKeys || keys.length > MAX_GROWN_KEYS ? undefined : shapes.table.shapeWith(keys);
    if (shape === undefined) {
      const table = root(tables.create(keys.length));
      for (const [i, key] of keys.entries())
        tables.append(table, primitives.encode(key), hashOf(key), values[i], 0);
      return table;
    }
    const store = root(cells.newStore(FIRST_VALUE + keys.length));
    cells.initialize(store, 0, shapes.cellFor(shape));
    for (let i = 0; i < values.length; i++) cells.initialize(store, FIRST_VALUE + i, values[i]);
    return store;
  }

  return { headOf, shapeCellOf, firstValueOf, get, keysOfShape, change, set, setNumber, put, remove };
}

export type Records = ReturnType<typeof createRecords>;
