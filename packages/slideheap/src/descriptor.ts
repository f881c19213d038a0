/** What a `HeapDescriptor` holds, and the heaps that this thread has open. */
import { type ErrorCode, HeapError, LAYOUT_VERSION, notADescriptor, wrongVersion } from '@slideheap/heap';
import type { Heap, HeapDescriptor } from './api.js';
import type { SharedHeap } from './messages.js';

export interface Descriptor extends HeapDescriptor, SharedHeap {
  /** The buffer that holds the bytes of binary values. */
  readonly binary: SharedArrayBuffer;
}

/** What stands for a heap that has ended and is closed. It does not hold the buffer. */
interface Epitaph extends HeapDescriptor {
  readonly ended: { readonly code: ErrorCode; readonly message: string };
}

export function epitaphOf({ code, message }: HeapError): Epitaph {
  return Object.freeze({ slideheap: LAYOUT_VERSION, ended: { code, message } });
}

export function keyOf({ id, origin }: SharedHeap): string {
  return `${id} ${origin}`;
}

/** This thread's open heaps, by `keyOf`. It also keeps their lifelines from being garbage-collected. */
export const openHeaps = new Map<string, Promise<Heap>>();

export function readDescriptor(value: unknown): Descriptor {
  const { slideheap, buffer, binary, origin, id, ended } = (value ?? {}) as Partial<Descriptor & Epitaph>;
  if (typeof slideheap !== 'number') throw notADescriptor();
  if (slideheap !== LAYOUT_VERSION) throw wrongVersion(slideheap);
  if (ended) throw new HeapError(ended.code, ended.message);
  if (!buffer || !binary || typeof origin !== 'bigint' || typeof id !== 'number') throw notADescriptor();
  return Object.freeze({ slideheap, buffer, binary, origin, id });
}
