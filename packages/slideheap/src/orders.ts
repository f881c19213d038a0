/** What every collector of a heap must know. It lies in the heap as JSON, so that any thread can start one. */
import { type Algorithm, type HeapMemory, readNotice, writeNotice } from '@slideheap/heap';
import type { TraceLabels } from '@slideheap/trace';
import { fileError } from './messages.js';

export interface Orders {
  /** The path as the user gave it, and as it was resolved then. */
  readonly trace: { readonly given: string; readonly path: string; readonly labels: TraceLabels } | undefined;
  readonly log: boolean;
  readonly algorithm: Algorithm;
  readonly outliveCreator: boolean;
}

export function writeOrders(heap: HeapMemory, orders: Orders): void {
  const text = JSON.stringify(orders);
  if (text.length > heap.orders.length) throw fileError('trace', orders.trace?.given, 'the path is too long');
  writeNotice(heap.orders.subarray(0, text.length), text);
}

export function readOrders(heap: HeapMemory): Orders {
  return JSON.parse(readNotice(heap.orders));
}
