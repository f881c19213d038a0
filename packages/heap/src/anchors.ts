/**
 * Anchors: the words that keep the objects of a thread's handles alive. They lie outside the blocks, so holding an
 * object takes no room in the heap, and no handshake waits for them.
 *
 *     anchor   0 if it is vacant, or else [ an object's address ][ tentative ]
 *
 * A thread takes a chunk of anchors by compare-and-swap on its owner, and then writes them alone. The collector reads
 * them all while every thread snoops, and marks their objects as it would roots. So an anchor is either there
 * throughout that reading, or was written by a thread that snooped its object. Clearing one needs no snoop.
 */
import { ANCHOR_FRONTIER, ANCHOR_SUPPLY } from './control.js';

export const ANCHOR_CHUNK_SHIFT = 8;
export const CHUNK_ANCHORS = 1 << ANCHOR_CHUNK_SHIFT;
/** Set while a thread checks whether the address that it read is still an object's. Addresses are even. */
export const TENTATIVE = 1;

const LEAST_ANCHORS = 2 ** 22;
const MOST_ANCHORS = 2 ** 27;

interface AnchorMemory {
  readonly words: Int32Array;
  readonly anchors: Int32Array;
  readonly anchorOwners: Int32Array;
  readonly strict: boolean;
}

/** A heap has an anchor for each of its words, within bounds. */
export function anchorChunksFor(heapWords: number): number {
  return Math.min(Math.max(heapWords, LEAST_ANCHORS), MOST_ANCHORS) >> ANCHOR_CHUNK_SHIFT;
}

/** Visits each chunk that a thread owns, with the index of its first anchor and that thread's id. */
export function forEachAnchorChunk(heap: AnchorMemory, visit: (first: number, owner: number) => void): void {
  for (let chunk = 0, frontier = Atomics.load(heap.words, ANCHOR_FRONTIER); chunk < frontier; chunk++) {
    const owner = Atomics.load(heap.anchorOwners, chunk);
    if (owner !== 0) visit(chunk << ANCHOR_CHUNK_SHIFT, owner);
  }
}

/** The objects that the thread with this id has anchored. That thread must have answered a stop. */
export function anchoredBy(heap: AnchorMemory, id: number): Int32Array<ArrayBuffer> {
  const chunks: number[] = [];
  forEachAnchorChunk(heap, (first, owner) => owner === id && chunks.push(first));
  // There may be too many for V8's own heap.
  const objects = new Int32Array(chunks.length * CHUNK_ANCHORS);
  let count = 0;
  for (const first of chunks) {
    for (const anchor of heap.anchors.subarray(first, first + CHUNK_ANCHORS))
      if (anchor > 0 && !(anchor & TENTATIVE)) objects[count++] = anchor;
  }
  return objects.subarray(0, count);
}

/** Clears a chunk and lets any thread take it. Its owner calls this, or the collector once the owner has gone. */
export function freeAnchorChunk({ words, anchors, anchorOwners, strict }: AnchorMemory, first: number): void {
  if (strict) for (let at = first; at < first + CHUNK_ANCHORS; at++) Atomics.store(anchors, at, 0);
  else anchors.fill(0, first, first + CHUNK_ANCHORS);
  Atomics.store(anchorOwners, first >> ANCHOR_CHUNK_SHIFT, 0);
  Atomics.add(words, ANCHOR_SUPPLY, 1);
}
