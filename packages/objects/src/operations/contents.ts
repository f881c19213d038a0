/** The contents of dates and of byte arrays, which are plain memory and hold no reference. */
import { HeapError } from '@slideheap/heap';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { TIME } from '../stored/types.js';
import type { Runner } from './runner.js';

export function createContents(
  bytes: Uint8Array,
  { cells: { floats }, locked, byteArrays }: Pick<Stored, 'cells' | 'locked' | 'byteArrays'>,
  { open, run }: Runner,
) {
  const { placeOf } = byteArrays;

  return {
    /** A date's time, for a handle whose facade is still being made. */
    firstTime: (handle: Handle): number => floats[(handle.address + TIME) >> 1],
    time: (handle: Handle): number => floats[(open(handle) + TIME) >> 1],

    /** Replaces a date's time, under its lock, with what `change` makes of it, and returns that. */
    changeTime: (handle: Handle, change: (time: number) => number): number =>
      run(() =>
        locked(handle.use(), () => {
          const at = (handle.address + TIME) >> 1;
          const time = change(floats[at]);
          floats[at] = time;
          return time;
        }),
      ),

    byteLength: (handle: Handle): number => byteArrays.lengthOf(handle.address),
    getByte: (handle: Handle, index: number): number => bytes[placeOf(open(handle), index)],

    setByte(handle: Handle, index: number, byte: number): void {
      bytes[placeOf(open(handle), index)] = byte;
    },

    /** A view of some of the bytes, or a copy. It is good only until user code runs, and must never reach the user. */
    read: (handle: Handle, offset: number, length: number): Uint8Array =>
      byteArrays.read(open(handle), offset, length),
    write: (handle: Handle, offset: number, source: Uint8Array): void =>
      byteArrays.write(open(handle), offset, source),

    /** Has `edit`, which runs no user code, change some of the bytes. */
    edit(handle: Handle, offset: number, length: number, edit: (bytes: Uint8Array) => void): void {
      const array = open(handle);
      const range = byteArrays.read(array, offset, length);
      edit(range);
      if (byteArrays.isPaged(array)) byteArrays.write(array, offset, range);
    },

    /** Throws unless raw code can take the object, if that is a Uint8Array. */
    requireWhole(handle: Handle): void {
      if (!byteArrays.isPaged(open(handle))) return;
      throw new HeapError(
        'ERR_HEAP_FULL',
        'The heap had no gap for this Uint8Array, so it lies in pages, which raw code cannot take. Raise maxBytes, or use its slice().',
      );
    },
  };
}
