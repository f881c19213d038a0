/** The phases that a collector's threads share. Each thread builds them, and a helper builds nothing else. */
import type { Algorithm, HeapMemory } from '@slideheap/heap';
import { type Board, takeSeat } from './crew/board.js';
import { Helper } from './crew/helper.js';
import { createParts, type Parts } from './parts.js';
import { Reclaimer } from './reclaimer.js';
import { Sweeper } from './sweeper.js';
import { Tracer } from './tracer.js';
import { Updater } from './updater.js';

export function createPhases(parts: Parts) {
  const reclaimer = new Reclaimer(parts);
  const updater = new Updater(parts, reclaimer.decrements);
  const sweeper = new Sweeper(parts);
  return { reclaimer, updater, sweeper, tracer: new Tracer(parts, sweeper, reclaimer, updater.increments) };
}

export interface HelperHost {
  readonly board: Board;
  /** The platform's number for this thread, which is not 0. */
  readonly id: number;
  /** This thread's processor time so far. */
  cpuMs?(): number;
  /** From now on the collector depends on this thread. */
  onSeated?(): void;
  afterJob?(): void;
}

/** Runs one of a collector's further threads, until that thread is ended. */
export function serveAsHelper(heap: HeapMemory, algorithm: Algorithm, host: HelperHost): never {
  const helper = new Helper(host.board, takeSeat(host.board, host.id), host.cpuMs);
  host.onSeated?.();
  createPhases(createParts(heap, algorithm, helper));
  return helper.serve(host.afterJob);
}
