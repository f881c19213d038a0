import { hasTrials } from '@slideheap/heap';
import type { Engine } from '../engine.js';
import { withCycleCollection } from './cycles.js';

/** `plan: 'rc'`, after Levanoni and Petrank: every object is counted, new or old. */
export function countReferences(engine: Engine, full: boolean): void {
  const { updater, reclaimer, algorithm, work, phase, publish } = engine;
  withCycleCollection(engine, full, () => {
    phase('count', () => {
      updater.compareViews(true);
      updater.countNewborn();
    });
    phase('release', () => {
      work.freedByCount += reclaimer.reclaim() + reclaimer.reclaimNewborn();
      if (hasTrials(algorithm)) reclaimer.nominateNewborn();
    });
    publish();
  });
}
