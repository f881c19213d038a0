/** Values without an identity: into slots, and out of them. */
import { FIRST_FIELD, LENGTH } from '@slideheap/heap';
import { LONG_COPY_BYTES, type RawMutator, type Ref, type Texts } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import type { Pieces } from './pieces.js';
import { TYPES } from './types.js';
import {
  ABSENT,
  type Address,
  FALSE,
  fitsSmallInt,
  integerIn,
  isAddress,
  isSmallInt,
  NULL,
  type Primitive,
  type StoredValue,
  smallInt,
  storedBoolean,
  TRUE,
  UNDEFINED,
  UNKNOWN,
  VACATED,
} from './values.js';

/** What `ABSENT` reads as: a hole, or a key that is not there. No shared value is a symbol. */
export const MISSING = Symbol('missing');
/** What `VACATED` reads as: an index past the end of an array. */
export const PAST_END = Symbol('past the end');
/** What an object with an identity reads as, for it needs a handle. */
export const AN_OBJECT = Symbol('an object');
/** What `peek` gives for a value that must be read inside the heap. */
export const UNREAD = Symbol('unread');

export type Decoded = Primitive | typeof MISSING | typeof PAST_END | typeof AN_OBJECT;

/** The longest string that is read from outside the heap, where a length may be nonsense. */
const LONGEST_PEEK = 1024;

/** The value itself if a slot can hold it, or else `UNKNOWN`. */
export function immediateOf(value: Primitive): StoredValue {
  if (typeof value === 'number') return fitsSmallInt(value) ? smallInt(value) : UNKNOWN;
  if (typeof value === 'boolean') return storedBoolean(value);
  return value === undefined ? UNDEFINED : value === null ? NULL : UNKNOWN;
}

export function toHex(value: bigint): string {
  return value.toString(16);
}

export function fromHex(hex: string): bigint {
  return hex.startsWith('-') ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
}

function decodeConstant(value: StoredValue): Decoded | typeof UNREAD {
  if (value === TRUE || value === FALSE) return value === TRUE;
  if (value === NULL) return null;
  if (value === UNDEFINED) return undefined;
  if (value === ABSENT) return MISSING;
  if (value === VACATED) return PAST_END;
  return value === UNKNOWN ? UNREAD : AN_OBJECT;
}

export function createPrimitives(m: RawMutator, cells: Cells, texts: Texts, pieces: Pieces) {
  const { words, floats, mutator, typeOf, typeNumber } = cells;
  const [stringType, numberType, bigintType] = [
    typeNumber('string'),
    typeNumber('number'),
    typeNumber('bigint'),
  ];
  const pieceType = typeNumber('piece');
  const readText = texts.read;
  const { newString } = pieces;

  /** A safepoint, if the value needs a box. */
  function encode(value: Primitive): StoredValue {
    if (typeof value === 'string') return newString(value);
    const immediate = immediateOf(value);
    if (immediate !== UNKNOWN) return immediate;
    const box: number =
      typeof value === 'number'
        ? TYPES.number.new(mutator, { value })
        : TYPES.bigint.new(mutator, { hex: newString(toHex(value as bigint)) as number as Ref });
    return box as Address;
  }

  /**
   * Writes a number over the one in a box, and tells whether it could. The caller holds the lock of the object or the Map
   * that has the box, and no other slot has it. An array's boxes never change, for `fill` puts one in many slots.
   */
  function overwrite(box: StoredValue, value: number): boolean {
    // In the strict order a reader's plain load of the box must race with nothing. An undo needs the old box.
    if (
      m.strict === true ||
      cells.journal.isOpen === true ||
      !isAddress(box) ||
      typeOf(box) !== numberType ||
      fitsSmallInt(value)
    )
      return false;
    step('number: overwrite');
    floats[(box + FIRST_FIELD) >> 1] = value;
    return true;
  }

  /** The number that a box has now, or nothing for any other value. */
  function numberIn(box: StoredValue): number | undefined {
    return isAddress(box) && typeOf(box) === numberType ? floats[(box + FIRST_FIELD) >> 1] : undefined;
  }

  /** Reads a value that may be nonsense. It does bounded work, and never throws. */
  function peek(value: StoredValue): Decoded | typeof UNREAD {
    if (isSmallInt(value)) return integerIn(value);
    if (!isAddress(value)) return decodeConstant(value);
    const type = typeOf(value);
    if (type === numberType) return floats[(value + FIRST_FIELD) >> 1];
    if (type !== stringType) return type === bigintType || type === pieceType ? UNREAD : AN_OBJECT;
    const size = words[value + LENGTH];
    return size >= 0 && size <= LONGEST_PEEK * 2 ? readText(value, size) : UNREAD;
  }

  /** Reads a value inside the heap. A long string is a safepoint. */
  function decode(value: StoredValue): Decoded {
    const decoded = peek(value);
    return decoded === UNREAD ? decodeLong(value as Address) : decoded;
  }

  function decodeLong(box: Address): Decoded {
    if (typeOf(box) === bigintType) return fromHex(decode(words[box + FIRST_FIELD] as Address) as string);
    if (typeOf(box) === stringType && words[box + LENGTH] <= LONG_COPY_BYTES) return readText(box);
    return m.withRoots([box], () => m.blocking(() => readWhole(box)));
  }

  /** Reads a value that the caller keeps alive, from inside the heap or outside. This is no safepoint. */
  function readWhole(value: StoredValue): Decoded {
    const decoded = peek(value);
    if (decoded !== UNREAD) return decoded;
    const box = value as Address;
    if (typeOf(box) === bigintType) return fromHex(readWhole(words[box + FIRST_FIELD] as Address) as string);
    return typeOf(box) === stringType ? readText(box) : pieces.read(box);
  }

  /** The length of a string, or 0 for any other value. */
  function lengthOfText(value: StoredValue): number {
    if (!isAddress(value)) return 0;
    if (typeOf(value) === pieceType) return pieces.lengthOf(value);
    return typeOf(value) === stringType ? words[value + LENGTH] >> 1 : 0;
  }

  /** The first `length` characters of a string, or all of a shorter one. This is no safepoint. */
  function readStart(text: Address, length: number): string {
    if (typeOf(text) === pieceType) return pieces.readStart(text, length);
    const size = words[text + LENGTH];
    return readText(text, Math.min(size, length * 2 + (size & 1)));
  }

  return { encode, overwrite, numberIn, peek, decode, readWhole, lengthOfText, readStart };
}

export type Primitives = ReturnType<typeof createPrimitives>;
