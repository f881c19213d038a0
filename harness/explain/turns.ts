/** Gives each thread of a race its turns, move by move. */
import { ANSWERED, type HeapMemory, REQUEST, recordOf, type ThreadSlot } from '@slideheap/heap';
import { POLICY, POST, type Policy, SEAT_SLOT, type Stage } from '../checks/schedules/stage.js';
import { COLLECTOR, type Move, PROLOGUE, type Race, THREADS } from './races.js';
import { CYCLE_DONE, DONE, READY } from './scene.js';

/** By their numbers on the stage. */
export const ACTORS = [COLLECTOR, ...THREADS] as const;
const MOVE = POLICY;
/** An actor's word on the stage, which is set while it is in the middle of an action. A race has no helper that would use it. */
export const IS_BUSY = POST;

export function recordOfThread(heap: HeapMemory, stage: Stage, actor: number): number {
  return recordOf(heap, stage.words[stage.at(actor, SEAT_SLOT)] as ThreadSlot);
}

export class Turns implements Policy {
  private readonly moves: readonly Move[];

  constructor(
    private readonly heap: HeapMemory,
    race: Race,
  ) {
    this.moves = [...PROLOGUE, ...race.moves];
  }

  move(stage: Stage): Move | undefined {
    return this.moves[stage.words[MOVE]];
  }

  /** The number of the race's move in progress, from 0. It is negative during the prologue. */
  position(stage: Stage): number {
    return stage.words[MOVE] - PROLOGUE.length;
  }

  next(stage: Stage, label: string): number {
    const move = this.move(stage) as Move;
    const actor = ACTORS.indexOf(move.actor);
    // A thread that was sent to a safepoint gives the turn back when it has passed that. So does the collector at the start.
    if (stage.actor !== actor) return label === READY ? actor : stage.actor;
    const isWaiting = label.endsWith(': waiting');
    const answerer = isWaiting ? this.findAnswerer(stage) : undefined;
    if (answerer !== undefined) return answerer;
    if (!isWaiting && ![move.until, DONE, READY, CYCLE_DONE].includes(label)) return actor;
    const following = this.moves[++stage.words[MOVE]];
    if (following) return ACTORS.indexOf(following.actor);
    stage.end();
    return actor;
  }

  /** A thread that owes an answer, and is between two actions. */
  private findAnswerer(stage: Stage): number | undefined {
    const { words } = this.heap;
    return THREADS.map((name) => ACTORS.indexOf(name)).find(
      (actor) =>
        !stage.words[stage.at(actor, IS_BUSY)] &&
        words[recordOfThread(this.heap, stage, actor) + ANSWERED] !== words[REQUEST],
    );
  }
}
