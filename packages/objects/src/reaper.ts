/**
 * Makes JavaScript's collector feel the shared heap. A handle is a few words to V8, whatever it keeps alive, so
 * V8 alone would let dead handles fill the heap. When the heap has grown, the reaper has V8 collect.
 */
import {
  HANDLE_ALARM,
  type HeapMemory,
  liveBytesOf,
  OPEN,
  recordOf,
  STATUS,
  signal,
  slotsInUse,
  THREAD_ID,
} from '@slideheap/heap';
import { now, sleepAsync } from '@slideheap/sync';
import type { Handles } from './handles.js';
import type { Realm } from './realm.js';
import { HANDLE_ANSWERS, NULL, TRUE, WATCHING } from './stored/types.js';

const WATCH_MS = 100;
const USUAL_GROWTH_BYTES = 32 * 2 ** 20;
/** Forced collections aim to take one part in this many of the thread's time, and less while they find nothing. */
const REST_FACTOR = 10;
const LONGEST_REST_MS = 30_000;
/** A thread that is busy in its own code never answers an alarm. */
const ALARM_MS = 250;

export class Reaper {
  private readonly heap: HeapMemory;
  private lowestLive = 0;
  private restMs = 0;
  private restsUntil = 0;
  private hasPaid = true;
  private isWatching = false;
  private alarmsSeen = 0;

  constructor(
    private readonly realm: Realm,
    private readonly handles: Handles,
    private readonly collectGarbage: () => void,
  ) {
    this.heap = realm.access.heap;
  }

  endTurn(): void {
    // First, because a new `WeakRef` holds its target until the turn is over.
    this.collectIfGrown();
    this.handles.weaken();
    if (!this.isWatching && this.handles.weakCount > 0) void this.watch();
  }

  /** The last resort of a full heap. Tells whether any thread may have let go of something. */
  makeRoom(): boolean {
    const { words } = this.heap;
    const others = slotsInUse(this.heap)
      .map((slot) => recordOf(this.heap, slot))
      .filter(
        (record) =>
          record !== this.realm.m.record &&
          words[record + THREAD_ID] !== 0 &&
          words[record + WATCHING] === TRUE,
      ).length;
    const before = Atomics.load(words, HANDLE_ANSWERS);
    this.alarmsSeen = (this.alarmsSeen + 1) | 0;
    signal(words, HANDLE_ALARM);
    const released = this.handles.weakCount > 0 ? this.collect() : 0;
    for (const deadline = now() + ALARM_MS; now() < deadline; ) {
      const answers = Atomics.load(words, HANDLE_ANSWERS);
      if (((answers - before) | 0) >= others) break;
      this.realm.sleep(HANDLE_ANSWERS, answers, deadline - now());
    }
    return released > 0 || others > 0;
  }

  /** It does not keep the event loop alive. */
  private async watch(): Promise<void> {
    const { words } = this.heap;
    this.isWatching = true;
    this.alarmsSeen = Atomics.load(words, HANDLE_ALARM);
    this.announce(TRUE);
    while (this.handles.weakCount > 0 && !this.realm.isClosed() && Atomics.load(words, STATUS) === OPEN) {
      await sleepAsync(words, HANDLE_ALARM, this.alarmsSeen, WATCH_MS);
      const alarms = Atomics.load(words, HANDLE_ALARM);
      if (alarms === this.alarmsSeen) this.collectIfGrown();
      else {
        this.alarmsSeen = alarms;
        this.collect();
        signal(words, HANDLE_ANSWERS);
      }
    }
    this.announce(NULL);
    this.isWatching = false;
  }

  private announce(watching: number): void {
    const { m } = this.realm;
    // The record of a thread that has detached may be another's by now.
    if (!m.detached) Atomics.store(m.words, m.record + WATCHING, watching);
  }

  private collectIfGrown(): void {
    const live = liveBytesOf(this.heap.accounts);
    const lowest = Math.min(this.lowestLive, live);
    this.lowestLive = this.handles.weakCount > 0 ? lowest : live;
    const allowed = Math.min(Math.max(USUAL_GROWTH_BYTES, lowest / 2), (this.heap.maxBytes - lowest) / 3);
    // While collections pay, memory comes before the rest, or a slow machine would need more of it than a fast one.
    const limit = now() >= this.restsUntil ? allowed : this.hasPaid ? allowed * 2 : Infinity;
    if (live - this.lowestLive > limit) this.collect();
  }

  private collect(): number {
    const start = now();
    this.collectGarbage();
    const released = this.handles.sweep();
    const usual = (now() - start) * REST_FACTOR;
    this.restMs = released > 0 ? usual : Math.max(usual, Math.min(this.restMs * 2, LONGEST_REST_MS));
    this.hasPaid = released > 0;
    this.restsUntil = start + this.restMs;
    this.lowestLive = liveBytesOf(this.heap.accounts);
    return released;
  }
}
