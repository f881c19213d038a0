/**
 * One thread's reads and writes of the objects level's words. A read is safe at any address, so it may come from
 * outside the heap. A write, and an allocation, needs the thread inside.
 */
import {
  BLOCK_WORDS,
  FIRST_ELEMENT,
  GLOBALS,
  HEADER,
  isHeapFull,
  SCRATCH,
  SLICE_SHIFT,
  SLICE_WORDS,
  STAMP,
  STATIC_LOCKS,
  sliceOf,
  TYPE_MASK,
} from '@slideheap/heap';
import { ANY_ARRAY, type Layout, layoutOf, type Mutator, type RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Journal } from './journal.js';
import {
  FIRST_INLINE,
  HEAD,
  INLINE_TYPES,
  type Kind,
  LOCK,
  PACKED_TYPES,
  SUBCLASS_TYPES,
  TYPES,
} from './types.js';
import { type Address, isAddress, ROOT_OBJECT, type StoredValue, VACATED } from './values.js';

/** The memory to read: the heap's own, or a copy of it. */
export interface Views {
  readonly words: Int32Array;
  readonly floats: Float64Array;
  readonly bytes: Uint8Array;
  readonly binary: Uint8Array;
  readonly strict: boolean;
}

/** Loops poll once in this many steps. */
const POLL_MASK = 0xff;

const DOUBLE = new Float64Array(1);
const DOUBLE_BITS = new BigInt64Array(DOUBLE.buffer);

/** The word of a store's slot. */
export function slotOf(store: Address, index: number): number {
  return store + index + ((index >> SLICE_SHIFT) + 1) * FIRST_ELEMENT;
}

