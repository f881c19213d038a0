/** The two ways in which a counting plan frees cycles. */
import type { Engine } from '../engine.js';

function tryCandidates({ trial, pacer, work, phase, publish }: Engine, full: boolean): void {
  phase('mark', () => trial.mark(full));
  if (trial.blackensEarly) phase('blacken', () => trial.blacken());
  phase('scan', () => trial.scan());
  phase('collect', () => trial.collect());
  publish();
  pacer.noteSearch(work);
}

/** Frees cycles and what stuck counts kept, and restores the counts. */
function traceAsBackup(engine: Engine): void {
  const { tracer, sweeper, reclaimer, counts, ledger, pacer, work, phase, publish } = engine;
  const stuckBefore = counts.stuck;
  phase('trace', () => tracer.traceAll());
  phase('sweep', () => sweeper.sweep());
  // This frees nothing: it takes the roots that have a count out of the new zero-count table.
  phase('release', () => reclaimer.reclaim());
  publish();
  work.stuck = counts.stuck - stuckBefore;
  ledger.bookStuckCounts();
  pacer.noteSearch(work);
}

/** Runs `count`, and a trial after it if one is due. A backup trace that is due takes the place of both. */
export function withCycleCollection(engine: Engine, full: boolean, count: () => void): void {
  const { algorithm, candidates, pacer, work } = engine;
  if (algorithm.cycles === 'backup-trace' && (pacer.isBackupDue() || full)) {
    traceAsBackup(engine);
    return;
  }
  count();
  if (candidates.size > 0 && (pacer.isTrialDue(work) || full)) tryCandidates(engine, full);
}
