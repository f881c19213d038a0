/** The bytes of binary values, which are plain memory. */
import { HeapError, type HeapMemory } from '@slideheap/heap';
import type { Handle } from '../handles/handle.js';
import { isBytes, type ViewClass, type ViewType } from '../stored/binaries.js';
import { INTEGERS } from '../stored/byte-arrays.js';
import type { Stored } from '../stored/index.js';
import { NULL } from '../stored/values.js';
import type { Isolation } from './isolation.js';
import type { Runner } from './runner.js';

/** `Atomics` take only integers, so in the strict order an element passes through these bytes. */
const SCRATCH = new Uint8Array(8);

/** Gives a function that shows the whole buffer as any type of typed array. */
function viewsOf(bytes: Uint8Array): (View: ViewClass) => Uint8Array {
  const views = new Map<ViewClass, Uint8Array>([[Uint8Array, bytes]]);
  return (View) => views.get(View) ?? (views.set(View, new View(bytes.buffer)).get(View) as Uint8Array);
}

/** `binary` is the heap's second buffer. Offsets and lengths count bytes, from the start of the object's own. */
export function createBytes(
  { binary: bytes, strict }: Pick<HeapMemory, 'binary' | 'strict'>,
  { cells: { kindOf }, byteArrays, binaries, undo }: Stored,
  { open, holdsOutside, run, write: change, forUser }: Runner,
  isolation: Isolation,
) {
  const { bytesOf, offsetOf } = binaries;
  const windowOf = viewsOf(bytes);
  const scratchOf = viewsOf(SCRATCH);
  const integersFor = (View: ViewClass): ViewClass => INTEGERS[Math.log2(View.BYTES_PER_ELEMENT)];

  function placeOf(handle: Handle, offset: number): number {
    const object = open(handle);
    return byteArrays.placeOf(bytesOf(object), offsetOf(object) + offset);
  }

  /** A view of some of the bytes, or a copy. It is good only until user code runs, and must never reach the user. */
  function read(handle: Handle, offset: number, length: number): Uint8Array {
    isolation.holdOffTransactions();
    holdsOutside();
    const object = open(handle);
    return byteArrays.read(bytesOf(object), offsetOf(object) + offset, length);
  }

  /** Call it before any of these bytes are changed. They take no lock, but a transaction notes them first. */
  function prepareWrite(handle: Handle, offset: number, length: number): void {
    if (isolation.isPlain) holdsOutside();
    else
      change(
        () => length > 0 && undo.noteBytes(bytesOf(handle.use()), offsetOf(handle.address) + offset, length),
      );
  }

  function loadElement(handle: Handle, View: ViewClass, offset: number): number {
    const index = placeOf(handle, offset) / View.BYTES_PER_ELEMENT;
    if (!strict) return windowOf(View)[index];
    scratchOf(integersFor(View))[0] = Atomics.load(windowOf(integersFor(View)), index);
    return scratchOf(View)[0];
  }

  function write(handle: Handle, offset: number, source: Uint8Array): void {
    prepareWrite(handle, offset, source.length);
    const object = open(handle);
    byteArrays.write(bytesOf(object), offsetOf(object) + offset, source);
  }

  return {
    // These are for a handle whose facade is still being made.
    viewTypeOf: (handle: Handle): ViewType => binaries.viewTypeOf(handle.address),
    firstByteLength: (handle: Handle): number => binaries.lengthOf(handle.address),

    isBinary: (handle: Handle): boolean => ['bytes', 'view', 'buffer'].includes(kindOf(open(handle))),
    read,
    prepareWrite,
    write,
    byteLength: (handle: Handle): number => binaries.lengthOf(open(handle)),
    maxByteLength: (handle: Handle): number => binaries.maxLengthOf(open(handle)),

    byteOffset: (handle: Handle): number => offsetOf(open(handle)),

    bufferOf(handle: Handle): unknown {
      if (binaries.bufferOf(open(handle)) !== NULL)
        return run(() => forUser(binaries.bufferOf(handle.use())));
      throw new TypeError(
        `A shared ${binaries.viewTypeOf(handle.address)} does not show its buffer. Use heap.view(x) for a native view, or heap.toJS(x) for a copy.`,
      );
    },

    getElement(handle: Handle, View: ViewClass, offset: number): number {
      for (;;) {
        const element = loadElement(handle, View, offset);
        if (holdsOutside()) return element;
      }
    },

    /** `value` is a primitive already. */
    setElement(handle: Handle, View: ViewClass, offset: number, value: number): void {
      prepareWrite(handle, offset, View.BYTES_PER_ELEMENT);
      const index = placeOf(handle, offset) / View.BYTES_PER_ELEMENT;
      if (strict) {
        scratchOf(View)[0] = value;
        Atomics.store(windowOf(integersFor(View)), index, scratchOf(integersFor(View))[0]);
      } else windowOf(View)[index] = value;
    },

    /** Gives some of the bytes to a native method, which may change those that `prepareWrite` was told of. */
    edit<R>(handle: Handle, offset: number, length: number, edit: (bytes: Uint8Array) => R): R {
      const range = read(handle, offset, length);
      if (!byteArrays.isPaged(handle.address)) return edit(range);
      // That is a copy. Only what has changed goes back, for other threads may be writing the rest.
      const before = range.slice();
      const result = edit(range);
      for (let i = 0; i < length; i++)
        if (range[i] !== before[i]) bytes[placeOf(handle, offset + i)] = range[i];
      return result;
    },

    /** Throws unless raw code can take the object, if that is a Uint8Array. */
    requireWhole(handle: Handle): void {
      const object = open(handle);
      if (kindOf(object) === 'view' && isBytes(binaries.viewTypeOf(object)))
        throw new HeapError(
          'ERR_TYPE_MISMATCH',
          'This Uint8Array shares its bytes with another object, so raw code cannot take it. Store a copy from heap.toJS.',
        );
      if (!byteArrays.isPaged(object)) return;
      throw new HeapError(
        'ERR_HEAP_FULL',
        'The heap had no gap for this Uint8Array, so it lies in pages, which raw code cannot take. Raise maxBytes, or use a copy from heap.toJS.',
      );
    },
  };
}
