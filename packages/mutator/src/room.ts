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
  return (
    error instanceof HeapError && (error.code === 'ERR_HEAP_FULL' || error.code === 'ERR_TOO_MANY_HANDLES')
  );
}

export class Room {
  /** True while an operation of the objects level runs. It uses addresses that only its handles keep alive. */
  isInOperation = false;
  private owner: HandleOwner | undefined;
  private readonly explain = createExplainer();

  constructor(
    private readonly thread: Thread,
    private readonly party: Party,
  ) {}

  /** The objects level calls this once, when the thread first uses it. */
  serve(owner: HandleOwner): void {
    this.owner = owner;
  }

  /** Tells the other threads whether an alarm is worth their while. */
  announce(hasHandles: boolean): void {
    const { words, record, detached } = this.thread;
    // The record of a thread that has detached may be another's by now.
    if (!detached) Atomics.store(words, record + ALARM, hasHandles ? HAS_HANDLES : 0);
  }

  /** Acts on an alarm that this thread has not yet heard, if there is one. */
  hear(): void {
    const { words, record, detached } = this.thread;
    if ((Atomics.load(words, record + ALARM) & UNHEARD) !== UNHEARD || this.isInOperation || detached) return;
    try {
      Atomics.store(words, record + ALARM, HAS_HANDLES | RELEASING);
      step('room: heard');
      this.owner?.releaseDead();
    } finally {
      Atomics.and(words, record + ALARM, ~RELEASING);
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
      if (!this.hasHolders()) throw error;
      return this.retryAfterAlarm(attempt);
    } catch (last) {
      if (last instanceof HeapFull) this.explain(last, this.thread, this.owner);
      throw last;
    }
  }

  hasHolders(): boolean {
    return this.holders().length > 0;
  }

  /** Has the threads let go of what they can, without blocking this one. */
  async askAll(): Promise<void> {
    const { thread } = this;
    const awaitedOn = this.raiseAlarm(HEARING_MS_OF_COLLECT);
    for (let answers = awaitedOn(); answers !== undefined && !thread.isClosed(); answers = awaitedOn())
      await sleepAsync(thread.words, ALARM_ANSWERS, answers, SLICE_MS);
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
      pressure.stall('memory', () => {
        const awaitedOn = this.raiseAlarm(HEARING_MS);
        for (let answers = awaitedOn(); answers !== undefined; answers = awaitedOn())
          this.wait(ALARM_ANSWERS, answers);
      });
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

  /** Returns a function that gives the value of `ALARM_ANSWERS` to sleep on, or nothing once no answer is awaited. */
  private raiseAlarm(hearingMs: number): () => number | undefined {
    const { words, heap } = this.thread;
    const holders = this.holders();
    for (const at of holders) Atomics.or(words, at, ASKED);
    signal(words, HANDLE_ALARM);
    Atomics.notify(words, ROOM_LOCK);
    step('room: alarm raised');
    this.hear();
    const start = now();
    const isAwaited = (at: number): boolean => {
      const [state, waited] = [Atomics.load(words, at), now() - start];
      return (
        waited < heap.stallTimeoutMs && (state === UNHEARD ? waited < hearingMs : (state & RELEASING) !== 0)
      );
    };
    return () => {
      const answers = Atomics.load(words, ALARM_ANSWERS);
      if (holders.some(isAwaited)) return answers;
      if (hearingMs === HEARING_MS)
        for (const at of holders) Atomics.compareExchange(words, at, UNHEARD, UNHEARD | DEAF);
      return undefined;
    };
  }

  /** The `ALARM` words of the threads that have handles, this one included. */
  private holders(): number[] {
    const { heap, words } = this.thread;
    return slotsInUse(heap)
      .map((slot) => recordOf(heap, slot) + ALARM)
      .filter((at) => Atomics.load(words, at) & HAS_HANDLES);
  }

  /** Sleeps one slice, without holding up the collector or an alarm. */
  private wait(at: number, value: number): void {
    const { thread } = this;
    attendToCollector(thread.heap);
    this.hear();
    thread.outside(() => sleep(thread.words, at, value, SLICE_MS));
  }
}
