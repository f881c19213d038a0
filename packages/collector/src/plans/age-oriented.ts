import type { Engine } from '../engine.js';
import { withCycleCollection } from './cycles.js';

/**
 * `plan: 'age-oriented'`: new objects are traced, and those that survive are counted from then on. One that dies
 * young is never counted, never a candidate, and never read.
 */
export function collectByAge(engine: Engine, full: boolean): void {
  const { updater, tracer, sweeper, reclaimer, work, phase, publish } = engine;
  withCycleCollection(engine, full, () => {
    // An old object can have come to hold a young one only by a change, so the increments are the trace's roots.
    phase('count', () => updater.compareViews(false));
    phase('trace', () => tracer.traceYoung());
    phase('sweep', () => sweeper.sweep());
    publish();
    phase('release', () => {
      work.freedByCount += reclaimer.reclaim();
    });
    publish();
  });
}
