/**
 * Runs a wait, either blocking or through the event loop.
 *
 * A thread's asynchronous waits for one thing form a queue, and only the first of them tries and sleeps. One timer serves
 * all queues. It ends the waits whose time is up, and has a few queues try again, for a thread that dies wakes nobody.
 */
import { attendToCollector, closedError } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { after, now, SLICE_MS, sleep, sleepAsync, step } from '@slideheap/sync';
import type { Handle } from '../handles/handle.js';
import type { Handles } from '../handles/handles.js';
import type { LevelHost } from '../handles/host.js';
import { createClaims } from './claims.js';
import type { Limits } from './wait-options.js';
import { type AsyncWaiter, createAborts, Queue, type Wait, type Waiter } from './waiters.js';

const QUEUES_FOR_EACH_TICK = 16;
/** A search for the waits whose time is up goes through all that have a time-out. It then rests a millisecond for each so many. */
const SEARCHED_FOR_EACH_MS = 1000;

/** `attend` is called between the slices of a blocking wait, so that the thread hears when another needs room. */
export function createWaiting(
  m: RawMutator,
  host: Pick<LevelHost, 'detach' | 'keepAlive'>,
  { reaper: { attend }, keep }: Pick<Handles, 'reaper' | 'keep'>,
) {
  const { words } = m;
  const claims = createClaims(m);
  const queues = new Map<number, Queue>();
  const timed = new Set<AsyncWaiter>();
  const aborts = createAborts(abort);
  let rota = queues.values();
  let nextSearch = Infinity;
  let restsUntil = 0;
  let timer: { readonly due: number; cancel(): void } | undefined;
  let letLoopEnd: (() => void) | undefined;
  /** By how much the timer was late, at its latest in the last few ticks. */
  let lateMs = 0;

  const keyOf = ({ handle, word, claim }: Wait<unknown>): number => handle.use() + (claim ?? word);
  const hasQueue = (handle: Handle, claim: number): boolean =>
    queues.size > 0 && queues.has(handle.use() + claim);

  /** Whether nobody waits who would have to go before a new call. */
  function isClear(handle: Handle, claim: number): boolean {
    return !hasQueue(handle, claim) && !claims.isStaked(handle.use() + claim);
  }

  /** Gives the outcome, or nothing if the time is up, or else the value to sleep on. */
  function tryOnce<Outcome>(waiter: Waiter<Outcome>, late: number): Outcome | number | undefined {
    const { wait, deadline } = waiter;
    const isLastTry = deadline !== Infinity && now() >= deadline;
    const at = wait.claim === undefined ? undefined : keyOf(wait);
    const outcome = wait.attempt(at !== undefined && claims.mustYield(at, waiter, isLastTry));
    step('wait: tried');
    if (typeof outcome === 'number' && isLastTry) return undefined;
    if (at === undefined) return outcome;
    if (typeof outcome === 'number') claims.stake(at, waiter, late);
    else claims.withdraw(at, waiter);
    return outcome;
  }

  /** Wakes those who have yielded to a waiter that no longer waits. */
  function giveUp(waiter: Waiter): void {
    const { handle, word } = waiter.wait;
    if (handle.isUsable() && claims.withdraw(keyOf(waiter.wait), waiter))
      Atomics.notify(words, handle.address + word);
  }

  /**
   * Gives nothing if the time runs out. With `isInOrder`, the thread's asynchronous waits are served first. Otherwise the
   * call takes the place of the first of them, which could do nothing with a mutex or a value while the thread is blocked.
   */
  function block<Outcome>(wait: Wait<Outcome>, timeoutMs: number, isInOrder = false): Outcome | undefined {
    const queue = queues.get(keyOf(wait));
    const since = (isInOrder ? undefined : queue?.first?.since) ?? claims.time();
    const waiter: Waiter<Outcome> = { wait, since, deadline: now() + timeoutMs, hasClaimed: false };
    for (;;) {
      const outcome = (isInOrder && queue ? advance(queue) : undefined) ?? tryOnce(waiter, 0);
      if (typeof outcome !== 'number' && outcome !== undefined) return outcome;
      const left = waiter.deadline - now();
      if (outcome === undefined || (left <= 0 && isInOrder && queue?.first)) return void giveUp(waiter);
      // Without a collector, nobody would learn of the death of the thread that this one waits for.
      attendToCollector(m.heap);
      attend();
      const at = wait.handle.use() + wait.word;
      if (left > 0) m.outside(() => sleep(words, at, outcome as number, Math.min(left, SLICE_MS)));
    }
  }

  /** Resolves with nothing if the time runs out. */
  function awaitTurn<Outcome>(
    wait: Wait<Outcome>,
    { timeoutMs, signal }: Limits,
  ): Promise<Outcome | undefined> {
    return new Promise((resolve, reject) => {
      const key = keyOf(wait);
      const queue = queues.get(key) ?? new Queue(key);
      const waiter: AsyncWaiter = {
        wait,
        since: claims.time(),
        deadline: now() + timeoutMs,
        hasClaimed: false,
        signal,
        queue,
        earlier: undefined,
        later: undefined,
        resolve,
        reject,
      };
      // The wait may outlast the scope that it began in.
      for (const handle of [wait.handle, ...(wait.otherHandles?.() ?? [])]) keep(handle);
      aborts.watch(waiter);
      queues.set(key, queue);
      queue.add(waiter);
      if (timeoutMs !== Infinity) timed.add(waiter);
      nextSearch = Math.min(nextSearch, Math.max(waiter.deadline, restsUntil));
      if (queue.first === waiter) serve(queue);
      setTimer();
    });
  }

  function remove(waiter: AsyncWaiter): void {
    const { queue } = waiter;
    queue.remove(waiter);
    timed.delete(waiter);
    aborts.forget(waiter);
    if (queue.first) return;
    queues.delete(queue.key);
    // Only a notification ends the sleep, which would otherwise swallow one that is meant for another thread.
    if (queue.sleepsAt !== 0) Atomics.notify(words, queue.sleepsAt);
  }

  function end(waiter: AsyncWaiter, outcome: unknown): void {
    if (outcome === undefined) giveUp(waiter);
    remove(waiter);
    waiter.resolve(outcome);
  }

  function fail(waiter: AsyncWaiter, error: unknown): void {
    giveUp(waiter);
    remove(waiter);
    waiter.reject(error);
  }

  /** Ends the first waits for as long as they can be ended. Gives the value to sleep on, or nothing if none is left. */
  function advance(queue: Queue): number | undefined {
    for (let waiter = queue.first; waiter; waiter = queue.first) {
      try {
        if (waiter.signal?.aborted) throw waiter.signal.reason;
        const outcome = tryOnce(waiter, lateMs);
        if (typeof outcome === 'number') return outcome;
        end(waiter, outcome);
      } catch (error) {
        fail(waiter, error);
      }
    }
    return undefined;
  }

  function serve(queue: Queue): void {
    const value = advance(queue);
    if (value === undefined) return;
    const { handle, word } = (queue.first as AsyncWaiter).wait;
    const at = handle.address + word;
    if (queue.sleepsAt === at) return;
    queue.sleepsAt = at;
    host.detach(async () => {
      await sleepAsync(words, at, value, Infinity);
      queue.sleepsAt = 0;
      serve(queue);
    });
  }

  function abort(waiters: AsyncWaiter[]): void {
    const queuesOfFirsts = waiters.filter(({ earlier }) => !earlier).map(({ queue }) => queue);
    for (const waiter of waiters) fail(waiter, waiter.signal?.reason);
    // Not at once: the program may be about to abort the next waiter too, which must then have taken nothing.
    for (const { sleepsAt } of queuesOfFirsts) Atomics.notify(words, sleepsAt);
  }

  function endOverdue(time: number): void {
    const overdue: AsyncWaiter[] = [];
    let earliest = Infinity;
    for (const waiter of timed)
      if (waiter.deadline <= time) overdue.push(waiter);
      else earliest = Math.min(earliest, waiter.deadline);
    restsUntil = time + timed.size / SEARCHED_FOR_EACH_MS;
    nextSearch = Math.max(earliest, restsUntil);
    // Each gets a last try if it can come first.
    new Set(overdue.map(({ queue }) => queue)).forEach(serve);
    for (const waiter of overdue) if (timed.has(waiter)) end(waiter, undefined);
  }

  function setTimer(): void {
    if (queues.size === 0 || (timer && timer.due <= nextSearch)) return;
    const time = now();
    const due = Math.min(time + SLICE_MS, nextSearch);
    timer?.cancel();
    timer = { due, cancel: host.detach(() => after(due - time, () => tick(due))) };
    letLoopEnd ??= host.keepAlive();
  }

  function tick(due: number): void {
    timer = undefined;
    lateMs = Math.max(now() - due, lateMs * 0.75);
    try {
      if (m.isClosed()) throw closedError();
      attendToCollector(m.heap);
    } catch (error) {
      for (const queue of queues.values()) while (queue.first) fail(queue.first, error);
    }
    for (let left = Math.min(queues.size, QUEUES_FOR_EACH_TICK); left > 0 && queues.size > 0; ) {
      const { value: queue } = rota.next();
      if (queue === undefined) rota = queues.values();
      else {
        serve(queue);
        left--;
      }
    }
    if (now() >= nextSearch) endOverdue(now());
    setTimer();
    if (timer) return;
    rota = queues.values();
    letLoopEnd?.();
    letLoopEnd = undefined;
  }

  /** Has the waits for one thing try now, and not only once the event loop has turned. */
  function wake(handle: Handle, claim: number): void {
    const queue = queues.get(handle.use() + claim);
    if (queue) serve(queue);
  }

  return { wake, isClear, hasQueue, isClaimed: claims.isStaked, block, awaitTurn };
}

export type Waiting = ReturnType<typeof createWaiting>;
