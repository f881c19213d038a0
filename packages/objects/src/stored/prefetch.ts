/**
 * Has the processor fetch cells that are about to be read.
 *
 * A record in a large collection is seldom in a cache, and nor are the cells that it refers to. Read as they are needed,
 * each would be one more wait for memory. Touched in one go, they arrive together. Any value may be given, even nonsense.
 */
import { HEADER } from '@slideheap/heap';
import type { Cells } from './cells.js';
import { FIRST_INLINE } from './types.js';
import { type Address, isAddress, type StoredValue } from './values.js';

/** About as many loads as a core keeps in flight. */
const MOST_CHILDREN = 8;

export function createPrefetch({ words, inlineCapacityOf }: Pick<Cells, 'words' | 'inlineCapacityOf'>) {
  /** What was read goes here, or V8 would leave the reads out. */
  const sink = new Int32Array(1);

  function cell(value: StoredValue): void {
    if (isAddress(value)) sink[0] = words[value + HEADER];
  }

  function endOfChildren(object: Address): number {
    return object + FIRST_INLINE + Math.min(inlineCapacityOf(object), MOST_CHILDREN);
  }

  /** Fetches what the first inline slots of an object or an array refer to. */
  function children(value: StoredValue): void {
    if (!isAddress(value)) return;
    for (let at = value + FIRST_INLINE, end = endOfChildren(value); at < end; at++)
      cell(words[at] as StoredValue);
  }

  function grandchildren(value: StoredValue): void {
    if (!isAddress(value)) return;
    for (let at = value + FIRST_INLINE, end = endOfChildren(value); at < end; at++)
      children(words[at] as StoredValue);
  }

  return { cell, children, grandchildren };
}

export type Prefetch = ReturnType<typeof createPrefetch>;
