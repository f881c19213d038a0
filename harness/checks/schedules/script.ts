/** Directed cases: a list of moves, each of which runs one actor up to a yield point. Random steps finish the schedule. */
import type { HeapMemory } from '@slideheap/heap';
import type { Collector } from '../stress/matrix.js';
import { COLLECTOR } from './job.js';
import type { Model } from './model.js';
import type { Player } from './player.js';
import { RandomPolicy } from './random-policy.js';
import { Seat } from './seat.js';
import { POLICY, type Policy, type Stage } from './stage.js';

export const CYCLE_DONE = 'cycle: done';
export const VERIFIED = 'resume: done';
export const SNAPSHOT_DONE = 'snapshot: done';
const AS_FAR_AS_IT_CAN = 'a wait, or the end of the move';
export const MOVE_DONE = 'move: done';
export const START = 'start';
const CREW_SWITCH_ODDS = 4;
const MOVE = POLICY;
const HAS_STARTED = POLICY + 1;

export const OFF_SCRIPT = 'the case left its script';

export interface Move<P = Player> {
  readonly actor: number;
  /** Without it, the actor goes on from where it stands. */
  readonly action?: (player: P) => unknown;
  readonly until: string;
  /** What happens to the actor at `until`. */
  readonly fate?: 'dies' | 'detaches';
  /** A cycle that starts in this move is a full one. */
  readonly full?: boolean;
  /** Whether an adaptive collector that chooses in this move traces. By default the seed chooses. */
  readonly traces?: boolean;
  /** A collection that chooses in this move traces, and leaves the acyclic objects uncounted. */
  readonly uncounts?: boolean;
  /** The collector is asked for a snapshot in this move, unless one is under way. */
  readonly takesSnapshot?: boolean;
  /** The collector runs whenever the player sleeps. */
  readonly isHelped?: boolean;
}

export interface Script<P = Player> {
  /** Where it differs from `rc` on a sliding view, with trial deletion. */
  readonly collector?: Collector;
  readonly collectorThreads?: number;
  /** Whether freed cells are poisoned, or else used again at once. By default the seed chooses. */
  readonly debug?: boolean;
  /** `false` for a case that needs the fast paths of the x86 order. By default the seed chooses. */
  readonly strict?: boolean;
  /** The collector must clear each new object. */
  readonly stampsUsedUp?: boolean;
  /** On the objects level: strings, long arrays and tables are in pieces. */
  readonly alwaysInPieces?: boolean;
  /** On the objects level: the containers are changed by transactions. */
  readonly keepsBooks?: boolean;
  readonly moves: readonly Move<P>[];
  /** The least that these counts must reach during the moves, to show that the race took place. */
  readonly shows?: Readonly<Record<string, number>>;
}

/** Between its moves a player is blocked, with its roots, so the collector answers for it. */
export function movesOf<P>(actor: number) {
  return {
    does: (action: (player: P) => unknown, until = MOVE_DONE): Move<P> => ({ actor, action, until }),
    /** The action may have to wait for another player, and then the move ends there. */
    tries: (action: (player: P) => unknown): Move<P> => ({ actor, action, until: AS_FAR_AS_IT_CAN }),
    goesOn: (until = MOVE_DONE): Move<P> => ({ actor, until }),
    goesOnIfItCan: (): Move<P> => ({ actor, until: AS_FAR_AS_IT_CAN }),
    diesIn: (action: (player: P) => unknown, until = MOVE_DONE): Move<P> => ({
      actor,
      action,
      until,
      fate: 'dies',
    }),
    detaches: (): Move<P> => ({ actor, until: 'asleep', fate: 'detaches' }),
  };
}

export function helped<P>(move: Move<P>): Move<P> {
  return { ...move, isHelped: true };
}

/** The first two are attached from the start. The third attaches in its first move. */
export const [first, second, latecomer] = [1, 2, 3].map(movesOf<Player>);

export const collector = {
  runsTo: (until: string): Move<unknown> => ({ actor: COLLECTOR, until }),
  goesOn: (): Move<unknown> => ({ actor: COLLECTOR, until: AS_FAR_AS_IT_CAN }),
  finishes: (cycles = 1): Move<unknown>[] => Array(cycles).fill({ actor: COLLECTOR, until: CYCLE_DONE }),
  counts: (cycles = 1): Move<unknown>[] =>
    Array(cycles).fill({ actor: COLLECTOR, until: CYCLE_DONE, traces: false }),
  recounts: (): Move<unknown> => ({ actor: COLLECTOR, until: CYCLE_DONE, traces: true }),
  uncounts: (): Move<unknown> => ({ actor: COLLECTOR, until: CYCLE_DONE, uncounts: true }),
  /** A successor takes over in the collector's next move. */
  diesAt: (until: string): Move<unknown> => ({ actor: COLLECTOR, until, fate: 'dies' }),
  verifies: (): Move<unknown> => ({ actor: COLLECTOR, until: VERIFIED }),
  takesSnapshot: (): Move<unknown> => ({ actor: COLLECTOR, until: SNAPSHOT_DONE, takesSnapshot: true }),
  collectsAll: (): Move<unknown> => ({ actor: COLLECTOR, until: CYCLE_DONE, full: true }),
};

export class ScriptPolicy<P = Player> implements Policy {
  private readonly afterwards = new RandomPolicy(false);

  constructor(readonly script: Script<P>) {}

  /** The move in progress, if the script has not ended. */
  move(stage: Stage): Move<P> | undefined {
    return this.script.moves[stage.words[MOVE]];
  }

  /** In the collector's moves, its threads take turns at random. */
  next(stage: Stage, label: string): number {
    const next = this.follow(stage, label);
    if (next !== COLLECTOR || stage.helpers.length === 0 || !this.move(stage)) return next;
    const crew = [COLLECTOR, ...stage.helpers].filter((actor) => stage.canRun(actor));
    if (crew.includes(stage.actor) && stage.random(CREW_SWITCH_ODDS) > 0) return stage.actor;
    return crew.length > 0 ? crew[stage.random(crew.length)] : COLLECTOR;
  }

  private follow(stage: Stage, label: string): number {
    if (label === START) stage.words[HAS_STARTED] = 1;
    if (!stage.words[HAS_STARTED]) return COLLECTOR;
    const move = this.move(stage);
    if (!move) return this.afterwards.next(stage, label);
    const runner = move.isHelped && !stage.ready().includes(move.actor) ? COLLECTOR : move.actor;
    if (move.actor !== stage.actor) return runner;
    const hasEnded = label === MOVE_DONE || label === CYCLE_DONE;
    const isBlocked = move.until === AS_FAR_AS_IT_CAN && (label === 'asleep' || hasEnded);
    if (label !== move.until && !isBlocked) {
      if (hasEnded)
        throw new Error(
          `${OFF_SCRIPT}: move ${stage.words[MOVE] + 1} ended without reaching "${move.until}"`,
        );
      return runner;
    }
    if (move.fate === 'dies') stage.kill(stage.actor);
    stage.words[MOVE]++;
    return this.move(stage)?.actor ?? COLLECTOR;
  }
}

export function playScript(heap: HeapMemory, stage: Stage, model: Model, policy: ScriptPolicy): void {
  const seat = new Seat(heap, stage, model);
  seat.mutate((player) => {
    let move = policy.move(stage);
    while (move && move.fate !== 'detaches') {
      move.action?.(player);
      player.blocking(() => stage.step(MOVE_DONE));
      move = policy.move(stage);
    }
  });
  seat.detach();
}
