/** Schedules in which a player is killed at a chosen step, where the random ones leave that to chance. */
import type { Job, Outcome } from '../../schedules/job.js';

/** Plays a job, and throws if it fails. */
export type Play = (job: Job) => Promise<Outcome>;

/** Plays one schedule again and again, and kills the first player at each step of its `change` in turn. Returns the deaths. */
export async function killAtEachStep(play: Play, job: Job, change: string): Promise<number> {
  for (let count = 1; ; count++) {
    const { counts } = await play({ ...job, level: 'objects', death: { during: change, count } });
    if (!counts.killed) return count - 1;
  }
}
