/** A condition variable in one shared word, which counts its notifications. */
import { lock, unlock } from './lock.js';
import { type Party, SLICE_MS } from './party.js';
import { now, sleep } from './scheduling.js';

export type WaitOutcome = 'notified' | 'owner-died' | 'timed-out';

/**
 * Releases the lock, waits for a notification, and takes the lock again, whatever the outcome.
 * A waiter may wake for a notification that was meant for another, so it must test its predicate again.
 */
export function waitForCondition(
  words: Int32Array,
  index: number,
  lockIndex: number,
  party: Party,
  timeoutMs = Infinity,
): WaitOutcome {
  // Read under the lock, so that a notification between the release and the sleep is not lost.
  const seen = Atomics.load(words, index);
  if (!unlock(words, lockIndex, party))
    throw new Error('A thread must hold the lock to wait for its condition.');
  const deadline = now() + timeoutMs;
  while (Atomics.load(words, index) === seen && now() < deadline) {
    if (sleep(words, index, seen, Math.min(deadline - now(), SLICE_MS))) party.checkWaiting();
  }
  const notified = Atomics.load(words, index) !== seen;
  if (lock(words, lockIndex, party) === 'owner-died') return 'owner-died';
  return notified ? 'notified' : 'timed-out';
}

export function notifyCondition(words: Int32Array, index: number, count = Infinity): void {
  Atomics.add(words, index, 1);
  Atomics.notify(words, index, count);
}
