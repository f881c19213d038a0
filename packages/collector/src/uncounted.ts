/**
 * The filter `uncounted`. Most references to a long-lived string or table row come and go without ever freeing it, and each
 * costs two cache misses. So a trace of the whole heap may set the acyclic objects that it finds aside. No reference to one is
 * then counted or followed, and its count stands still above zero, until the next such trace counts it anew or frees it.
 */
import {
  ACYCLIC,
  BITMAP_SHIFT,
  BLOCK_BITMAP_WORDS,
  BLOCK_FRONTIER,
  GRANULE_SHIFT,
  HEADER,
  hasBit,
  SPILLED,
  setBit,
} from '@slideheap/heap';
import type { Owner } from './crew/owner.js';
import type { IntStack } from './int-stack.js';

const [NONE, FILLING, IN_USE] = [0, 1, 2];

/** An object whose count has spilled is so popular that the processor's cache holds it. */
export function oneIfWorthSparing(header: number): number {
  return (((header & (ACYCLIC | SPILLED)) ^ ACYCLIC) - 1) >>> 31;
}

export class Uncounted {
  /** The references that have been left out. */
  readonly totals: { dropped: number };
  private readonly bits: Int32Array;
  private readonly stage: { now: number };

  constructor(
    private readonly words: Int32Array,
    crew: Owner,
  ) {
    this.bits = crew.board.uncounted;
    this.stage = crew.copied({ now: NONE });
    this.totals = crew.summed({ dropped: 0 });
  }

  get isInUse(): boolean {
    return this.stage.now === IN_USE;
  }

  has(object: number): boolean {
    return this.isInUse && hasBit(this.bits, object);
  }

  /** Runs a trace that counts every object anew. If it `fills`, the objects that it admits are uncounted afterwards. */
  recount(fills: boolean, trace: () => void): void {
    if (this.isInUse) this.bits.fill(0, 0, Atomics.load(this.words, BLOCK_FRONTIER) * BLOCK_BITMAP_WORDS);
    this.stage.now = fills ? FILLING : NONE;
    trace();
    if (fills) this.stage.now = IN_USE;
  }

  /** The trace has reached the first `count` objects through a slot, so each will have a count, and none is in the zero-count table. */
  readonly admit = (objects: Int32Array, count: number): void => {
    const { words, bits } = this;
    if (this.stage.now !== FILLING) return;
    for (let i = 0; i < count; i++)
      if (oneIfWorthSparing(words[objects[i] + HEADER])) setBit(bits, objects[i]);
  };

  /** Takes the uncounted objects out of a list, from `start` on. */
  readonly dropFrom = (references: IntStack, start: number): void => {
    const { bits } = this;
    const { items, length } = references;
    let kept = start;
    for (let i = start; i < length; i++) {
      const object = items[i];
      items[kept] = object;
      kept += ~(bits[object >> BITMAP_SHIFT] >> (object >> GRANULE_SHIFT)) & 1;
    }
    references.length = kept;
    this.totals.dropped += length - kept;
  };
}
