/**
 * The store of an array or a channel.
 *
 *     [ start ][ end ][ extras ][ …spare… ][ elements ][ …spare… ]
 *
 * `push` and `pop` take effect when `end` moves, `shift` and `unshift` when `start` does, and all else makes a new
 * store. `extras` is an object with the array's other properties. Without one, it counts the steps of `unshift`, so
 * that a reader can tell if `start` has been away and back. A change needs the lock, and its values rooted.
 */
import { FIRST_ELEMENT, HeapError, isReference, LENGTH } from '@slideheap/heap';
import type { Access } from './access.js';
import { countIn, smallInt } from './primitives.js';
import { ABSENT, NULL, TAKEN } from './types.js';

const START = FIRST_ELEMENT;
const END = FIRST_ELEMENT + 1;
const EXTRAS = 2;
export const FIRST_ITEM = 3;

export const MAX_LIST_LENGTH = 2 ** 28;
const LEAST_CAPACITY = 4;
const LEAST_TO_SHRINK = 64;

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH)
    throw new HeapError(
      'ERR_OUT_OF_RANGE',
      `A shared array has at most ${MAX_LIST_LENGTH} elements, holes included, not ${length}. Use a Map for sparse data.`,
    );
}

export class Lists {
  constructor(private readonly access: Access) {}

  /** The first element's place in the store. */
  startOf(store: number): number {
    return store === NULL ? FIRST_ITEM : countIn(this.access.load(store + START));
  }

  endOf(store: number): number {
    return store === NULL ? FIRST_ITEM : countIn(this.access.load(store + END));
  }

  /** Like `get`, it is safe on a freed store. */
  length(store: number): number {
    if (store === NULL) return 0;
    for (;;) {
      const turns = this.access.get(store, EXTRAS);
      const start = this.startOf(store);
      const end = this.endOf(store);
      if (this.startOf(store) === start && this.access.get(store, EXTRAS) === turns) return end - start;
    }
  }

  get(store: number, index: number): number {
    const { access } = this;
    if (store === NULL) return ABSENT;
    for (;;) {
      const turns = access.get(store, EXTRAS);
      const start = this.startOf(store);
      const value = start + index < this.endOf(store) ? access.get(store, start + index) : ABSENT;
      // Beyond the end lies what a push has not yet committed.
      const isInside = start + index < this.endOf(store);
      if (this.startOf(store) === start && access.get(store, EXTRAS) === turns)
        return isInside && value !== TAKEN ? value : ABSENT;
    }
  }

  extrasOf(store: number): number {
    const extras = store === NULL ? NULL : this.access.get(store, EXTRAS);
    return isReference(extras) ? extras : NULL;
  }

  /** A store whose `length` elements are null so far. A safepoint. */
  create(length: number, capacity: number, extras: number, lead = 0): number {
    const { access } = this;
    const store = access.newStore(FIRST_ITEM + lead + capacity);
    access.words[store + START] = smallInt(FIRST_ITEM + lead);
    access.words[store + END] = smallInt(FIRST_ITEM + lead + length);
    if (extras !== NULL) this.setExtras(store, extras);
    return store;
  }

  setExtras(store: number, extras: number): void {
    this.access.set(store, EXTRAS, extras);
  }

  set(list: number, index: number, value: number): void {
    const { access } = this;
    const store = access.storeOf(list);
    const length = this.length(store);
    if (index < length) access.set(store, this.startOf(store) + index, value);
    else this.append(list, index + 1 - length, (i) => (i === index - length ? value : ABSENT));
  }

  /** Adds `count` elements at once, and returns the new length. */
  append(list: number, count: number, valueAt: (i: number) => number): number {
    const { access } = this;
    const length = this.length(access.storeOf(list)) + count;
    const store = this.reserve(list, length);
    const end = this.endOf(store);
    for (let i = 0; i < count; i++) {
      access.poll(i);
      access.set(store, end + i, valueAt(i));
    }
    access.commit(store + END, smallInt(end + count));
    return length;
  }

  /** Returns a store with room for `length` elements. */
  reserve(list: number, length: number): number {
    const { access } = this;
    const store = access.storeOf(list);
    if (store !== NULL && this.startOf(store) + length <= access.words[store + LENGTH]) return store;
    checkListLength(length);
    const present = this.length(store);
    return this.move(list, Math.max(LEAST_CAPACITY, length, present + (present >> 1)));
  }

