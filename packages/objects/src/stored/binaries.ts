/**
 * ArrayBuffers, typed arrays and DataViews. Each is a range of a byte array, and no word of it changes once it is made.
 *
 *     a Uint8Array by itself   a byte array, as is a Buffer by itself
 *     an ArrayBuffer           [ a byte array ][ pad ][ its maxByteLength, or −1 ]
 *     any other view           [ a byte array ][ its ArrayBuffer, or null ][ type ][ offset ][ length ]
 *
 * Offsets and lengths count bytes. Only a byte array by itself can lie in pages.
 */
import { FIRST_FIELD } from '@slideheap/heap';
import type { ArrayOf, Ref } from '@slideheap/mutator';
import type { ByteArrays } from './byte-arrays.js';
import type { Cells } from './cells.js';
import { TYPES } from './types.js';
import { type Address, NULL } from './values.js';

const BYTES = FIRST_FIELD;
/** A double. */
const MAX_LENGTH = FIRST_FIELD + 2;
const BUFFER = FIRST_FIELD + 1;
const TYPE = FIRST_FIELD + 2;
const OFFSET = FIRST_FIELD + 3;
const VIEW_LENGTH = FIRST_FIELD + 4;

/** The `maxByteLength` of an ArrayBuffer that is not resizable. */
export const FIXED = -1;

/** A view's cell holds its place in this list. */
const VIEW_TYPES = [
  'Uint8Array',
  'Uint8ClampedArray',
  'Int8Array',
  'Uint16Array',
  'Int16Array',
  'Uint32Array',
  'Int32Array',
  'Float16Array',
  'Float32Array',
  'Float64Array',
  'BigUint64Array',
  'BigInt64Array',
  'DataView',
  'Buffer',
] as const;
export type ViewType = (typeof VIEW_TYPES)[number];

/** The constructor of a typed array or of a DataView. Every typed array passes for a Uint8Array here. */
export type ViewClass = Uint8ArrayConstructor;

/** The class that makes views of this type, or for a Buffer the class that it extends. */
export function classOfView(type: ViewType): ViewClass {
  return type === 'Buffer' ? Uint8Array : Reflect.get(globalThis, type);
}

/** Whether a view of this type is a byte array when it is by itself. */
export function isBytes(type: ViewType): boolean {
  return type === 'Uint8Array' || type === 'Buffer';
}

/** A native view of the same memory as `bytes`. */
export function viewAs(type: ViewType, { buffer, byteOffset, length }: Uint8Array): Uint8Array {
  if (type === 'Buffer') return Buffer.from(buffer, byteOffset, length);
  const View = classOfView(type);
  return new View(buffer, byteOffset, length / (View.BYTES_PER_ELEMENT ?? 1));
}

export function createBinaries(cells: Cells, byteArrays: ByteArrays) {
  const { words, floats, mutator, kindOf } = cells;

  /** The byte array that holds an object's bytes. */
  function bytesOf(object: Address): Address {
    return kindOf(object) === 'bytes' ? object : (words[object + BYTES] as Address);
  }

  /** Where an object's bytes start in their byte array. */
  function offsetOf(object: Address): number {
    return kindOf(object) === 'view' ? words[object + OFFSET] : 0;
  }

  function lengthOf(object: Address): number {
    return kindOf(object) === 'view' ? words[object + VIEW_LENGTH] : byteArrays.lengthOf(bytesOf(object));
  }

  /** An ArrayBuffer is viewed as a Uint8Array. */
  function viewTypeOf(object: Address): ViewType {
    if (kindOf(object) === 'view') return VIEW_TYPES[words[object + TYPE]];
    return byteArrays.isBuffer(bytesOf(object)) ? 'Buffer' : 'Uint8Array';
  }

  /** The ArrayBuffer of a view that shares its bytes with other objects, or else `NULL`. */
  function bufferOf(view: Address): Address {
    return kindOf(view) === 'view' ? (words[view + BUFFER] as Address) : NULL;
  }

  function maxLengthOf(buffer: Address): number {
    return floats[(buffer + MAX_LENGTH) >> 1];
  }

  /** An ArrayBuffer that has a new byte array to itself. A safepoint, like the three below. */
  function bufferOver(array: Address, maxLength: number): Address {
    const bytes = array as number as Ref<ArrayOf<'uint8'>>;
    return TYPES.buffer.new(mutator, { bytes, maxLength }) as number as Address;
  }

  /** A view that has a new byte array to itself. */
  function viewOver(array: Address, type: ViewType): Address {
    if (!isBytes(type)) return newView(type, array, NULL, 0, byteArrays.lengthOf(array));
    return type === 'Buffer' ? byteArrays.markAsBuffer(array) : array;
  }

  /** A view with bytes of its own. `create` makes it if it is a byte array. */
  function createLoneView(type: ViewType, source: Uint8Array, create = byteArrays.create): Address {
    return viewOver(isBytes(type) ? create(source) : byteArrays.createWhole(source), type);
  }

  /** A view of an ArrayBuffer. User code may have shrunk that since it was drafted, which leaves the view empty. */
  function createView(type: ViewType, buffer: Address, offset: number, length: number): Address {
    const fits = offset + length <= lengthOf(buffer);
    return newView(type, bytesOf(buffer), buffer, fits ? offset : 0, fits ? length : 0);
  }

  function newView(type: ViewType, bytes: Address, buffer: Address, offset: number, length: number): Address {
    return TYPES.view.new(mutator, {
      bytes: bytes as number as Ref<ArrayOf<'uint8'>>,
      buffer: buffer as number as Ref<'slideheap.ArrayBuffer'>,
      type: VIEW_TYPES.indexOf(type),
      offset,
      length,
    }) as number as Address;
  }

  return {
    bytesOf,
    offsetOf,
    lengthOf,
    viewTypeOf,
    bufferOf,
    maxLengthOf,
    bufferOver,
    viewOver,
    createLoneView,
    createView,
  };
}
