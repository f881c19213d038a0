/** Writes the accounts that `stats` reads. */
import {
  ACCOUNTS_VERSION,
  blockParityOf,
  CANDIDATES,
  COLLECTIONS,
  COLLECTOR_CPU_MS,
  COLLECTOR_MS,
  FREED_BY_COUNT,
  FREED_BY_CYCLE,
  FREED_BY_TRACE,
  FREED_BYTES,
  HELPERS,
  type HeapMemory,
  KNOWN_BYTES,
  KNOWN_OBJECTS,
  LOG_ENTRIES,
  liveBytesOf,
  liveObjectsOf,
  MARKED,
  PEAK_BYTES,
  PEAK_LOG_BYTES,
  PENDING_OBJECTS,
  PENDING_WORDS,
  PHASE_CPU_MS,
  PHASE_MS,
  PHASES,
  type Phase,
  RESTARTS,
  recordOf,
  STUCK_OBJECTS,
  SURVIVING_BYTES,
  slotsInUse,
  TRACED,
  TRIALS,
  takeCensus,
  WHOLE_TRACES,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { SearchChoice } from '@slideheap/trace';
import type { Stock } from './rebuilder.js';
import { type CycleWork, noWork } from './work.js';

export class Ledger {
  /** The part of this cycle's work that the accounts already show. */
  private booked = noWork();
  /** The time of each phase, and then the processor time of each. */
  private readonly phaseMs: Float64Array;
  /** The most bytes in use during this cycle, as far as it has freed any. */
  peakBytes = 0;

  constructor(
    private readonly heap: HeapMemory,
    private readonly work: CycleWork,
  ) {
    this.phaseMs = heap.accounts.slice(PHASE_MS, PHASE_CPU_MS + PHASES.length);
    // A collector may have died in the middle of a change.
    if (Atomics.load(heap.words, ACCOUNTS_VERSION) & 1) Atomics.add(heap.words, ACCOUNTS_VERSION, 1);
  }

  /** Moves the adopted objects from the threads' pending figures to the known ones. */
  bookAdoption(request: number): void {
    this.change((accounts) => {
      accounts[KNOWN_OBJECTS] += this.work.newObjects;
      accounts[KNOWN_BYTES] += this.work.newBytes;
      this.clearPending(blockParityOf(request) ^ 1);
    });
  }

  /** Makes the accounts show what a rebuild has found. What the dead collector freed and never booked counts as traced. */
  bookRebuild({ objects, bytes }: Stock): void {
    const { work } = this;
    this.change((accounts) => {
      const known = Math.max(work.newObjects, objects - liveObjectsOf(accounts));
      const knownBytes = Math.max(work.newBytes, bytes - liveBytesOf(accounts));
      accounts[KNOWN_OBJECTS] += known;
      accounts[KNOWN_BYTES] += knownBytes;
      accounts[FREED_BY_TRACE] += liveObjectsOf(accounts) - objects;
      accounts[FREED_BYTES] += liveBytesOf(accounts) - bytes;
      accounts[RESTARTS] += 1;
      this.clearPending(0);
      this.clearPending(1);
    });
  }

  /** The live size falls nowhere else, so this is where it peaks. */
  bookFrees(): void {
    const { work, booked } = this;
    const live = liveBytesOf(takeCensus(this.heap));
    this.peakBytes = Math.max(this.peakBytes, live);
    this.change((accounts) => {
      accounts[PEAK_BYTES] = Math.max(accounts[PEAK_BYTES], live);
      accounts[FREED_BY_COUNT] += work.freedByCount - booked.freedByCount;
      accounts[FREED_BY_CYCLE] += work.freedByCycle - booked.freedByCycle;
      accounts[FREED_BY_TRACE] += work.freedByTrace - booked.freedByTrace;
      accounts[FREED_BYTES] += work.freedBytes - booked.freedBytes;
    });
    this.booked = { ...work };
  }

  bookPhase(phase: Phase, ms: number, cpuMs: number): void {
    this.phaseMs[PHASES.indexOf(phase)] += ms;
    this.phaseMs[PHASES.length + PHASES.indexOf(phase)] += cpuMs;
  }

  bookStuckCounts(): void {
    this.change((accounts) => {
      accounts[STUCK_OBJECTS] = this.work.stuck;
    });
  }

  bookCycle(workMs: number, cpuMs: number, threads: number, search: SearchChoice['search']): void {
    const { work, phaseMs } = this;
    this.change((accounts) => {
      accounts[LOG_ENTRIES] += work.logEntries + work.duplicateEntries;
      accounts[PEAK_LOG_BYTES] = Math.max(accounts[PEAK_LOG_BYTES], work.logBytes);
      accounts[CANDIDATES] += work.candidates;
      accounts[TRACED] += work.traced;
      accounts[MARKED] += work.marked;
      accounts.set(phaseMs, PHASE_MS);
      accounts[SURVIVING_BYTES] = liveBytesOf(accounts);
      accounts[COLLECTIONS] += 1;
      if (search !== 'none') accounts[search === 'trial' ? TRIALS : WHOLE_TRACES] += 1;
      accounts[COLLECTOR_MS] += workMs;
      accounts[COLLECTOR_CPU_MS] += cpuMs;
      accounts[HELPERS] = threads - 1;
    });
    this.booked = noWork();
  }

  private clearPending(parity: number): void {
    const { heap } = this;
    for (const slot of slotsInUse(heap)) {
      heap.words[recordOf(heap, slot) + PENDING_OBJECTS + parity] = 0;
      heap.words[recordOf(heap, slot) + PENDING_WORDS + parity] = 0;
    }
  }

  private change(edit: (accounts: Float64Array) => void): void {
    Atomics.add(this.heap.words, ACCOUNTS_VERSION, 1);
    edit(this.heap.accounts);
    step('accounts: changed');
    Atomics.add(this.heap.words, ACCOUNTS_VERSION, 1);
  }
}
