/** Checks what a wait takes: a time-out, or for an asynchronous one also `{ timeoutMs, signal }`. */
import { describe, HeapError } from '@slideheap/heap';
import { mayBlock } from '@slideheap/sync';
import type { WaitOptions } from '../api.js';

export interface Limits {
  readonly timeoutMs: number;
  readonly signal: WaitOptions['signal'];
}

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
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

/** Throws the reason of a signal that has been aborted already. */
export function limitsOf(options: number | WaitOptions | undefined): Limits {
  if (typeof options !== 'object' || options === null)
    return { timeoutMs: timeoutOf(options), signal: undefined };
  if ('aborted' in options) throw invalid('A wait takes its signal as an option: pass { signal }.');
  const { timeoutMs, signal, ...others } = options;
  for (const key in others)
    throw invalid(`A wait has no option ${describe(key)}. It has timeoutMs and signal.`);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw invalid(`signal must be an AbortSignal, not ${describe(signal)}.`);
  const limits = { timeoutMs: timeoutOf(timeoutMs), signal };
  if (signal?.aborted) throw signal.reason;
  return limits;
}
