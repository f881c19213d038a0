/** What a slot holds besides references. */
import { describe, HeapError, SMALL_INT_BITS, SMALL_INT_TAG } from '@slideheap/heap';
import type { Ref, Value } from './api.js';

const TAG_BITS = 32 - SMALL_INT_BITS;
const PAYLOAD_MASK = (1 << SMALL_INT_BITS) - 1;

/** The reference to nothing. It fits a slot of any type. */
export const NULL = 0 as Ref<never>;

/** Tells whether a slot's value refers to an object, and so is neither `NULL` nor a result of `tagInt`. */
export function isReference(value: Value): value is Ref {
  return value > 0;
}

export function isTaggedInt(value: number): boolean {
  return (value & ~PAYLOAD_MASK) === SMALL_INT_TAG;
}

/** Packs an integer from −2²⁹ to 2²⁹ − 1 for a slot of kind `'any'`. */
export function tagInt(integer: number): Value {
  if (typeof integer !== 'number' || (integer << TAG_BITS) >> TAG_BITS !== integer) {
    throw new HeapError(
      'ERR_OUT_OF_RANGE',
      `tagInt takes an integer from -536870912 to 536870911, not ${describe(integer)}. Put other numbers in a struct.`,
    );
  }
  return (SMALL_INT_TAG | (integer & PAYLOAD_MASK)) as Value;
}

/** Unpacks the integer from a result of `tagInt`. Any other value throws `ERR_TYPE_MISMATCH`. */
export function untagInt(value: Value): number {
  if (!isTaggedInt(value))
    throw new HeapError('ERR_TYPE_MISMATCH', `untagInt takes a result of tagInt, not ${describe(value)}.`);
  return (value << TAG_BITS) >> TAG_BITS;
}
