/**
 * The parts of the collector that plans put in order.
 *
 * Their hot loops are arrow functions. A thread has one collector, so V8 then takes `this` for a constant, and
 * with it the address and the length of every view.
 */
import {
  type Algorithm,
  GLOBALS,
  type HeapMemory,
  keepsLog,
  NEWBORN,
  type Phase,
  PROGRESS,
  signal,
} from '@slideheap/heap';
import { now, step } from '@slideheap/sync';
import type { CollectionReport, TraceWriter } from '@slideheap/trace';
import { Candidates } from './candidates.js';
import { Counts } from './counts.js';
import { Handshakes } from './handshake.js';
import { Ledger } from './ledger.js';
import { Logs } from './logs.js';
import { Members } from './members.js';
import { Pacer } from './pacer.js';
import { Prefetcher } from './prefetcher.js';
import { AccessProfile, ProfiledCounts, ProfiledView } from './profile.js';
import { Reclaimer } from './reclaimer.js';
import { microseconds, Recorder } from './recorder.js';
import { Space } from './space.js';
import { Sweeper } from './sweeper.js';
import { Tracer } from './tracer.js';
import { TrialDeletion } from './trial-deletion.js';
import { Updater } from './updater.js';
import { View } from './view.js';
import { noWork } from './work.js';

/** What the platform provides. */
export interface CollectorHost {
  /** Added to `now()`, it gives the time since the heap was created. */
  readonly clockOffset: number;
  readonly trace: TraceWriter | undefined;
  warn(message: string): void;
  report?(report: CollectionReport): void;
}

function createParts(heap: HeapMemory, algorithm: Algorithm) {
  const work = noWork();
  const prefetcher = new Prefetcher(algorithm.prefetch);
  const profile = heap.profile ? new AccessProfile(heap) : undefined;
  const sticky = algorithm.cycles === 'backup-trace';
  return {
    heap,
    algorithm,
    work,
    prefetcher,
    profile,
    view: profile ? new ProfiledView(heap, profile) : new View(heap),
    counts: profile ? new ProfiledCounts(heap.words, sticky, profile) : new Counts(heap.words, sticky),
    space: new Space(heap, work, prefetcher),
    logs: new Logs(heap, work, prefetcher),
    candidates: new Candidates(heap.words, algorithm),
  };
}

/** What the phases work on. */
export type Parts = ReturnType<typeof createParts>;

export function createEngine(heap: HeapMemory, algorithm: Algorithm, host: CollectorHost) {
  const parts = createParts(heap, algorithm);
  const members = new Members(heap);
  const recorder = new Recorder(heap, members, host.clockOffset, host.trace);
  const ledger = new Ledger(heap, parts.work);
  const reclaimer = new Reclaimer(parts);
  const updater = new Updater(parts, reclaimer.decrements);
  const sweeper = new Sweeper(parts);
  if (!keepsLog(algorithm)) updater.setDirtyMarks(GLOBALS, NEWBORN);

  /** Runs one step of a plan, which the trace shows by `name`. */
  function phase(name: Phase, body: () => void): void {
    const start = now();
    body();
    const ms = now() - start;
    ledger.bookPhase(name, ms);
    recorder.record({ type: 'phase', cycle: recorder.cycle, phase: name, us: microseconds(ms) }, start);
    Atomics.add(heap.words, PROGRESS, 1);
    step('phase: done');
  }

  /** Gives what has been freed to the threads, and wakes those that wait for it. */
  function publish(): void {
    phase('publish', () => {
      parts.candidates.dropFreed(heap.freed);
      ledger.bookFrees();
      parts.space.publish();
      signal(heap.words, PROGRESS);
    });
  }

  return {
    ...parts,
    members,
    recorder,
    ledger,
    reclaimer,
    updater,
    sweeper,
    tracer: new Tracer(parts, sweeper, reclaimer, updater.increments),
    trial: new TrialDeletion(parts, reclaimer),
    handshakes: new Handshakes(heap, members, recorder, host.warn),
    pacer: new Pacer(heap, algorithm),
    phase,
    publish,
  };
}

export type Engine = ReturnType<typeof createEngine>;
