/**
 * Decides how many threads share a job, and starts them. With `collectorThreads` that is all that it names. By default:
 *
 *     worth    the threads that each get enough of the cycle's work to pay for waking them
 *     needed   all, if a thread waits for the collector. Otherwise as many as keep it busy for 3/4 of the time
 *     free     the cores − those that the rest of the process has lately wanted + the threads that are waiting
 *
 * The least of the three is taken, as far as those threads are there. Unlike the pace, this goes by clocks. So a
 * schedule names its number of threads.
 */
import {
  type HeapMemory,
  IS_STALLED,
  liveObjectsOf,
  messageOf,
  RUNNING,
  recordOf,
  requireCollector,
  STATE,
  slotsInUse,
  VACANT,
} from '@slideheap/heap';
import { now } from '@slideheap/sync';
import { type Board, type CrewLimits, seatedHelpers } from './board.js';
import type { Supervisor } from './coordinator.js';
import { Load } from './load.js';

/** What a platform that has further threads provides. */
export interface CrewHost {
  /** The cores that the process may use. */
  readonly cores: number;
  processCpuMs(): number;
  /** Starts a thread that calls `serveAsHelper`. The promise settles when it has its seat, or has failed to start. */
  startHelper(board: Board): Promise<void>;
  /** Ends this thread, as any death of the collector does, if one of these helpers has died. It needs no event loop. */
  watchHelpers(helpers: readonly number[]): void;
  /** For schedules, whose threads are there beforehand: the board's buffer and sizes, and the threads for a job. */
  readonly rehearsal?: { readonly buffer: SharedArrayBuffer; readonly limits: CrewLimits; owners(): number };
}

/** What the rest of the collector provides. */
export interface Demand {
  /** The threads that wait for `collect()`, or that the present cycle has stopped. */
  waiters(): number;
  /** Whether the present cycle traces the whole heap. */
  tracesAll(): boolean;
  /** The processor time of all the collector's threads so far. */
  cpuMs(): number;
  warn(message: string): void;
}

/** A thread's least share of a cycle. A cycle wakes it for about six jobs, which costs a tenth of this. */
const LEAST_SHARE_MS = 1.5;
/** The least that it takes to trace an object. */
const MARK_MS = 5e-6;
const TOLERATED_DUTY = 3 / 4;
/** Where the coordinator's own work leaves less than this of that duty, the shared work may still have this much. */
const LEAST_SHARED_DUTY = 1 / 8;
/** Threads are started when the lack of them has lately cost as much as it does to start one. */
const START_MS = 40;
const LATENESS_HALF_LIFE_MS = 2000;
/** After a thread has failed to start. */
const RETRY_MS = 60_000;

export class Staffing implements Supervisor {
  /** The threads of the present cycle so far. */
  inCycle = 1;
  private isStarting = false;
  private nextStartAt = 0;
  /** When the present job began, the threads that it lacks, and those that wait for it. */
  private job = { start: 0, missing: 0, waiters: 0 };
  private lateness = { ms: 0, at: 0 };
  /** The time that all threads have worked on its jobs, the time that those jobs lasted, and the time outside them. */
  private cycle = { start: 0, workMs: 0, jobsMs: 0, serialMs: 0 };
  private last = { workMs: 0, needed: 1 };
  /** Only where there is a choice. */
  private readonly load: Load | undefined;

  /** `fixed` says that the user has named the number of the board's seats. */
  constructor(
    private readonly heap: HeapMemory,
    private readonly board: Board,
    private readonly host: CrewHost | undefined,
    private readonly demand: Demand,
    private readonly fixed: boolean,
  ) {
    if (host && !fixed && board.seats > 1) this.load = new Load(() => host.processCpuMs() - demand.cpuMs());
  }

  /** The coordinator, and the helpers that can take orders. */
  ready(): number {
    return 1 + seatedHelpers(this.board).length;
  }

  /** Starts the threads that the user has named, and waits for them. */
  async assemble(): Promise<void> {
    if (this.fixed) await this.start(this.board.seats);
  }

  /** Called before each cycle, and about once a second between them. */
  sampleLoad(): void {
    this.load?.sample();
  }

