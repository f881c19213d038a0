/**
 * Blocks of 16 KiB. Most are cut into cells of one size class, for small objects. A medium object lies in a mixed
 * block (see gaps.ts), and a large one takes a run of whole blocks.
 *
 * A block's state word says who may touch its top and its bitmaps:
 *
 *     8            3 2     0
 *     [ size class ][ owner ]
 *
 *     FREE, PARTIAL --(any thread, by compare-and-swap)--> TAKEN --(the collector, after handshake 1)--> KEPT
 *     PARTIAL --(the collector, by compare-and-swap)--> KEPT --(the collector)--> FREE, PARTIAL
 *
 * `CROWDED` may stand wherever `PARTIAL` does.
 *
 * A thread never writes a bitmap. It fills the free cells of its block in address order and leaves the
 * block's top behind, so the new objects are exactly the cells below the top whose bit is clear.
 */
import type { Block } from './units.js';

export const BLOCK_SHIFT = 12;
export const BLOCK_WORDS = 1 << BLOCK_SHIFT;
export const BLOCK_BYTES = BLOCK_WORDS * 4;

/** Side tables have an entry for each 16 bytes, the smallest cell, so no two objects share one. */
export const GRANULE_SHIFT = 2;
export const BITMAP_SHIFT = GRANULE_SHIFT + 5;
export const BLOCK_GRANULES = BLOCK_WORDS >> GRANULE_SHIFT;
export const BLOCK_BITMAP_WORDS = BLOCK_WORDS >> BITMAP_SHIFT;

export const FREE = 0;
/** It has free cells, and a thread may take it. */
export const PARTIAL = 1;
/** The collector's: it is full, or its bitmaps are being merged. */
export const KEPT = 2;
/** Like `PARTIAL`, but with so few free cells that they are slow to use. It is taken only when no block is free. */
export const CROWDED = 3;
/** A thread's. The lowest bit is that thread's block parity, which flips at handshake 1. */
export const TAKEN = 4;
export const OWNER_MASK = 7;
export const CLASS_SHIFT = 3;

export const SIZE_CLASSES = 32;
/** In place of a size class: the first block of a large object, whose top is the end of the run. */
export const LARGE = SIZE_CLASSES;
export const LARGE_TAIL = LARGE + 1;
/** In place of a size class: a mixed block that was free, and was taken for medium objects. */
export const MEDIUM = LARGE + 2;
/** In place of a size class: a mixed block that had cells, until the collector opened it to all sizes. */
export const OPENED = LARGE + 3;

export const LEAST_WORDS = 4;
export const MAX_SMALL_WORDS = 512;
export const MAX_MEDIUM_WORDS = 12 * BLOCK_WORDS;

/** Cell sizes in words. All are even, so that doubles are aligned; the last ones divide a block closely. */
export const CELL_WORDS = Int32Array.from([
  4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 68, 80, 88, 96, 112, 132, 150, 170, 194, 226, 256, 292,
  314, 340, 372, 408, 454, 512,
]);

/** The size class for each size in words, up to `MAX_SMALL_WORDS`. */
export const CLASS_OF_SIZE = Uint8Array.from({ length: MAX_SMALL_WORDS + 1 }, (_, size) =>
  CELL_WORDS.findIndex((cell) => cell >= size),
);

export function blockOf(word: number): Block {
  return (word >> BLOCK_SHIFT) as Block;
}

export function isMixed(sizeClass: number): boolean {
  return sizeClass >= MEDIUM;
}

/** Whether a thread may take a block that is in use. */
export function isOnOffer(state: number): boolean {
  return (state & OWNER_MASK) === PARTIAL || (state & OWNER_MASK) === CROWDED;
}

export function hasBit(bitmap: Int32Array, cell: number): boolean {
  return (bitmap[cell >> BITMAP_SHIFT] & (1 << (cell >> GRANULE_SHIFT))) !== 0;
}

export function setBit(bitmap: Int32Array, cell: number): void {
  bitmap[cell >> BITMAP_SHIFT] |= 1 << (cell >> GRANULE_SHIFT);
}
