/** Maps and Sets. */
import { HANDLE } from '../handles/handle.js';
import { finishClass, hidden, LookAlike } from './base.js';
import { EntryIterator } from './entry-iterator.js';
import { type Members, setAlgebra } from './set-algebra.js';

type Visitor = (value: unknown, key: unknown, collection: unknown) => void;

function visitEach(collection: unknown, entries: EntryIterator, visit: Visitor, receiver: unknown): void {
  if (typeof visit !== 'function') throw new TypeError('forEach takes a function.');
  for (const [key, value] of entries as Iterable<unknown[]>) visit.call(receiver, value, key, collection);
}

class Collection extends LookAlike {
  readonly #table = this[HANDLE];

  get size(): number {
    return this.#table.owner.entries.size(this.#table);
  }

  has(key: unknown): boolean {
    return this.#table.owner.entries.has(this.#table, key);
  }

  delete(key: unknown): boolean {
    return this.#table.owner.entries.remove(this.#table, key);
  }

  clear(): void {
    this.#table.owner.entries.clear(this.#table);
  }
}

export class SharedMap extends Collection {
  readonly #map = this[HANDLE];

  get(key: unknown): unknown {
    return this.#map.owner.entries.get(this.#map, key);
  }

  set(key: unknown, value: unknown): this {
    this.#map.owner.entries.set(this.#map, key, value);
    return this;
  }

  getOrInsert(key: unknown, value: unknown): unknown {
    return this.#map.owner.entries.getOrInsert(this.#map, key, () => value);
  }

  getOrInsertComputed(key: unknown, compute: (key: unknown) => unknown): unknown {
    const handle = this.#map;
    if (typeof compute !== 'function') throw new TypeError('getOrInsertComputed takes a function.');
    // A Map has no key −0.
    return handle.owner.entries.getOrInsert(handle, key, () => compute(key === 0 ? 0 : key));
  }

  keys(): EntryIterator {
    return new EntryIterator(this.#map, 'Map Iterator', 'key');
  }

  values(): EntryIterator {
    return new EntryIterator(this.#map, 'Map Iterator', 'value');
  }

  entries(): EntryIterator {
    return new EntryIterator(this.#map, 'Map Iterator', 'both');
  }

  forEach(visit: Visitor, receiver: unknown = undefined): void {
    visitEach(this, new EntryIterator(this.#map, 'Map Iterator', 'both'), visit, receiver);
  }
}

export class SharedSet extends Collection {
  readonly #set = this[HANDLE];

  static {
    const membersOf = (receiver: unknown): Members => {
      const set = receiver as SharedSet;
      set.#set.use();
      return set as unknown as Members;
    };
    for (const [name, method] of setAlgebra(membersOf))
      Object.defineProperty(SharedSet.prototype, name, hidden(method));
  }

  add(key: unknown): this {
    this.#set.owner.entries.set(this.#set, key, true);
    return this;
  }

  values(): EntryIterator {
    return new EntryIterator(this.#set, 'Set Iterator', 'key');
  }

  entries(): EntryIterator {
    return new EntryIterator(this.#set, 'Set Iterator', 'key twice');
  }

  forEach(visit: Visitor, receiver: unknown = undefined): void {
    visitEach(this, new EntryIterator(this.#set, 'Set Iterator', 'key twice'), visit, receiver);
  }
}

Object.defineProperty(SharedMap.prototype, Symbol.iterator, hidden(SharedMap.prototype.entries));
for (const key of ['keys', Symbol.iterator])
  Object.defineProperty(SharedSet.prototype, key, hidden(SharedSet.prototype.values));
finishClass(SharedMap, Map);
finishClass(SharedSet, Set);
