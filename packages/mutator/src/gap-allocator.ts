/**
 * Finds one thread the gaps of mixed blocks for its medium objects, which take just their own size. It never waits, and
 * none of its calls is a safepoint.
 *
 * It takes the lowest gap that will do. Each range of sizes has a search of its own, so that small gaps are still
 * filled after a large object has passed them by.
 */
import {
  ANSWERED,
  addPending,
  BLOCK_FRONTIER,
  BLOCK_SHIFT,
  BLOCK_SUPPLY,
  BLOCK_WORDS,
  blockOf,
  blockParityOf,
  CLASS_SHIFT,
  endOfGap,
  FIRST_GAP,
  FREE,
  findGap,
  firstOwnWord,
  GAP_CURSORS,
  GAP_ENTRIES,
  GAP_RANGES,
  type HeapMemory,
  isMixed,
  isOnOffer,
  LARGE,
  LARGEST_GAP,
  LAST_GAP,
  MAX_SMALL_WORDS,
  MEDIUM,
  OPENED,
  raise,
  TAKEN,
  type WordIndex,
  writeSize,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { BackPressure } from './back-pressure.js';

const FIRST_BLOCK = 1;
/** `takeAny` looks for a gap of each of these sizes in turn. They have the last ranges. */
const ANY_GAP_WORDS = [64, 24, 8];

/** The ranges are powers of two. */
function rangeOf(size: number): number {
  return Math.clz32(MAX_SMALL_WORDS) - Math.clz32(size);
}

function even(size: number): number {
  return size + (size & 1);
}

export class GapAllocator {
  /** For each range, the block at which its search goes on. */
  private readonly searches = new Int32Array(GAP_RANGES).fill(FIRST_BLOCK);
  private supply = 0;
  /** No gap of this size is on offer, as of that supply. */
  private refused = Infinity;
  /** What was taken last, and is not yet committed. */
  private readonly taken = { object: 0, size: 0, range: 0 };

  constructor(
    private readonly heap: HeapMemory,
    private readonly record: WordIndex,
    private readonly pressure: Pick<BackPressure, 'bill'>,
  ) {}

  /** Returns the first of `size` words, or 0. They are an object once `commit` has run. It clears them in `zeroed`. */
  take(size: number, zeroed: Int32Array | undefined): number {
    const object = this.find(rangeOf(size), even(size));
    if (object !== 0) zeroed?.fill(0, object, object + size);
    return object;
  }

  /** Like `take`, for as many words as some gap has, up to `most`. */
  takeAny(most: number): number {
    let object = 0;
    for (let i = 0; object === 0 && i < ANY_GAP_WORDS.length; i++)
      object = this.find(GAP_RANGES - 1 - i, ANY_GAP_WORDS[i]);
    if (object === 0) return 0;
    const { taken } = this;
    taken.size = Math.min(even(most), Math.max(taken.size, endOfGap(this.heap, object) - object));
    return object;
  }

  commit(): void {
    const { words, sizes, blockTops } = this.heap;
    const { object, size, range } = this.taken;
    const end = object + size;
    writeSize(sizes, object, size);
    step('gap: size written');
    blockTops[object >> BLOCK_SHIFT] = Math.min(end, (object | (BLOCK_WORDS - 1)) + 1);
    // No call comes between these two stores. A cursor at the start of a block would be in one that is not this thread's.
    words[this.record + GAP_CURSORS + range] = (end & (BLOCK_WORDS - 1)) === 0 ? 0 : end;
    addPending(words, this.record, 1, size);
    this.pressure.bill(size);
  }

  private find(range: number, size: number): number {
    const { heap, searches, taken } = this;
    const { words } = heap;
    this.noteSupply();
    const at = this.record + GAP_CURSORS + range;
    const cursor = words[at];
    // Blocks that are taken from here on are given up if the object is never committed.
    words[at] = 0;
    // After a new supply, a lower gap is better than the blocks that follow the present one.
    let object = cursor === 0 ? 0 : this.fit(blockOf(cursor), cursor, size, searches[range] > FIRST_BLOCK);
    if (object === 0) object = this.search(range, size);
    taken.object = object;
    taken.size = size;
    taken.range = range;
    return object;
  }

  private noteSupply(): void {
    const { words } = this.heap;
    const supply =
      Atomics.load(words, BLOCK_SUPPLY + LARGE) +
      Atomics.load(words, BLOCK_SUPPLY + MEDIUM) +
      Atomics.load(words, BLOCK_SUPPLY + OPENED);
    if (supply === this.supply) return;
    this.supply = supply;
    this.searches.fill(FIRST_BLOCK);
    this.refused = Infinity;
  }

  private search(range: number, size: number): number {
    if (size >= this.refused) return 0;
    const { words, debug, blockCount } = this.heap;
    // A debug heap uses all of its memory before it reuses any, so that a stale reference finds poison.
    const fresh = debug ? this.searchBetween(Atomics.load(words, BLOCK_FRONTIER), blockCount, size) : 0;
    const from = this.searches[range];
    const object =
      fresh || this.searchBetween(from, blockCount, size) || this.searchBetween(FIRST_BLOCK, from, size);
    if (object === 0) this.refused = size;
    else this.searches[range] = blockOf(object) + 1;
    return object;
  }

  private searchBetween(from: number, to: number, size: number): number {
    for (let block = from; block < to; block++) {
      const last = this.offered(block, LAST_GAP);
      const fits =
        this.offered(block, LARGEST_GAP) >= size || (last > 0 && this.isFreeAfter(block, size - last));
      const object =
        fits && this.claim(block) ? this.fit(block, firstOwnWord(this.heap, block), size, true) : 0;
      if (object !== 0) return object;
    }
    return 0;
  }

  /** The size of one of a block's gaps, if a thread may take that block. It is only a hint until one has. */
  private offered(block: number, gap: number): number {
    const { blockStates, gaps } = this.heap;
    const state = blockStates[block];
    if (state === FREE) return BLOCK_WORDS;
    return isMixed(state >> CLASS_SHIFT) && isOnOffer(state) ? gaps[block * GAP_ENTRIES + gap] : 0;
  }

  /** Whether the `size` words after a block seem to be on offer. */
  private isFreeAfter(block: number, size: number): boolean {
    for (let next = block + 1, left = size; left > 0; next++, left -= BLOCK_WORDS)
      if (next === this.heap.blockCount || this.offered(next, FIRST_GAP) < Math.min(left, BLOCK_WORDS))
        return false;
    return true;
  }

  /** The first gap of `size` words from `from` on, in a block of this thread's, or 0. It may run on into the next. */
  private fit(block: number, from: number, size: number, mayRunOn: boolean): number {
    const { heap } = this;
    const end = (block + 1) << BLOCK_SHIFT;
    const gap = findGap(heap, block, from, size);
    if (gap + size <= end) return gap;
    if (gap >= end || !mayRunOn || !this.isFreeAfter(block, gap + size - end)) return 0;
    // What is claimed in vain goes back with the next collection.
    for (let next = block + 1, left = gap + size - end; left > 0; next++, left -= BLOCK_WORDS)
      if (!this.claim(next) || heap.gaps[next * GAP_ENTRIES + FIRST_GAP] < Math.min(left, BLOCK_WORDS))
        return 0;
    return gap;
  }

  private claim(block: number): boolean {
    const { words, blockStates, gaps } = this.heap;
    const state = blockStates[block];
    const kind = state === FREE ? MEDIUM : state >> CLASS_SHIFT;
    if (state !== FREE && !(isMixed(kind) && isOnOffer(state))) return false;
    raise(words, BLOCK_FRONTIER, block + 1);
    step('gap: block found');
    const taken = (kind << CLASS_SHIFT) | TAKEN | blockParityOf(words[this.record + ANSWERED]);
    if (Atomics.compareExchange(blockStates, block, state, taken) !== state) return false;
    if (state === FREE) gaps[block * GAP_ENTRIES + FIRST_GAP] = BLOCK_WORDS;
    step('gap: block taken');
    return true;
  }
}
