/** A thread's side of the anchors, whose layout and protocol `@slideheap/heap` describes. */
import {
  ANCHOR_CHUNK_SHIFT,
  ANCHOR_FRONTIER,
  ANCHOR_SUPPLY,
  ANSWERED,
  freeAnchorChunk,
  HeapError,
  raise,
  SNOOP,
  STOP,
  TENTATIVE,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Barrier } from './barrier.js';

export interface Anchors {
  /** Returns the index of the first anchor of a vacant chunk, which is the owner's from then on: by default, this thread's. */
  takeChunk(owner?: number): number;
  freeChunk(first: number): void;
  /** Anchors an object at index `at`. The thread must be inside the heap. This is no safepoint. */
  hold(at: number, object: number): void;
  /**
   * Anchors an object that the thread read from outside the heap, after it took `stamp`. Returns `false`, and leaves
   * the anchor vacant, if the object may be gone or the thread must enter to snoop it.
   */
  holdFromOutside(at: number, object: number, stamp: number): boolean;
  /** Clears the anchor at index `at`, from inside the heap or outside. */
  release(at: number): void;
  /** The object that the anchor at index `at` holds. */
  objectAt(at: number): number;
}

export function createAnchors(m: Barrier): Anchors {
  const { heap, words, record } = m;
  const { anchors, anchorOwners, strict } = heap;
  /** No chunk below this one was vacant, as of that supply. */
  let cursor = 0;
  let supply = 0;

  function write(at: number, value: number): void {
    if (strict) Atomics.store(anchors, at, value);
    else anchors[at] = value;
  }

  return {
    takeChunk(owner = m.attachment.id): number {
      const newSupply = Atomics.load(words, ANCHOR_SUPPLY);
      if (newSupply !== supply) cursor = 0;
      supply = newSupply;
      for (
        let chunk = anchorOwners.indexOf(0, cursor);
        chunk >= 0;
        chunk = anchorOwners.indexOf(0, chunk + 1)
      ) {
        raise(words, ANCHOR_FRONTIER, chunk + 1);
        step('anchor: chunk found');
        if (Atomics.compareExchange(anchorOwners, chunk, 0, owner) !== 0) continue;
        cursor = chunk + 1;
        return chunk << ANCHOR_CHUNK_SHIFT;
      }
      throw new HeapError(
        'ERR_TOO_MANY_HANDLES',
        `The threads of this heap hold ${anchors.length} shared objects between them, which is its limit. Keep fewer, or raise maxBytes.`,
      );
    },

    // The chunks of a thread that has detached may be another's by now, so it writes to none of them.
    freeChunk(first: number): void {
      if (m.detached === false) freeAnchorChunk(heap, first);
    },

    release(at: number): void {
      if (m.detached === false) write(at, 0);
    },

    hold(at: number, object: number): void {
      m.markIfSnooping(object);
      step('anchor: snooped');
      write(at, object);
    },

    holdFromOutside(at: number, object: number, stamp: number): boolean {
      step('anchor: from outside');
      // The fence: if the loads below miss an answer, the collector reads the anchors after this store.
      Atomics.store(anchors, at, object | TENTATIVE);
      step('anchor: tentative');
      const answered = strict ? Atomics.load(words, record + ANSWERED) : words[record + ANSWERED];
      const isSafe = (answered & (SNOOP | STOP)) === 0 && m.hasStamp(stamp);
      write(at, isSafe ? object : 0);
      return isSafe;
    },

    objectAt: (at: number): number => anchors[at],
  };
}
