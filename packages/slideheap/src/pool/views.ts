/**
 * A native view of shared bytes keeps them alive on its own thread only, and a clone of it keeps nothing alive. So it
 * travels as its shared object, of which the receiver takes a view of its own.
 */
import { types } from 'node:util';
import type { Heap } from 'slideheap';

export interface ViewShape {
  /** The name of its class. The buffer of a view travels too, as a `SharedArrayBuffer`. */
  readonly type: string;
  /** Within the heap, where bytes that have been viewed never move. */
  readonly byteOffset: number;
  readonly length: number;
}

/** Gives nothing for what is neither from `heap.view` nor derived from its result. */
export function takeViewApart(heap: Heap<object>, value: object): [shared: object, ViewShape] | undefined {
  const view = types.isSharedArrayBuffer(value) ? new Uint8Array(value as SharedArrayBuffer, 0, 0) : value;
  if (!ArrayBuffer.isView(view)) return undefined;
  const viewed = heap.poolSupport.viewedBy(view);
  if (viewed === undefined) return undefined;
  const type = Buffer.isBuffer(value) ? 'Buffer' : Reflect.get(value, Symbol.toStringTag);
  const length = types.isTypedArray(view) ? view.length : view.byteLength;
  return [viewed, { type, byteOffset: view.byteOffset, length }];
}

export function viewAgain(
  heap: Heap<object>,
  shared: unknown,
  { type, byteOffset, length }: ViewShape,
): object {
  const { buffer } = heap.view(shared as ArrayBufferView);
  if (type === 'Buffer') return Buffer.from(buffer, byteOffset, length);
  return type === 'SharedArrayBuffer'
    ? buffer
    : new (Reflect.get(globalThis, type))(buffer, byteOffset, length);
}
