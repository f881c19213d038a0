import { HeapError } from '@slideheap/heap';
import type { LockOutcome, WaitOutcome } from '@slideheap/sync';
import type { GuardOptions } from '../api.js';
import { HANDLE, type Handle } from '../handles/handle.js';
import { isPromise } from '../handles/promises.js';
import type { Operations } from '../operations/index.js';
import { Synchroniser } from './base.js';

/** Ends a guarded call. It has a handle of its own, so the mutex is unlocked whatever becomes of the user's. */
function finish(owner: Operations, own: Handle, outcome: LockOutcome): void {
  try {
    if (outcome !== 'timed-out') owner.mutexes.release(own);
  } finally {
    owner.release(own);
  }
}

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

export class Mutex extends Synchroniser {
  readonly #mutex = this[HANDLE];

  lock(timeoutMs?: number): LockOutcome {
    const { mutexes, waiting } = this.#mutex.owner;
    return waiting.blockFor(mutexes.acquire(this.#mutex, timeoutMs, true), 'lock', timeoutMs);
  }

  lockAsync(timeoutMs?: number): Promise<LockOutcome> {
    const { mutexes, waiting } = this.#mutex.owner;
    return waiting.awaitFor(mutexes.acquire(this.#mutex, timeoutMs, false));
  }

  unlock(): void {
    this.#mutex.owner.mutexes.release(this.#mutex);
  }

  withLock<R>(body: () => R, { timeoutMs, recover = ownerDied }: GuardOptions = {}): R {
    const { owner } = this.#mutex;
    const own = owner.duplicate(this.#mutex);
    let outcome: LockOutcome = 'timed-out';
    try {
      outcome = owner.waiting.blockFor(owner.mutexes.acquire(own, timeoutMs, true), 'withLock', timeoutMs);
      if (outcome === 'timed-out') throw timedOut(timeoutMs);
      if (outcome === 'owner-died') recover();
      const result = body();
      if (isPromise(result))
        throw new HeapError(
          'ERR_INVALID_ARGUMENT',
          'withLock takes a synchronous function. Use withLockAsync.',
        );
      return result;
    } finally {
      finish(owner, own, outcome);
    }
  }

  async withLockAsync<R>(
    body: () => R,
    { timeoutMs, recover = ownerDied }: GuardOptions = {},
  ): Promise<Awaited<R>> {
    const { owner } = this.#mutex;
    const own = owner.duplicate(this.#mutex);
    let outcome: LockOutcome = 'timed-out';
    try {
      outcome = await owner.waiting.awaitFor(owner.mutexes.acquire(own, timeoutMs, false));
      if (outcome === 'timed-out') throw timedOut(timeoutMs);
      if (outcome === 'owner-died') await recover();
      return await body();
    } finally {
      finish(owner, own, outcome);
    }
  }
}

export class Condition extends Synchroniser {
  readonly #condition = this[HANDLE];

  wait(mutex: unknown, timeoutMs?: number): WaitOutcome {
    const { mutexes, waiting } = this.#condition.owner;
    return waiting.blockFor(mutexes.awaitNotice(this.#condition, mutex, timeoutMs), 'wait', undefined);
  }

  waitAsync(mutex: unknown, timeoutMs?: number): Promise<WaitOutcome> {
    const { mutexes, waiting } = this.#condition.owner;
    return waiting.awaitFor(mutexes.awaitNotice(this.#condition, mutex, timeoutMs));
  }

  notify(): void {
    this.#condition.owner.mutexes.notify(this.#condition, 1);
  }

  notifyAll(): void {
    this.#condition.owner.mutexes.notify(this.#condition, Infinity);
  }
}
