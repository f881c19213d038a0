/** The contents of dates and of binary values, which are plain memory, and whatever else never changes in an object. */
import { HeapError } from '@slideheap/heap';
import type { Leaves } from '../copy/leaves.js';
import type { Handle } from '../handles/handle.js';
import type { ViewClass, ViewType } from '../stored/binaries.js';
import type { InstanceType } from '../stored/classes.js';
import type { Stored } from '../stored/index.js';
import { TIME } from '../stored/types.js';
import { NULL } from '../stored/values.js';
import type { Runner } from './runner.js';

/** Offsets and lengths count bytes, from the start of the object's own. */
export function createContents(
  bytes: Uint8Array,
  { cells: { floats, kindOf }, locked, byteArrays, binaries, classes }: Stored,
  { open, run, forUser }: Runner,
  leaves: Leaves,
) {
  const { bytesOf, offsetOf } = binaries;
  /** The whole heap, as each type of typed array. */
  const windows = new Map<ViewClass, Uint8Array>([[Uint8Array, bytes]]);

  function windowOf(View: ViewClass): Uint8Array {
    return windows.get(View) ?? (windows.set(View, new View(bytes.buffer)).get(View) as Uint8Array);
  }

  function placeOf(handle: Handle, offset: number): number {
    const object = open(handle);
    return byteArrays.placeOf(bytesOf(object), offsetOf(object) + offset);
  }

  /** A view of some of the bytes, or a copy. It is good only until user code runs, and must never reach the user. */
  function read(handle: Handle, offset: number, length: number): Uint8Array {
    const object = open(handle);
    return byteArrays.read(bytesOf(object), offsetOf(object) + offset, length);
  }

  function write(handle: Handle, offset: number, source: Uint8Array): void {
    const object = open(handle);
    byteArrays.write(bytesOf(object), offsetOf(object) + offset, source);
  }

  return {
    // These are for a handle whose facade is still being made.
    firstTime: (handle: Handle): number => floats[(handle.address + TIME) >> 1],
    copyOfSimple: ({ address }: Handle): object => leaves.copySimple(address, kindOf(address)),
    instanceTypeOf: (handle: Handle): InstanceType => classes.typeOf(handle.address),
    viewTypeOf: (handle: Handle): ViewType => binaries.viewTypeOf(handle.address),
    firstByteLength: (handle: Handle): number => binaries.lengthOf(handle.address),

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

    isBinary: (handle: Handle): boolean => ['bytes', 'view', 'buffer'].includes(kindOf(open(handle))),
    read,
    write,
    byteLength: (handle: Handle): number => binaries.lengthOf(open(handle)),
    maxByteLength: (handle: Handle): number => binaries.maxLengthOf(open(handle)),

    byteOffset: (handle: Handle): number => offsetOf(open(handle)),

    bufferOf(handle: Handle): unknown {
      if (binaries.bufferOf(open(handle)) !== NULL)
        return run(() => forUser(binaries.bufferOf(handle.use())));
      throw new TypeError(
        `A shared ${binaries.viewTypeOf(handle.address)} does not show its buffer. Use heap.view(x) for a native view, or heap.toJS(x) or slice() for a copy.`,
      );
    },

    getElement: (handle: Handle, View: ViewClass, offset: number): number =>
      windowOf(View)[placeOf(handle, offset) / View.BYTES_PER_ELEMENT],

    /** `value` is a primitive already. */
    setElement(handle: Handle, View: ViewClass, offset: number, value: number): void {
      windowOf(View)[placeOf(handle, offset) / View.BYTES_PER_ELEMENT] = value;
    },

    /** Has `edit`, which runs no user code, change some of the bytes. */
    edit(handle: Handle, offset: number, length: number, edit: (bytes: Uint8Array) => void): void {
      const range = read(handle, offset, length);
      edit(range);
      if (byteArrays.isPaged(handle.address)) write(handle, offset, range);
    },

    /** Throws unless raw code can take the object, if that is a Uint8Array. */
    requireWhole(handle: Handle): void {
      const object = open(handle);
      if (kindOf(object) === 'view' && binaries.viewTypeOf(object) === 'Uint8Array')
        throw new HeapError(
          'ERR_TYPE_MISMATCH',
          'This Uint8Array shares its bytes with another object, so raw code cannot take it. Store its slice().',
        );
      if (!byteArrays.isPaged(object)) return;
      throw new HeapError(
        'ERR_HEAP_FULL',
        'The heap had no gap for this Uint8Array, so it lies in pages, which raw code cannot take. Raise maxBytes, or use its slice().',
      );
    },
  };
}
