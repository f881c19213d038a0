/** Wires the collector together. A plan puts its phases in order. */
import {
  type Algorithm,
  birthOf,
  GLOBALS,
  type HeapMemory,
  keepsLog,
  type Phase,
  PROGRESS,
  signal,
} from '@slideheap/heap';
import { now, step } from '@slideheap/sync';
import type { CollectionReport, TraceWriter } from '@slideheap/trace';
import { type Board, openBoard, USUAL_LIMITS } from './crew/board.js';
import { Coordinator } from './crew/coordinator.js';
import { type CrewHost, type Demand, Staffing } from './crew/staffing.js';
import { Follower } from './follower.js';
import { Handshakes, PROBE_MS } from './handshake.js';
import { Ledger } from './ledger.js';
import { Lifetimes } from './lifetimes.js';
import { Members } from './members.js';
import { Opener } from './opener.js';
import { Pacer } from './pacer.js';
import { createParts } from './parts.js';
import { createPhases } from './phases.js';
import { Rebuilder } from './rebuilder.js';
import { microseconds, Recorder } from './recorder.js';
import { SearchPolicy } from './search-policy.js';
import { TrialDeletion } from './trial-deletion.js';

/** The queues grow with the square of the number of threads. `collectorThreads` may ask for more. */
const MOST_THREADS_UNASKED = 32;

/** What the platform provides. */
export interface CollectorHost {
  /** Added to `now()`, it gives the time since the heap was created. */
  readonly clockOffset: number;
  readonly trace: TraceWriter | undefined;
  /** An earlier collector of this heap has died. */
  readonly isSuccessor: boolean;
  /** Without it, one thread collects. */
  readonly crew?: CrewHost;
  /** This thread's processor time so far. Without it, the time in which the thread does not wait stands in. */
  cpuMs?(): number;
  warn(message: string, code: string): void;
  report?(report: CollectionReport): void;
  /** For schedules, whose time passes too slowly for `PROBE_MS`. */
  readonly probeMs?: number;
  /** For schedules: whether a collector that sometimes traces the whole heap does so in this cycle, whatever that costs. */
  forcesTrace?(): boolean | undefined;
  /** For schedules: whether this cycle traces the whole heap, and leaves its acyclic objects uncounted. */
  forcesUncounted?(): boolean;
}

function boardFor({ blockCount }: HeapMemory, { collectorThreads }: Algorithm, host?: CrewHost): Board {
  const seats = host ? (collectorThreads ?? Math.min(host.cores, MOST_THREADS_UNASKED)) : 1;
  return openBoard(
    { blockCount, seats, limits: host?.rehearsal?.limits ?? USUAL_LIMITS },
    host?.rehearsal?.buffer,
  );
}

/** `callers` tells how many threads are waiting for `collect()`. */
export function createEngine(
  heap: HeapMemory,
  algorithm: Algorithm,
  host: CollectorHost,
  callers: () => number,
) {
  const board = boardFor(heap, algorithm, host.crew);
  const members = new Members(heap);
  const demand: Demand = {
    waiters: () => (algorithm.view === 'stop-the-world' ? members.all().length : callers()),
    tracesAll: () => searches.choice.search === 'trace',
    cpuMs,
    warn: (message: string) => host.warn(message, 'SLIDEHEAP_FEWER_COLLECTOR_THREADS'),
  };
  const staffing = new Staffing(heap, board, host.crew, demand, algorithm.collectorThreads !== undefined);
  const coordinator = new Coordinator(board, staffing);
  const parts = createParts(heap, algorithm, coordinator);
  const phases = createPhases(parts);
  const recorder = new Recorder(heap, members, host.clockOffset, host.trace);
  const follower = new Follower(heap, board, recorder);
  const warn = (message: string): void => host.warn(message, 'SLIDEHEAP_SLOW_THREAD');
  const handshakes = new Handshakes(heap, keepsLog(algorithm) ? 1 : 0, members, recorder, warn, (name) =>
    follower.observe(name),
  );
  const lifetimes = heap.profile ? new Lifetimes(heap) : undefined;
  const ledger = new Ledger(heap, parts.work);
  const searches = new SearchPolicy(
    parts,
    () => staffing.ownersOfTrace(),
    host.forcesTrace,
    host.forcesUncounted,
  );
  const pacer = new Pacer(parts, searches);
  if (!keepsLog(algorithm)) phases.updater.setDirtyMarks(GLOBALS, birthOf(heap.words, handshakes.request));

  /** The processor time of all the collector's threads. Only its growth within a cycle means anything. */
  function cpuMs(): number {
    return coordinator.helpersCpuMs + (host.cpuMs?.() ?? now() - handshakes.waitedMs - coordinator.waitedMs);
  }

  /** Runs one step of a plan, which the trace shows by `name`. */
  function phase(name: Phase, body: () => void): void {
    const [start, cpuBefore] = [now(), cpuMs()];
    body();
    const ms = now() - start;
    ledger.bookPhase(name, ms, cpuMs() - cpuBefore);
    for (const share of coordinator.sharesDone.splice(0)) recorder.recordShare(name, share);
    recorder.record({ type: 'phase', cycle: recorder.cycle, phase: name, us: microseconds(ms) }, start);
    observe(name);
    Atomics.add(heap.words, PROGRESS, 1);
    step('phase: done');
  }

  /** What a trace needs after each phase, and between collections. */
  function observe(name: Phase | 'threads'): void {
    if (!heap.trace) return;
    follower.observe(name);
    handshakes.probe(host.probeMs ?? PROBE_MS);
  }

  /** Gives what has been freed to the threads, and wakes those that wait for it. */
  function publish(): void {
    phase('publish', () => {
      parts.candidates.dropFreed(heap.freed);
      lifetimes?.noteFreed(parts.cells.touched);
      ledger.bookFrees();
      pacer.notePublished();
      parts.space.publish();
      signal(heap.words, PROGRESS);
    });
  }

  return {
    ...parts,
    ...phases,
    members,
    recorder,
    ledger,
    staffing,
    handshakes,
    trial: new TrialDeletion(parts, phases.reclaimer),
    opener: new Opener(parts),
    rebuilder: new Rebuilder(parts),
    searches,
    pacer,
    follower,
    lifetimes,
    observe,
    phase,
    publish,
    cpuMs,
  };
}

export type Engine = ReturnType<typeof createEngine>;
