/**
 * A lock in one shared word, which survives the death of its owner.
 *
 *     31 30                        1   0
 *     [0][ owner's id, 0 when free ][ contended ]
 */
import { type Party, SLICE_MS } from './party.js';
import { now, sleep, step } from './scheduling.js';

const CONTENDED = 1;
export const OWNER_SHIFT = 1;

export type LockOutcome = 'acquired' | 'owner-died' | 'timed-out';

/** The id of the thread that holds the lock, or 0. */
export function lockOwner(words: Int32Array, index: number): number {
  return Atomics.load(words, index) >> OWNER_SHIFT;
}

export function tryLock(words: Int32Array, index: number, party: Party): boolean {
  return Atomics.compareExchange(words, index, 0, party.id << OWNER_SHIFT) === 0;
}

/**
 * One attempt of a thread that is ready to wait. It takes the lock, from a dead owner if need be, or else returns
 * the value to sleep on. Exactly one taker is told of each death.
 */
export function contend(words: Int32Array, index: number, party: Party): 'acquired' | 'owner-died' | number {
  // Whoever has waited cannot know that it was the last to, so it keeps the word contended.
  const mine = (party.id << OWNER_SHIFT) | CONTENDED;
  for (;;) {
    const seen = Atomics.load(words, index);
    step('lock: read');
    if (seen === 0 || !party.isAlive(seen >> OWNER_SHIFT)) {
      if (Atomics.compareExchange(words, index, seen, mine) === seen)
        return seen === 0 ? 'acquired' : 'owner-died';
    } else if (Atomics.compareExchange(words, index, seen, seen | CONTENDED) === seen)
      return seen | CONTENDED;
  }
}

export function lock(words: Int32Array, index: number, party: Party, timeoutMs = Infinity): LockOutcome {
  if (tryLock(words, index, party)) return 'acquired';
  const deadline = now() + timeoutMs;
  for (;;) {
    const outcome = contend(words, index, party);
    if (typeof outcome === 'string') return outcome;
    const left = deadline - now();
    if (left <= 0) return 'timed-out';
    if (sleep(words, index, outcome, Math.min(left, SLICE_MS))) party.checkWaiting();
  }
}

/** Releases the lock. Returns `false`, and changes nothing, if `party` does not hold it. */
export function unlock(words: Int32Array, index: number, party: Party): boolean {
  const mine = party.id << OWNER_SHIFT;
  const seen = Atomics.compareExchange(words, index, mine, 0);
  if (seen !== (mine | CONTENDED)) return seen === mine;
  Atomics.store(words, index, 0);
  step('unlock: released');
  Atomics.notify(words, index, 1);
  return true;
}
