/**
 * The store of a plain object. A small one has a shape, and a slot for each of the shape's keys:
 *
 *     [ shape ][ value ][ value ]…
 *
 * A new key makes a new store. A deleted key's value becomes `ABSENT`, which needs no memory. An object that
 * grows large, or gains a key after it lost one, is a dictionary, and becomes a table.
 */
import { FIRST_ELEMENT } from '@slideheap/heap';
import type { Access } from './access.js';
import type { Primitives } from './primitives.js';
import type { Shapes } from './shapes.js';
import { GAVE_UP, GLANCE_PROBES, NOT_FOUND, type Tables } from './tables.js';
import { ABSENT, NULL, STORE } from './types.js';

export const MAX_SHAPED_KEYS = 32;
export const FIRST_VALUE = 1;

function wordOf(store: number, keys: readonly string[], key: string): number {
  for (let i = 0; i < keys.length; i++) if (keys[i] === key) return store + FIRST_ELEMENT + FIRST_VALUE + i;
  return NOT_FOUND;
}

export class Records {
  constructor(
    private readonly access: Access,
    private readonly primitives: Primitives,
    private readonly shapes: Shapes,
    private readonly tables: Tables,
  ) {}

  /** Like `Tables.find`. */
  find(store: number, key: string): number {
    if (store === NULL) return NOT_FOUND;
    const shape = this.shapeOf(store);
    if (shape === NULL) return this.tables.find(store, key, this.primitives.hash(key));
    return wordOf(store, this.shapes.keysOf(shape), key);
  }

  /** The same for an object whose store may be freed meanwhile. It may give up. */
  readonly glance = (object: number, key: string): number => {
    const store = this.access.words[object + STORE];
    if (store === NULL) return NOT_FOUND;
    const shape = this.shapeOf(store);
    if (shape === NULL) return this.tables.find(store, key, this.primitives.hash(key), GLANCE_PROBES);
    const keys = this.shapes.peek(shape);
    return keys === undefined ? GAVE_UP : wordOf(store, keys, key);
  };

  get(object: number, key: string): number {
    const at = this.find(this.access.storeOf(object), key);
    return at === NOT_FOUND ? ABSENT : this.access.load(at);
  }

  /** In the order of insertion. `visit` may pass a safepoint, so the caller has rooted the store. */
  forEach(store: number, visit: (key: string, value: number) => void): void {
    if (store === NULL) return;
    const { access, tables } = this;
    const shape = this.shapeOf(store);
    const keys = shape === NULL ? undefined : this.shapes.keysOf(shape);
    for (let i = 0, count = keys?.length ?? tables.used(store); i < count; i++) {
      const key = keys ? NULL : tables.keyAt(store, i);
      const value = keys ? access.get(store, FIRST_VALUE + i) : tables.valueAt(store, i);
      if (value !== ABSENT) visit(keys ? keys[i] : (this.primitives.decode(key) as string), value);
    }
  }

  /** The caller holds the lock, and has rooted `value`. */
  put(object: number, key: string, value: number): void {
    const { access, tables, primitives } = this;
    const store = access.storeOf(object);
    const at = this.find(store, key);
    if (at !== NOT_FOUND && access.load(at) !== ABSENT)
      access.withNewVersion(object, () => access.setWord(store, at, value));
    else if (store !== NULL && this.shapeOf(store) === NULL)
      tables.insert(object, key, primitives.hash(key), value, 0);
    else access.setStore(object, this.extend(store, key, value));
  }

  /** The caller holds the lock. */
  remove(object: number, key: string): void {
    this.access.withNewVersion(object, () => this.removeKey(object, key));
  }

  private removeKey(object: number, key: string): void {
    const { access } = this;
    const store = access.storeOf(object);
    const at = this.find(store, key);
    if (at === NOT_FOUND) return;
    if (this.shapeOf(store) === NULL) {
      this.tables.remove(object, key, this.primitives.hash(key));
      return;
    }
    let othersLeft = false;
    this.forEach(store, (other) => {
      othersLeft ||= other !== key;
    });
    if (othersLeft) access.setWord(store, at, ABSENT);
    else access.setStore(object, NULL);
  }

  /** The store's shape, or `NULL` if it is a table. */
  private shapeOf(store: number): number {
    const head = this.access.words[store + FIRST_ELEMENT];
    return this.access.kindOf(head) === 'shape' ? head : NULL;
  }

  /** The old store keeps its values alive meanwhile, for nobody else can change it. */
  private extend(store: number, newKey: string, newValue: number): number {
    const { access, tables, primitives, shapes } = this;
    const keys: string[] = [];
    const values: number[] = [];
    const add = (key: string, value: number): void => {
      keys.push(key);
      values.push(value);
    };
    this.forEach(store, add);
    const hasLostKeys = store !== NULL && keys.length < shapes.keysOf(this.shapeOf(store)).length;
    add(newKey, newValue);
    if (hasLostKeys || keys.length > MAX_SHAPED_KEYS) {
      const table = access.root(tables.create(keys.length));
      for (const [i, key] of keys.entries())
        tables.append(table, primitives.encode(key), primitives.hash(key), values[i], 0);
      return table;
    }
    const shaped = access.root(access.newStore(FIRST_VALUE + keys.length));
    access.set(shaped, 0, shapes.obtain(shapes.branchOf(keys)));
    for (const [i, value] of values.entries()) access.set(shaped, FIRST_VALUE + i, value);
    return shaped;
  }
}
