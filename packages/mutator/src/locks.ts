/** The lock fields of structs, for one thread. */
import {
  attendToCollector,
  describe,
  HeapError,
  type HeapMemory,
  isReference,
  REQUEST,
  recordOf,
  slotsInUse,
  THREAD_ID,
} from '@slideheap/heap';
import {
  type LockOutcome,
  lock,
  lockOwner,
  mayBlock,
  type Party,
  step,
  tryLock,
  unlock,
} from '@slideheap/sync';
import { notAnObject } from './barrier.js';
import type { Thread } from './thread.js';

/** Apart from `lock`, which V8 would otherwise find too long to inline. */
function checkLock(object: number, timeoutMs: number): void {
  if (!isReference(object)) throw notAnObject(object);
  if (!(timeoutMs >= 0))
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `A time-out is 0 or more milliseconds, not ${describe(timeoutMs)}.`,
    );
  if (timeoutMs !== 0 && !mayBlock())
    throw new HeapError(
      'ERR_INVALID_STATE',
      "m.lock would block the page's main thread. Give it a time-out of 0, or call it in a worker.",
    );
}

function notHeld(): HeapError {
  return new HeapError('ERR_INVALID_STATE', 'This thread does not hold the lock that it tried to release.');
}

export class Locks implements Party {
  readonly id: number;
  private readonly heap: HeapMemory;

  /** `whileWaiting` is called between the slices of a long wait. */
  constructor(
    private readonly thread: Thread,
    private readonly whileWaiting: () => void,
  ) {
    this.id = thread.attachment.id;
    this.heap = thread.heap;
  }

  /** The collector erases an id only when its thread has stopped or detached. */
  isAlive(id: number): boolean {
    const { heap } = this;
    return slotsInUse(heap).some((slot) => Atomics.load(heap.words, recordOf(heap, slot) + THREAD_ID) === id);
  }

  /** Without a collector nobody would learn of the owner's death. */
  checkWaiting(): void {
    attendToCollector(this.heap);
    this.whileWaiting();
  }

  lock(object: number, at: number, timeoutMs: number): LockOutcome {
    const { words, polled } = this.thread;
    if (!(isReference(object) && timeoutMs >= 0 && mayBlock())) checkLock(object, timeoutMs);
    step('lock: start');
    return words[REQUEST] === polled && tryLock(words, at, this)
      ? 'acquired'
      : this.lockSlowly(object, at, timeoutMs);
  }

  unlock(at: number): void {
    const { thread } = this;
    if (thread.inside !== true) thread.requireInside();
    if (!unlock(thread.words, at, this)) throw notHeld();
  }

  private lockSlowly(object: number, at: number, timeoutMs: number): LockOutcome {
    const { thread } = this;
    const { words } = thread;
    return thread.withRoots([object], () => {
      thread.safepoint();
      if (tryLock(words, at, this)) return 'acquired';
      if (lockOwner(words, at) === this.id)
        throw new HeapError(
          'ERR_INVALID_STATE',
          'This thread already holds the lock, which is not re-entrant.',
        );
      return thread.blocking(() => lock(words, at, this, timeoutMs));
    });
  }
}