  startCycle(): void {
    const { start, workMs, serialMs } = this.cycle;
    const time = now();
    const period = time - start;
    const roomMs = Math.max(period * TOLERATED_DUTY - serialMs, period * LEAST_SHARED_DUTY);
    this.last = { workMs, needed: Math.ceil(workMs / roomMs) };
    this.cycle = { start: time, workMs: 0, jobsMs: 0, serialMs: 0 };
    this.inCycle = 1;
  }

  /** `ms` is the time that the cycle took, without its waits for handshakes. */
  endCycle(ms: number): void {
    this.cycle.serialMs = ms - this.cycle.jobsMs;
  }

  owners(): number {
    const waiters = this.load ? this.countWaiters() : 0;
    const wanted = this.wanted(this.demand.tracesAll(), waiters);
    this.inCycle = this.available(wanted);
    this.job = { start: now(), missing: wanted - this.inCycle, waiters };
    return this.inCycle;
  }

  /** The threads that a trace of the whole heap would have now. */
  ownersOfTrace(): number {
    return this.available(this.wanted(true, this.countWaiters()));
  }

  noteJob(workMs: number): void {
    const { cycle, lateness, inCycle } = this;
    const { start, missing, waiters } = this.job;
    const time = now();
    cycle.workMs += workMs;
    cycle.jobsMs += time - start;
    this.load?.noteWait(waiters, time - start);
    if (missing <= 0) return;
    const lost = workMs / inCycle - workMs / (inCycle + missing);
    this.lateness = {
      ms: lateness.ms * 2 ** ((lateness.at - time) / LATENESS_HALF_LIFE_MS) + lost,
      at: time,
    };
    if (this.lateness.ms < START_MS || this.isStarting || time < this.nextStartAt) return;
    this.lateness.ms = 0;
    void this.start(inCycle + missing);
  }

  watch(): void {
    // First, for a helper that meets a fault reports it and then ends.
    requireCollector(this.heap);
    this.host?.watchHelpers(seatedHelpers(this.board).slice(0, this.inCycle - 1));
  }

  private available(wanted: number): number {
    return Math.max(this.inCycle, Math.min(wanted, this.ready()));
  }

  private wanted(tracesAll: boolean, waiters: number): number {
    const { host, board, load } = this;
    if (!host || !load) return host?.rehearsal?.owners() ?? board.seats;
    const traceMs = tracesAll ? liveObjectsOf(this.heap.accounts) * MARK_MS : 0;
    const worth = Math.floor(Math.max(this.last.workMs, this.cycle.workMs, traceMs) / LEAST_SHARE_MS);
    if (worth < 2) return 1;
    load.sample();
    // A thread that is stopped counts as running too.
    const attached = slotsInUse(this.heap).length - this.countThreads(STATE, VACANT);
    const busy = Math.max(
      0,
      Math.min(this.countThreads(STATE, RUNNING), attached - waiters),
      load.wantedCores - waiters,
    );
    const needed = waiters > 0 ? Infinity : this.last.needed;
    return Math.max(1, Math.min(worth, needed, Math.round(host.cores - busy), board.seats));
  }

  private countWaiters(): number {
    return this.countThreads(IS_STALLED, 1) + this.demand.waiters();
  }

  private countThreads(word: number, value: number): number {
    const { heap } = this;
    return slotsInUse(heap).filter((slot) => heap.words[recordOf(heap, slot) + word] === value).length;
  }

  /** Starts helpers until there are `seats` threads. */
  private async start(seats: number): Promise<void> {
    const { host, board } = this;
    this.isStarting = true;
    const results = await Promise.allSettled(
      Array.from({ length: seats - this.ready() }, () => host?.startHelper(board)),
    );
    this.isStarting = false;
    const failure = results.find((result) => result.status === 'rejected');
    if (!failure) return;
    // The default promises no number of threads.
    if (this.fixed && this.nextStartAt === 0)
      this.demand.warn(
        `The collector has ${this.ready()} of its ${seats} threads. Another could not start: ${messageOf(failure.reason)}.`,
      );
    this.nextStartAt = now() + RETRY_MS;
  }
}
