/** Work on bitmaps, a word at a time. */
import {
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_WORDS,
  CELL_WORDS,
  CLASS_OF_SIZE,
  GRANULE_SHIFT,
  SIZE_CLASSES,
  setBit,
} from '@slideheap/heap';

/** For each size class, the bitmap of a full block. */
const FULL_BLOCKS = new Int32Array(SIZE_CLASSES * BLOCK_BITMAP_WORDS);
for (const [sizeClass, size] of CELL_WORDS.entries()) {
  for (let cell = 0; cell + size <= BLOCK_WORDS; cell += size)
    setBit(FULL_BLOCKS, sizeClass * BLOCK_WORDS + cell);
}

export function countBits(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Sets the bits of a run of adjacent cells. */
export function markCells(bitmap: Int32Array, first: number, end: number, size: number): void {
  const last = end - size;
  if (last === first) {
    setBit(bitmap, first);
    return;
  }
  const pattern = CLASS_OF_SIZE[size] * BLOCK_BITMAP_WORDS;
  const lastIndex = last >> BITMAP_SHIFT;
  let mask = -1 << (first >> GRANULE_SHIFT);
  for (let index = first >> BITMAP_SHIFT; index <= lastIndex; index++) {
    if (index === lastIndex) mask &= ~(-2 << (last >> GRANULE_SHIFT));
    bitmap[index] |= FULL_BLOCKS[pattern + (index & (BLOCK_BITMAP_WORDS - 1))] & mask;
    mask = -1;
  }
}
