/** Checks what a wait takes: a time-out, or for an asynchronous one also `{ timeoutMs, signal }`. */
import { checkKeys, describe, HeapError, invalid } from '@slideheap/heap';
import { mayBlock } from '@slideheap/sync';
import type { WaitOptions } from '../api.js';

const WAIT_OPTIONS = ['timeoutMs', 'signal'];

export interface Limits {
  readonly timeoutMs: number;
  readonly signal: WaitOptions['signal'];
}

function timeoutOf(timeoutMs: unknown = Infinity): number {
  if (typeof timeoutMs === 'number' && timeoutMs >= 0) return timeoutMs;
  throw invalid(`A time-out is 0 or more milliseconds, not ${describe(timeoutMs)}.`);
}

export function blockingTimeout(call: string, timeoutMs: unknown): number {
  if (timeoutMs === 0 || mayBlock()) return timeoutOf(timeoutMs);
  throw new HeapError(
    'ERR_INVALID_STATE',
    `${call} would block the page's main thread. Use ${call}Async, or call it in a worker.`,
  );
}

/** A number stands for the time-out. `known` are the options that the call has. */
export function optionsOf<Options extends object>(
  given: number | Options | undefined,
  known: readonly string[],
): Partial<Options> {
  if (typeof given !== 'object' || given === null) return { timeoutMs: timeoutOf(given) } as object;
  if ('aborted' in given)
    throw invalid('An asynchronous wait takes its signal as an option: pass { signal }.');
  checkKeys('This wait', given, known);
  return given;
}

/** Throws the reason of a signal that has been aborted already. */
export function limitsOf(options: number | WaitOptions | undefined): Limits {
  const { timeoutMs, signal } = optionsOf(options, WAIT_OPTIONS);
  if (signal != null && typeof signal.addEventListener !== 'function')
    throw invalid(`signal must be an AbortSignal, not ${describe(signal)}.`);
  const limits = { timeoutMs: timeoutOf(timeoutMs), signal };
  if (signal?.aborted) throw signal.reason;
  return limits;
}
