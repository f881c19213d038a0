import {
  CHUNK_ANCHORS,
  EPOCH_MASK,
  forEachAnchorChunk,
  GRANULE_SHIFT,
  type HeapMemory,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';

/**
 * Marks every anchored object as local in the cycle of `request`. All threads must be snooping, or stopped.
 *
 * A tentative anchor may hold any number. Its mark is harmless: at worst it keeps some garbage for this cycle.
 */
export function markAnchored(heap: HeapMemory, request: number): void {
  const { anchors, marks, strict } = heap;
  const epoch = request & EPOCH_MASK;
  forEachAnchorChunk(heap, (first) => {
    for (let at = first; at < first + CHUNK_ANCHORS; at++) {
      const object = strict ? Atomics.load(anchors, at) : anchors[at];
      if (object <= 0) continue;
      step('anchors: read');
      marks[object >> GRANULE_SHIFT] = epoch;
    }
  });
}
