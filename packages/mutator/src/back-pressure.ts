/**
 * Tells the collector how much a thread has used, and makes the thread wait when it must.
 *
 * - Pace: it has run too far ahead of the collector. This wait never fails.
 * - Memory: there is no room. It waits for a collection, then for a full one, and then gives up.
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
  FINISHED_FULL,
  HeapError,
  type HeapMemory,
  liveBytesOf,
  OPEN,
  OVERDUE_MS,
  PROGRESS,
  requireCollector,
  STALL_MS,
  STALL_REASONS,
  STALLS,
  STARTED,
  STARVING,
  STATUS,
  type StallReason,
  signal,
  TALLIES,
  TRIGGER,
  takeCensus,
  WANT_CYCLE,
  WANT_FULL,
  WANTED,
  WATCH_MS,
  Watchdog,
} from '@slideheap/heap';
import { mayBlock, now, sleep, step } from '@slideheap/sync';
import type { Thread } from './thread.js';

/** A starving thread needs the cycle in progress and a full one. Nobody gives way to it for longer. */
const CYCLES_TO_GIVE_WAY = 3;

export function heapFull(heap: HeapMemory, bytes: number): HeapError {
  const live = liveBytesOf(takeCensus(heap));
  const gaps =
    heap.maxBytes - live > bytes + heap.maxBytes / 10 ? ', and the rest lies in gaps of other sizes' : '';
  return new HeapError(
    'ERR_HEAP_FULL',
    `The heap has no room for an object of ${bytes} bytes: ${live} of its ${heap.maxBytes} bytes are in use${gaps}. Drop some data, or raise maxBytes.`,
  );
}

export class BackPressure {
  private readonly words: Int32Array;
  private unbilled = 0;
  private awaitingLog = false;
  /** All time stalled so far. A wait for the log may fall within another wait, and must not count twice. */
  private stalledMs = 0;

  constructor(private readonly thread: Thread) {
    this.words = thread.words;
  }

  /** Counts words allocated or logged towards the next cycle. */
  bill(size: number): void {
    this.unbilled += size;
    if (this.unbilled < BLOCK_WORDS) return;
    const { words, unbilled } = this;
    this.unbilled = 0;
    const before = Atomics.add(words, DEBT, unbilled);
    const trigger = Atomics.load(words, TRIGGER);
    if (before < trigger && before + unbilled >= trigger) signal(words, DOORBELL);
  }

  /** Calls `attempt`, which takes blocks, until it gives something other than 0. No safepoint follows that call. */
  obtain(bytes: number, attempt: () => number): number {
    requireCollector(this.thread.heap);
    // A page's main thread could only spin, so it waits for nothing but memory.
    if (this.isAhead() && mayBlock()) {
      const since = Atomics.load(this.words, FINISHED);
      this.stall('pace', () => this.waitUntil(() => !this.isAhead() || this.hasGivenWay(since)));
    }
    return attempt() || this.stall('memory', () => this.starve(bytes, attempt));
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
  private isAhead(): boolean {
    const { words } = this;
    const ahead = Atomics.load(words, DEBT) > Atomics.load(words, ALLOWANCE) || this.anotherStarves();
    return ahead && Atomics.load(words, OVERDUE_MS) === 0;
  }

  private anotherStarves(): boolean {
    const starving = Atomics.load(this.words, STARVING);
    return starving !== 0 && starving !== this.thread.attachment.id;
  }

  private cyclesSince(index: number, cycle: number): number {
    return (Atomics.load(this.words, index) - cycle) | 0;
  }

  private hasGivenWay(since: number): boolean {
    return this.cyclesSince(FINISHED, since) >= CYCLES_TO_GIVE_WAY;
  }

  /** Returns the number of the last cycle that started too early to serve this request. */
  private ask(want: number): number {
    const started = Atomics.load(this.words, STARTED);
    Atomics.or(this.words, WANTED, want);
    signal(this.words, DOORBELL);
    return started;
  }

  private starve(bytes: number, attempt: () => number): number {
    const { words } = this;
    const { id } = this.thread.attachment;
    let found = 0;
    const before = this.ask(WANT_CYCLE);
    const succeeds = (): boolean => {
      if (!this.anotherStarves() || this.hasGivenWay(before)) found = attempt();
      return found !== 0;
    };
    try {
      // Only one thread at a time may conclude that the heap is full, while the others take no blocks.
      // Otherwise they could use up what its collection freed, and it would fail in a heap of garbage.
      this.waitUntil(
        () =>
          succeeds() ||
          (this.cyclesSince(FINISHED, before) > 0 && Atomics.compareExchange(words, STARVING, 0, id) === 0),
      );
      if (found) return found;
      step('starve: first in line');
      const beforeFull = this.ask(WANT_FULL);
      this.waitUntil(() => {
        const collected = this.cyclesSince(FINISHED_FULL, beforeFull) > 0;
        return succeeds() || collected;
      });
      if (found) return found;
      throw heapFull(this.thread.heap, bytes);
    } finally {
      if (Atomics.compareExchange(words, STARVING, id, 0) === id) signal(words, PROGRESS);
    }
  }

  private waitUntil(done: () => boolean): void {
    const { words, thread } = this;
    const watchdog = new Watchdog(thread.heap);
    for (;;) {
      const progress = Atomics.load(words, PROGRESS);
      if (done()) return;
      watchdog.check();
      thread.blocking(() => sleep(words, PROGRESS, progress, WATCH_MS));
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
