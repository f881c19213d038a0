/**
 * The pool of log buffers, in chunks of 16 KiB. Chunk 0 is never used, so no entry is at `CLEAN`.
 *
 *     chunk   [ words of entries ][ entry ][ entry ]…
 *     entry   [ log unit, or 0 once dropped ][ n ][ the unit's n slots, as they were ]
 *
 * A thread takes a free chunk by compare-and-swap on its state, and alone writes it until the next
 * handshake that flips the log parity. The collector then finds it by that parity.
 */
import { SLICE_SLOTS } from './object.js';

export const CHUNK_SHIFT = 12;
export const CHUNK_WORDS = 1 << CHUNK_SHIFT;
export const FIRST_ENTRY = 1;

export const ENTRY_COUNT = 1;
export const ENTRY_SLOTS = 2;
export const DROPPED = 0;

export const CHUNK_FREE = 0;
export const CHUNK_KEPT = 1;
/** The lowest bit is the thread's log parity. */
export const CHUNK_TAKEN = 2;

/** The chunks that it takes to log `words` of objects once each. No entry is larger than its object. */
export function chunksToLog(words: number): number {
  return Math.ceil(words / (CHUNK_WORDS - FIRST_ENTRY - ENTRY_SLOTS - SLICE_SLOTS));
}
