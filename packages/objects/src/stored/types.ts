/**
 * How JavaScript's values lie in the heap.
 *
 *     null, undefined, booleans, 30-bit integers   in the slot itself
 *     other numbers, BigInts, strings              an immutable box
 *     Uint8Array                                   a raw uint8[]
 *     objects, arrays, Maps, Sets, channels        [ store ][ lock ][ … ]: a fixed address, and a store that is replaced
 *     dates, mutexes, conditions                   the same places, without the store
 *
 * Writers hold the lock. Each of their operations takes effect in one write of one word, so readers need no lock,
 * and a writer that dies leaves either the old contents or the new.
 */
import {
  FIRST_ELEMENT,
  FIRST_FIELD,
  GLOBALS,
  HANDLE_ALARM,
  ROOTS,
  SMALL_INT_BITS,
  SMALL_INT_TAG,
} from '@slideheap/heap';
import { arrayOf, struct, Text } from '@slideheap/mutator';

const CONSTANT = SMALL_INT_TAG | (1 << SMALL_INT_BITS);
export const NULL = 0;
export const UNDEFINED = CONSTANT;
export const FALSE = CONSTANT + 1;
export const TRUE = CONSTANT + 2;
/** No value: a hole in an array, or a deleted entry. */
export const ABSENT = CONSTANT + 3;
/** `heap.root`, which has no cell of its own. */
export const ROOT = CONSTANT + 4;
/** In an array's store, where an element was taken off an end. One read tells it from a hole. */
export const TAKEN = CONSTANT + 5;

export const STORE = FIRST_FIELD;
export const LOCK = FIRST_FIELD + 1;
/** A date's time: a double. */
export const TIME = FIRST_FIELD + 2;
/** Of a plain object, a Map or a Set: odd while a writer replaces or deletes a value, and different afterwards. */
export const VERSION = FIRST_FIELD + 2;
/** Of a Map or a Set, so far: a double. */
export const INSERTIONS = FIRST_FIELD + 4;
/** A channel's words. A condition has only the first. */
export const EVENTS = FIRST_FIELD + 2;
export const CAPACITY = FIRST_FIELD + 3;
export const IS_CLOSED = FIRST_FIELD + 4;

/** Two objects that are in no block, so that an empty heap is empty. Their stores are the first two globals. */
export const ROOT_OBJECT = GLOBALS + FIRST_ELEMENT - STORE;
export const TICKETS_OBJECT = ROOT_OBJECT + 1;

/** In a thread's record, the first reserved root: `TRUE` while the thread listens for `HANDLE_ALARM`. */
export const WATCHING = ROOTS;
/** A control word. A thread adds to it when it has acted on the alarm. */
export const HANDLE_ANSWERS = HANDLE_ALARM + 1;
/** The first thread on the objects level writes it, by compare-and-swap. */
export const HASH_SEED = HANDLE_ALARM + 2;

/** The lock is an `int32`, because a field of kind `lock` would come after the others. */
const container = { store: 'any', lock: 'int32' } as const;
const versioned = { ...container, version: 'int32' } as const;
const table = { ...versioned, insertions: 'float64' } as const;
const storeless = { unused: 'int32', lock: 'int32' } as const;

export const TYPES = {
  string: Text,
  number: struct('slideheap.Number', { value: 'float64' }),
  bigint: struct('slideheap.BigInt', { hex: Text }),
  shape: struct('slideheap.Shape', { keys: Text, thread: 'int32', serial: 'float64' }),
  object: struct('slideheap.Object', versioned),
  array: struct('slideheap.Array', container),
  map: struct('slideheap.Map', table),
  set: struct('slideheap.Set', table),
  date: struct('slideheap.Date', { ...storeless, time: 'float64' }),
  bytes: arrayOf('uint8'),
  mutex: struct('slideheap.Mutex', storeless),
  condition: struct('slideheap.Condition', { ...storeless, events: 'int32' }),
  channel: struct('slideheap.Channel', {
    ...container,
    events: 'int32',
    capacity: 'int32',
    isClosed: 'int32',
  }),
};

/** `'raw'` is any type that a user has declared. */
export type Kind = keyof typeof TYPES | 'raw';
/** The kinds that have an identity, and so a handle. */
export type ObjectKind = Exclude<Kind, 'string' | 'number' | 'bigint' | 'shape'>;
