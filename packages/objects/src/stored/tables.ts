/**
 * The store of a Map, a Set, or an object with many keys: a hash table that keeps the order of insertion.
 *
 *     store   [ index ][ unused ][ key ][ value ][ key ][ value ]…                                  slots
 *     index   [ capacity ][ used ][ deleted × 2 + deleting ][ victim ][ first ][ ranks… ][ hashes… ][ cells… ]
 *     cell    [ the high bits of the hash ][ entry + 1 ], or 0
 *
 * Entries are only appended. An insertion takes effect when `used` grows, a deletion when the value becomes
 * `ABSENT`, and a rehash when the object gets its new store. An entry's rank says when it was inserted, so an
 * iterator finds its place again in any later store.
 */
import { FIRST_ELEMENT, HeapError } from '@slideheap/heap';
import { NUMBER_ARRAYS } from '@slideheap/mutator';
import { type Access, indexOfSlot, slotOf } from './access.js';
import type { Key, Primitives } from './primitives.js';
import { ABSENT, NULL } from './types.js';

const CAPACITY = FIRST_ELEMENT;
const USED = FIRST_ELEMENT + 1;
const DELETED = FIRST_ELEMENT + 2;
const VICTIM = FIRST_ELEMENT + 3;
/** No entry before this one is live, so a cache finds its oldest key at once. */
const FIRST = FIRST_ELEMENT + 4;
const RANKS = FIRST_ELEMENT + 5;
const DELETING = 1;
/** Words of the index for each entry: a rank of two, a hash, and two cells. */
const INDEX_WORDS = 5;

const FIRST_KEY = 2;
const LEAST_CAPACITY = 4;
const LONGEST_SKIP = 256;
const MAX_ENTRIES = 2 ** 26;

export const NOT_FOUND = 0;
/** What `find` gives when it has run out of probes. */
export const GAVE_UP = -1;
/** Probes of a glance. More than that is rare enough to enter the heap for. */
export const GLANCE_PROBES = 16;

export class Tables {
  private readonly words: Int32Array;

  constructor(
    private readonly access: Access,
    private readonly primitives: Primitives,
  ) {
    this.words = access.words;
  }

  /** The word of the key's value, which may have become `ABSENT` since. With few `probes`, it is safe on a freed store. */
  find(store: number, key: Key, hash: number, probes = 2 * MAX_ENTRIES): number {
    if (store === NULL) return NOT_FOUND;
    const { words, access } = this;
    const index = words[store + FIRST_ELEMENT];
    const capacity = words[index + CAPACITY];
    const used = access.load(index + USED);
    const mask = capacity * 2 - 1;
    const cells = index + RANKS + capacity * 3;
    for (let probe = 0; probe <= mask; probe++) {
      if (probe === probes) return GAVE_UP;
      const cell = words[cells + ((hash + probe) & mask)];
      if (cell === 0) break;
      const entry = (cell & mask) - 1;
      if (((cell ^ hash) & ~mask) !== 0 || entry >= used) continue;
      const at = slotOf(store, FIRST_KEY + entry * 2);
      if (this.primitives.matches(access.load(at), key) && access.load(at + 1) !== ABSENT) return at + 1;
    }
    return NOT_FOUND;
  }

  size(store: number): number {
    if (store === NULL) return 0;
    const { access } = this;
    const index = this.indexOf(store);
    for (;;) {
      const deleted = access.load(index + DELETED);
      const used = access.load(index + USED);
      const isGone = deleted & DELETING && this.valueAt(store, access.load(index + VICTIM)) === ABSENT;
      if (access.load(index + DELETED) === deleted) return used - (deleted >> 1) - (isGone ? 1 : 0);
    }
  }

  /** The number of entries, deleted ones included. */
  used(store: number): number {
    return store === NULL ? 0 : this.access.load(this.indexOf(store) + USED);
  }

  /** Read the key first: if the value is then still there, so was the key. */
  keyAt(store: number, entry: number): number {
    return this.access.get(store, FIRST_KEY + entry * 2);
  }

  valueAt(store: number, entry: number): number {
    return this.access.get(store, FIRST_KEY + entry * 2 + 1);
  }

  rankAt(store: number, entry: number): number {
    return this.access.floats[((this.indexOf(store) + RANKS) >> 1) + entry];
  }

  /** The first entry that ranks after `rank`. Unless the table was rehashed, that is `guess`. */
  entryAfter(store: number, rank: number, guess: number): number {
    let high = this.used(store);
    if (guess > 0 && guess <= high && this.rankAt(store, guess - 1) === rank) return guess;
    let low = high === 0 ? 0 : this.access.load(this.indexOf(store) + FIRST);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rankAt(store, middle) <= rank) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** An empty store with room for `entries`. A safepoint. */
  create(entries: number): number {
    if (entries > MAX_ENTRIES)
      throw new HeapError(
        'ERR_OUT_OF_RANGE',
        `A shared collection holds at most ${MAX_ENTRIES} keys. Split it.`,
      );
    const { access } = this;
    const capacity = entries <= LEAST_CAPACITY ? LEAST_CAPACITY : 2 ** (32 - Math.clz32(entries - 1));
    const index = access.root(
      access.m.newArray(NUMBER_ARRAYS.int32, RANKS - FIRST_ELEMENT + capacity * INDEX_WORDS),
    );
    this.words[index + CAPACITY] = capacity;
    const store = access.newStore(FIRST_KEY + capacity * 2);
    access.set(store, 0, index);
    access.unroot();
    return store;
  }

