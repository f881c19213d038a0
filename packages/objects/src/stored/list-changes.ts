/**
 * The changes of a list. Each runs within `change`, with its values rooted, and takes effect in one write:
 *
 *     one element               its slot
 *     at either end             the start or the end
 *     a few in a long list      the head, which becomes a patch. That is then written into the store, and dropped.
 *     anything else             the head, which becomes a new store
 *
 * A store's version changes before each change, and again before any slot that a reader could be on its way to is
 * vacated. So no reader can combine the bounds of one moment with a slot of another.
 */
import { LENGTH } from '@slideheap/heap';
import type { Value } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import {
  checkHoles,
  checkListLength,
  END,
  EXTRAS,
  FIRST_ITEM,
  inlineBounds,
  type Lists,
  PATCH_END,
  PATCH_FROM,
  PATCH_ITEMS,
  PATCH_START,
  PATCH_STORE,
  PATCH_VACATED,
  PATCH_VACATED_END,
  START,
  VERSION,
} from './lists.js';
import type { Locked } from './locks.js';
import { FIRST_INLINE, TYPES } from './types.js';
import {
  ABSENT,
  type Address,
  integerIn,
  isAddress,
  NULL,
  type StoredValue,
  smallInt,
  VACATED,
} from './values.js';

/** Gives the new elements, by their order. It is no safepoint. */
type Items = (i: number) => StoredValue;

const LEAST_CAPACITY = 4;
/** A store with fewer slots than this is neither shrunk nor patched. */
const LONG_STORE = 64;

