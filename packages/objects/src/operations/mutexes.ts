/** Mutexes and conditions. Their handles keep their words alive, so neither enters the heap. */
import { describe, HeapError } from '@slideheap/heap';
import {
  contend,
  type LockOutcome,
  lockOwner,
  notifyCondition,
  type Party,
  tryLock,
  unlock,
  type WaitOutcome,
} from '@slideheap/sync';
import { type Handle, handleOf } from '../handles/handle.js';
import type { Cells } from '../stored/cells.js';
import { EVENTS, LOCK } from '../stored/types.js';
import type { Runner } from './runner.js';
import { deadlineIn, type Wait, type Waiting } from './waiting.js';

export function createMutexes(
  party: Party,
  { words, kindOf }: Cells,
  { open }: Runner,
  { sleepUntil }: Waiting,
) {
  function* acquire(handle: Handle, timeoutMs: number | undefined, isBlocking: boolean): Wait<LockOutcome> {
    const deadline = deadlineIn(timeoutMs);
    if (tryLock(words, open(handle) + LOCK, party)) return 'acquired';
    if (isBlocking && timeoutMs !== 0 && lockOwner(words, handle.address + LOCK) === party.id)
      throw new HeapError(
        'ERR_INVALID_STATE',
        'This thread holds the mutex, and would wait for itself. Between tasks of one thread, use lockAsync.',
      );
    for (;;) {
      const at = handle.use() + LOCK;
      const outcome = contend(words, at, party);
      if (typeof outcome === 'string') return outcome;
      if (!(yield* sleepUntil(deadline, at, outcome))) return 'timed-out';
    }
  }

  function release(handle: Handle): void {
    if (!unlock(words, handle.use() + LOCK, party))
      throw new HeapError('ERR_INVALID_STATE', 'This thread does not hold the mutex. Lock it first.');
  }

  function* awaitNotice(handle: Handle, mutex: unknown, timeoutMs: number | undefined): Wait<WaitOutcome> {
    const guard = handleOf(mutex);
    if (guard === undefined || guard.owner !== handle.owner || kindOf(guard.use()) !== 'mutex')
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `A condition waits with a mutex of its own heap, not ${describe(mutex)}.`,
      );
    const deadline = deadlineIn(timeoutMs);
    // Read under the lock, so that a notification between the release and the sleep is not lost.
    const seen = Atomics.load(words, handle.use() + EVENTS);
    const isNotified = (): boolean => Atomics.load(words, handle.use() + EVENTS) !== seen;
    release(guard);
    while (!isNotified() && (yield* sleepUntil(deadline, handle.address + EVENTS, seen)));
    const outcome = isNotified() ? 'notified' : 'timed-out';
    return (yield* acquire(guard, undefined, false)) === 'owner-died' ? 'owner-died' : outcome;
  }

  function notify(handle: Handle, count: number): void {
    notifyCondition(words, open(handle) + EVENTS, count);
  }

  return { acquire, release, awaitNotice, notify };
}
