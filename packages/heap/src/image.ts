import { anchoredBy } from './anchors.js';
import { BLOCK_GRANULES, BLOCK_WORDS } from './blocks.js';
import { BLOCK_FRONTIER } from './control.js';
import type { HeapMemory } from './memory.js';
import { HANDLES, ROOT_DEPTH, ROOTS } from './threads.js';
import type { WordIndex } from './units.js';

/** A copy of the objects and the roots, to be read at leisure while the threads go on. */
export interface HeapImage {
  /** Shared only so that a message need not copy it again. */
  readonly blocks: SharedArrayBuffer;
  readonly blockStates: Int32Array;
  readonly blockTops: Int32Array;
  readonly sizes: Uint16Array;
  readonly threads: readonly {
    readonly name: string;
    readonly roots: Int32Array;
    readonly handles: number;
    readonly anchored: Int32Array;
  }[];
}

/** Every thread must have answered a stop. */
export function takeImage(
  heap: HeapMemory,
  threads: readonly { name: string; id: number; record: WordIndex }[],
): HeapImage {
  const { words } = heap;
  const frontier = Atomics.load(words, BLOCK_FRONTIER);
  const blocks = new SharedArrayBuffer(frontier * BLOCK_WORDS * 4);
  new Int32Array(blocks).set(words.subarray(0, frontier * BLOCK_WORDS));
  const sizes = new Uint16Array(new SharedArrayBuffer(frontier * BLOCK_GRANULES * 2));
  sizes.set(heap.sizes.subarray(0, sizes.length));
  return {
    blocks,
    sizes,
    blockStates: heap.blockStates.slice(0, frontier),
    blockTops: heap.blockTops.slice(0, frontier),
    threads: threads.map(({ name, id, record }) => ({
      name,
      roots: words.slice(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]),
      handles: words[record + HANDLES],
      anchored: anchoredBy(heap, id),
    })),
  };
}
