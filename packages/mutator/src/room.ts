/**
 * Dead handles may hold a heap's memory, and only their own threads can let go of them. This is the last resort of a full heap:
 *
 *     1. Take the room lock.       Until the end, others give way, or they could fill the heap again before step 4.
 *     2. Raise the alarm.          Each thread hears it between two operations, in a wait, or in its event loop.
 *     3. Wait for the answers.     A thread that is busy in its own code hears nothing, and is not waited for long.
 *     4. Try once more.
 *
 * `collect` takes only the second and third steps.
 */
import {
  ALARM,
  ALARM_ANSWERS,
  ASKED,
  attendToCollector,
  DEAF,
  HANDLE_ALARM,
  HAS_HANDLES,
  HeapError,
  RELEASING,
  ROOM_LOCK,
  recordOf,
  signal,
  slotsInUse,
} from '@slideheap/heap';
import {
  contend,
  lockOwner,
  mayBlock,
  now,
  OWNER_SHIFT,
  type Party,
  SLICE_MS,
  sleep,
  sleepAsync,
  step,
  unlock,
} from '@slideheap/sync';
import { HeapFull } from './heap-full.js';
import { createExplainer, type Holder } from './holders.js';
import type { Thread } from './thread.js';

/** How long a thread has to hear the alarm. Once it has, it may take as long as any thread may hold up another. */
const HEARING_MS = 2000;
const HEARING_MS_OF_COLLECT = 250;
const UNHEARD = HAS_HANDLES | ASKED;

/** What the room needs of a thread that has handles. */
export interface HandleOwner {
  releaseDead(): void;
  /** For the message of a full heap: the properties of `heap.root`, and advice on this thread's handles. */
  listRoot(): Holder[];
  readonly advice: string | undefined;
}

function isOutOfRoom(error: unknown): boolean {
  if (error instanceof HeapFull) return error.couldFit;
  return error instanceof HeapError && ['ERR_HEAP_FULL', 'ERR_TOO_MANY_HANDLES'].includes(error.code);
}

/** Its `isInOperation` is true while an operation of the objects level runs, which uses addresses that only its handles keep alive. */
export function createRoom(thread: Thread, party: Party, owner: () => HandleOwner | undefined) {
  const { heap, words, record, pressure } = thread;
  const explain = createExplainer();

  /** The `ALARM` words of the threads that have handles, this one included. */
  function holders(): number[] {
    const all = slotsInUse(heap).map((slot) => recordOf(heap, slot) + ALARM);
    return all.filter((at) => Atomics.load(words, at) & HAS_HANDLES);
  }

  /** Tells the other threads whether an alarm is worth their while. The record of a detached thread may be another's by now. */
  function announce(hasHandles: boolean): void {
    if (!thread.detached) Atomics.store(words, record + ALARM, hasHandles ? HAS_HANDLES : 0);
  }

  /** Acts on an alarm that this thread has not yet heard, if there is one. */
  function hear(): void {
    if ((Atomics.load(words, record + ALARM) & UNHEARD) !== UNHEARD) return;
    if (room.isInOperation || thread.detached) return;
    try {
      Atomics.store(words, record + ALARM, HAS_HANDLES | RELEASING);
      step('room: heard');
      owner()?.releaseDead();
    } finally {
      Atomics.and(words, record + ALARM, ~RELEASING);
      signal(words, ALARM_ANSWERS);
    }
  }

  /** Sleeps one slice, without holding up the collector or an alarm. */
  function wait(at: number, value: number): void {
    attendToCollector(heap);
    hear();
    thread.outside(() => sleep(words, at, value, SLICE_MS));
  }

  /** Raises the alarm, and then yields a value of `ALARM_ANSWERS` to sleep on for as long as an answer is awaited. */
  function* alarm(hearingMs: number): Generator<number> {
    const asked = holders();
    for (const at of asked) Atomics.or(words, at, ASKED);
    signal(words, HANDLE_ALARM);
    Atomics.notify(words, ROOM_LOCK);
    step('room: alarm raised');
    hear();
    for (const start = now(); now() - start < heap.stallTimeoutMs; ) {
      const answers = Atomics.load(words, ALARM_ANSWERS);
      const states = asked.map((at) => Atomics.load(words, at));
      const isHearing = states.includes(UNHEARD) && now() - start < hearingMs;
      if (!isHearing && !states.some((state) => state & RELEASING)) break;
      yield answers;
    }
    if (hearingMs === HEARING_MS)
      for (const at of asked) Atomics.compareExchange(words, at, UNHEARD, UNHEARD | DEAF);
  }

  /** Has the threads let go of what they can, without blocking this one. */
  async function askAll(): Promise<void> {
    for (const answers of alarm(HEARING_MS_OF_COLLECT)) {
      await sleepAsync(words, ALARM_ANSWERS, answers, SLICE_MS);
      if (thread.isClosed()) return;
    }
  }

  /** Waits while another thread makes room, for that one round. Call it before an operation that allocates. */
  function giveWay(): void {
    const maker = lockOwner(words, ROOM_LOCK);
    if (maker === 0 || maker === party.id || !mayBlock()) return;
    step('room: giving way');
    pressure.stall('memory', () => {
      for (let seen = words[ROOM_LOCK]; seen >> OWNER_SHIFT === maker; seen = Atomics.load(words, ROOM_LOCK))
        // The lock of a thread that has died is cleared, or every write would come this way.
        if (party.isAlive(maker)) wait(ROOM_LOCK, seen);
        else Atomics.compareExchange(words, ROOM_LOCK, seen, 0);
    });
  }

  /** Tells whether it had to wait, in which case another thread may have made room meanwhile. */
  function takeLock(): boolean {
    for (let hasWaited = false; ; hasWaited = true) {
      const outcome = contend(words, ROOM_LOCK, party);
      if (typeof outcome === 'string') return hasWaited;
      wait(ROOM_LOCK, outcome);
    }
  }

  function retryAfterAlarm<R>(attempt: () => R): R {
    try {
      const hasWaited = pressure.stall('memory', takeLock);
      step('room: locked');
      try {
        if (hasWaited) return attempt();
      } catch (again) {
        if (!isOutOfRoom(again)) throw again;
      }
      pressure.stall('memory', () => {
        for (const answers of alarm(HEARING_MS)) wait(ALARM_ANSWERS, answers);
      });
      return attempt();
    } finally {
      unlock(words, ROOM_LOCK, party);
      Atomics.notify(words, ROOM_LOCK);
    }
  }

  /** Calls `attempt` again, after it has thrown `error`, once the threads have let go of what they can. */
  function retry<R>(error: unknown, attempt: () => R): R {
    if (!isOutOfRoom(error) || room.isInOperation) throw error;
    try {
      if (holders().length === 0) throw error;
      return retryAfterAlarm(attempt);
    } catch (last) {
      if (last instanceof HeapFull) explain(last, thread, owner());
      throw last;
    }
  }

  const room = { isInOperation: false, announce, holders, hear, askAll, giveWay, retry };
  return room;
}

export type Room = ReturnType<typeof createRoom>;
