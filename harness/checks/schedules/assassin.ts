import { mix } from '../../workloads/random.js';
import { type CollectorDeath, HELPERS } from './job.js';
import type { Stage } from './stage.js';

const DEADLY_SCHEDULE_ODDS = 4;
const KILL_ODDS = { usually: 250, inRecovery: 100 };
const MOST_RANDOM_DEATHS = 3;

/** Kills this thread of a schedule's collector, as planned or else as the seed chooses. */
export class Assassin {
  /** Its steps in the present collector. */
  steps: Record<string, number> = {};
  isRecovering = false;
  private deaths = 0;

  constructor(
    private readonly stage: Stage,
    private readonly plan: readonly CollectorDeath[] | undefined,
  ) {}

  /** It is called at each of the thread's yield points, and tells whether the thread dies there. */
  observe(label: string): boolean {
    const { actor } = this.stage;
    const prefix = HELPERS.includes(actor)
      ? `helper ${1 + HELPERS.indexOf(actor)} `
      : this.isRecovering
        ? 'recovery '
        : '';
    const at = prefix + label;
    this.steps[at] = (this.steps[at] ?? 0) + 1;
    const isDue = this.isDue(at);
    if (isDue) this.stage.kill(actor);
    return isDue;
  }

  noteDeath(): void {
    this.deaths++;
    this.steps = {};
    this.isRecovering = true;
  }

  /** This draws no number from the stage, so a planned death leaves the schedule as it was up to there. */
  private isDue(at: string): boolean {
    const { stage, plan, deaths } = this;
    if (plan) return plan[deaths]?.at === at && plan[deaths].count === this.steps[at];
    const odds = this.isRecovering ? KILL_ODDS.inRecovery : KILL_ODDS.usually;
    const isDeadly =
      deaths < MOST_RANDOM_DEATHS && stage.trait('mortal collector', DEADLY_SCHEDULE_ODDS) === 0;
    return isDeadly && mix(~stage.seed, stage.steps) % odds === 0;
  }
}
