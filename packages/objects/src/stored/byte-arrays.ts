/**
 * The bytes of a Uint8Array or a Buffer. They are a raw uint8[], unless the heap has room and no gap for one:
 *
 *     in pages   [ a row of pages of integers ][ is a Buffer ][ length ]
 *
 * In both forms the bytes themselves lie in the heap's second buffer, which is `bytes` here.
 * Neither form ever moves, so whoever holds the array may read and write its bytes from outside the heap.
 */
import {
  FIRST_BYTES,
  FIRST_FIELD,
  IS_BUFFER,
  isHeapFull,
  LENGTH,
  liveBytesOf,
  markBytes,
} from '@slideheap/heap';
import type { RawMutator, Value } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Pages } from './pages.js';
import { TYPES } from './types.js';
import type { Address } from './values.js';

const ROW = FIRST_FIELD;
const PAGED_LENGTH = FIRST_FIELD + 2;
/** A shorter one would need no smaller gaps in pages. A search in a longer one would copy too much. */
const LEAST_PAGED_BYTES = 65;
export const MOST_PAGED_BYTES = 2 ** 18;
/** With less of it free, a heap is full, and pages would only put off the release of dead handles. */
const LEAST_FREE_SHARE = 1 / 10;
/** After this many arrays in a row have found a gap, the heap counts as whole again. */
const FINDS_TO_RECOVER = 1000;

/** The arrays that `Atomics` take, by the logarithm of an element's size. */
export const INTEGERS = [
  Uint8Array,
  Uint16Array,
  Uint32Array,
  BigUint64Array,
] as unknown as Uint8ArrayConstructor[];

export function createByteArrays(m: RawMutator, cells: Cells, bytes: Uint8Array, pages: Pages) {
  const { words, typeOf } = cells;
  const pagedType = cells.typeNumber('pagedBytes');
  /** While this is above 0, an array does not wait for a full collection, for the last that did so waited in vain. */
  let findsNeeded = 0;

  function isPaged(array: Address): boolean {
    return typeOf(array) === pagedType;
  }

  function lengthOf(array: Address): number {
    return words[array + (isPaged(array) ? PAGED_LENGTH : LENGTH)];
  }

  function isBuffer(array: Address): boolean {
    return words[array + IS_BUFFER] === 1;
  }

  /** Makes a new array a Buffer, and returns it. */
  function markAsBuffer(array: Address): Address {
    words[array + IS_BUFFER] = 1;
    return array;
  }

  /** The place of one of an array's bytes in the second buffer. */
  function placeOf(array: Address, index: number): number {
    if (!isPaged(array)) return (array + FIRST_BYTES) * 4 + index;
    return pages.integerAt(words[array + ROW] as Address, index >> 2) * 4 + (index & 3);
  }

  /** Visits each adjacent part of a range of an array in pages: its offset in that range, and its bytes. */
  function forEachPart(
    array: Address,
    from: number,
    length: number,
    visit: (done: number, part: Uint8Array) => void,
  ): void {
    for (let done = 0; done < length; ) {
      const index = from + done;
      const size = Math.min(
        length - done,
        pages.adjacentAt(words[array + ROW] as Address, index >> 2) * 4 - (index & 3),
      );
      visit(done, new Uint8Array(bytes.buffer, placeOf(array, index), size));
      done += size;
    }
  }

  /** A view of a range, or a copy of it if the array is in pages. */
  function read(array: Address, from: number, length: number): Uint8Array {
    if (!isPaged(array)) return new Uint8Array(bytes.buffer, placeOf(array, from), length);
    const copy = new Uint8Array(length);
    forEachPart(array, from, length, (done, part) => copy.set(part, done));
    return copy;
  }

  /** Writes `source` from `from` on. It may be a view that overlaps that range. */
  function write(array: Address, from: number, source: Uint8Array): void {
    if (isPaged(array)) {
      // A user's own class could run code in `subarray`.
      const plain = new Uint8Array(source);
      forEachPart(array, from, plain.length, (done, part) =>
        part.set(plain.subarray(done, done + part.length)),
      );
    } else bytes.set(source, placeOf(array, from));
  }

  /** Writes all of the array `old` from `from` on. An element is written whole, for other threads may be reading it. */
  function restore(array: Address, from: number, old: Address): void {
    const source = read(old, 0, lengthOf(old));
    const View = INTEGERS[Math.log2(source.length)];
    const place = placeOf(array, from);
    if (View === undefined || isPaged(array) || place % source.length !== 0) write(array, from, source);
    else Atomics.store(new View(bytes.buffer, place, 1), 0, new View(bytes.buffer, source.byteOffset, 1)[0]);
  }

  /** A safepoint, like the two below. */
  function createWhole(source: Uint8Array): Address {
    return m.newBytes(source) as Address;
  }

  function createPaged(source: Uint8Array): Address {
    const row = cells.root(pages.create());
    pages.provide(row, 0, Math.ceil(source.length / 4), 'integers');
    cells.unroot();
    const array = TYPES.pagedBytes.new(cells.mutator, {
      row: row as number as Value,
      length: source.length,
    }) as number as Address;
    forEachPart(array, 0, source.length, (_, part) =>
      markBytes(m.heap, part.byteOffset / 4, Math.ceil(part.length / 4)),
    );
    write(array, 0, source);
    return array;
  }

  /** Raw code takes only a whole array, so pages are the last resort. */
  function create(source: Uint8Array): Address {
    if (source.length < LEAST_PAGED_BYTES || source.length > MOST_PAGED_BYTES) return createWhole(source);
    if (findsNeeded > 0) {
      const whole = m.ifRoomAtHand(createWhole, source) as Address;
      findsNeeded = whole === 0 ? FINDS_TO_RECOVER : findsNeeded - 1;
      if (whole !== 0 || hasRoomInGaps()) return whole || createPaged(source);
    }
    try {
      return createWhole(source);
    } catch (error) {
      if (!isHeapFull(error) || !hasRoomInGaps()) throw error;
      findsNeeded = FINDS_TO_RECOVER;
      return createPaged(source);
    }
  }

  function hasRoomInGaps(): boolean {
    const { accounts, maxBytes } = m.heap;
    return maxBytes - liveBytesOf(accounts) > maxBytes * LEAST_FREE_SHARE;
  }

  return { isPaged, isBuffer, markAsBuffer, lengthOf, placeOf, read, write, restore, create, createWhole };
}

export type ByteArrays = ReturnType<typeof createByteArrays>;
