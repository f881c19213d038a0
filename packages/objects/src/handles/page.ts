import { ANCHOR_CHUNK_SHIFT, CHUNK_ANCHORS } from '@slideheap/heap';
import type { Anchor, Batch, Handle } from './handle.js';

export const PAGE_SIZE = CHUNK_ANCHORS;

/** In `Page.places`. A handle that a scope owns has its place in the stack of scopes instead, counted from 1. */
export const VACANT = 0;
export const UNSCOPED = -1;

export function pageNumberOf(anchor: Anchor): number {
  return anchor >> ANCHOR_CHUNK_SHIFT;
}

export function positionOf(anchor: Anchor): number {
  return anchor & (PAGE_SIZE - 1);
}

/**
 * One chunk of anchors, and the handles that use them.
 *
 * A weak reference for each handle would cost more than the handle. So new handles form a batch: each holds the batch,
 * the batch holds them all, and one weak reference tells when all are dead. Most batches die whole. One that lives on
 * is split into singles, which have a weak reference each, or a single handle in use would keep all the others.
 */
export class Page {
  used = 0;
  readonly places = new Int32Array(PAGE_SIZE);
  /** The batch, if this turn of the event loop has used it. */
  batch: Batch | undefined = undefined;
  weakBatch: WeakRef<Batch> | undefined = undefined;
  /** How many of V8's collections had been seen when the batch was first held weakly. */
  weakSince = Infinity;
  singles: (WeakRef<Handle> | undefined)[] | undefined = undefined;

  constructor(
    readonly number: number,
    /** The index of its first anchor in the heap. */
    readonly first: number,
  ) {}

  anchorAt(position: number): Anchor {
    return ((this.number << ANCHOR_CHUNK_SHIFT) | position) as Anchor;
  }

  /** The batch, unless JavaScript has collected it. */
  liveBatch(): Batch | undefined {
    return this.batch ?? this.weakBatch?.deref();
  }

  /** The handle at a position, unless JavaScript has collected it. */
  liveHandle(position: number): Handle | undefined {
    const single = this.singles?.[position];
    return single === undefined ? this.liveBatch()?.[position] : single.deref();
  }

  forgetBatch(): void {
    this.batch = undefined;
    this.weakBatch = undefined;
    this.weakSince = Infinity;
  }
}
