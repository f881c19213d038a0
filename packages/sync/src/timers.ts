/**
 * Timers for an application's thread. A test may have faked `setTimeout` and its kin, even before this library was
 * loaded, so these rest on `Atomics.waitAsync` instead. They do not keep the event loop alive.
 */
import { sleepAsync } from './scheduling.js';

/** A word that never changes. It is made at first use, because a page may have no shared memory. */
const made: { still?: Int32Array } = {};

/** Resolves in a later turn of the event loop, after about `ms`. */
export function pause(ms: number): Promise<void> {
  made.still ??= new Int32Array(new SharedArrayBuffer(4));
  return sleepAsync(made.still, 0, 0, Math.max(1, ms));
}

/** Calls `task` after about `ms`, unless the function that it returns is called first. */
export function after(ms: number, task: () => void): () => void {
  // A cancelled timer keeps nothing of its task in memory.
  const timer: { task?: () => void } = { task };
  void pause(ms).then(() => timer.task?.());
  return (): void => {
    timer.task = undefined;
  };
}
