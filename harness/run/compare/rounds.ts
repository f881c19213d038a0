/** Runs each entrant once a round. */
import { runInChild } from '../child.js';
import { messageOf, UsageError } from '../errors.js';
import type { Entrant, Run } from './summary.js';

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
      const run = await runInChild(entrant.configuration, entrant.args, signal).catch(
        (error: unknown): Run => {
          // A workload that cannot even start is the user's to mend.
          if (started === 1 && error instanceof UsageError) throw error;
          return { ok: false, error: messageOf(error) };
        },
      );
      if (!run) return false;
      entrant.runs.push(run);
    }
  }
  return true;
}
