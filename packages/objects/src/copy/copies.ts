/**
 * The objects that one copy has met, and what it has made of each. Other threads go on meanwhile, so each is
 * anchored: an address that was freed and used again would pass for an alias.
 */
import { ANCHOR_CHUNK_SHIFT, CHUNK_ANCHORS } from '@slideheap/heap';
import type { Anchors } from '@slideheap/mutator';
import { AddressIndex, NOT_INDEXED } from '../handles/address-index.js';
import { type Address, ROOT_OBJECT } from '../stored/values.js';

/** Up to this many objects, a search is faster than an index. They fit in the first chunk. */
const SHORT_SEARCH = 24;

export function createCopies(anchors: Anchors) {
  const { hold, release, objectAt } = anchors;
  /** The first anchor of each chunk. The first chunk is kept from one copy to the next. */
  const chunks: number[] = [];
  const made: (object | undefined)[] = [];
  let count = 0;
  /** The root's copy. The root is never freed, and is no cell that could be anchored. */
  let root: object | undefined;
  let index: AddressIndex | undefined;

  /** Keeps a cell alive until `clear`, and notes its copy if it has one. This is no safepoint. */
  function add(cell: Address, copy: object | undefined): void {
    if (cell === ROOT_OBJECT) {
      root = copy;
      return;
    }
    if (count >> ANCHOR_CHUNK_SHIFT === chunks.length) chunks.push(anchors.takeChunk());
    hold(chunks[count >> ANCHOR_CHUNK_SHIFT] + (count & (CHUNK_ANCHORS - 1)), cell);
    made[count++] = copy;
    if (index !== undefined) index.set(cell, count - 1);
    else if (count > SHORT_SEARCH) {
      index = new AddressIndex();
      for (let i = 0; i < count; i++) index.set(objectAt(chunks[0] + i) as Address, i);
    }
  }

  function find(object: Address): object | undefined {
    if (object === ROOT_OBJECT) return root;
    if (index !== undefined) {
      const found = index.get(object);
      return found === NOT_INDEXED ? undefined : made[found];
    }
    for (let i = 0; i < count; i++) if (objectAt(chunks[0] + i) === object) return made[i];
    return undefined;
  }

  function clear(): void {
    while (chunks.length > 1) anchors.freeChunk(chunks.pop() as number);
    if (count > CHUNK_ANCHORS) {
      count = CHUNK_ANCHORS;
      made.length = count;
    }
    index = undefined;
    root = undefined;
    for (; count > 0; count--) {
      release(chunks[0] + count - 1);
      made[count - 1] = undefined;
    }
  }

  return { add, find, clear };
}
