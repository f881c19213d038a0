/** Decides when a cycle starts, how far the threads may run ahead of it, and which cycles look for garbage cycles. */
import {
  ALLOWANCE,
  type Algorithm,
  DEBT,
  type HeapMemory,
  liveBytesOf,
  PROGRESS,
  signal,
  TRIGGER,
} from '@slideheap/heap';
import type { CycleWork } from './work.js';

const MIB = 2 ** 20;
/** Large enough to hide a cycle's fixed cost, and small enough that its new objects are still in the cache. */
const USUAL_TRIGGER_BYTES = 4 * MIB;
const LEAST_TRIGGER_BYTES = MIB / 16;
const USUAL_ALLOWANCE_BYTES = 32 * MIB;

/** A trace costs as much as the live data, so the threads may allocate that much first, and at least this. */
const LEAST_TRACING_TRIGGER_BYTES = 16 * MIB;

/** Garbage outlives one trial more than its candidate sits out. */
const MAX_CYCLES_BETWEEN_TRIALS = 8;
/** Other work, in objects and log entries, that must be done for each object that a trial traced in vain. */
const WORK_PER_WASTED_TRACE = 4;
/** A trial is due anyway when the live size has grown by this share, for the growth may be garbage. */
const SUSPICIOUS_GROWTH = 0.25;

const MAX_CYCLES_BETWEEN_BACKUPS = 64;
/** The growth since the last backup trace, as a share of what that left, at which the next is due. */
const BACKUP_GROWTH = 0.5;

/** Garbage is gone at the end of this many cycles that started after it became garbage. */
export function cyclesToFree({ cycles, delay }: Algorithm): number {
  if (cycles === 'trial-deletion') return (delay + 1) * MAX_CYCLES_BETWEEN_TRIALS;
  return cycles === 'backup-trace' ? MAX_CYCLES_BETWEEN_BACKUPS : 1;
}

export class Pacer {
  /** A search for garbage cycles is a trial, or a backup trace. */
  private cyclesSinceSearch = 0;
  private workOwed = 0;
  private liveAfterSearch = 0;
  private liveAfterCycle = 0;

  constructor(
    private readonly heap: HeapMemory,
    private readonly algorithm: Algorithm,
  ) {
    this.setPace();
  }

  isCycleDue(): boolean {
    const { words } = this.heap;
    return Atomics.load(words, DEBT) >= Atomics.load(words, TRIGGER);
  }

  /** What the threads use from the first handshake on is the next cycle's work. */
  forgiveDebt(): void {
    Atomics.store(this.heap.words, DEBT, 0);
    signal(this.heap.words, PROGRESS);
  }

  /** Called once a cycle, after its release. A trial that traced much and freed little puts off the next one. */
  isTrialDue(work: CycleWork): boolean {
    const { trialEvery } = this.algorithm;
    if (trialEvery) return ++this.cyclesSinceSearch >= trialEvery;
    this.workOwed -= work.newObjects + work.logEntries;
    const live = liveBytesOf(this.heap.accounts);
    const grown =
      live - this.liveAfterSearch > Math.min(live * SUSPICIOUS_GROWTH, (this.heap.maxBytes - live) / 2);
    return ++this.cyclesSinceSearch >= MAX_CYCLES_BETWEEN_TRIALS || this.workOwed <= 0 || grown;
  }

  /** Called once a cycle, before it frees anything. */
  isBackupDue(): boolean {
    const { liveAfterSearch: live } = this;
    const room = Math.min(
      Math.max(live * BACKUP_GROWTH, USUAL_TRIGGER_BYTES),
      (this.heap.maxBytes - live) / 2,
    );
    return ++this.cyclesSinceSearch >= MAX_CYCLES_BETWEEN_BACKUPS || this.liveAfterCycle - live > room;
  }

  noteSearch(work: CycleWork): void {
    this.cyclesSinceSearch = 0;
    this.workOwed = (work.traced - work.freedByCycle) * WORK_PER_WASTED_TRACE;
    this.liveAfterSearch = liveBytesOf(this.heap.accounts);
  }

  setPace(): void {
    const { words, accounts, maxBytes } = this.heap;
    const live = liveBytesOf(accounts);
    const { plan, view } = this.algorithm;
    const traces = plan === 'mark-sweep';
    const wanted = traces
      ? Math.max(LEAST_TRACING_TRIGGER_BYTES, live)
      : Math.max(USUAL_TRIGGER_BYTES, live / 8);
    // Threads that run beside the collection need room meanwhile.
    const share = view === 'stop-the-world' ? 7 / 8 : traces ? 1 / 2 : 1 / 4;
    const trigger = Math.min(wanted, Math.max(LEAST_TRIGGER_BYTES, (maxBytes - live) * share));
    this.liveAfterCycle = live;
    Atomics.store(words, TRIGGER, trigger / 4);
    Atomics.store(words, ALLOWANCE, Math.max(USUAL_ALLOWANCE_BYTES, live / 2, trigger * 1.5) / 4);
  }
}
