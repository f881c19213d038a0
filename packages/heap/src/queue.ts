/**
 * The queue of threads that have run out of memory. While it is not empty, only the first may take blocks.
 *
 * Each thread slot has a word in `HeapMemory.queue`: the thread's place, which is odd, or 0. Places wrap, and are
 * compared by their difference. The thread writes its word, and the collector clears that of a thread that has gone.
 */
import { SLOT_FRONTIER } from './control.js';

export const NOBODY = -1;

/** The slot of the thread that has waited longest, or `NOBODY`. */
export function firstInQueue({ words, queue }: { words: Int32Array; queue: Int32Array }): number {
  let first = NOBODY;
  let earliest = 0;
  for (let slot = 0, slots = words[SLOT_FRONTIER]; slot < slots; slot++) {
    // Plain: a thread that must see a place has answered a handshake since it was taken.
    const place = queue[slot];
    if (place === 0 || (first !== NOBODY && ((place - earliest) | 0) > 0)) continue;
    first = slot;
    earliest = place;
  }
  return first;
}