  /** Takes `count` elements off one end. It needs no memory. */
  cut(list: number, count: number, atStart: boolean): void {
    const { access } = this;
    const store = access.storeOf(list);
    const length = this.length(store);
    const left = length - count;
    if (left === 0 && this.extrasOf(store) === NULL) {
      access.setStore(list, NULL);
      return;
    }
    const capacity = access.words[store + LENGTH];
    // Only on passing a power of two, so that a full heap is not collected in vain at every pop.
    if (capacity >= LEAST_TO_SHRINK && left * 4 < capacity && Math.clz32(left) > Math.clz32(length)) {
      access.ifRoom(() => this.move(list, left * 2, atStart ? count : 0, left));
      if (access.storeOf(list) !== store) return;
    }
    const first = atStart ? this.startOf(store) : this.endOf(store) - count;
    access.commit(store + (atStart ? START : END), smallInt(atStart ? first + count : first));
    this.erase(store, first, first + count);
  }

  /** Puts `count` new elements in the place of `removed` old ones. */
  splice(list: number, index: number, removed: number, count: number, valueAt: (i: number) => number): void {
    const { access } = this;
    const store = access.storeOf(list);
    const length = this.length(store);
    if (removed === 0 && count === 0) return;
    if (count === 0 && (index === 0 || index + removed === length)) this.cut(list, removed, index === 0);
    else if (index === length) this.append(list, count, valueAt);
    else if (index === 0 && removed === 0 && this.extrasOf(store) === NULL)
      this.prepend(list, count, valueAt);
    else {
      const start = this.startOf(store);
      const total = length - removed + count;
      checkListLength(total);
      this.rebuild(list, total, total, (i) => {
        if (i < index) return access.get(store, start + i);
        return i < index + count ? valueAt(i - index) : access.get(store, start + i - count + removed);
      });
    }
  }

  reverse(list: number): void {
    const store = this.access.storeOf(list);
    const length = this.length(store);
    const last = this.endOf(store) - 1;
    if (length > 1) this.rebuild(list, length, length, (i) => this.access.get(store, last - i));
  }

  /** Lets go of what a writer that died left outside the elements. */
  repair(list: number): void {
    const store = this.access.storeOf(list);
    if (store === NULL) return;
    if (this.extrasOf(store) === NULL) this.countTurn(store);
    this.erase(store, FIRST_ITEM, this.startOf(store));
    this.erase(store, this.endOf(store), this.access.words[store + LENGTH]);
  }

  private prepend(list: number, count: number, valueAt: (i: number) => number): void {
    const { access } = this;
    let store = access.storeOf(list);
    if (this.startOf(store) - count < FIRST_ITEM) {
      const [old, start, length] = [store, this.startOf(store), this.length(store)];
      checkListLength(length + count);
      store = this.rebuild(
        list,
        length,
        length + (length >> 2),
        (i) => access.get(old, start + i),
        count + (length >> 1),
      );
    }
    const start = this.startOf(store) - count;
    this.countTurn(store);
    for (let i = 0; i < count; i++) {
      access.poll(i);
      access.set(store, start + i, valueAt(i));
    }
    access.commit(store + START, smallInt(start));
    this.countTurn(store);
  }

  private countTurn(store: number): void {
    this.access.set(store, EXTRAS, smallInt(countIn(this.access.get(store, EXTRAS)) + 1));
  }

  private erase(store: number, from: number, to: number): void {
    for (let i = from; i < to; i++) {
      this.access.poll(i - from);
      this.access.set(store, i, TAKEN);
    }
  }

  private move(list: number, capacity: number, skipped = 0, length?: number): number {
    const store = this.access.storeOf(list);
    const first = this.startOf(store) + skipped;
    return this.rebuild(list, length ?? this.length(store), capacity, (i) =>
      this.access.get(store, first + i),
    );
  }

  private rebuild(
    list: number,
    length: number,
    capacity: number,
    valueAt: (i: number) => number,
    lead = 0,
  ): number {
    const { access } = this;
    const copy = access.root(this.create(length, capacity, this.extrasOf(access.storeOf(list)), lead));
    for (let i = 0; i < length; i++) {
      access.poll(i);
      access.set(copy, FIRST_ITEM + lead + i, valueAt(i));
    }
    access.setStore(list, copy);
    access.unroot();
    return copy;
  }
}
