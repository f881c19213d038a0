/** Decides when a cycle starts, how far the threads may run ahead of it, and which cycles look for garbage cycles. */
import { ALLOWANCE, DEBT, type HeapMemory, liveBytesOf, PROGRESS, signal, TRIGGER } from '@slideheap/heap';
import type { CycleWork } from './work.js';

const MIB = 2 ** 20;
/** Large enough to hide a cycle's fixed cost, and small enough that its new objects are still in the cache. */
const USUAL_TRIGGER_BYTES = 4 * MIB;
const LEAST_TRIGGER_BYTES = MIB / 16;
const USUAL_ALLOWANCE_BYTES = 32 * MIB;

/** Garbage outlives at most two trials, and so twice this many cycles. */
const MAX_CYCLES_BETWEEN_TRIALS = 8;
/** Other work, in objects and log entries, that must be done for each object that a trial traced in vain. */
const WORK_PER_WASTED_TRACE = 4;
/** A trial is due anyway when the live size has grown by this share, for the growth may be garbage. */
const SUSPICIOUS_GROWTH = 0.25;

export class Pacer {
  private cyclesSinceTrial = 0;
  private workOwed = 0;
  private liveAfterTrial = 0;

  constructor(private readonly heap: HeapMemory) {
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
    this.workOwed -= work.newObjects + work.logEntries;
    const live = liveBytesOf(this.heap.accounts);
    const grown =
      live - this.liveAfterTrial > Math.min(live * SUSPICIOUS_GROWTH, (this.heap.maxBytes - live) / 2);
    return ++this.cyclesSinceTrial >= MAX_CYCLES_BETWEEN_TRIALS || this.workOwed <= 0 || grown;
  }

  noteTrial(work: CycleWork): void {
    this.cyclesSinceTrial = 0;
    this.workOwed = (work.traced - work.freedByCycle) * WORK_PER_WASTED_TRACE;
    this.liveAfterTrial = liveBytesOf(this.heap.accounts);
  }

  setPace(): void {
    const { words, accounts, maxBytes } = this.heap;
    const live = liveBytesOf(accounts);
    const wanted = Math.max(USUAL_TRIGGER_BYTES, live / 8);
    const affordable = Math.max(LEAST_TRIGGER_BYTES, (maxBytes - live) / 4);
    Atomics.store(words, TRIGGER, Math.min(wanted, affordable) / 4);
    Atomics.store(words, ALLOWANCE, Math.max(USUAL_ALLOWANCE_BYTES, live / 2) / 4);
  }
}
