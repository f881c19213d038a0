/** Runs each entrant once a round. */
import { runInChild } from '../child.js';
import type { Entrant } from './summary.js';

/** Adds to the entrants' `runs`. Returns `false` if it was interrupted. */
export async function runRounds(
  entrants: readonly Entrant[],
  rounds: number,
  signal: AbortSignal,
  announce: (entrant: Entrant, number: number) => void,
): Promise<boolean> {
  let started = 0;
  for (let round = 0; round < rounds; round++) {
    // Every second round is backwards, so that a machine that drifts favours nobody.
    for (const entrant of round % 2 === 0 ? entrants : entrants.toReversed()) {
      announce(entrant, ++started);
      const report = await runInChild(entrant.configuration, entrant.args, signal);
      if (!report) return false;
      entrant.runs.push(report);
    }
  }
  return true;
}
