import {
  clearEntries,
  deleteEntry,
  EntryIterator,
  getEntry,
  hasEntry,
  setEntry,
  sizeOf,
} from '../entries.js';
import { HANDLE, type Handle } from '../handle.js';
import { Recent } from '../recent.js';
import { VERSION } from '../stored/types.js';
import { adopt, seal } from './base.js';

type Visitor = (value: unknown, key: unknown, collection: unknown) => void;

function visitAll(entries: EntryIterator, collection: object, visit: Visitor, receiver: unknown): void {
  if (typeof visit !== 'function') throw new TypeError('forEach takes a function.');
  for (const [key, value] of entries as unknown as Iterable<unknown[]>)
    visit.call(receiver, value, key, collection);
}

/** The two classes share no parent, because each must inherit from JavaScript's own. */
export class SharedMap {
  readonly #handle: Handle;
  readonly #recent = new Recent();

  constructor(handle: Handle) {
    this.#handle = handle;
    seal(this);
  }

  get [HANDLE](): Handle {
    return this.#handle;
  }

  get size(): number {
    return sizeOf(this.#handle);
  }

  get(key: unknown): unknown {
    const handle = this.#handle;
    const known = this.#recent.recall(handle.realm.access.load(handle.use() + VERSION), key);
    if (known !== undefined) return known;
    const value = getEntry(handle, key);
    this.#recent.remember(key, value);
    return value;
  }

  set(key: unknown, value: unknown): this {
    setEntry(this.#handle, key, value);
    return this;
  }

  has(key: unknown): boolean {
    return hasEntry(this.#handle, key);
  }

  delete(key: unknown): boolean {
    return deleteEntry(this.#handle, key);
  }

  clear(): void {
    clearEntries(this.#handle);
  }

  keys(): EntryIterator {
    return new EntryIterator(this.#handle, 'key');
  }

  values(): EntryIterator {
    return new EntryIterator(this.#handle, 'value');
  }

  entries(): EntryIterator {
    return new EntryIterator(this.#handle, 'both');
  }

  [Symbol.iterator](): EntryIterator {
    return this.entries();
  }

  forEach(visit: Visitor, receiver?: unknown): void {
    visitAll(this.entries(), this, visit, receiver);
  }
}
adopt(SharedMap, Map);

export class SharedSet {
  readonly #handle: Handle;

  constructor(handle: Handle) {
    this.#handle = handle;
    seal(this);
  }

  get [HANDLE](): Handle {
    return this.#handle;
  }

  add(key: unknown): this {
    setEntry(this.#handle, key, true);
    return this;
  }

  get size(): number {
    return sizeOf(this.#handle);
  }

  has(key: unknown): boolean {
    return hasEntry(this.#handle, key);
  }

  delete(key: unknown): boolean {
    return deleteEntry(this.#handle, key);
  }

  clear(): void {
    clearEntries(this.#handle);
  }

  values(): EntryIterator {
    return new EntryIterator(this.#handle, 'key');
  }

  keys(): EntryIterator {
    return this.values();
  }

  entries(): EntryIterator {
    return new EntryIterator(this.#handle, 'key twice');
  }

  [Symbol.iterator](): EntryIterator {
    return this.values();
  }

  forEach(visit: Visitor, receiver?: unknown): void {
    visitAll(this.entries(), this, visit, receiver);
  }
}
adopt(SharedSet, Set);

// Newer JavaScript has `union` and its kin, which only read. They run on a native set of the same members.
for (const name of Object.getOwnPropertyNames(Set.prototype)) {
  if (Object.hasOwn(SharedSet.prototype, name)) continue;
  const value = function (this: Iterable<unknown>, ...args: unknown[]): unknown {
    return Reflect.apply(Reflect.get(Set.prototype, name), new Set(this), args);
  };
  Object.defineProperty(SharedSet.prototype, name, { value, writable: true, configurable: true });
}
