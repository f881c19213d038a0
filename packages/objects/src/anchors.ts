/** The places in shared memory that keep a thread's handles' objects alive. */
import { FAILED, HeapError, RESERVED_ROOTS, STATUS } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import type { Anchor } from './handle.js';
import { WATCHING } from './stored/types.js';

/** Reserved roots that each kind of handle leaves to the next. The last few let a program look into a full heap. */
const LEFT_BY_UNSCOPED = 40;
const LEFT_BY_SCOPED = 12;

export class Anchors {
  private readonly freeRoots: number[];

  constructor(private readonly m: RawMutator) {
    this.freeRoots = Array.from({ length: RESERVED_ROOTS - 1 }, (_, i) => m.record + WATCHING + 1 + i);
  }

  /** A safepoint, which roots `object`. */
  cast(object: number, scoped: boolean): Anchor {
    return this.hasRootFor(scoped) ? this.takeRoot(object) : this.takeSlot(object);
  }

  /** The same for an object that a glance has read since `stamp`. Gives 0 if the thread must enter for it. */
  castOutside(object: number, scoped: boolean, stamp: number): number {
    const { freeRoots } = this;
    const isCast =
      this.hasRootFor(scoped) && this.m.rootFromOutside(freeRoots[freeRoots.length - 1], object, stamp);
    return isCast ? (freeRoots.pop() as number) : 0;
  }

  /** Needs no entry. */
  weigh(anchors: readonly Anchor[]): void {
    const { m } = this;
    if (m.isClosed()) return;
    let hasSlots = false;
    for (const anchor of anchors) {
      if (typeof anchor === 'number') this.freeRoot(anchor);
      else hasSlots ||= anchor !== undefined;
    }
    if (!hasSlots || this.hasNoCollector()) return;
    try {
      m.mutate(() => {
        for (const anchor of anchors) {
          if (typeof anchor === 'object') m.handles.vacate(anchor);
          m.safepoint();
        }
      });
    } catch (error) {
      // The creator may close the heap at any moment, and this may be a finalizer, whose errors nobody can catch.
      if (!m.isClosed()) throw error;
    }
  }

  /** Needs no entry: a handshake that still sees the old value only keeps the object a cycle longer. */
  freeRoot(at: number): void {
    // The record of a thread that has detached may be another's by now.
    if (this.m.detached === false) this.m.words[at] = 0;
    this.freeRoots.push(at);
  }

  private hasRootFor(scoped: boolean): boolean {
    return this.freeRoots.length > (scoped ? LEFT_BY_SCOPED : LEFT_BY_UNSCOPED);
  }

  private takeSlot(object: number): Anchor {
    try {
      return this.m.handles.occupy(object);
    } catch (error) {
      if (this.hasNoCollector()) return undefined;
      if (error instanceof HeapError && error.code === 'ERR_HEAP_FULL' && this.freeRoots.length > 0)
        return this.takeRoot(object);
      throw error;
    }
  }

  private takeRoot(object: number): number {
    const at = this.freeRoots.pop() as number;
    this.m.words[at] = object | 0;
    return at;
  }

  private hasNoCollector(): boolean {
    return Atomics.load(this.m.words, STATUS) === FAILED;
  }
}
