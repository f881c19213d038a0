import type { Algorithm } from '@slideheap/heap';

/** A smaller heap is paced as if it were this large, for each cycle has a fixed cost. */
const LEAST_PACED_BYTES = 16 * 2 ** 20;

/** The bytes by which a heap with this much alive may grow between collections. */
export function growthAllowed({ headroom }: Algorithm, liveBytes: number): number {
  return Math.max(liveBytes, LEAST_PACED_BYTES) * headroom;
}
