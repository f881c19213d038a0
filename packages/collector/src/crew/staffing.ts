/**
 * Decides how many threads share a job, and starts them. With `collectorThreads` that is all that it names. By default:
 *
 *     worth    the threads that each get enough of the cycle's work to pay for waking them
 *     needed   all, if a thread waits for the collector. Otherwise as many as keep it busy for 3/4 of the time
 *     free     the cores − what the rest of the process has lately used + the threads that have since begun to wait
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
} from '@slideheap/heap';
import { now } from '@slideheap/sync';
import { type Board, type CrewLimits, isReady } from './board.js';
import type { Supervisor } from './coordinator.js';

/** What a platform that has further threads provides. */
export interface CrewHost {
  /** The cores that the process may use. */
  readonly cores: number;
  processCpuMs(): number;
  /** Starts a thread that calls `serveAsHelper`. The promise settles when it is ready, or has failed to start. */
  startHelper(seat: number, board: Board): Promise<void>;
  /** Ends this thread, as any death of the collector does, if a helper has died. It needs no event loop. */
  watchHelpers(): void;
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

/** A thread's least share of a cycle. A cycle wakes it for about five jobs, which costs a tenth of this. */
const LEAST_SHARE_MS = 1.5;
/** The least that it takes to trace an object. */
const MARK_MS = 5e-6;
const TOLERATED_DUTY = 3 / 4;
/** Threads are started when the lack of them has lately cost as much as it does to start one. */
const START_MS = 40;
const LATENESS_HALF_LIFE_MS = 2000;
/** The system books processor time at its ticks, so a shorter span would show nothing. */
const LOAD_SPAN_MS = 10;
/** After a thread has failed to start. */
const RETRY_MS = 60_000;

export class Staffing implements Supervisor {
  /** The threads of the present cycle so far. */
  inCycle = 1;
  private starting = 0;
  private nextStartAt = 0;
  /** The threads that the next job lacks. */
  private missing = 0;
  private lateness = { ms: 0, at: 0 };
  private cycle = { start: 0, workMs: 0 };
  private last = { workMs: 0, duty: 0 };
  private load = { at: 0, cpuMs: 0, waiters: 0, busyCores: 0 };

  /** `fixed` says that the user has named the number of the board's seats. */
  constructor(
    private readonly heap: HeapMemory,
    private readonly board: Board,
    private readonly host: CrewHost | undefined,
    private readonly demand: Demand,
    private readonly fixed: boolean,
  ) {}

  /** The coordinator, and the helpers up to the first that is not ready. */
  ready(): number {
    const { board } = this;
    let ready = 1;
    while (ready < board.seats && isReady(board, ready)) ready++;
    return ready;
  }

  /** Starts the threads that the user has named, and waits for them. */
  async assemble(): Promise<void> {
    if (this.fixed) await this.start(this.board.seats);
  }

  startCycle(): void {
    const { start, workMs } = this.cycle;
    const time = now();
    this.last = { workMs, duty: workMs / (time - start) };
    this.cycle = { start: time, workMs: 0 };
    this.inCycle = 1;
  }

  owners(): number {
    const wanted = this.wanted(this.demand.tracesAll());
    this.inCycle = this.available(wanted);
    this.missing = wanted - this.inCycle;
    return this.inCycle;
  }

  /** The threads that a trace of the whole heap would have now. */
  ownersOfTrace(): number {
    return this.available(this.wanted(true));
  }

  noteJob(workMs: number): void {
    const { cycle, lateness, inCycle, missing } = this;
    cycle.workMs += workMs;
    if (missing <= 0) return;
    const time = now();
    const lost = workMs / inCycle - workMs / (inCycle + missing);
    this.lateness = {
      ms: lateness.ms * 2 ** ((lateness.at - time) / LATENESS_HALF_LIFE_MS) + lost,
      at: time,
    };
    if (this.lateness.ms < START_MS || this.starting > 0 || time < this.nextStartAt) return;
    this.lateness.ms = 0;
    void this.start(inCycle + missing);
  }

  watch(): void {
    // First, for a helper that meets a fault reports it and then ends.
    requireCollector(this.heap);
    this.host?.watchHelpers();
  }

  private available(wanted: number): number {
    return wanted > this.inCycle ? Math.max(this.inCycle, Math.min(wanted, this.ready())) : this.inCycle;
  }

  private wanted(tracesAll: boolean): number {
    const { host, board } = this;
    if (!host || board.seats === 1) return 1;
    if (host.rehearsal) return host.rehearsal.owners();
    if (this.fixed) return board.seats;
    const traceMs = tracesAll ? liveObjectsOf(this.heap.accounts) * MARK_MS : 0;
    const worth = Math.floor(Math.max(this.last.workMs, this.cycle.workMs, traceMs) / LEAST_SHARE_MS);
    if (worth < 2) return 1;
    const { stalled, running } = this.countThreads();
    const waiters = stalled + this.demand.waiters();
    const needed = waiters > 0 ? Infinity : Math.ceil(this.last.duty / TOLERATED_DUTY);
    const busy = Math.max(running, this.measureBusyCores(host, waiters));
    return Math.max(1, Math.min(worth, needed, Math.round(host.cores - busy), this.board.seats));
  }

  private countThreads(): { stalled: number; running: number } {
    const { heap } = this;
    const records = slotsInUse(heap).map((slot) => recordOf(heap, slot));
    return {
      stalled: records.filter((record) => heap.words[record + IS_STALLED] !== 0).length,
      running: records.filter((record) => heap.words[record + STATE] === RUNNING).length,
    };
  }

  /** A thread outside the heap may be busy or idle, and only the process's time tells which. */
  private measureBusyCores(host: CrewHost, waiters: number): number {
    const { load } = this;
    const at = now();
    if (at - load.at < LOAD_SPAN_MS) return load.busyCores + load.waiters - waiters;
    const cpuMs = host.processCpuMs() - this.demand.cpuMs();
    const used = (cpuMs - load.cpuMs) / (at - load.at);
    this.load = { at, cpuMs, waiters, busyCores: Math.max(0, used - Math.max(0, waiters - load.waiters)) };
    return this.load.busyCores;
  }

  /** Starts helpers until there are `seats` threads. */
  private async start(seats: number): Promise<void> {
    const { host, board } = this;
    const vacant = Array.from({ length: seats }, (_, seat) => seat)
      .slice(1)
      .filter((seat) => !isReady(board, seat));
    this.starting++;
    const results = await Promise.allSettled(vacant.map((seat) => host?.startHelper(seat, board)));
    this.starting--;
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
