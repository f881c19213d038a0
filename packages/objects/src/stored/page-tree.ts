/**
 * A tree of pages, each of which holds the slots or the integers of some adjacent positions.
 *
 *     root   [ for each depth: the top node of the positions from 0 up, and that of those below 0 ]
 *     node   [ as many nodes, or pages, as a page has positions ]
 *
 * A position alone gives the way to its page, so nothing is ever moved, and a reader needs no lock. Whatever is missing
 * is `NULL`, and reads as nulls. Only the holder of the container's lock adds and drops pages.
 */
import { FIRST_ELEMENT } from '@slideheap/heap';
import { NUMBER_ARRAYS, type RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import { type Address, NULL } from './values.js';

export type Contents = 'slots' | 'integers';

/** Positions are small integers. */
const POSITION_BITS = 29;

/** A page has 2^`bits` positions. */
export function createPageTree(m: Pick<RawMutator, 'newArray'>, cells: Cells, bits: number) {
  const { words } = cells;
  const size = 1 << bits;
  const mask = size - 1;
  const rootSlots = 2 * Math.ceil(POSITION_BITS / bits - 1);

  /** Counted from 0 on either side. */
  function numberOf(position: number): number {
    return (position >> bits) ^ (position >> 31);
  }

  /** The nodes between the top one and the page. */
  function depthOf(page: number): number {
    let depth = 0;
    for (let rest = page >> bits; rest !== 0; rest >>= bits) depth++;
    return depth;
  }

  function topIndexOf(position: number, depth: number): number {
    return depth * 2 - (position >> 31);
  }

  function pageAt(root: Address, position: number): Address {
    const page = numberOf(position);
    const depth = depthOf(page);
    let node = words[root + FIRST_ELEMENT + topIndexOf(position, depth)];
    for (let shift = depth * bits; shift >= 0; shift -= bits)
      node = words[node + FIRST_ELEMENT + ((page >> shift) & mask)];
    return node as Address;
  }

  function childOf(node: Address, index: number, contents: Contents): Address {
    const known = words[node + FIRST_ELEMENT + index] as Address;
    if (known !== NULL) return known;
    const made = (
      contents === 'slots' ? cells.newStore(size) : m.newArray(NUMBER_ARRAYS.int32, size + 1)
    ) as Address;
    step('page: made');
    cells.set(node, index, made);
    return made;
  }

  /** Adds the page of a position, if it is missing, and returns it. A safepoint. */
  function add(root: Address, position: number, contents: Contents): Address {
    const page = numberOf(position);
    const depth = depthOf(page);
    let node = childOf(root, topIndexOf(position, depth), 'slots');
    for (let shift = depth * bits; shift >= 0; shift -= bits)
      node = childOf(node, (page >> shift) & mask, shift === 0 ? contents : 'slots');
    return node;
  }

  /** Drops the page of a position, which must have one, and each node that is left empty. */
  function drop(root: Address, position: number): void {
    const page = numberOf(position);
    const dropBelow = (node: Address, index: number, shift: number): void => {
      const child = words[node + FIRST_ELEMENT + index] as Address;
      if (shift >= 0) {
        dropBelow(child, (page >> shift) & mask, shift - bits);
        for (let i = 0; i < size; i++) if (words[child + FIRST_ELEMENT + i] !== NULL) return;
      }
      cells.set(node, index, NULL);
    };
    dropBelow(root, topIndexOf(position, depthOf(page)), depthOf(page) * bits);
  }

  return { rootSlots, pageAt, add, drop };
}
