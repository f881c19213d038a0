/** Wires the collector together. A plan puts its phases in order. */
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
import { Handshakes } from './handshake.js';
import { Ledger } from './ledger.js';
import { Members } from './members.js';
import { Opener } from './opener.js';
import { Pacer } from './pacer.js';
import { createParts } from './parts.js';
import { Rebuilder } from './rebuilder.js';
import { Reclaimer } from './reclaimer.js';
import { microseconds, Recorder } from './recorder.js';
import { SearchPolicy } from './search-policy.js';
import { Sweeper } from './sweeper.js';
import { Tracer } from './tracer.js';
import { TrialDeletion } from './trial-deletion.js';
import { Updater } from './updater.js';

/** What the platform provides. */
export interface CollectorHost {
  /** Added to `now()`, it gives the time since the heap was created. */
  readonly clockOffset: number;
  readonly trace: TraceWriter | undefined;
  /** An earlier collector of this heap has died. */
  readonly isSuccessor: boolean;
  warn(message: string): void;
  report?(report: CollectionReport): void;
  /** For schedules: whether an adaptive collector traces in this cycle, whatever that costs. */
  forcesTrace?(): boolean | undefined;
}

export function createEngine(heap: HeapMemory, algorithm: Algorithm, host: CollectorHost) {
  const parts = createParts(heap, algorithm);
  const members = new Members(heap);
  const recorder = new Recorder(heap, members, host.clockOffset, host.trace);
  const ledger = new Ledger(heap, parts.work);
  const reclaimer = new Reclaimer(parts);
  const updater = new Updater(parts, reclaimer.decrements);
  const sweeper = new Sweeper(parts);
  const searches = new SearchPolicy(parts, host.forcesTrace);
  const pacer = new Pacer(parts, searches);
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
      pacer.notePublished();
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
    opener: new Opener(parts),
    rebuilder: new Rebuilder(parts),
    searches,
    pacer,
    phase,
    publish,
  };
}

export type Engine = ReturnType<typeof createEngine>;
