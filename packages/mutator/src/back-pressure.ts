/**
 * Tells the collector how much a thread has used, and makes the thread wait when it must.
 *
 * - Pace: it has run too far ahead of the collector. This wait never fails.
 * - Memory: there is no room. It waits for a collection, and then joins a queue. The first in the queue has a full
 *   collection to itself, while the others take no blocks, and gives up only if that does not help.
 * - Log: a store cannot wait, so a thread waits beforehand, at a safepoint, for the room that it might need.
 */
import {
  ALLOWANCE,
  BLOCK_FRONTIER,
  BLOCK_WORDS,
  CHUNK_FREE,
  CHUNK_FRONTIER,
  chunksToLog,
  DEBT,
  DOORBELL,
  EVENT_STALL,
  FINISHED,
  FULL_FINISHED,
  FULL_STARTED,
  firstInQueue,
  type HeapMemory,
  IS_STALLED,
  NOBODY,
  OPEN,
  OVERDUE_MS,
  PROGRESS,
  QUEUE_ATTEMPTS,
  QUEUE_PLACES,
  ROLL_CALLS_ASKED,
  ROLL_CALLS_HELD,
  requireCollector,
  STALL_MS,
  STALL_REASONS,
  STALLS,
  STARTED,
  STATUS,
  type StallReason,
  signal,
  TALLIES,
  type ThreadSlot,
  TRIGGER,
  WANT_CYCLE,
  WANT_FULL,
  WANTED,
  WATCH_MS,
  Watchdog,
} from '@slideheap/heap';
import { mayBlock, now, sleep, step } from '@slideheap/sync';
import { HeapFull } from './heap-full.js';

/** The debt stops here, short of wrapping, however long the collector is held up. No allowance is larger. */
const MOST_DEBT = 2 ** 30;

/** What a wait needs of its thread. */
interface Waiter {
  readonly heap: HeapMemory;
  readonly attachment: { readonly slot: ThreadSlot };
  readonly record: number;
  readonly detached: boolean;
  blocking(body: () => unknown): unknown;
  trace(kind: number, start: number, first: number, second: number): void;
}

export class BackPressure {
  private readonly words: Int32Array;
  private unbilled = 0;
  private isBilling = true;
  private awaitingLog = false;
  /** All time stalled so far. A wait for the log may fall within another wait, and must not count twice. */
  private stalledMs = 0;

  constructor(private readonly thread: Waiter) {
    this.words = thread.heap.words;
  }

  /** Counts words allocated or logged towards the next cycle. */
  bill(size: number): void {
    if (this.isBilling) this.unbilled += size;
    if (this.unbilled < BLOCK_WORDS) return;
    const { words, unbilled } = this;
    this.unbilled = 0;
    if (words[DEBT] > MOST_DEBT) return;
    const before = Atomics.add(words, DEBT, unbilled);
    const trigger = Atomics.load(words, TRIGGER);
    if (before < trigger && before + unbilled >= trigger) signal(words, DOORBELL);
  }

  /** Runs `body`, which makes no garbage, without setting off a collection. One starts afterwards, and learns the new live size. */
  withoutBilling(body: () => void): void {
    this.isBilling = false;
    try {
      body();
    } finally {
      this.isBilling = true;
      this.bill(Atomics.load(this.words, TRIGGER));
    }
  }

  /** Calls `attempt`, which takes blocks, until it gives something other than 0. No safepoint follows that call. */
  obtain(bytes: number, attempt: () => number): number {
    return this.tryOnce(attempt) || this.stall('memory', () => this.starve(bytes, attempt));
  }

  /** Like `obtain`, but it waits only for a collection that is under way, and then gives 0. */
  obtainAtHand(attempt: () => number): number {
    const { words } = this;
    const found = this.tryOnce(attempt);
    const finished = Atomics.load(words, FINISHED);
    const isUnderWay = finished !== words[STARTED] || words[DEBT] >= words[TRIGGER] || this.mustGiveWay();
    if (found !== 0 || !isUnderWay) return found;
    this.ask(finished === words[STARTED] ? WANT_CYCLE : 0);
    this.stall('memory', () => this.waitUntil(() => this.hasPassed(FINISHED, finished)));
    return this.tryOnce(attempt);
  }

  askForFullCollection(): void {
    this.ask(WANT_FULL);
  }

  /** Waits until the collector has heard of every thread that had ended before this call. */
  awaitRollCall(): void {
    const earlier = Atomics.add(this.words, ROLL_CALLS_ASKED, 1);
    signal(this.words, DOORBELL);
    this.waitUntil(() => this.hasPassed(ROLL_CALLS_HELD, earlier));
  }

  private tryOnce(attempt: () => number): number {
    requireCollector(this.thread.heap);
    // A page's main thread could only spin, so it waits for nothing but its own memory.
    if (!mayBlock()) return this.take(attempt);
    if (this.isAhead()) this.stall('pace', () => this.waitUntil(() => !this.isAhead()));
    return this.mustGiveWay() ? 0 : this.take(attempt);
  }

  /**
   * Between two safepoints the threads can log each clean object once. Outside a cycle there is room for that,
   * since every entry's object is dirty. A cycle cleans objects while it still holds their entries.
   */
  awaitLogRoom(): void {
    if (this.awaitingLog || !this.lacksLogRoom()) return;
    try {
      this.awaitingLog = true;
      this.stall('log', () => this.waitUntil(() => !this.lacksLogRoom()));
    } finally {
      this.awaitingLog = false;
    }
  }

