/** The parts of the collector that plans put in order. */
import { type HeapMemory, PROGRESS, signal } from '@slideheap/heap';
import { now, step } from '@slideheap/sync';
import type { TraceWriter } from '@slideheap/trace';
import { Candidates } from './candidates.js';
import { Counts } from './counts.js';
import { Handshakes } from './handshake.js';
import { Ledger } from './ledger.js';
import { Logs } from './logs.js';
import { Members } from './members.js';
import { Pacer } from './pacer.js';
import { Reclaimer } from './reclaimer.js';
import { microseconds, Recorder } from './recorder.js';
import { Space } from './space.js';
import { TrialDeletion } from './trial-deletion.js';
import { View } from './view.js';
import { noWork } from './work.js';

/** What the platform provides. */
export interface CollectorHost {
  /** Added to `now()`, it gives the time since the heap was created. */
  readonly clockOffset: number;
  readonly trace: TraceWriter | undefined;
  warn(message: string): void;
}

export function createEngine(heap: HeapMemory, host: CollectorHost) {
  const work = noWork();
  const members = new Members(heap);
  const recorder = new Recorder(heap, members, host.clockOffset, host.trace);
  const view = new View(heap);
  const space = new Space(heap, work);
  const counts = new Counts(heap.words);
  const candidates = new Candidates(heap.words);
  const reclaimer = new Reclaimer(heap, view, space, counts, candidates);
  const ledger = new Ledger(heap, work);
  return {
    heap,
    work,
    members,
    recorder,
    view,
    space,
    counts,
    candidates,
    reclaimer,
    ledger,
    handshakes: new Handshakes(heap, members, recorder, host.warn),
    logs: new Logs(heap, work),
    trial: new TrialDeletion(heap.words, view, space, counts, candidates, reclaimer, work),
    pacer: new Pacer(heap),

    /** Runs one step of a plan, which the trace shows by `name`. */
    phase(name: string, body: () => void): void {
      const start = now();
      body();
      recorder.record(
        { type: 'phase', cycle: recorder.cycle, phase: name, us: microseconds(now() - start) },
        start,
      );
      Atomics.add(heap.words, PROGRESS, 1);
      step('phase: done');
    },

    /** Gives what has been freed to the threads, and wakes those that wait for it. */
    publish(): void {
      candidates.dropFreed(space);
      ledger.bookFrees();
      space.publish();
      signal(heap.words, PROGRESS);
    },
  };
}

export type Engine = ReturnType<typeof createEngine>;
