/**
 * The layout of an object, in 32-bit words.
 *
 *     struct        [ log pointer ][ header ][ slots… ][ int32s… ][ pad ][ float64s… ]
 *     int32[]       [ log pointer ][ header ][ length ][ elements… ]
 *     float64[]     [ log pointer ][ header ][ length ][ pad ][ elements… ]
 *     uint8[]       [ log pointer ][ header ][ length ][ is a Buffer ][ unused: the bytes are in the second buffer ]
 *     Text          [ log pointer ][ header ][ length × 2 + wide ][ Latin-1, or UTF-16 if wide… ]
 *     references[]  [ log pointer ][ header ][ length ][ 128 slots ]  [ log pointer ][ header ][ length − 128 ][ … ]
 *
 * Each slice of a reference array looks like an array of its own, so the barrier and the collector treat
 * it as one. Only the first slice's header is the object's.
 */
import type { LogUnit, Reference } from './units.js';

export const HEADER = 1;
export const FIRST_FIELD = 2;
export const LENGTH = 2;
export const FIRST_ELEMENT = 3;
export const FIRST_FLOAT_ELEMENT = 4;
/** In a uint8[]: 1 if the objects level shows it as one of Node's Buffers, and otherwise 0. */
export const IS_BUFFER = 3;
/** The word at which a uint8[]'s bytes start. V8 copies shared memory that is not aligned to 8 a byte at a time. */
export const FIRST_BYTES = 4;

export const SLICE_SHIFT = 7;
export const SLICE_SLOTS = 1 << SLICE_SHIFT;
export const SLICE_MASK = SLICE_SLOTS - 1;
export const SLICE_WORDS = FIRST_ELEMENT + SLICE_SLOTS;

/**
 * The log pointer is also the dirty flag. Mutators and the collector both write it, always whole.
 *
 *     above 0   the index of the unit's log entry
 *     0         clean
 *     below 0   the stamp that the object was born with: see births.ts
 */
export const CLEAN = 0;

/**
 * The header. The allocating thread writes it once, before anyone else can see the object. From then on
 * only the collector writes it, and mutators read only the type. It is 0 in an object that counting has
 * freed, and in any freed object of a debug heap: a sweep does not touch what it frees.
 *
 *     31     25 24     20     19       18        17       16   15     14       13        12     11     0
 *     [ count ][ unused ][ has id ][ white ][ spilled ][ buffer ][ gray ][ in table ][ acyclic ][ type ]
 */
export const TYPE_MASK = 0xfff;
export const ACYCLIC = 1 << 12;
/** The object is in the zero-count table. */
export const IN_TABLE = 1 << 13;
export const GRAY = 1 << 14;
/** In a copy of a stopped heap, where no object is gray. */
export const NUMBERED = GRAY;
/** The candidate buffer that holds the object, or 0. */
export const BUFFER_SHIFT = 15;
export const BUFFER_MASK = 3 << BUFFER_SHIFT;
/** The rest of the count is in the collector's table of spilled counts. The field is then never 0. */
export const SPILLED = 1 << 17;
export const WHITE = 1 << 18;
/** A heap snapshot has given the object an id: see the collector's identities.ts. */
export const HAS_ID = 1 << 19;
export const COUNT_SHIFT = 25;
export const COUNT_MAX = 127;
export const COUNT_MASK = COUNT_MAX << COUNT_SHIFT;
/** The highest value of a sticky count, which has two bits. */
export const STUCK = 3;

/** In `HeapMemory.slotCounts`, in place of a struct's number of slots. */
export const REFERENCE_ARRAY = -1;

/**
 * A slot.
 *
 *     0                      null
 *     [0][ word index ]      a reference
 *     [1][0][ 30 bits ]      a small integer
 *     [1][1][ 30 bits ]      a constant
 */
export const SMALL_INT_TAG = 1 << 31;
export const SMALL_INT_BITS = 30;
/** The constant that fills freed memory in a debug heap. */
export const POISON = 0xdeadbeef | 0;

export function isReference(slot: number): slot is Reference {
  return slot > 0;
}

export function sliceOf(array: number, index: number): LogUnit {
  return (array + (index >> SLICE_SHIFT) * SLICE_WORDS) as LogUnit;
}

/** The number of slots in a log unit, given its type's entry in `HeapMemory.slotCounts`. */
export function countSlots(words: Int32Array, unit: number, shape: number): number {
  return shape === REFERENCE_ARRAY ? Math.min(words[unit + LENGTH], SLICE_SLOTS) : shape;
}

export function firstSlot(unit: number, shape: number): number {
  return unit + (shape === REFERENCE_ARRAY ? FIRST_ELEMENT : FIRST_FIELD);
}

/** The log unit that follows `unit` in the same object, or 0. */
export function nextUnit(words: Int32Array, unit: number, shape: number): LogUnit {
  return (
    shape === REFERENCE_ARRAY && words[unit + LENGTH] > SLICE_SLOTS ? unit + SLICE_WORDS : 0
  ) as LogUnit;
}

export function referenceArrayWords(length: number): number {
  return length + FIRST_ELEMENT * Math.max(1, Math.ceil(length / SLICE_SLOTS));
}

/** Writes the three leading words of every slice. */
export function formatReferenceArray(
  words: Int32Array,
  array: number,
  header: number,
  length: number,
  logPointer: number,
): void {
  let slice = array;
  let left = length;
  do {
    words[slice] = logPointer;
    words[slice + HEADER] = header;
    words[slice + LENGTH] = left;
    slice += SLICE_WORDS;
    left -= SLICE_SLOTS;
  } while (left > 0);
}
