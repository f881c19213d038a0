/**
 * JavaScript has no prefetch instruction, and a load that is issued one entry ahead blocks the loop as soon as the
 * next branch needs it. So loops work in batches, and first touch the whole batch in a loop without such branches:
 * the processor then waits for all of its misses at once.
 */
import { HEADER, type PrefetchStrategy } from '@slideheap/heap';

export const BATCH = 256;

export class Prefetcher {
  readonly modifiedBuffer: boolean;
  readonly delayedIncrement: boolean;
  readonly decrementBuffer: boolean;
  readonly objectRelease: boolean;
  readonly freeList: boolean;
  /** Keeps the compiler from dropping loads whose values nobody needs. */
  readonly sink = new Int32Array(1);

  constructor(
    private readonly words: Int32Array,
    strategies: readonly PrefetchStrategy[],
  ) {
    this.modifiedBuffer = strategies.includes('modified-buffer');
    this.delayedIncrement = strategies.includes('delayed-increment');
    this.decrementBuffer = strategies.includes('decrement-buffer');
    this.objectRelease = strategies.includes('object-release');
    this.freeList = strategies.includes('free-list');
  }

  /** Touches the first `count` objects. */
  readonly touchObjects = (objects: Int32Array, count: number): void => {
    const { words } = this;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= words[objects[i] + HEADER];
    this.sink[0] = seen;
  };

  /** Touches the entries of `table` for the first `count` addresses, where 2^`shift` words share an entry. */
  touch(table: Int32Array, addresses: Int32Array, count: number, shift: number): void {
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= table[addresses[i] >> shift];
    this.sink[0] = seen;
  }
}
