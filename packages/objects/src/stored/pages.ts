/**
 * Long rows of slots or integers, in pages. A row grows a page at a time, and needs no large gap.
 *
 *     row   [ the root of a tree of pages of 128… ][ the root of a tree of pages of 16, or null ]
 *
 * Each stretch of 128 positions is in one of the two. The small pages are for short rows, and for a heap that has only
 * small gaps. The positions that have pages are always adjacent.
 */
import { FIRST_ELEMENT, liveBytesOf, SLICE_SHIFT } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import { type Contents, createPageTree } from './page-tree.js';
import { type Address, NULL, type StoredValue } from './values.js';

const SMALL_BITS = 4;
export const PAGE = 1 << SLICE_SHIFT;
const SMALL_PAGE = 1 << SMALL_BITS;
/** A row that stays this near to position 0 would waste most of a large node. */
const SHORT_ROW = 8 * PAGE;
/** A store of up to this many words is always in one piece, for its row would not be smaller. */
const ALWAYS_WHOLE_WORDS = 32;
const SMALL_COPY_WORDS = 40;
/** A store may be in one piece up to this share of the heap. To grow, it needs its room twice over. */
const WHOLE_SHARE = 1 / 8;

/** With `alwaysInPieces`, which is for schedules, every store that could be in pages is, and in both sizes by turns. */
export function createPages(m: RawMutator, cells: Cells, alwaysInPieces: boolean) {
  const { words } = cells;
  const large = createPageTree(m, cells, SLICE_SHIFT);
  const small = createPageTree(m, cells, SMALL_BITS);
  const { pageAt: largePageAt, rootSlots: smallRootIndex } = large;
  const mostWholeWords = alwaysInPieces ? 0 : (m.heap.maxBytes * WHOLE_SHARE) / 4;

  /**
   * What `make` makes, a store of `size` words in one piece, or `NULL` if it should be in pages, which would take at
   * least `least` words. A safepoint.
   */
  function whole(
    size: number,
    least: number,
    make: (argument: number) => Address,
    argument: number,
  ): Address {
    // One that even its pages could not fit in is refused at once.
    const isHopeless = least * 4 > m.heap.maxBytes;
    if (isHopeless || (size <= ALWAYS_WHOLE_WORDS && !alwaysInPieces)) return make(argument);
    return size <= mostWholeWords ? (m.ifRoomAtHand(make, argument) as Address) : NULL;
  }

  /** Whether a copy of `size` words would leave the heap as much room again. In schedules, a small copy of an odd size never would. */
  function hasRoomToCopy(size: number): boolean {
    const { maxBytes, accounts } = m.heap;
    return alwaysInPieces
      ? size % 2 === 0 || size > SMALL_COPY_WORDS
      : 2 * size * 4 < maxBytes - liveBytesOf(accounts);
  }

  function smallRootOf(row: Address): Address {
    return words[row + FIRST_ELEMENT + smallRootIndex] as Address;
  }

  /** The word of a slot. */
  function slotAt(row: Address, position: number): number {
    const page = largePageAt(row, position);
    return page === NULL ? smallSlotAt(row, position) : page + FIRST_ELEMENT + (position & (PAGE - 1));
  }

  function smallSlotAt(row: Address, position: number): number {
    return small.pageAt(smallRootOf(row), position) + FIRST_ELEMENT + (position & (SMALL_PAGE - 1));
  }

  /** The word of an integer. A page leaves its first unused, so that two of them can hold a double. */
  function integerAt(row: Address, position: number): number {
    return slotAt(row, position) + 1;
  }

  function set(row: Address, position: number, value: StoredValue): void {
    const page = largePageAt(row, position);
    if (page !== NULL) cells.set(page, position & (PAGE - 1), value);
    else cells.set(small.pageAt(smallRootOf(row), position), position & (SMALL_PAGE - 1), value);
  }

  function has(row: Address, position: number): boolean {
    return largePageAt(row, position) !== NULL || small.pageAt(smallRootOf(row), position) !== NULL;
  }

  /** How many positions from this one on are adjacent in memory. */
  function adjacentAt(row: Address, position: number): number {
    const size = largePageAt(row, position) === NULL ? SMALL_PAGE : PAGE;
    return size - (position & (size - 1));
  }

  /** A row without pages. A safepoint. */
  function create(): Address {
    return cells.newStore(smallRootIndex + 1);
  }

  /** Adds the pages of `count` positions, from `first` on, or backwards from it if that is negative. A safepoint. */
  function provide(row: Address, first: number, count: number, contents: Contents): void {
    const way = count < 0 ? -SMALL_PAGE : SMALL_PAGE;
    const end = ((first + count - Math.sign(count)) & -SMALL_PAGE) + way;
    const isShort = Math.abs(first + count) < SHORT_ROW;
    for (let position = first & -SMALL_PAGE; count !== 0 && position !== end; position += way)
      if (!has(row, position)) add(row, position, way, contents, isShort);
  }

  function add(row: Address, position: number, way: number, contents: Contents, isShort: boolean): void {
    const isBegun = (position - way) >> SLICE_SHIFT === position >> SLICE_SHIFT && has(row, position - way);
    const wantsLarge = alwaysInPieces ? (position & PAGE) !== 0 : !isShort;
    if (wantsLarge && !isBegun && m.ifRoomAtHand((at) => large.add(row, at, contents), position) !== 0)
      return;
    if (smallRootOf(row) === NULL) cells.set(row, smallRootIndex, cells.newStore(small.rootSlots));
    small.add(smallRootOf(row), position, contents);
  }

  /** Where the positions that have pages end, upwards or downwards from one that may have none. */
  function endFrom(row: Address, position: number, way: 1 | -1): number {
    let at = position & -SMALL_PAGE;
    for (let count = 0; has(row, at); at += way * SMALL_PAGE) cells.poll(count++);
    return way > 0 ? at : at + SMALL_PAGE;
  }

  /**
   * Drops the pages from the stretch of `position` on, upwards or downwards. The outermost goes first, so that the rest
   * stay adjacent if the thread dies. A safepoint.
   */
  function dropFrom(row: Address, position: number, way: 1 | -1): void {
    const inner = way > 0 ? position & -PAGE : (position | (PAGE - 1)) & -SMALL_PAGE;
    const outer = endFrom(row, inner, way) - (way > 0 ? SMALL_PAGE : 0);
    for (let at = outer, count = 0; (at - inner) * way >= 0; at -= way * SMALL_PAGE) {
      cells.poll(count++);
      if (largePageAt(row, at) !== NULL) large.drop(row, at);
      else if (has(row, at)) small.drop(smallRootOf(row), at);
    }
  }

  return { whole, hasRoomToCopy, slotAt, integerAt, set, adjacentAt, create, provide, endFrom, dropFrom };
}

export type Pages = ReturnType<typeof createPages>;
