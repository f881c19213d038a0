/** scheduling.ts for browsers, which have no `setImmediate`, and forbid `Atomics.wait` on a page's main thread. */
import { sleep as block, now } from './scheduling.js';

export { nap, now, sleepAsync, step } from './scheduling.js';

const IS_PAGE = typeof document !== 'undefined';

export function mayBlock(): boolean {
  return !IS_PAGE;
}

/**
 * A page gets here only for the engine's own waits, in the middle of a synchronous operation: while the collector
 * answers a handshake for it, or frees memory for it. It spins.
 */
export function sleep(words: Int32Array, index: number, value: number, ms: number): boolean {
  if (!IS_PAGE) return block(words, index, value, ms);
  const deadline = now() + ms;
  while (Atomics.load(words, index) === value) if (now() >= deadline) return true;
  return false;
}

const turns = { channel: undefined as MessageChannel | undefined, waiting: [] as (() => void)[] };

/** By message, because a timer is delayed when it is nested, and in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (!turns.channel) {
      turns.channel = new MessageChannel();
      turns.channel.port1.onmessage = (): void => turns.waiting.shift()?.();
    }
    turns.waiting.push(resolve);
    turns.channel.port2.postMessage(null);
  });
}
