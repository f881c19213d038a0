/** The lock that a writer holds on one object, for one step. */
import type { RawMutator } from '@slideheap/mutator';
import { OWNER_SHIFT, step, tryLock, unlock } from '@slideheap/sync';
import type { Cells } from './cells.js';
import type { Address } from './values.js';

/** A writer holds its lock for well under a microsecond, so a few tries are cheaper than a sleep. */
const LOCK_TRIES = 40;

/** Runs `body` with the object's lock. It is told if the last writer died, and may have left references behind. */
export type Locked = <A, B, R>(
  object: Address,
  body: (ownerDied: boolean, object: Address, a: A, b: B) => R,
  a?: A,
  b?: B,
) => R;

export function createLocked(m: RawMutator, { words, lockOf }: Pick<Cells, 'words' | 'lockOf'>): Locked {
  const { locks } = m;

  /** A safepoint. Tells whether the lock was taken from a thread that had died. */
  function wait(at: number): boolean {
    for (let tries = 1; tries < LOCK_TRIES; tries++) if (tryLock(words, at, locks)) return false;
    return m.blocking(() => locks.wait(at)) === 'owner-died';
  }

  return (object, body, a, b) => {
    const at = lockOf(object);
    try {
      const ownerDied = !tryLock(words, at, locks) && wait(at);
      step('object: locked');
      return body(ownerDied, object, a as never, b as never);
    } finally {
      // This covers the wait too, which may throw after it has the lock.
      try {
        unlock(words, at, locks);
      } catch {
        // The stack has overflowed, and only a built-in call still fits. Waiters wake by themselves.
        if (words[at] >> OWNER_SHIFT === locks.id) Atomics.store(words, at, 0);
      }
    }
  };
}