  private lacksLogRoom(): boolean {
    const { words } = this;
    const { chunkStates } = this.thread.heap;
    const spare = chunkStates.length - chunksToLog(words[BLOCK_FRONTIER] * BLOCK_WORDS);
    const frontier = words[CHUNK_FRONTIER];
    if (frontier <= spare || Atomics.load(words, STATUS) !== OPEN) return false;
    if (Atomics.load(words, STARTED) === Atomics.load(words, FINISHED)) return false;
    if (Atomics.load(words, OVERDUE_MS) !== 0) return false;
    let used = 0;
    for (let chunk = 1; chunk < frontier; chunk++) if (chunkStates[chunk] !== CHUNK_FREE) used++;
    return used > spare;
  }

  /** While one thread holds the collector up, waiting is of no use, and the others run on for as long as they can. */
  private isHeldUp(): boolean {
    return Atomics.load(this.words, OVERDUE_MS) !== 0;
  }

  private isAhead(): boolean {
    const { words } = this;
    return Atomics.load(words, DEBT) > Atomics.load(words, ALLOWANCE) && !this.isHeldUp();
  }

  private mustGiveWay(): boolean {
    return firstInQueue(this.thread.heap) !== NOBODY && !this.isHeldUp();
  }

  /** Tells the queue first, if there is one, that the memory of its collection may go elsewhere. */
  private take(attempt: () => number): number {
    if (firstInQueue(this.thread.heap) !== NOBODY) Atomics.add(this.words, QUEUE_ATTEMPTS, 1);
    return attempt();
  }

  private hasPassed(counter: number, cycle: number): boolean {
    return ((Atomics.load(this.words, counter) - cycle) | 0) > 0;
  }

  private ask(want: number): void {
    Atomics.or(this.words, WANTED, want);
    signal(this.words, DOORBELL);
  }

  /** Most waits end with one collection. A queue for those would pass each block from one sleeping thread to the next. */
  private starve(bytes: number, attempt: () => number): number {
    const arrival = Atomics.load(this.words, STARTED);
    let found = 0;
    let hasAsked = false;
    this.waitUntil(() => {
      const hasWaited = this.hasPassed(FINISHED, arrival);
      if (this.mustGiveWay()) return hasWaited;
      found = this.take(attempt);
      if (found !== 0 || hasWaited) return true;
      if (!hasAsked) this.ask(WANT_CYCLE);
      hasAsked = true;
      return false;
    });
    return found || this.queueUp(bytes, attempt);
  }

  private queueUp(bytes: number, attempt: () => number): number {
    const { words } = this;
    const { heap, attachment } = this.thread;
    const { slot } = attachment;
    try {
      const place = Atomics.add(words, QUEUE_PLACES, 2) | 1;
      step('queue: place drawn');
      Atomics.store(heap.queue, slot, place);
      for (let isLastTry = false, attempts = 0; ; isLastTry = true) {
        this.waitUntil(() => firstInQueue(heap) === slot);
        step('queue: first');
        const found = this.take(attempt);
        if (found !== 0) return found;
        const before = attempts;
        attempts = Atomics.load(words, QUEUE_ATTEMPTS);
        // The heap is full only if no other thread has had a go at what the collection freed.
        if (isLastTry && attempts === ((before + 1) | 0)) throw new HeapFull(heap, bytes);
        const tooEarly = Atomics.load(words, FULL_STARTED);
        this.ask(WANT_FULL);
        this.waitUntil(() => this.hasPassed(FULL_FINISHED, tooEarly));
      }
    } finally {
      // With no call before the store: this must work when the stack has overflowed.
      heap.queue[slot] = 0;
      signal(words, PROGRESS);
    }
  }

  private waitUntil(done: () => boolean): void {
    const { words, thread } = this;
    const watchdog = new Watchdog(thread.heap);
    for (;;) {
      const progress = Atomics.load(words, PROGRESS);
      if (done()) return;
      watchdog.check();
      thread.blocking(() => {
        words[thread.record + IS_STALLED] = 1;
        sleep(words, PROGRESS, progress, WATCH_MS);
        words[thread.record + IS_STALLED] = 0;
      });
    }
  }

  /** Runs `wait`, and books its time as lost for `reason`. */
  stall<R>(reason: StallReason, wait: () => R): R {
    const start = now();
    const before = this.stalledMs;
    try {
      return wait();
    } finally {
      this.bookStall(reason, start, now() - start - (this.stalledMs - before));
    }
  }

  /** Puts time that the thread has lost in the statistics and the trace. */
  bookStall(reason: StallReason, start: number, ms: number): void {
    const { heap, attachment, detached } = this.thread;
    // The slot of a thread that has detached may be another's by now.
    if (detached) return;
    const index = STALL_REASONS.indexOf(reason);
    this.stalledMs += ms;
    heap.tallies[attachment.slot * TALLIES + STALLS] += 1;
    heap.tallies[attachment.slot * TALLIES + STALL_MS + index] += ms;
    this.thread.trace(EVENT_STALL, start, index, ms);
  }
}
