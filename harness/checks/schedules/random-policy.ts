import { PLAYERS } from './job.js';
import { HELD_UNTIL, type Policy, type Stage } from './stage.js';

/** One in this many steps passes the turn. The seed picks one figure for the whole schedule. */
const SWITCH_ODDS = [3, 8, 20, 60];
const HOT_LABEL_ODDS = 6;
const LONGEST_HOLD = 200;
const DEADLY_SCHEDULE_ODDS = 3;
const KILL_ODDS = 400;

/**
 * Switches threads at random. A race needs one thread to stand still in a narrow window while the others go a
 * long way, so each seed also picks some yield points at which a thread is likely to be held for many steps.
 */
export class RandomPolicy implements Policy {
  constructor(
    private readonly mayKill: boolean,
    private readonly longestHold = LONGEST_HOLD,
  ) {}

  next(stage: Stage, label: string): number {
    const { actor, words } = stage;
    const strikes = (odds: number): boolean => stage.random(odds) === 0;

    const isDeadly = this.mayKill && stage.trait('deadly', DEADLY_SCHEDULE_ODDS) === 0;
    const isHot = stage.trait(label, HOT_LABEL_ODDS) === 0;
    if (isDeadly && PLAYERS.includes(actor) && label !== 'exit' && strikes(isHot ? KILL_ODDS / 5 : KILL_ODDS))
      stage.kill(actor);
    else if (isHot && strikes(2))
      words[stage.at(actor, HELD_UNTIL)] = stage.steps + stage.random(this.longestHold);
    else if (
      !label.endsWith('asleep') &&
      label !== 'exit' &&
      !strikes(SWITCH_ODDS[stage.trait('pace', SWITCH_ODDS.length)])
    )
      return actor;

    const ready = stage.ready();
    const free = ready.filter((candidate) => words[stage.at(candidate, HELD_UNTIL)] <= stage.steps);
    const choices = free.length > 0 ? free : ready;
    return choices[stage.random(choices.length)];
  }
}
