/** Each wait is written once, as a generator of sleeps, and is run either blocking or through the event loop. */
import { describe, HeapError, requireCollector } from '@slideheap/heap';
import { mayBlock, now, SLICE_MS, sleepAsync } from '@slideheap/sync';
import type { Realm } from './realm.js';

/** Sleep while the word holds the value. */
interface Sleep {
  readonly at: number;
  readonly value: number;
  readonly ms: number;
}

export type Wait<Outcome> = Generator<Sleep, Outcome, void>;

export function deadlineIn(timeoutMs: unknown = Infinity): number {
  if (typeof timeoutMs === 'number' && timeoutMs >= 0) return now() + timeoutMs;
  throw new HeapError(
    'ERR_INVALID_ARGUMENT',
    `A time-out is 0 or more milliseconds, not ${describe(timeoutMs)}.`,
  );
}

/** Sleeps one slice, for a thread that dies wakes nobody. Returns `false` if the time has run out. */
export function* sleepUntil(realm: Realm, deadline: number, at: number, value: number): Wait<boolean> {
  const left = deadline - now();
  if (left <= 0) return false;
  // Without a collector, nobody would learn of the death of the thread that this one waits for.
  requireCollector(realm.access.heap);
  yield { at, value, ms: Math.min(left, SLICE_MS) };
  return true;
}

export function blockFor<Outcome>(
  realm: Realm,
  wait: Wait<Outcome>,
  call: string,
  timeoutMs: number | undefined,
): Outcome {
  if (timeoutMs !== 0 && !mayBlock())
    throw new HeapError(
      'ERR_INVALID_STATE',
      `${call} would block the page's main thread. Use ${call}Async, or call it in a worker.`,
    );
  for (;;) {
    const { done, value } = wait.next();
    if (done) return value;
    realm.sleep(value.at, value.value, value.ms);
  }
}

export async function awaitFor<Outcome>(realm: Realm, wait: Wait<Outcome>): Promise<Outcome> {
  let next = wait.next();
  if (next.done) return next.value;
  // `Atomics.waitAsync` alone would let the thread's event loop end.
  const keepAlive = setInterval(() => {}, 2 ** 30);
  try {
    for (; !next.done; next = wait.next())
      await sleepAsync(realm.access.words, next.value.at, next.value.value, next.value.ms);
    return next.value;
  } finally {
    clearInterval(keepAlive);
  }
}
