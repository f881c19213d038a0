/**
 * Mixed blocks, which hold objects of any size with gaps between them. An object may run on into the next mixed blocks.
 *
 *     block   [ spill ][ gap ][ object ][ object ][ gap ][ object, which runs on…
 *     size    [ an object's words, which are even ][ it starts half-way through its granule ]
 *
 * The bit in `allocated` says where a known object starts, and its entry in `sizes` where it ends. The thread that has
 * taken the block goes through its gaps in address order. It writes the size of each object that it makes, and 0 where
 * it leaves the rest of a gap unused. Below the block's top, the collector follows the same way. No other entry of
 * `sizes` means anything.
 */
import { nextAllocated } from './bitmaps.js';
import {
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_SHIFT,
  BLOCK_WORDS,
  blockOf,
  CELL_WORDS,
  CLASS_SHIFT,
  GRANULE_SHIFT,
  isMixed,
  LARGE,
} from './blocks.js';

/**
 * A mixed block's entries of `HeapMemory.gaps`, in words: what an object of an earlier block covers, and the gap at
 * the start, the largest and that at the end. The collector writes them while it keeps the block, but for the
 * first gap of a block that was free.
 */
export const SPILL = 0;
export const FIRST_GAP = 1;
export const LARGEST_GAP = 2;
export const LAST_GAP = 3;
export const GAP_ENTRIES = 4;

const HALF_WAY = 1;
const GRANULE_MASK = (1 << GRANULE_SHIFT) - 1;

interface GapTables {
  readonly allocated: Int32Array;
  readonly sizes: Uint16Array;
  readonly gaps: Uint16Array;
}

/** The words of an object in a mixed block. */
export function sizeAt(sizes: Uint16Array, object: number): number {
  return sizes[object >> GRANULE_SHIFT] & ~HALF_WAY;
}

export function writeSize(sizes: Uint16Array, object: number, size: number): void {
  sizes[object >> GRANULE_SHIFT] = size | ((object >> 1) & HALF_WAY);
}

/** The object of a mixed block that starts in the granule of `word`. */
export function startIn(sizes: Uint16Array, word: number): number {
  return (word & ~GRANULE_MASK) + (sizes[word >> GRANULE_SHIFT] & HALF_WAY) * 2;
}

/** The words that an object takes, in any kind of block. */
export function wordsOf(
  { blockStates, blockTops, sizes }: { blockStates: Int32Array; blockTops: Int32Array; sizes: Uint16Array },
  object: number,
): number {
  const sizeClass = blockStates[blockOf(object)] >> CLASS_SHIFT;
  if (sizeClass < LARGE) return CELL_WORDS[sizeClass];
  return isMixed(sizeClass) ? sizeAt(sizes, object) : blockTops[blockOf(object)] - object;
}

/** The first word of a mixed block that no object of an earlier block covers. */
export function firstOwnWord({ gaps }: GapTables, block: number): number {
  return (block << BLOCK_SHIFT) + gaps[block * GAP_ENTRIES + SPILL];
}

/** Where the gap from `from` on ends: at the next known object, or with the block. */
export function endOfGap({ allocated, sizes }: GapTables, from: number): number {
  const end = (blockOf(from) + 1) << BLOCK_SHIFT;
  const granule = nextAllocated(allocated, from, end);
  return granule === end ? end : startIn(sizes, granule);
}

/** Whether an object could start in a gap. If not, its granule's entry of `sizes` is that of the next object. */
export function hasOwnGranule(gap: number, end: number): boolean {
  return gap >> GRANULE_SHIFT !== end >> GRANULE_SHIFT;
}

/**
 * For the thread that has taken `block`: the first gap from `from` on that has `size` words, or else reaches the end of
 * the block. If there is neither, the result is that end or more. The gaps before it are left unused.
 */
export function findGap(heap: GapTables, block: number, from: number, size: number): number {
  const { sizes } = heap;
  const end = (block + 1) << BLOCK_SHIFT;
  let gap = from;
  while (gap < end) {
    const object = endOfGap(heap, gap);
    if (object === end || object - gap >= size) break;
    if (hasOwnGranule(gap, object)) writeSize(sizes, gap, 0);
    gap = object + sizeAt(sizes, object);
  }
  return gap;
}

/** The last known object of a mixed block that starts in the granule of `word` or before it, or else 0. */
export function lastObjectUpTo({ allocated, sizes }: GapTables, word: number): number {
  let index = word >> BITMAP_SHIFT;
  let bits = allocated[index] & ~(-2 << (word >> GRANULE_SHIFT));
  while (bits === 0) {
    if (index % BLOCK_BITMAP_WORDS === 0) return 0;
    bits = allocated[--index];
  }
  return startIn(sizes, (index << BITMAP_SHIFT) + ((31 - Math.clz32(bits)) << GRANULE_SHIFT));
}

/** Visits each object whose bit is set in a block of any kind, in address order. */
export function forEachObjectIn(
  { blockStates, sizes }: { blockStates: Int32Array; sizes: Uint16Array },
  bitmap: Int32Array,
  block: number,
  visit: (object: number) => void,
): void {
  const sizeClass = blockStates[block] >> CLASS_SHIFT;
  const cell = sizeClass < LARGE ? CELL_WORDS[sizeClass] : BLOCK_WORDS;
  const start = block << BLOCK_SHIFT;
  for (let index = block * BLOCK_BITMAP_WORDS, end = index + BLOCK_BITMAP_WORDS; index < end; index++) {
    for (let bits = bitmap[index]; bits !== 0; bits &= bits - 1) {
      const granule = (index << BITMAP_SHIFT) + ((31 - Math.clz32(bits & -bits)) << GRANULE_SHIFT);
      if (isMixed(sizeClass)) visit(startIn(sizes, granule));
      else visit((granule - start) % cell === 0 ? granule : granule + 2);
    }
  }
}
