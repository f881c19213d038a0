/**
 * A lock in one shared word, which survives the death of its owner.
 *
 *     31 30                        1   0
 *     [0][ owner's id, 0 when free ][ contended ]
 *     [1][ a count                              ]    free too: `unlock` leaves it if the owner asks
 */
import { type Party, SLICE_MS } from './party.js';
import { now, sleep, step } from './scheduling.js';

const CONTENDED = 1;
export const OWNER_SHIFT = 1;

export type LockOutcome = 'acquired' | 'owner-died' | 'timed-out';

/** The id of the thread that holds the lock, or 0. */
export function lockOwner(words: Int32Array, index: number): number {
  return Math.max(0, Atomics.load(words, index) >> OWNER_SHIFT);
}

export function isFree(word: number): boolean {
  return word <= 0;
}

/** Takes the lock if its word is still `free`. */
export function tryLock(words: Int32Array, index: number, party: Party, free = 0): boolean {
  return Atomics.compareExchange(words, index, free, party.id << OWNER_SHIFT) === free;
}

/** Is told what the word held when the lock was taken. */
type OnTaken = (word: number) => void;

/**
 * One attempt of a thread that is ready to wait. It takes the lock, from a dead owner if need be, or else returns
 * the value to sleep on. Exactly one taker is told of each death.
 */
export function contend(
  words: Int32Array,
  index: number,
  party: Party,
  onTaken?: OnTaken,
): 'acquired' | 'owner-died' | number {
  // Whoever has waited cannot know that it was the last to, so it keeps the word contended.
  const mine = (party.id << OWNER_SHIFT) | CONTENDED;
  for (;;) {
    const seen = Atomics.load(words, index);
    step('lock: read');
    if (isFree(seen) || !party.isAlive(seen >> OWNER_SHIFT)) {
      if (Atomics.compareExchange(words, index, seen, mine) !== seen) continue;
      onTaken?.(seen);
      return isFree(seen) ? 'acquired' : 'owner-died';
    }
    if (Atomics.compareExchange(words, index, seen, seen | CONTENDED) === seen) return seen | CONTENDED;
  }
}

export function lock(
  words: Int32Array,
  index: number,
  party: Party,
  timeoutMs = Infinity,
  onTaken?: OnTaken,
): LockOutcome {
  if (tryLock(words, index, party)) {
    onTaken?.(0);
    return 'acquired';
  }
  const deadline = now() + timeoutMs;
  for (;;) {
    const outcome = contend(words, index, party, onTaken);
    if (typeof outcome === 'string') return outcome;
    const left = deadline - now();
    if (left <= 0) return 'timed-out';
    if (sleep(words, index, outcome, Math.min(left, SLICE_MS))) party.checkWaiting();
  }
}

/** Releases the lock, and leaves `free` in its word. Returns `false`, and changes nothing, if `party` does not hold it. */
export function unlock(words: Int32Array, index: number, party: Party, free = 0): boolean {
  const mine = party.id << OWNER_SHIFT;
  const seen = Atomics.compareExchange(words, index, mine, free);
  if (seen !== (mine | CONTENDED)) return seen === mine;
  Atomics.store(words, index, free);
  step('unlock: released');
  Atomics.notify(words, index, 1);
  return true;
}
