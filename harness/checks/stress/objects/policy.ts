import { mix } from '../../../workloads/random.js';
import { type Death, PLAYERS } from '../../schedules/job.js';
import { FUSE, type Policy, type Stage } from '../../schedules/stage.js';

const DEADLY_SCHEDULE_ODDS = 3;
const KILL_ODDS = 700;

/** Adds deaths and calm stretches to another policy. It spares the last player, who audits the heap. */
export class ObjectsPolicy implements Policy {
  readonly exposed: Record<string, number> = {};
  /** While it is set, this thread keeps the turn for as long as it can run, and is not killed. */
  isCalm = false;
  /** Set while this thread makes the call that a planned death names. */
  isInFatalCall = false;

  constructor(
    private readonly inner: Policy,
    private readonly deaths: Death | 'random' | 'none',
  ) {}

  /** Runs what is only a preparation, without the cost of passing the turn. */
  calmly<R>(body: () => R): R {
    const wasCalm = this.isCalm;
    this.isCalm = true;
    try {
      return body();
    } finally {
      this.isCalm = wasCalm;
    }
  }

  next(stage: Stage, label: string): number {
    const { actor } = stage;
    if (this.isCalm) return label === 'asleep' ? this.inner.next(stage, label) : actor;
    const isMortal = PLAYERS.includes(actor) && label !== 'exit' && !isLastPlayer(stage);
    if (!isMortal || !this.isDue(stage, label)) return this.inner.next(stage, label);
    stage.kill(actor);
    return this.inner.next(stage, 'exit');
  }

  private isDue(stage: Stage, label: string): boolean {
    const { deaths, exposed } = this;
    exposed[label] = (exposed[label] ?? 0) + 1;
    if (deaths === 'none') return false;
    // This draws no number from the stage, so a planned death leaves the schedule as it was up to there.
    if (deaths === 'random')
      return (
        stage.trait('deadly', DEADLY_SCHEDULE_ODDS) === 0 && mix(stage.seed, stage.steps) % KILL_ODDS === 0
      );
    const fits = (deaths.at ?? label) === label && (deaths.during === undefined || this.isInFatalCall);
    return fits && ++stage.words[FUSE] === deaths.count;
  }
}

export function isLastPlayer(stage: Stage): boolean {
  return PLAYERS.every((player) => player === stage.actor || stage.isGone(player));
}
