import type { Heap, HeapError } from 'slideheap';

/** Lets go of the object of a ticket that may not have been redeemed. */
export function discard(heap: Heap<object>, ticket: string): void {
  try {
    heap.scope(() => void heap.redeem(ticket));
  } catch (error) {
    // Usually the worker has redeemed it. And a closed heap holds nothing.
    const { code } = error as HeapError;
    if (code !== 'ERR_BAD_TICKET' && code !== 'ERR_HEAP_CLOSED') throw error;
  }
}
