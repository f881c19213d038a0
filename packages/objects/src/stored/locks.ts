/**
 * The lock that a writer holds on one object, for one step.
 *
 * While it is free, its word counts the times that it was held. So a reader that finds it free, and later finds the same
 * word, knows that the object has not changed in between.
 */
import type { RawMutator } from '@slideheap/mutator';
import { isFree, lock, lockOwner, OWNER_SHIFT, step, tryLock, unlock } from '@slideheap/sync';
import type { Cells } from './cells.js';
import type { Address } from './values.js';

/** A writer holds its lock for well under a microsecond, so a few tries are cheaper than a sleep. */
const LOCK_TRIES = 40;
const COUNTING = 1 << 31;

/** Runs `body` with the object's lock. It is told if the last writer died, and may have left references behind. */
export type Locked = <A, B, R>(
  object: Address,
  body: (ownerDied: boolean, object: Address, a: A, b: B) => R,
  a?: A,
  b?: B,
) => R;

/** What a lock's word becomes, given what it was when the lock was taken. A death has lost the count, which starts again far away. */
function nextCount(word: number): number {
  return ((isFree(word) ? word : Math.imul(word, 0x9e3779b1)) + 1) | COUNTING;
}

export function createLocks(m: RawMutator, { words, lockOf }: Pick<Cells, 'words' | 'lockOf'>) {
  const { locks } = m;

  /** A safepoint. Returns what the word held when the lock was taken. */
  function wait(at: number): number {
    let seen = 0;
    for (let tries = 1; tries < LOCK_TRIES; tries++) {
      seen = Atomics.load(words, at);
      if (isFree(seen) && tryLock(words, at, locks, seen)) return seen;
    }
    const note = (word: number): void => {
      seen = word;
    };
    m.blocking(() => lock(words, at, locks, Infinity, note));
    return seen;
  }

  const locked: Locked = (object, body, a, b) => {
    const at = lockOf(object);
    let seen = words[at];
    try {
      if (!(isFree(seen) && tryLock(words, at, locks, seen))) seen = wait(at);
      step('object: locked');
      return body(!isFree(seen), object, a as never, b as never);
    } finally {
      // This covers the wait too, which may throw after it has the lock.
      try {
        unlock(words, at, locks, nextCount(seen));
      } catch {
        // The stack has overflowed, and only a built-in call still fits. Waiters wake by themselves.
        if (words[at] >> OWNER_SHIFT === locks.id) Atomics.store(words, at, (seen + 1) | COUNTING);
      }
    }
  };

  return {
    locked,
    isLockedHere: (object: Address): boolean => lockOwner(words, lockOf(object)) === locks.id,
  };
}

export type Locks = ReturnType<typeof createLocks>;
