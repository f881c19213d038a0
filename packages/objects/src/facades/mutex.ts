import { HeapError } from '@slideheap/heap';
import type { LockOutcome, WaitOutcome } from '@slideheap/sync';
import type { AsyncGuardOptions, GuardOptions, WaitOptions } from '../api.js';
import { HANDLE } from '../handles/handle.js';
import { isPromise } from '../handles/promises.js';
import { blockingTimeout, limitsOf, optionsOf } from '../operations/wait-options.js';
import { type FacadeHandle, ownerFor, Synchroniser } from './base.js';

const GUARD_OPTIONS = ['timeoutMs', 'recover'];
const ASYNC_GUARD_OPTIONS = [...GUARD_OPTIONS, 'signal'];

function timedOut(timeoutMs: number | undefined): HeapError {
  return new HeapError(
    'ERR_LOCK_TIMEOUT',
    `The mutex was not free within ${timeoutMs} ms. Try again, or allow more time.`,
  );
}

function ownerDied(): never {
  throw new HeapError(
    'ERR_OWNER_DIED',
    'The last owner of this mutex died while holding it, so what it guards may be half changed. Pass a recover function to repair that.',
  );
}

async function guardAsync<R>(
  mutex: FacadeHandle,
  body: () => R,
  options?: number | AsyncGuardOptions,
): Promise<Awaited<R>> {
  const { timeoutMs, signal, recover = ownerDied } = optionsOf(options, ASYNC_GUARD_OPTIONS);
  const { owner } = mutex;
  const own = owner.duplicate(mutex);
  let outcome: LockOutcome = 'timed-out';
  try {
    outcome = await owner.mutexes.takeAsync(own, limitsOf({ timeoutMs, signal }));
    if (outcome === 'timed-out') throw timedOut(timeoutMs);
    if (outcome === 'owner-died') await recover();
    return await body();
  } finally {
    try {
      if (outcome !== 'timed-out') owner.mutexes.release(own);
    } finally {
      owner.release(own);
    }
  }
}

/** A guarded call has a handle of its own, so the mutex is unlocked whatever becomes of the user's. */
export class Mutex extends Synchroniser {
  readonly #mutex = this[HANDLE];

  lock(timeoutMs?: number): LockOutcome {
    return ownerFor(this.#mutex, 'lock').mutexes.take(this.#mutex, blockingTimeout('lock', timeoutMs));
  }

  lockAsync(options?: number | WaitOptions): Promise<LockOutcome> {
    const { mutexes } = ownerFor(this.#mutex, 'lockAsync');
    return (async () => await mutexes.takeAsync(this.#mutex, limitsOf(options)))();
  }

  unlock(): void {
    ownerFor(this.#mutex, 'unlock').mutexes.release(this.#mutex);
  }

  withLock<R>(body: () => R, options?: number | GuardOptions): R {
    const { timeoutMs, recover = ownerDied } = optionsOf(options, GUARD_OPTIONS);
    const owner = ownerFor(this.#mutex, 'withLock');
    const own = owner.duplicate(this.#mutex);
    try {
      return owner.mutexes.guard(own, blockingTimeout('withLock', timeoutMs), (outcome) => {
        if (outcome === 'timed-out') throw timedOut(timeoutMs);
        if (outcome === 'owner-died') recover();
        const result = body();
        if (!isPromise(result)) return result;
        throw new HeapError(
          'ERR_INVALID_ARGUMENT',
          'withLock takes a synchronous function. Use withLockAsync.',
        );
      });
    } finally {
      owner.release(own);
    }
  }

  withLockAsync<R>(body: () => R, options?: number | AsyncGuardOptions): Promise<Awaited<R>> {
    ownerFor(this.#mutex, 'withLockAsync');
    return guardAsync(this.#mutex, body, options);
  }
}

export class Condition extends Synchroniser {
  readonly #condition = this[HANDLE];

  wait(mutex: unknown, timeoutMs?: number): WaitOutcome {
    // Whatever its time-out, it may have to wait for the mutex.
    blockingTimeout('wait', Infinity);
    return ownerFor(this.#condition, 'wait').conditions.wait(
      this.#condition,
      mutex,
      blockingTimeout('wait', timeoutMs),
    );
  }

  waitAsync(mutex: unknown, options?: number | WaitOptions): Promise<WaitOutcome> {
    return ownerFor(this.#condition, 'waitAsync').conditions.waitAsync(this.#condition, mutex, options);
  }

  notify(): void {
    this.#condition.owner.conditions.notify(this.#condition, false);
  }

  notifyAll(): void {
    this.#condition.owner.conditions.notify(this.#condition, true);
  }
}
