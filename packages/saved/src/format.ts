/**
 * The body of a saved heap, which docs/saved-format.md describes. It names values, and nothing of the heap's layout.
 * Every later release must read these numbers as they are.
 */
import type { FieldType, ViewType } from '@slideheap/objects';

export const UNDEFINED = 0;
export const NULL = 1;
export const FALSE = 2;
export const TRUE = 3;
export const HOLE = 4;
export const INTEGER = 5;
export const DOUBLE = 6;
export const TEXT = 7;
export const BIGINT = 8;
export const NUMBERED = 9;
export const AGAIN = 10;
export const ROOT = 11;
export const OBJECT = 12;
export const DICTIONARY = 13;
export const ARRAY = 14;
export const ARRAY_WITH_PROPERTIES = 15;
export const MAP = 16;
export const SET = 17;
export const INSTANCE = 18;
export const STRUCT = 19;
export const DATE = 20;
export const REGEXP = 21;
export const BOXED = 22;
export const ARRAY_BUFFER = 23;
export const LONE_VIEW = 24;
export const VIEW = 25;
export const MUTEX = 26;
export const CONDITION = 27;
export const CHANNEL = 28;
export const ENCODED = 29;
export const CONSTANT = 30;
export const PACKED = 31;

/** The contents of a container that lies so deep come after all that is above it. */
export const DEEPEST = 64;
/** The number of lists of keys that a reader must remember. */
export const SHAPE_SLOTS = 2 ** 14;

export const FIELD_TYPES: readonly FieldType[] = ['any', 'int32', 'float64'];

/** Each with the size of its element. */
export const VIEWS: readonly (readonly [type: ViewType, size: number])[] = [
  ['Uint8Array', 1],
  ['Buffer', 1],
  ['DataView', 1],
  ['Uint8ClampedArray', 1],
  ['Int8Array', 1],
  ['Uint16Array', 2],
  ['Int16Array', 2],
  ['Uint32Array', 4],
  ['Int32Array', 4],
  ['BigUint64Array', 8],
  ['BigInt64Array', 8],
  ['Float16Array', 2],
  ['Float32Array', 4],
  ['Float64Array', 8],
];
