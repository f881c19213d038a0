import type { Engine } from '../engine.js';
import { takeSlidingView } from './sliding-view.js';

/** One cycle of `plan: 'rc'`. A `full` one frees all that was garbage when it began. */
export async function countReferences(engine: Engine, full: boolean): Promise<void> {
  const { reclaimer, trial, pacer, work, phase } = engine;
  await takeSlidingView(engine);

  phase('count', () => reclaimer.updateCounts(engine.logs));
  phase('release', () => {
    work.freedByCount += reclaimer.reclaim();
    reclaimer.nominateNewborn();
    engine.publish();
  });

  if (engine.candidates.size > 0 && (pacer.isTrialDue(work) || full)) {
    phase('mark', () => trial.mark(full));
    phase('blacken', () => trial.blacken());
    phase('scan', () => trial.scan());
    phase('collect', () => {
      trial.collect();
      engine.publish();
    });
    pacer.noteTrial(work);
  }
}
