/**
 * Every way in which the engine meets time and the thread scheduler.
 *
 * The test build replaces this one file, to run threads one at a time in an order drawn from a seed.
 * The browser bundle replaces it with scheduling-browser.ts.
 */

import * as clock from '#clock';

/** This thread's monotonic clock, in milliseconds. */
export const now: () => number = clock.now;

/** Marks a point between two shared-memory steps. The bundler drops every call of an empty function. */
export function step(_name: string): void {}

/** Whether a caller may ask this thread to wait. Only a page's main thread says no. */
export function mayBlock(): boolean {
  return true;
}

/** Blocks while the word holds `value`, for at most `ms`. Tells whether the time ran out. */
export function sleep(words: Int32Array, index: number, value: number, ms: number): boolean {
  return Atomics.wait(words, index, value, ms) === 'timed-out';
}

/** The same without blocking the event loop. */
export async function sleepAsync(words: Int32Array, index: number, value: number, ms: number): Promise<void> {
  await Atomics.waitAsync(words, index, value, ms).value;
}

/** Gives up the processor for the shortest time that the system can manage. Nobody has to wake the thread. */
export function nap(words: Int32Array, index: number): void {
  Atomics.wait(words, index, words[index], 0.05);
}

/** Lets the event loop deliver the messages that have arrived. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
