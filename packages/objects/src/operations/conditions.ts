/** Conditions. One word counts all notifications, and another those that were for every waiter. */
import { describe, HeapError } from '@slideheap/heap';
import { notifyCondition, step, type WaitOutcome } from '@slideheap/sync';
import type { WaitOptions } from '../api.js';
import { type Handle, handleOf } from '../handles/handle.js';
import type { Cells } from '../stored/cells.js';
import { BROADCASTS, EVENTS } from '../stored/types.js';
import type { Mutexes } from './mutexes.js';
import type { Runner } from './runner.js';
import { limitsOf } from './wait-options.js';
import type { Wait } from './waiters.js';
import type { Waiting } from './waiting.js';

export function createConditions(
  { words, kindOf }: Cells,
  { open }: Runner,
  mutexes: Mutexes,
  waiting: Waiting,
) {
  /** By condition, the number of the last notification that has ended one of this thread's asynchronous waits. */
  const lastUsed = new WeakMap<Handle, number>();

  function guardOf(handle: Handle, mutex: unknown): Handle {
    const guard = handleOf(mutex);
    if (guard !== undefined && guard.owner === handle.owner && kindOf(guard.use()) === 'mutex') return guard;
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `A condition waits with a mutex of its own heap, not ${describe(mutex)}.`,
    );
  }

  /** Releases the mutex. Of the waits that `takeTurns`, a single notification ends only one on each thread. */
  function listen(handle: Handle, guard: Handle, takeTurns: boolean): Wait<'notified'> {
    const load = (word: number): number => Atomics.load(words, handle.use() + word);
    // Read under the lock, so that a notification between the release and the sleep is not lost.
    const [seen, broadcasts] = [load(EVENTS), load(BROADCASTS)];
    mutexes.release(guard);
    step('condition: released');
    function attempt(): 'notified' | number {
      const used = takeTurns ? (lastUsed.get(handle) ?? seen) : seen;
      const events = load(EVENTS);
      if (load(BROADCASTS) !== broadcasts) return 'notified';
      // The count wraps. A notification that was used before this wait began is of no account.
      const last = (used - seen) >>> 0 <= (events - seen) >>> 0 ? used : seen;
      if (events === last) return events;
      if (takeTurns) lastUsed.set(handle, (last + 1) | 0);
      return 'notified';
    }
    return { handle, word: EVENTS, claim: undefined, attempt, otherHandles: () => [guard] };
  }

  function wait(handle: Handle, mutex: unknown, timeoutMs: number): WaitOutcome {
    const guard = guardOf(handle, mutex);
    const outcome = waiting.block(listen(handle, guard, false), timeoutMs) ?? 'timed-out';
    return mutexes.take(guard, Infinity) === 'owner-died' ? 'owner-died' : outcome;
  }

  /** An abort leaves the caller as it was, with the mutex. A death of its owner meanwhile is told instead, or nobody would hear of it. */
  async function waitAsync(
    handle: Handle,
    mutex: unknown,
    options?: number | WaitOptions,
  ): Promise<WaitOutcome> {
    const guard = guardOf(handle, mutex);
    const limits = limitsOf(options);
    const notice = waiting.awaitTurn(listen(handle, guard, true), limits);
    await notice.catch(() => {});
    if ((await mutexes.takeAsync(guard, limitsOf(Infinity))) === 'owner-died') return 'owner-died';
    return (await notice) ?? 'timed-out';
  }

  function notify(handle: Handle, isForAll: boolean): void {
    const condition = open(handle);
    if (isForAll) Atomics.add(words, condition + BROADCASTS, 1);
    notifyCondition(words, condition + EVENTS, isForAll ? Infinity : 1);
  }

  return { wait, waitAsync, notify };
}
