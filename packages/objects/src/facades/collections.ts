/** Maps and Sets. Even the methods that both have are each class's own, so that each refuses a receiver of the other. */
import { HANDLE } from '../handles/handle.js';
import { finishClass, hidden, LookAlike } from './base.js';
import { EntryIterator } from './entry-iterator.js';
import { type Members, setAlgebra } from './set-algebra.js';

type Visitor = (value: unknown, key: unknown, collection: unknown) => void;

function visitEach(collection: unknown, entries: EntryIterator, visit: Visitor, receiver: unknown): void {
  if (typeof visit !== 'function') throw new TypeError('forEach takes a function.');
  for (const [key, value] of entries as Iterable<unknown[]>) visit.call(receiver, value, key, collection);
}

export class SharedMap extends LookAlike {
  readonly #map = this[HANDLE];

  get size(): number {
    return this.#map.owner.entries.size(this.#map);
  }

  has(key: unknown): boolean {
    return this.#map.owner.entries.has(this.#map, key);
  }

  delete(key: unknown): boolean {
    return this.#map.owner.entries.remove(this.#map, key);
  }

  clear(): void {
    this.#map.owner.entries.clear(this.#map);
  }

  get(key: unknown): unknown {
    return this.#map.owner.entries.get(this.#map, key);
  }

  set(key: unknown, value: unknown): object {
    this.#map.owner.entries.set(this.#map, key, value);
    return this.#map.facade;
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
    visitEach(this.#map.facade, new EntryIterator(this.#map, 'Map Iterator', 'both'), visit, receiver);
  }
}

export class SharedSet extends LookAlike {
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

  get size(): number {
    return this.#set.owner.entries.size(this.#set);
  }

  has(key: unknown): boolean {
    return this.#set.owner.entries.has(this.#set, key);
  }

  delete(key: unknown): boolean {
    return this.#set.owner.entries.remove(this.#set, key);
  }

  clear(): void {
    this.#set.owner.entries.clear(this.#set);
  }

  add(key: unknown): object {
    this.#set.owner.entries.set(this.#set, key, true);
    return this.#set.facade;
  }

  values(): EntryIterator {
    return new EntryIterator(this.#set, 'Set Iterator', 'key');
  }

  entries(): EntryIterator {
    return new EntryIterator(this.#set, 'Set Iterator', 'key twice');
  }

  forEach(visit: Visitor, receiver: unknown = undefined): void {
    visitEach(this.#set.facade, new EntryIterator(this.#set, 'Set Iterator', 'key twice'), visit, receiver);
  }
}

Object.defineProperty(SharedMap.prototype, Symbol.iterator, hidden(SharedMap.prototype.entries));
for (const key of ['keys', Symbol.iterator])
  Object.defineProperty(SharedSet.prototype, key, hidden(SharedSet.prototype.values));
finishClass(SharedMap, Map);
finishClass(SharedSet, Set);
