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
} from './blocks.js';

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

/** Sets in `found` the bits of a block's cells that lie below `top`, and have no bit in `allocated`. Returns their number. */
export function findNewCells(
  allocated: Int32Array,
  found: Int32Array,
  sizeClass: number,
  block: number,
  top: number,
): number {
  const first = block * BLOCK_BITMAP_WORDS;
  const pattern = sizeClass * BLOCK_BITMAP_WORDS - first;
  let count = 0;
  for (let index = first; index << BITMAP_SHIFT < top; index++) {
    const below = index === top >> BITMAP_SHIFT ? ~(-1 << (top >> GRANULE_SHIFT)) : -1;
    found[index] = FULL_BLOCKS[pattern + index] & ~allocated[index] & below;
    count += countBits(found[index]);
  }
  return count;
}

/** Sets in `to` each bit that `from` has for a block. */
export function addBits(to: Int32Array, from: Int32Array, block: number): void {
  for (let i = block * BLOCK_BITMAP_WORDS, end = i + BLOCK_BITMAP_WORDS; i < end; i++) to[i] |= from[i];
}

/** The number of set bits from that of the cell `first` to that of the cell `last`. */
export function countBitsBetween(bitmap: Int32Array, first: number, last: number): number {
  const lastIndex = last >> BITMAP_SHIFT;
  let mask = -1 << (first >> GRANULE_SHIFT);
  let count = 0;
  for (let index = first >> BITMAP_SHIFT; index <= lastIndex; index++) {
    if (index === lastIndex) mask &= ~(-2 << (last >> GRANULE_SHIFT));
    count += countBits(bitmap[index] & mask);
    mask = -1;
  }
  return count;
}

function lowestGranule(index: number, bits: number): number {
  return (index << BITMAP_SHIFT) + ((31 - Math.clz32(bits & -bits)) << GRANULE_SHIFT);
}

/** The first word of the first granule after `cell`'s whose bit is set, or `end`. */
export function nextAllocated(bitmap: Int32Array, cell: number, end: number): number {
  let index = cell >> BITMAP_SHIFT;
  let bits = bitmap[index] & (-1 << (cell >> GRANULE_SHIFT));
  while (bits === 0) {
    if (++index << BITMAP_SHIFT >= end) return end;
    bits = bitmap[index];
  }
  return lowestGranule(index, bits);
}

/** The first cell from `cell` on whose bit is clear, or else `end` or more. `end` is in the same block, or ends it. */
export function nextFree(bitmap: Int32Array, cell: number, end: number, size: number): number {
  if (cell >= end) return end;
  const pattern = CLASS_OF_SIZE[size] * BLOCK_BITMAP_WORDS;
  let mask = -1 << (cell >> GRANULE_SHIFT);
  for (let index = cell >> BITMAP_SHIFT; index << BITMAP_SHIFT < end; index++) {
    const bits = FULL_BLOCKS[pattern + (index & (BLOCK_BITMAP_WORDS - 1))] & ~bitmap[index] & mask;
    if (bits !== 0) {
      // A cell starts at the first word of its granule, or half-way.
      const granule = lowestGranule(index, bits);
      return (granule & (BLOCK_WORDS - 1)) % size === 0 ? granule : granule + (1 << (GRANULE_SHIFT - 1));
    }
    mask = -1;
  }
  return end;
}
