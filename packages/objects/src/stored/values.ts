/**
 * What a slot holds on the objects level.
 *
 *     0                      null
 *     [0][ word index ]      the address of a cell
 *     [1][0][ 30 bits ]      a small integer
 *     [1][1][ 30 bits ]      one of the constants below
 */
import { FIRST_ELEMENT, FIRST_FIELD, GLOBALS, SMALL_INT_BITS, SMALL_INT_TAG } from '@slideheap/heap';

declare const brand: unique symbol;

/** The contents of a slot. */
export type StoredValue = number & { readonly [brand]: { readonly stored: true } };
/** The index of a cell's first word. */
export type Address = StoredValue & { readonly [brand]: { readonly address: true } };

export type Primitive = undefined | null | boolean | number | bigint | string;

const TAG_BITS = 32 - SMALL_INT_BITS;
const PAYLOAD_MASK = (1 << SMALL_INT_BITS) - 1;
const CONSTANT = SMALL_INT_TAG | (1 << SMALL_INT_BITS);

/** JavaScript's `null`, and the address of nothing. */
export const NULL = 0 as Address;
export const UNDEFINED = CONSTANT as StoredValue;
export const FALSE = (CONSTANT + 1) as StoredValue;
export const TRUE = (CONSTANT + 2) as StoredValue;
/** No value: a hole in an array, or a key that is deleted or was never there. */
export const ABSENT = (CONSTANT + 3) as StoredValue;
/** `heap.root`, which has no cell of its own. */
export const ROOT = (CONSTANT + 4) as StoredValue;
/** A slot whose value was taken off an end of its array, or has moved to a store. A read past an array's end gives it too. */
export const VACATED = (CONSTANT + 5) as StoredValue;
/** The result of a read from outside the heap that must be done again inside. No slot holds it. */
export const UNKNOWN = (CONSTANT + 6) as StoredValue;

/** Two objects that are in no block, so that an empty heap is empty. Their heads are the first two globals. */
export const ROOT_OBJECT = (GLOBALS + FIRST_ELEMENT - FIRST_FIELD) as Address;
export const TICKETS_OBJECT = (ROOT_OBJECT + 1) as Address;

export function isAddress(value: StoredValue): value is Address {
  return value > 0;
}

export function isSmallInt(value: StoredValue): boolean {
  return value < UNDEFINED;
}

export function fitsSmallInt(value: number): boolean {
  return (value << TAG_BITS) >> TAG_BITS === value && !Object.is(value, -0);
}

export function smallInt(integer: number): StoredValue {
  return (SMALL_INT_TAG | (integer & PAYLOAD_MASK)) as StoredValue;
}

export function integerIn(value: StoredValue): number {
  return (value << TAG_BITS) >> TAG_BITS;
}

export function storedBoolean(value: boolean): StoredValue {
  return value ? TRUE : FALSE;
}

/** What a slot that refers to `object` holds. */
export function referenceTo(object: Address): StoredValue {
  return object === ROOT_OBJECT ? ROOT : object;
}
