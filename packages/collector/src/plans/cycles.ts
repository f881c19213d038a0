/** The two ways in which a counting plan frees cycles. */
import type { Engine } from '../engine.js';

function tryCandidates({ trial, searches, phase, publish }: Engine, full: boolean): void {
  phase('mark', () => trial.mark(full));
  if (trial.blackensEarly) phase('blacken', () => trial.blacken());
  phase('scan', () => trial.scan());
  phase('collect', () => trial.collect());
  publish();
  searches.noteTrial(full);
}

/** Frees all garbage, cycles and what stuck counts kept included, and makes every count anew. */
export function traceAndRecount(engine: Engine): void {
  const { tracer, sweeper, reclaimer, counts, uncounted, ledger, searches, work, phase, publish } = engine;
  const stuckBefore = counts.totals.stuck;
  phase('trace', () => uncounted.recount(searches.recounts.uncounts, () => tracer.traceAll()));
  phase('sweep', () => sweeper.sweep());
  // This frees nothing: it takes the roots that have a count out of the new zero-count table, as candidates.
  phase('release', () => reclaimer.reclaim());
  publish();
  work.stuck = counts.totals.stuck - stuckBefore;
  ledger.bookStuckCounts();
  searches.noteTrace();
}

/** Runs `count`, and a trial after it if one is due. A recounting trace takes the place of both. */
export function withCycleCollection(engine: Engine, full: boolean, count: () => void): void {
  const { searches } = engine;
  if (searches.choosesTrace(full)) traceAndRecount(engine);
  else {
    count();
    if (searches.choosesTrial(full)) tryCandidates(engine, full);
  }
}
