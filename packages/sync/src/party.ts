/** A thread, as the primitives of this package see it. */
export interface Party {
  /** From 1 to 2³⁰ − 1, and not given to another thread while a lock may still name this one. */
  readonly id: number;
  /** May say `false` only when that thread will never run again. */
  isAlive(id: number): boolean;
  /** Called between the slices of a long wait. It throws to give the wait up. */
  checkWaiting(): void;
}

/** Waits are cut into slices, because a thread that dies wakes nobody. */
export const SLICE_MS = 20;
