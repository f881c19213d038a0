/** What a `HeapDescriptor` holds, and the heaps that this thread has open. */
import { LAYOUT_VERSION, notADescriptor, wrongVersion } from '@slideheap/heap';
import type { Heap, HeapDescriptor } from './api.js';
import type { SharedHeap } from './messages.js';

export interface Descriptor extends HeapDescriptor, SharedHeap {
  /** The id of the collector's thread, which no other has. */
  readonly collector: number;
}

/** This thread's open heaps, by collector. It also keeps their lifelines from being garbage-collected. */
export const openHeaps = new Map<number, Promise<Heap>>();

export function readDescriptor(value: unknown): Descriptor {
  const { slideheap, buffer, origin, collector } = (value ?? {}) as Partial<Descriptor>;
  if (typeof slideheap !== 'number') throw notADescriptor();
  if (slideheap !== LAYOUT_VERSION) throw wrongVersion(slideheap);
  if (!buffer || typeof origin !== 'bigint' || typeof collector !== 'number') throw notADescriptor();
  return Object.freeze({ slideheap, buffer, origin, collector });
}
