import type { Engine } from '../engine.js';
import { markAndSweep } from './mark-sweep.js';

/** Frees the old garbage too. */
export function traceGenerations(engine: Engine): void {
  markAndSweep(engine);
  engine.searches.noteTrace();
}

/**
 * `plan: 'generational'`: marks are sticky, so an object that one trace has reached counts as alive until a trace of the
 * whole heap. Nothing is counted.
 */
export function collectByGeneration(engine: Engine, full: boolean): void {
  const { searches, updater, tracer, sweeper, phase, publish } = engine;
  if (searches.choosesTrace(full)) {
    traceGenerations(engine);
    return;
  }
  // An old object can have come to hold a young one only by a change, so the log is the remembered set.
  phase('remember', () => updater.compareViews(false));
  phase('trace', () => tracer.traceYoung());
  phase('sweep', () => sweeper.sweep());
  publish();
}
