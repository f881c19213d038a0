/** A mutex and a condition. Their handles keep their words alive, so neither enters the heap. */
import { describe, HeapError } from '@slideheap/heap';
import {
  contend,
  type LockOutcome,
  lockOwner,
  notifyCondition,
  tryLock,
  unlock,
  type WaitOutcome,
} from '@slideheap/sync';
import type { GuardOptions } from '../api.js';
import { HANDLE, Handle, handleOf } from '../handle.js';
import { EVENTS, LOCK } from '../stored/types.js';
import { awaitFor, blockFor, deadlineIn, sleepUntil, type Wait } from '../waiting.js';
import { Synchroniser } from './base.js';

function* acquire(handle: Handle, timeoutMs: number | undefined, isBlocking: boolean): Wait<LockOutcome> {
  const { realm } = handle;
  const { words, locks } = realm.m;
  const deadline = deadlineIn(timeoutMs);
  if (tryLock(words, handle.use() + LOCK, locks)) return 'acquired';
  if (isBlocking && timeoutMs !== 0 && lockOwner(words, handle.object + LOCK) === locks.id)
    throw new HeapError(
      'ERR_INVALID_STATE',
      'This thread holds the mutex, and would wait for itself. Between tasks of one thread, use lockAsync.',
    );
  for (;;) {
    const at = handle.use() + LOCK;
    const outcome = contend(words, at, locks);
    if (typeof outcome === 'string') return outcome;
    if (!(yield* sleepUntil(realm, deadline, at, outcome))) return 'timed-out';
  }
}

function release(handle: Handle): void {
  const { words, locks } = handle.realm.m;
  if (!unlock(words, handle.use() + LOCK, locks))
    throw new HeapError('ERR_INVALID_STATE', 'This thread does not hold the mutex. Lock it first.');
}

/** A handle that only the caller has, so the mutex is unlocked whatever becomes of the user's. */
function duplicate(handle: Handle): Handle {
  const { realm } = handle;
  const mutex = handle.use();
  return new Handle(
    realm,
    'mutex',
    mutex,
    realm.run(() => realm.anchors.cast(mutex, true)),
  );
}

function finish(own: Handle, outcome: LockOutcome): void {
  try {
    if (outcome !== 'timed-out') release(own);
  } finally {
    own.realm.anchors.weigh([own.anchor]);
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
  lock(timeoutMs?: number): LockOutcome {
    return blockFor(this[HANDLE].realm, acquire(this[HANDLE], timeoutMs, true), 'lock', timeoutMs);
  }

  lockAsync(timeoutMs?: number): Promise<LockOutcome> {
    return awaitFor(this[HANDLE].realm, acquire(this[HANDLE], timeoutMs, false));
  }

  unlock(): void {
    release(this[HANDLE]);
  }

  withLock<R>(body: () => R, { timeoutMs, recover = ownerDied }: GuardOptions = {}): R {
    const own = duplicate(this[HANDLE]);
    let outcome: LockOutcome = 'timed-out';
    try {
      outcome = blockFor(own.realm, acquire(own, timeoutMs, true), 'withLock', timeoutMs);
      if (outcome === 'timed-out') throw timedOut(timeoutMs);
      if (outcome === 'owner-died') recover();
      const result = body();
      if (result instanceof Promise)
        throw new HeapError(
          'ERR_INVALID_ARGUMENT',
          'withLock takes a synchronous function. Use withLockAsync.',
        );
      return result;
    } finally {
      finish(own, outcome);
    }
  }

  async withLockAsync<R>(
    body: () => R,
    { timeoutMs, recover = ownerDied }: GuardOptions = {},
  ): Promise<Awaited<R>> {
    const own = duplicate(this[HANDLE]);
    let outcome: LockOutcome = 'timed-out';
    try {
      outcome = await awaitFor(own.realm, acquire(own, timeoutMs, false));
      if (outcome === 'timed-out') throw timedOut(timeoutMs);
      if (outcome === 'owner-died') await recover();
      return await body();
    } finally {
      finish(own, outcome);
    }
  }
}

function* awaitNotice(handle: Handle, mutex: unknown, timeoutMs: number | undefined): Wait<WaitOutcome> {
  const { realm } = handle;
  const { words } = realm.m;
  const guard = handleOf(mutex);
  if (guard?.kind !== 'mutex' || guard.realm !== realm)
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `A condition waits with a mutex of its own heap, not ${describe(mutex)}.`,
    );
  const deadline = deadlineIn(timeoutMs);
  // Read under the lock, so that a notification between the release and the sleep is not lost.
  const seen = Atomics.load(words, handle.use() + EVENTS);
  const isNotified = (): boolean => Atomics.load(words, handle.use() + EVENTS) !== seen;
  release(guard);
  while (!isNotified() && (yield* sleepUntil(realm, deadline, handle.object + EVENTS, seen)));
  const outcome = isNotified() ? 'notified' : 'timed-out';
  return (yield* acquire(guard, undefined, false)) === 'owner-died' ? 'owner-died' : outcome;
}

export class Condition extends Synchroniser {
  wait(mutex: unknown, timeoutMs?: number): WaitOutcome {
    return blockFor(this[HANDLE].realm, awaitNotice(this[HANDLE], mutex, timeoutMs), 'wait', undefined);
  }

  waitAsync(mutex: unknown, timeoutMs?: number): Promise<WaitOutcome> {
    return awaitFor(this[HANDLE].realm, awaitNotice(this[HANDLE], mutex, timeoutMs));
  }

  notify(): void {
    notifyCondition(this[HANDLE].realm.m.words, this[HANDLE].use() + EVENTS, 1);
  }

  notifyAll(): void {
    notifyCondition(this[HANDLE].realm.m.words, this[HANDLE].use() + EVENTS);
  }
}