  /** Adds a key that the store lacks. Returns `false` if there is no room. No safepoint. */
  append(store: number, key: number, hash: number, value: number, rank: number): boolean {
    const { words, access } = this;
    const index = this.indexOf(store);
    const capacity = words[index + CAPACITY];
    const entry = words[index + USED];
    const mask = capacity * 2 - 1;
    const cells = index + RANKS + capacity * 3;
    // Writers that died may have left cells behind, so even a free cell is not certain.
    for (let probe = 0; entry < capacity && probe <= mask; probe++) {
      const at = cells + ((hash + probe) & mask);
      if (words[at] !== 0 && !this.isLeftover(store, words[at], hash, mask)) continue;
      access.set(store, FIRST_KEY + entry * 2, key);
      access.set(store, FIRST_KEY + entry * 2 + 1, value);
      access.floats[((index + RANKS) >> 1) + entry] = rank;
      words[index + RANKS + capacity * 2 + entry] = hash;
      words[at] = (hash & ~mask) | (entry + 1);
      access.commit(index + USED, entry + 1);
      return true;
    }
    return false;
  }

  /** Adds a key that the table lacks. The caller holds the lock, and has rooted `value`, and `key` if that is an object. */
  insert(object: number, key: Key, hash: number, value: number, rank: number): void {
    const { access } = this;
    const store = access.storeOf(object);
    const keySlot = access.root(this.primitives.encodeKey(key));
    if (store !== NULL && this.append(store, keySlot, hash, value, rank)) return;
    const size = this.size(store);
    const larger = this.rehash(store, Math.max(size + 1, Math.min(size + (size >> 1), MAX_ENTRIES)));
    this.append(larger, keySlot, hash, value, rank);
    access.setStore(object, larger);
  }

  /** The caller holds the lock. It needs no memory. */
  remove(object: number, key: Key, hash: number): boolean {
    const { access, words } = this;
    let store = access.storeOf(object);
    if (this.find(store, key, hash) === NOT_FOUND) return false;
    const size = this.size(store);
    if (size === 1) {
      access.setStore(object, NULL);
      return true;
    }
    // Only at powers of two, so that a full heap is not collected in vain at every deletion.
    if ((size & (size - 1)) === 0 && size * 8 <= words[this.indexOf(store) + CAPACITY]) {
      access.ifRoom(() => access.setStore(object, this.rehash(store, size * 2)));
      store = access.storeOf(object);
    }
    const index = this.indexOf(store);
    const at = this.find(store, key, hash);
    this.settleDeletion(store);
    access.commit(index + VICTIM, (indexOfSlot(store, at) - FIRST_KEY) >> 1);
    access.commit(index + DELETED, words[index + DELETED] | DELETING);
    access.setWord(store, at, ABSENT);
    this.settleDeletion(store);
    // Each deletion does a bounded share of the way, and the last key is never deleted here.
    let first = words[index + FIRST];
    for (const end = first + LONGEST_SKIP; first < end && this.valueAt(store, first) === ABSENT; ) first++;
    access.commit(index + FIRST, first);
    return true;
  }

  /** The cell of an earlier life of the same key. Left there, each would lengthen every search for that key. */
  private isLeftover(store: number, cell: number, hash: number, mask: number): boolean {
    return ((cell ^ hash) & ~mask) === 0 && this.valueAt(store, (cell & mask) - 1) === ABSENT;
  }

  /** Counts the deletion in progress, if it has taken effect. It may be that of a writer that died. */
  private settleDeletion(store: number): void {
    const { access, words } = this;
    const index = this.indexOf(store);
    const deleted = words[index + DELETED];
    if (!(deleted & DELETING)) return;
    const victim = words[index + VICTIM];
    const isGone = this.valueAt(store, victim) === ABSENT;
    if (isGone) access.set(store, FIRST_KEY + victim * 2, ABSENT);
    access.commit(index + DELETED, isGone ? deleted + 1 : deleted - 1);
  }

  /** A copy without the deleted entries. No safepoint follows the last poll. */
  private rehash(store: number, entries: number): number {
    const { access, words } = this;
    const copy = access.root(this.create(entries));
    for (let entry = 0, used = this.used(store); entry < used; entry++) {
      access.poll(entry);
      const value = this.valueAt(store, entry);
      if (value === ABSENT) continue;
      const index = this.indexOf(store);
      const hash = words[index + RANKS + words[index + CAPACITY] * 2 + entry];
      this.append(copy, this.keyAt(store, entry), hash, value, this.rankAt(store, entry));
    }
    access.unroot();
    return copy;
  }

  private indexOf(store: number): number {
    return this.words[store + FIRST_ELEMENT];
  }
}
