/**
 * The last resort of a full heap: dead handles may hold its memory, and only their own threads can let go of them.
 *
 *     1. Take the room lock.       Until the end, others give way, or they could fill the heap again before step 4.
 *     2. Raise the alarm.          Each thread hears it between two operations, in a wait, or in its event loop.
 *     3. Wait for the answers.     A thread that is busy in its own code hears nothing, and is not waited for long.
 *     4. Try once more.
 */
import {
  ALARM_ANSWERED,
  ALARM_ANSWERS,
  ALARM_AWAITED,
  ALARM_HEARD,
  attendToCollector,
  HANDLE_ALARM,
  HAS_HANDLES,
  HeapError,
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
  step,
  unlock,
} from '@slideheap/sync';
import { HeapFull } from './heap-full.js';
import { type Holder, surveyHolders } from './holders.js';
import type { Thread } from './thread.js';

/** How long a thread has to hear the alarm. Once it has, it may take as long as any thread may hold up another. */
const HEARING_MS = 2000;

/** A program may catch the error, drop something and go on. After a slow survey, so many times its time pass before the next. */
const SLOW_SURVEY_MS = 100;
const SURVEY_REST_FACTOR = 20;
const HANDLE_ADVICE =
  'A thread holds a shared object until it drops or releases it, and next uses the heap or its event loop.';

function isOutOfRoom(error: unknown): boolean {
  return (
    error instanceof HeapError && (error.code === 'ERR_HEAP_FULL' || error.code === 'ERR_TOO_MANY_HANDLES')
  );
}

export class Room {
  /** Releases this thread's dead handles. The objects level sets it. */
  letGo = (): void => {};
  /** True while an operation of the objects level runs. It uses addresses that only its handles keep alive. */
  isInOperation = false;
  /** For the message of a full heap: the properties of `heap.root`, and advice on this thread's handles. */
  listRoot = (): Holder[] => [];
  ownAdvice = HANDLE_ADVICE;
  private nextSurvey = 0;

  constructor(
    private readonly thread: Thread,
    private readonly party: Party,
  ) {}

  /** Tells the other threads whether an alarm is worth their while. */
  announce(hasHandles: boolean): void {
    this.write(HAS_HANDLES, hasHandles ? 1 : 0);
  }

  /** Acts on an alarm that this thread has not yet heard, if there is one. */
  hear(): void {
    const { words, record, detached } = this.thread;
    const alarm = Atomics.load(words, HANDLE_ALARM);
    if (alarm === words[record + ALARM_HEARD] || this.isInOperation || detached) return;
    try {
      this.write(ALARM_HEARD, alarm);
      step('room: heard');
      this.thread.outside(this.letGo);
    } finally {
      this.write(ALARM_ANSWERED, alarm);
      signal(words, ALARM_ANSWERS);
    }
  }

  /** Waits while another thread makes room, for that one round. Call it before an operation that allocates. */
  giveWay(): void {
    const { words, pressure } = this.thread;
    const owner = lockOwner(words, ROOM_LOCK);
    if (owner === 0 || owner === this.party.id || !mayBlock()) return;
    step('room: giving way');
    pressure.stall('memory', () => {
      for (;;) {
        const seen = Atomics.load(words, ROOM_LOCK);
        if (seen >> OWNER_SHIFT !== owner) return;
        // The lock of a thread that has died is cleared, or every write would come this way.
        if (this.party.isAlive(owner)) this.wait(ROOM_LOCK, seen);
        else Atomics.compareExchange(words, ROOM_LOCK, seen, 0);
      }
    });
  }

  /** Calls `attempt` again, after it has thrown `error`, once the threads have let go of what they can. */
  retry<R>(error: unknown, attempt: () => R): R {
    if (!isOutOfRoom(error) || this.isInOperation) throw error;
    try {
      if (this.holders().length === 0) throw error;
      return this.retryAfterAlarm(attempt);
    } catch (last) {
      if (last instanceof HeapFull) this.explain(last);
      throw last;
    }
  }

