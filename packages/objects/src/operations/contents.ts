/** The contents of dates and of byte arrays, which are plain memory and hold no reference. */
import { FIRST_BYTES, LENGTH } from '@slideheap/heap';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { TIME } from '../stored/types.js';
import type { Runner } from './runner.js';

export function createContents(
  bytes: Uint8Array,
  { cells: { words, floats }, locked }: Pick<Stored, 'cells' | 'locked'>,
  { open, run }: Runner,
) {
  const startOf = (handle: Handle): number => (open(handle) + FIRST_BYTES) * 4;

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

    byteLength: (handle: Handle): number => words[handle.address + LENGTH],
    getByte: (handle: Handle, index: number): number => bytes[startOf(handle) + index],

    setByte(handle: Handle, index: number, byte: number): void {
      bytes[startOf(handle) + index] = byte;
    },

    /** A view of some of the bytes. It is good only until user code runs, and must never reach the user. */
    view: (handle: Handle, offset: number, length: number): Uint8Array =>
      new Uint8Array(bytes.buffer, startOf(handle) + offset, length),
  };
}
