/** Mutexes. A handle keeps its words alive, so they need not enter the heap. */
import { HeapError } from '@slideheap/heap';
import {
  contend,
  type LockOutcome,
  lockOwner,
  OWNER_SHIFT,
  type Party,
  tryLock,
  unlock,
} from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import { LOCK, MUTEX_CLAIM } from '../stored/types.js';
import type { Runner } from './runner.js';
import type { Limits } from './wait-options.js';
import type { Wait } from './waiters.js';
import type { Waiting } from './waiting.js';

export function createMutexes(party: Party, words: Int32Array, { open }: Runner, waiting: Waiting) {
  const isHeld = (handle: Handle): boolean => lockOwner(words, handle.use() + LOCK) === party.id;

  function takeAtOnce(handle: Handle): boolean {
    const at = open(handle) + LOCK;
    return waiting.isClear(handle, MUTEX_CLAIM) && tryLock(words, at, party);
  }

  function taking(handle: Handle): Wait<LockOutcome> {
    const attempt = (mustYield: boolean): LockOutcome | number =>
      mustYield ? Atomics.load(words, handle.use() + LOCK) : contend(words, handle.use() + LOCK, party);
    return { handle, word: LOCK, claim: MUTEX_CLAIM, attempt };
  }

  function take(handle: Handle, timeoutMs: number): LockOutcome {
    if (takeAtOnce(handle)) return 'acquired';
    if (timeoutMs === 0 && waiting.hasQueue(handle, MUTEX_CLAIM)) return 'timed-out';
    if (timeoutMs !== 0 && isHeld(handle))
      throw new HeapError(
        'ERR_INVALID_STATE',
        'This thread holds the mutex, and would wait for itself. Between tasks of one thread, use lockAsync.',
      );
    return waiting.block(taking(handle), timeoutMs) ?? 'timed-out';
  }

  async function takeAsync(handle: Handle, limits: Limits): Promise<LockOutcome> {
    return takeAtOnce(handle)
      ? 'acquired'
      : ((await waiting.awaitTurn(taking(handle), limits)) ?? 'timed-out');
  }

  function release(handle: Handle): void {
    const mutex = handle.use();
    if (!unlock(words, mutex + LOCK, party))
      throw new HeapError('ERR_INVALID_STATE', 'This thread does not hold the mutex. Lock it first.');
    // The one waiter that `unlock` has woken may be one that must yield.
    if (waiting.isClaimed(mutex + MUTEX_CLAIM)) Atomics.notify(words, mutex + LOCK);
  }

  /** Runs `body` with the outcome of `take`, and releases the mutex if that has taken it. */
  function guard<R>(handle: Handle, timeoutMs: number, body: (outcome: LockOutcome) => R): R {
    const at = handle.use() + LOCK;
    const wasHeld = isHeld(handle);
    let outcome: LockOutcome = 'timed-out';
    try {
      try {
        outcome = take(handle, timeoutMs);
        return body(outcome);
      } finally {
        if (outcome !== 'timed-out') release(handle);
      }
    } catch (error) {
      // The stack may have overflowed in either call. Only a built-in one still fits, and waiters wake by themselves.
      if (!wasHeld && words[at] >> OWNER_SHIFT === party.id) Atomics.store(words, at, 0);
      throw error;
    }
  }

  return { take, takeAsync, release, guard };
}

export type Mutexes = ReturnType<typeof createMutexes>;
