/** The test build puts this file in the place of `packages/sync/src/scheduling.ts`. */

export interface Scheduling {
  step(name: string): void;
  now(): number;
  nap(): void;
  sleep(words: Int32Array, index: number, value: number, ms: number): boolean;
  /** What the collector's event loop would do. */
  handleEvents(): void;
  /** A thread that has an event loop of its own leaves the sleep to that. */
  sleepInLoop?: typeof sleepAsync;
}

/** The scheduler of the schedule that this thread is running. */
export const current = {} as { scheduling: Scheduling };

export function step(name: string): void {
  current.scheduling.step(name);
}

export function now(): number {
  return current.scheduling.now();
}

export function mayBlock(): boolean {
  return true;
}

export function sleep(words: Int32Array, index: number, value: number, ms: number): boolean {
  return current.scheduling.sleep(words, index, value, ms);
}

export function nap(): void {
  current.scheduling.nap();
}

export async function sleepAsync(words: Int32Array, index: number, value: number, ms: number): Promise<void> {
  const { sleepInLoop } = current.scheduling;
  if (sleepInLoop) return sleepInLoop(words, index, value, ms);
  await nextTurn();
  sleep(words, index, value, ms);
  await nextTurn();
}

export async function nextTurn(): Promise<void> {
  // Lets the handlers of settled promises run first, as a real turn does.
  await undefined;
  current.scheduling.handleEvents();
}
