/** The collector's side of mixed blocks: it finds the new objects in their gaps, and measures what is left. */
import {
  BLOCK_SHIFT,
  blockOf,
  endOfGap,
  FIRST_GAP,
  firstOwnWord,
  GAP_ENTRIES,
  type HeapMemory,
  hasOwnGranule,
  LARGEST_GAP,
  LAST_GAP,
  SPILL,
  sizeAt,
} from '@slideheap/heap';

/** Visits the objects that a thread has made in a block, below `top`. Those that `visit` has seen count as known. */
export function forEachNewObject(
  heap: HeapMemory,
  block: number,
  top: number,
  visit: (object: number, size: number) => void,
): void {
  const { sizes } = heap;
  for (let gap = firstOwnWord(heap, block); gap < top; ) {
    const end = endOfGap(heap, gap);
    while (gap < Math.min(end, top) && hasOwnGranule(gap, end) && sizeAt(sizes, gap) !== 0) {
      const size = sizeAt(sizes, gap);
      visit(gap, size);
      gap += size;
    }
    if (end >= top) return;
    gap = end + sizeAt(sizes, end);
  }
}

/** Visits the later blocks that an object runs on into, with the words that it covers of each. */
export function forEachSpill(
  object: number,
  size: number,
  visit: (block: number, words: number) => void,
): void {
  const end = object + size;
  for (let block = blockOf(object) + 1; block << BLOCK_SHIFT < end; block++)
    visit(block, Math.min(end, (block + 1) << BLOCK_SHIFT) - (block << BLOCK_SHIFT));
}

/** Writes the sizes of a block's gaps, and returns their sum. */
export function measureGaps(heap: HeapMemory, block: number): number {
  const { gaps, sizes } = heap;
  const entries = block * GAP_ENTRIES;
  const [start, end] = [block << BLOCK_SHIFT, (block + 1) << BLOCK_SHIFT];
  let [sum, largest, last] = [0, 0, 0];
  for (let gap = firstOwnWord(heap, block); gap < end; ) {
    const object = endOfGap(heap, gap);
    sum += object - gap;
    largest = Math.max(largest, object - gap);
    if (object === end) last = end - gap;
    gap = object === end ? end : object + sizeAt(sizes, object);
  }
  gaps[entries + FIRST_GAP] = gaps[entries + SPILL] === 0 ? endOfGap(heap, start) - start : 0;
  gaps[entries + LARGEST_GAP] = largest;
  gaps[entries + LAST_GAP] = last;
  return sum;
}