export function createCells(m: RawMutator, { words, floats, strict }: Views, journal: Journal) {
  const wordCount = words.length;
  const scratch = m.record + SCRATCH;
  const longs = new BigInt64Array(floats.buffer, floats.byteOffset, floats.length);
  const storeHeader = m.numberOf(ANY_ARRAY);
  const kinds: Kind[] = Array(TYPE_MASK + 1).fill('raw');
  const capacities = new Uint8Array(TYPE_MASK + 1);
  for (const kind of Object.keys(TYPES) as (keyof typeof TYPES)[]) kinds[typeNumber(kind)] = kind;
  kinds[typeNumber('pagedBytes')] = 'bytes';
  for (const { layout } of PACKED_TYPES) kinds[m.typeNumber(layout)] = 'packed';
  const classed = new Uint8Array(TYPE_MASK + 1);
  for (const [kind, type] of Object.entries(SUBCLASS_TYPES)) {
    const number = m.typeNumber(layoutOf(type) as Layout);
    kinds[number] = kind as Kind;
    classed[number] = 1;
    // The slot for the properties stands before the lock, as an inline slot would.
    if (kind !== 'array') capacities[number] = 1;
  }
  const inlineHeaders = {
    object: registerInline('object'),
    array: registerInline('array'),
    instance: registerInline('instance'),
  };

  /**
   * Reads a word that a writer may change, anew each time. Strict: what the word announces must be read after it. The choice is made
   * here, so that the plain one is small enough for V8 to inline everywhere.
   */
  const load = strict ? loadStrictly : loadPlainly;

  function typeNumber(kind: keyof typeof TYPES): number {
    return m.typeNumber(layoutOf(TYPES[kind]) as Layout);
  }

  /** Returns, for each number of values that fit, the header of the smallest type that takes them. */
  function registerInline(kind: keyof typeof INLINE_TYPES): number[] {
    const headers: number[] = [];
    for (const { layout, capacity } of INLINE_TYPES[kind]) {
      kinds[m.typeNumber(layout)] = kind;
      capacities[m.typeNumber(layout)] = capacity;
      while (headers.length <= capacity) headers.push(m.numberOf(layout));
    }
    return headers;
  }

  function typeOf(cell: Address): number {
    return words[cell + HEADER] & TYPE_MASK;
  }

  function kindOf(cell: Address): Kind {
    return cell < BLOCK_WORDS ? 'object' : kinds[typeOf(cell)];
  }

  /** Whether an array, a Map or a Set is an instance of a subclass. */
  function isOfSubclass(object: Address): boolean {
    return classed[typeOf(object)] === 1;
  }

  function inlineCapacityOf(object: Address): number {
    return object < BLOCK_WORDS ? 0 : capacities[typeOf(object)];
  }

  function lockOf(object: Address): number {
    return object < BLOCK_WORDS
      ? STATIC_LOCKS + object - ROOT_OBJECT
      : object + LOCK + capacities[typeOf(object)];
  }

  function loadPlainly(at: number): StoredValue {
    step('cell: load');
    words[scratch] = 0;
    return words[at] as StoredValue;
  }

  function loadStrictly(at: number): StoredValue {
    step('cell: load');
    return (at >= 0 && at < wordCount ? Atomics.load(words, at) : 0) as StoredValue;
  }

  /** `Atomics` take only integers, so a double passes through `DOUBLE` on its way to them. */
  function loadDouble(at: number): number {
    words[scratch] = 0;
    if (!strict) return floats[at >> 1];
    DOUBLE_BITS[0] = Atomics.load(longs, at >> 1);
    return DOUBLE[0];
  }

  function storeDouble(at: number, value: number): void {
    if (strict) {
      DOUBLE[0] = value;
      Atomics.store(longs, at >> 1, DOUBLE_BITS[0]);
    } else floats[at >> 1] = value;
  }

  /** Atomically replaces a double or an integer with what `change` makes of it, unless that is nothing. `change` may be called again. */
  function changeNumber(
    at: number,
    isDouble: boolean,
    change: (present: number) => number | undefined,
  ): void {
    for (;;) {
      const seen = isDouble ? Atomics.load(longs, at >> 1) : Atomics.load(words, at);
      if (isDouble) DOUBLE_BITS[0] = seen as bigint;
      const changed = change(isDouble ? DOUBLE[0] : (seen as number));
      if (changed === undefined) return;
      step('number: changed');
      DOUBLE[0] = changed;
      const found = isDouble
        ? Atomics.compareExchange(longs, at >> 1, seen as bigint, DOUBLE_BITS[0])
        : Atomics.compareExchange(words, at, seen as number, changed);
      if (found === seen) return;
    }
  }

  /** Strict: keeps the plain reads before it from passing a later `load`. */
  function fence(): void {
    if (strict) Atomics.or(words, m.record + STAMP, 0);
  }

  /** Writes a word that never holds an address. Strict: what the word announces must be written before it. */
  function commit(at: number, value: number): void {
    step('cell: commit');
    if (strict) Atomics.store(words, at, value);
    else words[at] = value;
  }

  /** Like `commit`, for a word of `cell` that an undo must bring back. */
  function setWord(cell: Address, word: number, value: number): void {
    if (journal.isNoting === true) journal.noteWord(cell, cell + word);
    commit(cell + word, value);
  }

  function get(store: Address, index: number): StoredValue {
    return load(slotOf(store, index));
  }

  function set(store: Address, index: number, value: StoredValue): void {
    const at = slotOf(store, index);
    if (journal.isNoting === true) journal.noteSlot(store, at);
    m.write(sliceOf(store, index), at, value);
  }

  /** Writes the slot at word `at` of a store, or of a struct, which is no longer than one slice. */
  function setAt(cell: Address, at: number, value: StoredValue): void {
    if (journal.isNoting === true) journal.noteSlot(cell, at);
    m.write(at - ((at - cell) % SLICE_WORDS), at, value);
  }

  /** Writes a slot of a store that no other thread can reach yet. */
  function initialize(store: Address, index: number, value: StoredValue): void {
    m.initialize(sliceOf(store, index), slotOf(store, index), value);
  }

  function headOf(object: Address): StoredValue {
    return load(object + HEAD);
  }

  function setHead(object: Address, head: StoredValue): void {
    if (journal.isNoting === true) journal.noteSlot(object, object + HEAD);
    m.write(object < BLOCK_WORDS ? GLOBALS : object, object + HEAD, head);
  }

  /** Lets go of the values in the inline slots from `from` to `to`, which the head no longer shows. */
  function vacateInline(object: Address, from = 0, to = inlineCapacityOf(object)): void {
    for (let i = from; i < to; i++) setAt(object, object + FIRST_INLINE + i, VACATED);
  }

  function fitsInline(kind: keyof typeof INLINE_TYPES, count: number): boolean {
    // Written out, for V8 looks a key up slowly once it has seen several.
    const { object, array, instance } = inlineHeaders;
    return count < (kind === 'object' ? object : kind === 'array' ? array : instance).length;
  }

  /** An empty object or array, with inline slots for `count` values. A safepoint. */
  function newContainer(kind: 'object' | 'array', count: number): Address {
    const header = (kind === 'object' ? inlineHeaders.object : inlineHeaders.array)[count];
    return m.newStruct(header, LOCK + capacities[header & TYPE_MASK] + 1) as Address;
  }

  /** An empty instance, with inline slots for `count` values and a word for its class. A safepoint. */
  function newInstance(count: number): Address {
    const header = inlineHeaders.instance[count];
    return m.newStruct(header, LOCK + capacities[header & TYPE_MASK] + 2) as Address;
  }

  /** A store whose slots are all null. A safepoint. */
  function newStore(slots: number): Address {
    return m.newSlots(storeHeader, slots) as Address;
  }

  /** Keeps `value` alive until the operation ends, or until `unroot`. */
  function root<V extends StoredValue>(value: V): V {
    m.root(isAddress(value) ? value : 0);
    return value;
  }

  /** A safepoint, for some values of a loop's `count`. */
  function poll(count: number): void {
    if ((count & POLL_MASK) === POLL_MASK) m.safepoint();
  }

  /** Runs a step that may be left out when there is no memory to do it with. */
  function ifRoom(body: () => void): void {
    try {
      // The scope lets go of what a step that failed had rooted.
      m.scope(body);
    } catch (error) {
      if (!isHeapFull(error)) throw error;
    }
  }

  return {
    words,
    floats,
    journal,
    /** The mutator, as the constructors of structs take it. */
    mutator: m as unknown as Mutator,
    /** False while the thread reads from outside the heap, where whatever it reads may have been freed. */
    isInside: (): boolean => m.inside,
    unroot: (): void => m.unroot(),
    storeType: storeHeader & TYPE_MASK,
    typeNumber,
    typeOf,
    kindOf,
    isOfSubclass,
    inlineCapacityOf,
    lockOf,
    load,
    loadDouble,
    storeDouble,
    changeNumber,
    fence,
    commit,
    setWord,
    get,
    set,
    setAt,
    initialize,
    headOf,
    setHead,
    vacateInline,
    fitsInline,
    newContainer,
    newInstance,
    newStore,
    root,
    poll,
    ifRoom,
  };
}

export type Cells = ReturnType<typeof createCells>;