  private explain(error: HeapFull): void {
    const { thread, party } = this;
    const start = now();
    if (start < this.nextSurvey) return;
    const root = this.listRoot();
    const adviceFor = (id: number): string => (id === party.id ? this.ownAdvice : HANDLE_ADVICE);
    error.explain(thread.outside(() => surveyHolders(thread.heap, root, adviceFor)));
    const ms = now() - start;
    if (ms > SLOW_SURVEY_MS) this.nextSurvey = start + ms * SURVEY_REST_FACTOR;
  }

  private retryAfterAlarm<R>(attempt: () => R): R {
    const { words, pressure } = this.thread;
    try {
      if (pressure.stall('memory', () => this.takeLock())) {
        try {
          return attempt();
        } catch (again) {
          if (!isOutOfRoom(again)) throw again;
        }
      }
      pressure.stall('memory', () => this.raiseAlarm());
      return attempt();
    } finally {
      unlock(words, ROOM_LOCK, this.party);
      Atomics.notify(words, ROOM_LOCK);
    }
  }

  /** Tells whether it had to wait, in which case another thread may have made room meanwhile. */
  private takeLock(): boolean {
    for (let hasWaited = false; ; hasWaited = true) {
      const outcome = contend(this.thread.words, ROOM_LOCK, this.party);
      if (typeof outcome === 'string') {
        step('room: locked');
        return hasWaited;
      }
      this.wait(ROOM_LOCK, outcome);
    }
  }

  private raiseAlarm(): void {
    const { words, heap } = this.thread;
    const alarm = (Atomics.load(words, HANDLE_ALARM) + 1) | 0;
    const listeners = this.holders().filter((record) => !this.isDeaf(record));
    signal(words, HANDLE_ALARM);
    Atomics.notify(words, ROOM_LOCK);
    step('room: alarm raised');
    this.hear();
    const start = now();
    const isAwaited = (record: number): boolean => {
      const hasHeard = Atomics.load(words, record + ALARM_HEARD) === alarm;
      const limit = hasHeard ? heap.stallTimeoutMs : Math.min(HEARING_MS, heap.stallTimeoutMs);
      const isDone = Atomics.load(words, record + ALARM_ANSWERED) === alarm;
      return !isDone && Atomics.load(words, record + HAS_HANDLES) !== 0 && now() - start < limit;
    };
    for (;;) {
      const answers = Atomics.load(words, ALARM_ANSWERS);
      if (!listeners.some(isAwaited)) break;
      this.wait(ALARM_ANSWERS, answers);
    }
    for (const record of this.holders())
      if (listeners.includes(record)) Atomics.store(words, record + ALARM_AWAITED, alarm);
  }

  /** A thread that was waited for in vain, and has heard nothing since, is most likely blocked for good. */
  private isDeaf(record: number): boolean {
    const { words } = this.thread;
    // Alarms wrap, and the last one that was waited out may be any number of them ago.
    const age = (word: number): number => (words[HANDLE_ALARM] - Atomics.load(words, record + word)) >>> 0;
    return age(ALARM_AWAITED) < age(ALARM_HEARD);
  }

  /** The records of the threads that have handles, this one included. */
  private holders(): number[] {
    const { heap, words } = this.thread;
    return slotsInUse(heap)
      .map((slot) => recordOf(heap, slot))
      .filter((record) => Atomics.load(words, record + HAS_HANDLES) !== 0);
  }

  /** Sleeps one slice, without holding up the collector or an alarm. */
  private wait(at: number, value: number): void {
    const { thread } = this;
    attendToCollector(thread.heap);
    this.hear();
    thread.outside(() => sleep(thread.words, at, value, SLICE_MS));
  }

  private write(word: number, value: number): void {
    const { words, record, detached } = this.thread;
    // The record of a thread that has detached may be another's by now.
    if (!detached) Atomics.store(words, record + word, value);
  }
}
