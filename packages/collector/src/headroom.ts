import type { Algorithm, HeapMemory } from '@slideheap/heap';

/** A smaller heap is paced as if it were this large, for each cycle has a fixed cost. */
const LEAST_PACED_BYTES = 16 * 2 ** 20;

/** The bytes by which a heap with this much alive may grow between collections. */
export function growthAllowed({ headroom }: Algorithm, liveBytes: number): number {
  return Math.max(liveBytes, LEAST_PACED_BYTES) * headroom;
}

/** A search is due when the heap has grown by this share of its headroom since the last, for the growth may be garbage. */
export const SUSPICIOUS_GROWTH = { trial: 1 / 4, backup: 1 / 2 };

/** Whether a heap has grown from `before` to `bytes` by a `share` of its headroom, or by a third of its free room. */
export function hasGrown(
  { algorithm, heap }: { algorithm: Algorithm; heap: HeapMemory },
  before: number,
  bytes: number,
  share: number,
): boolean {
  return bytes - before > Math.min(growthAllowed(algorithm, before) * share, (heap.maxBytes - before) / 3);
}
