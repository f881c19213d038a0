/**
 * The lock that a writer holds on one object, for one step. A transaction keeps it to its end, under an id of its own.
 *
 * While it is free, its word counts the times that it was held. So a reader that finds it free, and later finds the same
 * word, knows that the object has not changed in between.
 */
import { FIELD_LOCK_BITS, FIELD_LOCKS, TRANSACTION_ID } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { isFree, lock, lockOwner, OWNER_SHIFT, type Party, step, tryLock, unlock } from '@slideheap/sync';
import type { Cells } from './cells.js';
import { KEPT_LOCK } from './journal.js';
import type { Address } from './values.js';

/** A writer holds its lock for well under a microsecond, so a few tries are cheaper than a sleep. */
const LOCK_TRIES = 40;
const COUNTING = 1 << 31;
const KEPT = TRANSACTION_ID << OWNER_SHIFT;

/**
 * Is thrown out of an operation that has changed nothing, and must run again between two transactions. Nobody waits for a
 * transaction inside an operation, for that transaction may be waiting for this thread to make room.
 */
export const BLOCKED = Symbol('blocked by a transaction');

/** It is told if the last writer died, and may have left references behind. */
type Body<A, B, R> = (ownerDied: boolean, object: Address, a: A, b: B) => R;
/** Runs `body` with the object's lock. */
export type Locked = <A, B, R>(object: Address, body: Body<A, B, R>, a?: A, b?: B) => R;

/** What a lock's word becomes, given what it was when the lock was taken. A death has lost the count, which starts again far away. */
function nextCount(word: number): number {
  return ((isFree(word) ? word : Math.imul(word, 0x9e3779b1)) + 1) | COUNTING;
}

export function createLocks(m: RawMutator, { words, load, lockOf, journal }: Cells) {
  const { locks } = m;

  /** This thread as a waiter that gives up when it meets a transaction. It wakes the other sleepers, to do the same. */
  function waiterFor(at: number): Party {
    function isAlive(id: number): boolean {
      if (id !== TRANSACTION_ID) return locks.isAlive(id);
      Atomics.notify(words, at);
      throw BLOCKED;
    }
    return { id: locks.id, isAlive, checkWaiting: () => locks.checkWaiting() };
  }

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
    m.blocking(() => lock(words, at, waiterFor(at), Infinity, note));
    return seen;
  }

  function forOneStep<A, B, R>(at: number, object: Address, body: Body<A, B, R>, a: A, b: B): R {
    let seen = words[at];
    try {
      if (!(isFree(seen) && tryLock(words, at, locks, seen))) seen = wait(at);
      step('object: locked');
      return body(!isFree(seen), object, a, b);
    } finally {
      // This covers the wait too, which may throw after it has the lock.
      try {
        unlock(words, at, locks, nextCount(seen));
      } catch {
        // The stack has overflowed, and only a built-in call still fits. Waiters wake by themselves.
        if (words[at] >> OWNER_SHIFT === locks.id) Atomics.store(words, at, (seen + 1) | COUNTING);
      }
    }
  }

  /** Takes a lock for the transaction, and tells whether its last owner died. */
  function keep(at: number, object: Address): boolean {
    let seen = words[at];
    try {
      if (!(isFree(seen) && tryLock(words, at, locks, seen))) seen = wait(at);
      journal.noteInteger(object, at, KEPT_LOCK, seen);
      const hasSleepers = words[at] !== locks.id << OWNER_SHIFT;
      journal.publish(at, KEPT);
      if (hasSleepers) Atomics.notify(words, at);
    } finally {
      if (words[at] >> OWNER_SHIFT === locks.id) Atomics.store(words, at, seen);
    }
    journal.lockEntry = journal.last();
    step('object: kept');
    return !isFree(seen);
  }

  function forTheTransaction<A, B, R>(at: number, object: Address, body: Body<A, B, R>, a: A, b: B): R {
    const { isNoting } = journal;
    journal.forgetLockEntry();
    const ownerDied = words[at] !== KEPT && keep(at, object);
    journal.isNoting = true;
    try {
      return body(ownerDied, object, a, b);
    } finally {
      journal.isNoting = isNoting;
      journal.forgetLockEntry();
    }
  }

  /** Ends a transaction's hold. An undo has taken back the repairs after a dead owner too, so the next taker is told of it again. */
  function letGo(at: number, seen: number, isUndone: boolean): void {
    if (words[at] === KEPT) journal.publish(at, isUndone && !isFree(seen) ? seen : nextCount(seen));
  }

  const locked: Locked = (object, body, a, b) =>
    journal.isOpen === true
      ? forTheTransaction(lockOf(object), object, body, a as never, b as never)
      : forOneStep(lockOf(object), object, body, a as never, b as never);

  /** The same for the slots of a struct, which shares its lock with others. */
  const fieldsLocked: Locked = (struct, body, a, b) => {
    const at = FIELD_LOCKS + (Math.imul(struct, 0x9e3779b1) >>> (32 - FIELD_LOCK_BITS));
    return (journal.isOpen ? forTheTransaction : forOneStep)(at, struct, body, a as never, b as never);
  };

  function isLockedHere(object: Address): boolean {
    return lockOwner(words, lockOf(object)) === (journal.isOpen ? TRANSACTION_ID : locks.id);
  }

  /** Whether another thread's transaction has changed the object, and may yet be undone. */
  function isKeptByAnother(object: Address): boolean {
    return load(lockOf(object)) === KEPT && !journal.isOpen;
  }

  return { locked, isKeptByAnother, fieldsLocked, isLockedHere, letGo };
}

export type Locks = ReturnType<typeof createLocks>;
