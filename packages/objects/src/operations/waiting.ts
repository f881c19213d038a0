/** Each wait is written once, as a generator of sleeps, and is run either blocking or through the event loop. */
import { attendToCollector, describe, HeapError } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { mayBlock, now, SLICE_MS, sleep, sleepAsync } from '@slideheap/sync';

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

/** Keeps the thread's event loop from ending while `work` goes on, which `Atomics.waitAsync` alone would not. */
export async function keepingAlive<R>(work: Promise<R>): Promise<R> {
  const timer = setInterval(() => {}, 2 ** 30);
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}

/** `attend` is called between the slices of a blocking wait, so that the thread hears when another needs room. */
export function createWaiting(m: RawMutator, attend: () => void) {
  const { words } = m;

  /** Sleeps one slice, for a thread that dies wakes nobody. Returns `false` if the time has run out. */
  function* sleepUntil(deadline: number, at: number, value: number): Wait<boolean> {
    const left = deadline - now();
    if (left <= 0) return false;
    // Without a collector, nobody would learn of the death of the thread that this one waits for.
    attendToCollector(m.heap);
    yield { at, value, ms: Math.min(left, SLICE_MS) };
    return true;
  }

  function blockFor<Outcome>(wait: Wait<Outcome>, call: string, timeoutMs: number | undefined): Outcome {
    if (timeoutMs !== 0 && !mayBlock())
      throw new HeapError(
        'ERR_INVALID_STATE',
        `${call} would block the page's main thread. Use ${call}Async, or call it in a worker.`,
      );
    for (;;) {
      const { done, value } = wait.next();
      if (done) return value;
      attend();
      m.outside(() => sleep(words, value.at, value.value, value.ms));
    }
  }

  async function sleepOn<Outcome>(wait: Wait<Outcome>, first: Sleep): Promise<Outcome> {
    for (let { at, value, ms } = first; ; ) {
      await sleepAsync(words, at, value, ms);
      const next = wait.next();
      if (next.done) return next.value;
      ({ at, value, ms } = next.value);
    }
  }

  async function awaitFor<Outcome>(wait: Wait<Outcome>): Promise<Outcome> {
    const next = wait.next();
    return next.done ? next.value : keepingAlive(sleepOn(wait, next.value));
  }

  return { sleepUntil, blockFor, awaitFor };
}

export type Waiting = ReturnType<typeof createWaiting>;
