/** Makes the native form of a shared value that has no other objects in it. */
import { FIXED, viewAs } from '../stored/binaries.js';
import type { Stored } from '../stored/index.js';
import { type Kind, TIME } from '../stored/types.js';
import type { Address } from '../stored/values.js';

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

  /** An ArrayBuffer, or a view that has its bytes to itself. Only the first `most` bytes are read, and the rest are zero. */
  function copyBytes(object: Address, kind: Kind, most = Infinity): object {
    const length = binaries.lengthOf(object);
    const maxByteLength = kind === 'buffer' ? binaries.maxLengthOf(object) : FIXED;
    const copy =
      maxByteLength === FIXED
        ? new Uint8Array(length)
        : new Uint8Array(new ArrayBuffer(length, { maxByteLength }));
    copy.set(byteArrays.read(binaries.bytesOf(object), 0, Math.min(length, most)));
    if (kind === 'buffer') return copy.buffer;
    const type = binaries.viewTypeOf(object);
    return type === 'Uint8Array' ? copy : viewAs(type, copy);
  }

  /** A view, given the copy of its ArrayBuffer. */
  function copyView(view: Address, buffer: ArrayBuffer): object {
    const bytes = new Uint8Array(buffer, binaries.offsetOf(view), binaries.lengthOf(view));
    return viewAs(binaries.viewTypeOf(view), bytes);
  }

  return { copySimple, copyBytes, copyView };
}

export type Leaves = ReturnType<typeof createLeaves>;
