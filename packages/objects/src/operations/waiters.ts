/** What one thread keeps of its waits: each waiter, its place in a queue, and the signal that may abort it. */
import type { Handle } from '../handles/handle.js';
import type { Claimant } from './claims.js';
import type { Limits } from './wait-options.js';

/** What a thread waits for. Its words are given as offsets in the handle's object. */
export interface Wait<Outcome> {
  readonly handle: Handle;
  /** The word that changes when a try may succeed. */
  readonly word: number;
  /** The first word of the claim, unless nobody can be passed by. */
  readonly claim: number | undefined;
  /** The further handles that the wait will use. */
  otherHandles?(): Handle[];
  /**
   * One try, which runs no user code. It gives the outcome, or else the value of `word` to sleep on. With `mustYield`,
   * it leaves one mutex, value or place to another thread.
   */
  attempt(mustYield: boolean): Outcome | number;
}

export interface Waiter<Outcome = unknown> extends Claimant {
  readonly wait: Wait<Outcome>;
  readonly deadline: number;
}

export interface AsyncWaiter extends Waiter {
  readonly signal: Limits['signal'];
  readonly queue: Queue;
  earlier: AsyncWaiter | undefined;
  later: AsyncWaiter | undefined;
  resolve(outcome: unknown): void;
  reject(error: unknown): void;
}

/** The asynchronous waits of one thread for one thing, in the order of their calls. */
export class Queue {
  first: AsyncWaiter | undefined;
  last: AsyncWaiter | undefined;
  /** The index of the word on which the event loop sleeps for the first waiter, or 0. */
  sleepsAt = 0;

  constructor(readonly key: number) {}

  add(waiter: AsyncWaiter): void {
    waiter.earlier = this.last;
    if (this.last) this.last.later = waiter;
    else this.first = waiter;
    this.last = waiter;
  }

  remove({ earlier, later }: AsyncWaiter): void {
    if (earlier) earlier.later = later;
    else this.first = later;
    if (later) later.earlier = earlier;
    else this.last = earlier;
  }
}

/** Gives each signal one listener, however many waits it has. Node would warn at eleven, and search its list at each. */
export function createAborts(onAbort: (waiters: AsyncWaiter[]) => void) {
  const bySignal = new Map<Limits['signal'], { waiters: Set<AsyncWaiter>; listener(): void }>();

  function watch(waiter: AsyncWaiter): void {
    const { signal } = waiter;
    const known = bySignal.get(signal);
    if (known) known.waiters.add(waiter);
    else if (signal) {
      const waiters = new Set([waiter]);
      const listener = (): void => onAbort([...waiters]);
      signal.addEventListener('abort', listener);
      bySignal.set(signal, { waiters, listener });
    }
  }

  function forget(waiter: AsyncWaiter): void {
    const { signal } = waiter;
    const known = bySignal.get(signal);
    if (!known?.waiters.delete(waiter) || known.waiters.size > 0) return;
    bySignal.delete(signal);
    signal?.removeEventListener('abort', known.listener);
  }

  return { watch, forget };
}
