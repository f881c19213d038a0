/** Maps and Sets. Each must inherit from JavaScript's own, so they get what they share by a copy of its methods. */
import { HANDLE } from '../handles/handle.js';
import { Cursor } from '../operations/entries.js';
import { type FacadeHandle, finishClass, hidden, seal } from './base.js';

/** A Set's entry is its key twice. */
type Yields = 'key' | 'value' | 'both' | 'key twice';
type Visitor = (value: unknown, key: unknown, collection: unknown) => void;

/** Like JavaScript's own, it meets entries that are added on the way, and skips those deleted before their turn. */
class EntryIterator {
  #handle: FacadeHandle | undefined;
  readonly #yields: Yields;
  readonly #cursor: Cursor;

  constructor(handle: FacadeHandle, yields: Yields) {
    handle.use();
    this.#handle = handle;
    this.#yields = yields;
    this.#cursor = new Cursor(yields !== 'value', yields === 'value' || yields === 'both');
  }

  next(): IteratorResult<unknown> {
    const handle = this.#handle;
    const done = handle === undefined || !handle.owner.entries.next(handle, this.#cursor);
    if (done) this.#handle = undefined;
    return { value: done ? undefined : this.#take(), done } as IteratorResult<unknown>;
  }

  /** The cursor keeps nothing, or an iterator that is left standing would keep its last entry alive. */
  #take(): unknown {
    const cursor = this.#cursor;
    const { key, value } = cursor;
    cursor.key = undefined;
    cursor.value = undefined;
    if (this.#yields === 'value') return value;
    return this.#yields === 'key' ? key : [key, this.#yields === 'both' ? value : key];
  }
}
Object.setPrototypeOf(EntryIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));

abstract class Collection {
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    this.#handle = handle;
    seal(this);
  }

  get [HANDLE](): FacadeHandle {
    return this.#handle;
  }

  get size(): number {
    return this.#handle.owner.entries.size(this.#handle);
  }

  has(key: unknown): boolean {
    return this.#handle.owner.entries.has(this.#handle, key);
  }

  delete(key: unknown): boolean {
    return this.#handle.owner.entries.remove(this.#handle, key);
  }

  clear(): void {
    this.#handle.owner.entries.clear(this.#handle);
  }

  keys(): EntryIterator {
    return new EntryIterator(this.#handle, 'key');
  }

  forEach(visit: Visitor, receiver?: unknown): void {
    const entries = this.entries() as unknown as Iterable<unknown[]>;
    if (typeof visit !== 'function') throw new TypeError('forEach takes a function.');
    for (const [key, value] of entries) visit.call(receiver, value, key, this);
  }

  abstract entries(): EntryIterator;
}

export class SharedMap extends Collection {
  get(key: unknown): unknown {
    const handle = this[HANDLE];
    return handle.owner.entries.get(handle, key);
  }

  set(key: unknown, value: unknown): this {
    const handle = this[HANDLE];
    handle.owner.entries.set(handle, key, value);
    return this;
  }

  values(): EntryIterator {
    return new EntryIterator(this[HANDLE], 'value');
  }

  entries(): EntryIterator {
    return new EntryIterator(this[HANDLE], 'both');
  }

  [Symbol.iterator](): EntryIterator {
    return this.entries();
  }
}

export class SharedSet extends Collection {
  add(key: unknown): this {
    const handle = this[HANDLE];
    handle.owner.entries.set(handle, key, true);
    return this;
  }

  values(): EntryIterator {
    return this.keys();
  }

  entries(): EntryIterator {
    return new EntryIterator(this[HANDLE], 'key twice');
  }

  [Symbol.iterator](): EntryIterator {
    return this.keys();
  }
}

const SHARED_METHODS = Object.getOwnPropertyDescriptors(Collection.prototype);
Object.defineProperties(SharedMap.prototype, SHARED_METHODS);
Object.defineProperties(SharedSet.prototype, SHARED_METHODS);
finishClass(SharedMap, Map);
finishClass(SharedSet, Set);

// Newer JavaScript has `union` and its kin, which only read. They run on a native set of the same members.
for (const name of Object.getOwnPropertyNames(Set.prototype)) {
  if (Object.hasOwn(SharedSet.prototype, name)) continue;
  const method = function (this: Iterable<unknown>, ...args: unknown[]): unknown {
    return Reflect.apply(Reflect.get(Set.prototype, name), new Set(this), args);
  };
  Object.defineProperty(SharedSet.prototype, name, hidden(method));
}
