/**
 * Native views of shared bytes.
 *
 * A `structuredClone` of the heap's second buffer is a new object over the same memory, and every view that is derived from the
 * user's holds it. It holds a handle of its own, which is in no scope, and which the user cannot release. So that handle
 * goes as any dropped one does, once JavaScript has collected the last view.
 */
import { HeapError } from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import type { Handles } from '../handles/handles.js';
import { viewAs } from '../stored/binaries.js';
import type { Stored } from '../stored/index.js';
import type { Runner } from './runner.js';

/** The key under which the buffer of a view gives its handle, to any copy of the library. */
const VIEWED = Symbol.for('slideheap.viewed');

export function createViews(
  memory: ArrayBufferLike,
  { byteArrays, binaries }: Pick<Stored, 'byteArrays' | 'binaries'>,
  { open, run, forUser }: Runner,
  { duplicate, keep }: Pick<Handles, 'duplicate' | 'keep'>,
) {
  function startOf(handle: Handle): number {
    const object = open(handle);
    const bytes = binaries.bytesOf(object);
    if (byteArrays.isPaged(bytes))
      throw new HeapError(
        'ERR_HEAP_FULL',
        'The heap had no gap for this Uint8Array, so it lies in pages, which no view can span. Raise maxBytes, or use a copy from heap.toJS.',
      );
    return byteArrays.placeOf(bytes, binaries.offsetOf(object));
  }

  /** A view of `length` of an object's bytes, from `offset` on. */
  function create(handle: Handle, offset: number, length: number): ArrayBufferView {
    const start = startOf(handle);
    const type = binaries.viewTypeOf(handle.address);
    const buffer = structuredClone(memory);
    const holder = run(duplicate, handle);
    keep(holder);
    step('view: held');
    holder.facade = buffer;
    Object.defineProperty(buffer, VIEWED, { value: holder });
    return viewAs(type, new Uint8Array(buffer, start + offset, length));
  }

  const viewed = (holder: Handle): object => run(() => forUser(holder.use())) as object;

  return { create, viewed };
}

type Holder = Handle<{ isClosed(): boolean; readonly views: ReturnType<typeof createViews> }>;

/** The shared value that a view shows, if it came from `heap.view` on this thread or was derived from one that did. */
export function viewedBy(view: ArrayBufferView): object | undefined {
  const holder: Holder | undefined = Reflect.get(view.buffer, VIEWED);
  return holder?.owner.views.viewed(holder);
}
