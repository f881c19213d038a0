/** Makes the native form of a shared value that has no other objects in it, or of an instance without its properties. */
import { classOfView, FIXED, viewAs } from '../stored/binaries.js';
import type { StoredClass } from '../stored/classes.js';
import type { Stored } from '../stored/index.js';
import { type Kind, TIME } from '../stored/types.js';
import type { Address } from '../stored/values.js';
import { prototypeFor } from './registry.js';

/** An instance of a class, without properties. No constructor of the user's runs. */
export function blankInstance(type: StoredClass): object {
  if (type.base === 'Object') return Object.create(prototypeFor(type));
  const error = new Error();
  delete error.stack;
  return Object.setPrototypeOf(error, prototypeFor(type));
}

/** The caller keeps each object alive. None of these functions is a safepoint. */
export function createLeaves({
  cells,
  primitives,
  byteArrays,
  binaries,
}: Pick<Stored, 'cells' | 'primitives' | 'byteArrays' | 'binaries'>) {
  /** A Date, a RegExp or a boxed primitive. */
  function copySimple(object: Address, kind: Kind): object {
    if (kind === 'date') return new Date(cells.floats[(object + TIME) >> 1]);
    const value = primitives.readWhole(cells.headOf(object));
    if (kind === 'boxed') return Object(value);
    const literal = value as string;
    const end = literal.lastIndexOf('/');
    return new RegExp(literal.slice(1, end), literal.slice(end + 1));
  }

  /** An ArrayBuffer, or a view that has its bytes to itself. */
  function copyBinary(object: Address, kind: Kind): object {
    const bytes = byteArrays.read(binaries.bytesOf(object), 0, binaries.lengthOf(object));
    if (kind === 'bytes') return bytes.slice();
    if (kind === 'view') return viewAs(classOfView(binaries.viewTypeOf(object)), bytes.slice());
    const maxByteLength = binaries.maxLengthOf(object);
    const buffer = new ArrayBuffer(bytes.length, maxByteLength === FIXED ? undefined : { maxByteLength });
    new Uint8Array(buffer).set(bytes);
    return buffer;
  }

  /** A view, given the copy of its ArrayBuffer. */
  function copyView(view: Address, buffer: ArrayBuffer): object {
    const bytes = new Uint8Array(buffer, binaries.offsetOf(view), binaries.lengthOf(view));
    return viewAs(classOfView(binaries.viewTypeOf(view)), bytes);
  }

  return { copySimple, copyBinary, copyView };
}

export type Leaves = ReturnType<typeof createLeaves>;
