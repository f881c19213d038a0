/**
 * The body of a packed constant is its values in depth-first order. Each begins with a tag.
 *
 *     tag   [ a number, 5 bits ][ kind, 3 bits ]
 *
 * If the number is `MORE`, what it lacks follows in groups of 7 bits, the lowest first, each but the last with its top bit set.
 * Strings lie apart from the body, in the same order, so that one call reads them all.
 */
export const KIND_BITS = 3;
export const KIND_MASK = 7;
export const MORE = 31;

/** The number is the string's length. */
export const TEXT = 0;
/** The number is the integer, or its complement. */
export const NATURAL = 1;
export const NEGATIVE = 2;
/** The number is the place of the shape among the constant's. The values follow. */
export const OBJECT = 3;
/** The number is the length. The elements follow, or each key with its value. */
export const LIST = 4;
export const DICTIONARY = 5;
/** The heap's number for its class follows in two bytes, and then an object or a dictionary. */
export const INSTANCE = 6;
/** The number is one of those below. */
export const OTHER = 7;

export const UNDEFINED = 0;
export const NULL = 1;
export const FALSE = 2;
export const TRUE = 3;
/** Eight bytes follow. */
export const DOUBLE = 4;
/** One value follows: a time, a text of digits, or a list of members or of keys and values. */
export const DATE = 5;
export const BIGINT = 6;
export const SET = 7;
export const MAP = 8;
/** A length follows, and then the bytes. */
export const BYTES = 9;
export const BUFFER = 10;