export function createListChanges(cells: Cells, lists: Lists, locked: Locked) {
  const { words, journal, load, commit, setWord, headOf, setHead, poll, root } = cells;
  const { startOf, endOf, extrasIn, isPaged, wordInStore, put, makeRoom, trim } = lists;

  /** Runs `body` with the list's lock and its length, after it has finished what an earlier writer left undone. */
  function change<R>(list: Address, body: (length: number) => R): R {
    return locked(list, changeLocked, body) as R;
  }

  function changeLocked(ownerDied: boolean, list: Address, body: (length: number) => unknown): unknown {
    const head = begin(list, ownerDied);
    return body(endOf(head) - startOf(head));
  }

  function begin(list: Address, ownerDied: boolean): StoredValue {
    let head = headOf(list);
    if (lists.isPatch(head)) head = applyPatch(list, head as Address);
    if (isAddress(head)) nextVersion(head);
    if (ownerDied) vacateSpare(list, head);
    return head;
  }

  /** A whole change, which adds one element at the end. Returns the new length. */
  function pushAlone(list: Address, value: StoredValue): number {
    return locked(list, pushLocked, value);
  }

  function pushLocked(ownerDied: boolean, list: Address, value: StoredValue): number {
    begin(list, ownerDied);
    return push(list, value);
  }

  function nextVersion(store: Address): void {
    commit(store + VERSION, smallInt(words[store + VERSION] + 1));
  }

  function vacate(store: Address, from: number, to: number): void {
    for (let position = from; position < to; position++) {
      poll(position - from);
      put(store, position, VACATED);
    }
  }

  /** Lets go of what a writer that died left outside the elements. */
  function vacateSpare(list: Address, head: StoredValue): void {
    if (isAddress(head)) {
      cells.vacateInline(list);
      trim(head);
      const [first, end] = lists.extentOf(head);
      vacate(head, first, startOf(head));
      vacate(head, endOf(head), end);
    } else {
      cells.vacateInline(list, 0, startOf(head));
      cells.vacateInline(list, endOf(head));
    }
  }

  /** The present elements, from `first` on, as `Items`. */
  function itemsOf(list: Address, first: number): Items {
    const head = headOf(list);
    const start = startOf(head) + first;
    // No head is a patch while its list is locked for a change.
    if (isAddress(head)) return (i) => words[wordInStore(head, start + i)] as StoredValue;
    return (i) => words[list + FIRST_INLINE + start + i] as StoredValue;
  }

  function write(store: Address, from: number, count: number, items: Items): void {
    for (let i = 0; i < count; i++) {
      poll(i);
      put(store, from + i, items(i));
    }
  }

  /** Like `write`, for a store that no other thread can reach yet. */
  function fill(store: Address, from: number, count: number, items: Items): void {
    journal.without(() => {
      for (let i = 0; i < count; i++) {
        poll(i);
        lists.initialize(store, from + i, items(i));
      }
    });
  }

  function leave(list: Address, newHead: Address): void {
    const wasInline = !isAddress(headOf(list));
    setHead(list, newHead);
    if (wasInline) cells.vacateInline(list);
  }

  function rebuild(
    list: Address,
    length: number,
    capacity: number,
    items: Items,
    lead = 0,
    coming = 0,
  ): Address {
    const store = root(lists.create(length, capacity, lead, coming));
    cells.initialize(store, EXTRAS, extrasIn(headOf(list)));
    fill(store, FIRST_ITEM + lead, length, items);
    leave(list, store);
    cells.unroot();
    return store;
  }

  /** Returns a store with room for `count` more elements at the end. */
  function reserve(list: Address, count: number): Address {
    const head = headOf(list);
    const hasRoom =
      isAddress(head) &&
      !isPaged(head) &&
      integerIn(words[head + END] as StoredValue) + count <= words[head + LENGTH];
    return hasRoom ? head : grow(list, head, count);
  }

  function grow(list: Address, head: StoredValue, count: number): Address {
    const length = endOf(head) - startOf(head);
    checkListLength(length + count);
    if (isAddress(head) && count <= length && makeRoom(head, startOf(head), endOf(head) + count)) return head;
    const capacity = Math.max(LEAST_CAPACITY, length + count, length + (length >> 1));
    const larger = (): Address => rebuild(list, length, capacity, itemsOf(list, 0), 0, count);
    // An undo leaves the larger store if it can, or each transaction that fails would copy the list again.
    return journal.mayRearrange() ? journal.without(larger) : larger();
  }

  /** Returns the new length. */
  function push(list: Address, value: StoredValue): number {
    const store = reserve(list, 1);
    const end = integerIn(words[store + END] as StoredValue);
    put(store, end, value);
    setWord(store, END, smallInt(end + 1));
    return end + 1 - integerIn(words[store + START] as StoredValue);
  }

  function append(list: Address, count: number, items: Items): void {
    const store = reserve(list, count);
    const end = endOf(store);
    write(store, end, count, items);
    setWord(store, END, smallInt(end + count));
  }

  function prepend(list: Address, count: number, items: Items): void {
    let store = headOf(list);
    const length = endOf(store) - startOf(store);
    checkListLength(length + count);
    if (!isAddress(store) || !makeRoom(store, startOf(store) - count, endOf(store))) {
      store = rebuild(list, length, length + (length >> 2), itemsOf(list, 0), count + (length >> 1), -count);
    }
    const start = startOf(store) - count;
    write(store as Address, start, count, items);
    setWord(store as Address, START, smallInt(start));
  }

  /** Sets one element. Past the end, it leaves holes before it. */
  function set(list: Address, index: number, value: StoredValue): void {
    const head = headOf(list);
    const position = startOf(head) + index;
    const holes = position - endOf(head);
    if (holes > 0) {
      checkListLength(index + 1);
      checkHoles(holes, index - holes);
    }
    if (holes >= 0) append(list, holes + 1, (i) => (i === holes ? value : ABSENT));
    else if (isAddress(head)) put(head, position, value);
    else cells.setAt(list, list + FIRST_INLINE + position, value);
  }

  /** Takes `count` elements off one end. It needs no memory. */
  function cut(list: Address, count: number, atStart: boolean): void {
    const head = headOf(list);
    const [start, end] = [startOf(head), endOf(head)];
    const left = end - start - count;
    const first = atStart ? start : end - count;
    if (left === 0 && extrasIn(head) === NULL) leave(list, NULL);
    else if (!isAddress(head)) {
      setHead(list, atStart ? inlineBounds(start + count, end) : inlineBounds(start, first));
      cells.vacateInline(list, first, first + count);
    } else {
      // Only on passing a power of two, so that a full heap is not collected in vain at every pop.
      if (isSparse(head, left) && Math.clz32(left) > Math.clz32(end - start)) {
        cells.ifRoom(() => rebuild(list, left, left * 2, itemsOf(list, atStart ? count : 0)));
        if (headOf(list) !== head) return;
      }
      setWord(head, atStart ? START : END, smallInt(atStart ? first + count : first));
      nextVersion(head);
      vacate(head, first, first + count);
      trim(head);
    }
  }

  function isSparse(store: Address, length: number): boolean {
    return !isPaged(store) && words[store + LENGTH] >= LONG_STORE && length * 4 < words[store + LENGTH];
  }

  function mayPatch(head: StoredValue): head is Address {
    return isAddress(head) && (isPaged(head) || words[head + LENGTH] >= LONG_STORE);
  }

  /** Puts `count` new elements in the place of `removed` old ones. */
  function splice(list: Address, index: number, removed: number, count: number, items: Items): void {
    const head = headOf(list);
    const length = endOf(head) - startOf(head);
    if (removed === 0 && count === 0) return;
    if (count === 0 && (index === 0 || index + removed === length)) cut(list, removed, index === 0);
    else if (index === length) append(list, count, items);
    else if (index === 0 && removed === 0) prepend(list, count, items);
    else {
      const total = length - removed + count;
      const old = itemsOf(list, 0);
      const result: Items = (i) =>
        i < index ? old(i) : i < index + count ? items(i - index) : old(i - count + removed);
      checkListLength(total);
      if (mayPatch(head) && patch(list, head, index, count, total, result)) return;
      // The spare slots at both ends let the next splices be patches.
      const spare = total < LONG_STORE || count === total ? 0 : total >> 3;
      rebuild(list, total, total + spare, result, spare);
    }
  }

  /** Makes the list `result`, by moving the shorter side of its `count` new elements. Returns `false` if a new store is better. */
  function patch(
    list: Address,
    store: Address,
    index: number,
    count: number,
    total: number,
    result: Items,
  ): boolean {
    const [oldStart, oldEnd] = [startOf(store), endOf(store)];
    const growth = total - (oldEnd - oldStart);
    const movesFront = growth !== 0 && index < total - index - count;
    const start = movesFront ? oldStart - growth : oldStart;
    const end = start + total;
    const first = movesFront ? 0 : index;
    const size = (growth === 0 || movesFront ? index + count : total) - first;
    if (count * 2 > total || isSparse(store, total) || !makeRoom(store, start, end)) return false;
    const items = root(lists.create(size, size));
    fill(items, FIRST_ITEM, size, (i) => result(first + i));
    const made = TYPES.patch.new(cells.mutator, {
      store: store as number as Value,
      items: items as number as Value,
      from: start + first,
      start,
      end,
      vacated: movesFront ? oldStart : end,
      vacatedEnd: movesFront ? start : oldEnd,
    }) as number as Address;
    setHead(list, made);
    step('patch: in effect');
    applyPatch(list, made);
    return true;
  }

  /** Writes a patch into its store, and returns that. Any part of this may be done twice. */
  function applyPatch(list: Address, made: Address): Address {
    const store = words[made + PATCH_STORE] as Address;
    const items = words[made + PATCH_ITEMS] as Address;
    write(store, words[made + PATCH_FROM], endOf(items) - FIRST_ITEM, (i) =>
      load(wordInStore(items, FIRST_ITEM + i)),
    );
    vacate(store, words[made + PATCH_VACATED], words[made + PATCH_VACATED_END]);
    setWord(store, START, smallInt(words[made + PATCH_START]));
    setWord(store, END, smallInt(words[made + PATCH_END]));
    nextVersion(store);
    setHead(list, store);
    trim(store);
    return store;
  }

  function reverse(list: Address, length: number): void {
    const old = itemsOf(list, 0);
    if (length > 1) rebuild(list, length, length, (i) => old(length - 1 - i));
  }

  /** Gives the list an object for its other properties. */
  function setExtras(list: Address, extras: Address): void {
    cells.set(reserve(list, 0), EXTRAS, extras);
  }

  return { change, pushAlone, push, append, set, cut, splice, reverse, setExtras, itemsOf };
}

export type ListChanges = ReturnType<typeof createListChanges>;
