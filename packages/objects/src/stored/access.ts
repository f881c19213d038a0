/** One thread's reads and writes of the objects level's words. Unless it says otherwise, a call needs the thread entered. */
import {
  BLOCK_WORDS,
  FIRST_ELEMENT,
  GLOBALS,
  HEADER,
  HeapError,
  type HeapMemory,
  isReference,
  ROOT_DEPTH,
  ROOTS,
  SLICE_MASK,
  SLICE_WORDS,
  STATIC_LOCKS,
  sliceOf,
  TYPE_MASK,
} from '@slideheap/heap';
import { ANY_ARRAY, type Layout, layoutOf, type Mutator, type RawMutator } from '@slideheap/mutator';
import { OWNER_SHIFT, tryLock, unlock } from '@slideheap/sync';
import { type Kind, LOCK, ROOT_OBJECT, STORE, TYPES, VERSION } from './types.js';

/** Loops poll once in this many steps. */
const POLL_MASK = 0xff;
/** A writer holds its lock for well under a microsecond, so a few tries are cheaper than a sleep. */
const LOCK_TRIES = 40;

export function slotOf(array: number, index: number): number {
  return sliceOf(array, index) + FIRST_ELEMENT + (index & SLICE_MASK);
}

export function indexOfSlot(array: number, at: number): number {
  return at - array - FIRST_ELEMENT * Math.ceil((at - array + 1) / SLICE_WORDS);
}

export function isHeapFull(error: unknown): error is HeapError {
  return error instanceof HeapError && error.code === 'ERR_HEAP_FULL';
}

export class Access {
  readonly heap: HeapMemory;
  readonly words: Int32Array;
  readonly floats: Float64Array;
  /** The same mutator, as the constructors of structs take it. */
  readonly mutator: Mutator;
  private readonly strict: boolean;
  private readonly storeHeader: number;
  private readonly kinds: Kind[] = Array(TYPE_MASK + 1).fill('raw');

  constructor(readonly m: RawMutator) {
    this.heap = m.heap;
    this.words = m.words;
    this.floats = m.floats;
    this.mutator = m as unknown as Mutator;
    this.strict = m.heap.strict;
    this.storeHeader = m.numberOf(ANY_ARRAY);
    for (const [kind, type] of Object.entries(TYPES))
      this.kinds[m.typeNumber(layoutOf(type) as Layout)] = kind as Kind;
  }

  kindOf(object: number): Kind {
    return this.kinds[this.words[object + HEADER] & TYPE_MASK];
  }

  /** Reads a word that a writer may change. Strict: what the word announces must be read after it. */
  load(at: number): number {
    return this.strict === true ? Atomics.load(this.words, at) : this.words[at];
  }

  /** Writes a word that never holds a reference. Strict: what the word announces must be written before it. */
  commit(at: number, value: number): void {
    if (this.strict === true) Atomics.store(this.words, at, value);
    else this.words[at] = value;
  }

  get(array: number, index: number): number {
    return this.load(slotOf(array, index));
  }

  set(array: number, index: number, value: number): void {
    this.m.write(sliceOf(array, index), slotOf(array, index), value);
  }

  /** The same for the slot at word `at`. */
  setWord(array: number, at: number, value: number): void {
    this.m.write(at - ((at - array) % SLICE_WORDS), at, value);
  }

  storeOf(object: number): number {
    return this.load(object + STORE);
  }

  setStore(object: number, store: number): void {
    this.m.write(object < BLOCK_WORDS ? GLOBALS : object, object + STORE, store);
  }

  newStore(slots: number): number {
    return this.m.newSlots(this.storeHeader, slots);
  }

  /** Keeps `value` alive until the operation ends, or until `unroot`. */
  root(value: number): number {
    this.m.root(isReference(value) ? value : 0);
    return value;
  }

  unroot(): void {
    this.m.unroot();
  }

  /** Pushes a root that the caller overwrites as it goes, and returns its word. */
  newRootWord(): number {
    const { record } = this.m;
    this.m.root(0);
    return record + ROOTS + this.words[record + ROOT_DEPTH] - 1;
  }

  poll(step: number): void {
    if ((step & POLL_MASK) === POLL_MASK) this.m.safepoint();
  }

  /** Runs `body` with the object's lock. It is told if the last writer died, and may have left references behind. */
  locked<R>(object: number, body: (ownerDied: boolean) => R): R {
    const { words } = this;
    const { locks } = this.m;
    const at = object < BLOCK_WORDS ? STATIC_LOCKS + object - ROOT_OBJECT : object + LOCK;
    try {
      let taken = tryLock(words, at, locks);
      for (let tries = 1; !taken && tries < LOCK_TRIES; tries++) taken = tryLock(words, at, locks);
      return body(!taken && this.m.blocking(() => locks.wait(at)) === 'owner-died');
    } finally {
      // This covers the wait too, which may throw after it has the lock.
      try {
        unlock(words, at, locks);
      } catch {
        // The stack has overflowed, and only a built-in call still fits. Waiters wake by themselves.
        if (words[at] >> OWNER_SHIFT === locks.id) Atomics.store(words, at, 0);
      }
    }
  }

  /**
   * Runs a change that readers' caches must notice. The caller holds the lock. A writer that dies here leaves the
   * version odd, until the next one has finished. The two objects that are in no block have no version.
   */
  withNewVersion<R>(object: number, change: () => R): R {
    if (object < BLOCK_WORDS) return change();
    const version = this.words[object + VERSION] | 1;
    this.commit(object + VERSION, version);
    try {
      return change();
    } finally {
      this.commit(object + VERSION, (version + 1) | 0);
    }
  }

  /** Runs a step that only saves memory, and so may be left out when there is none to do it with. */
  ifRoom(body: () => void): void {
    try {
      body();
    } catch (error) {
      if (!isHeapFull(error)) throw error;
    }
  }
}
