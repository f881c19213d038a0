/**
 * A thread's part in a schedule of the objects level. The seed also chooses whether handles form batches, whether values
 * are in pieces, and whether the host is a browser's, which cannot end a job early. A schedule checks:
 *
 *     linearizability   Some order of the calls gives their results on native objects. A dead thread's last call may
 *                       be made or left out.
 *     transactions      In some schedules, the same holds for whole transactions and for each try of `heap.read`.
 *     other reads       Each part that iteration saw, or missed, was so at some moment while it ran.
 *     identity          An object that is read again is `===` to the handle in hand, or to one dropped in that turn.
 *     scopes            A scope releases the handles that it first obtained, but for its result and those kept.
 *     safety            After each phase that frees, all that the root, a handle or a pinned reference reaches is there.
 *     dead handles      After the work that `collect()` does first, a thread's anchors are just those that it holds.
 *     leaks             The last thread reads all that is left into the history, and drops it. The heap ends empty.
 *
 * The suite's free threads use V8's own collector and real cores, and their histories are not searched.
 */
import type { HeapMemory } from '@slideheap/heap';
import { type Death, type Job, PLAYERS } from '../../schedules/job.js';
import { type Part, scriptOf } from '../../schedules/part.js';
import { RandomPolicy } from '../../schedules/random-policy.js';
import { MOVE_DONE, type ScriptPolicy } from '../../schedules/script.js';
import { FURNISHED, type Stage, traitOf } from '../../schedules/stage.js';
import { Board } from './board.js';
import { BOOKS } from './books.js';
import type { Call } from './calls.js';
import { OBJECT_CASES } from './cases.js';
import { EventLoop } from './event-loop.js';
import { audit, cramp, furnish } from './furnishing.js';
import type { HostTraits } from './host.js';
import { isLastPlayer, ObjectsPolicy } from './policy.js';
import { isCramped, Program } from './program.js';
import { ObjectsReferee } from './referee.js';
import { type Setting, User } from './user.js';
import type { Container } from './world.js';

/** In the longer holds, a cell can be freed and used again while a thread stands still. */
const LONGEST_HOLDS = [100, 400, 1500];
const FEW_HANDLES = [0, 3, 4096];
const COLLECTION_ODDS = [20, 200];
const BROWSER_ODDS = 6;
const PIECES_ODDS = 3;
const BOOKS_ODDS = 4;
/** Directed cases have batches, however few their handles are. */
const PLAIN_HOST: HostTraits = { fewHandles: 0, alwaysInPieces: false, isBrowser: false };

function hostOf(stage: Stage): HostTraits {
  return {
    fewHandles: FEW_HANDLES[stage.trait('few handles', FEW_HANDLES.length)],
    alwaysInPieces: stage.trait('pieces', PIECES_ODDS) === 0,
    isBrowser: stage.trait('browser', BROWSER_ODDS) === 0,
  };
}

/** Attaches, and waits until the root is filled. */
function arrive(setting: Setting): User {
  const { stage, policy } = setting;
  const user = policy.calmly(() => {
    const newcomer = new User(setting, hostOf(stage));
    if (stage.actor === PLAYERS[0] && stage.words[FURNISHED] === 0) {
      furnish(newcomer);
      if (isCramped(stage)) cramp(newcomer, 10 + stage.random(16));
    }
    while (stage.words[FURNISHED] === 0) stage.sleep(stage.words, FURNISHED, 0, 1000);
    return newcomer;
  });
  user.collectionOdds = COLLECTION_ODDS[stage.trait('collections', COLLECTION_ODDS.length)];
  return user;
}

async function playAtRandom(setting: Setting): Promise<void> {
  const { stage } = setting;
  if (stage.actor === PLAYERS.at(-1) && stage.trait('pair', 2) === 0) return;
  for (let life = stage.random(4) === 0 ? 2 : 1; life > 0; life--) {
    const user = arrive(setting);
    await new Program(user).run(6 + stage.random(20));
    await user.settle();
    user.leave();
  }
}

/** Two short programs on one container. The first player makes the call that it is to die in. */
async function playToDeath(setting: Setting, change: string): Promise<void> {
  const { stage, policy } = setting;
  if (stage.actor === PLAYERS.at(-1)) return;
  const [container, choice] = change.split(' ') as [Container, string];
  const user = arrive(setting);
  const program = new Program(user, setting.keepsBooks ? undefined : container);
  const begin = (): void => {
    policy.isInFatalCall = true;
  };
  if (stage.actor === PLAYERS[0]) {
    await program.run(stage.random(3));
    program.tolerating(() =>
      setting.keepsBooks
        ? program.transact(choice === 'undo', begin)
        : program.make(container, choice, begin),
    );
    policy.isInFatalCall = false;
  } else await program.run(6);
  user.leave();
}

/** Between its moves a player is outside the heap, in the middle of a job. */
async function playScript(setting: Setting, script: ScriptPolicy<User>): Promise<void> {
  const { stage, policy } = setting;
  if (stage.actor === PLAYERS.at(-1)) return;
  const user = new User(setting, { ...PLAIN_HOST, alwaysInPieces: script.script.alwaysInPieces === true });
  if (stage.actor === PLAYERS[0]) policy.calmly(() => furnish(user));
  for (let move = script.move(stage); move; move = script.move(stage)) {
    await move.action?.(user);
    stage.step(MOVE_DONE);
  }
  if (user.m.detached) return;
  await user.settle();
  user.leave();
}

function playEpilogue(setting: Setting): void {
  setting.policy.calmly(() => {
    const user = new User(setting, PLAIN_HOST);
    audit(user, setting.stage.deaths);
    user.leave();
  });
}

function deathsOf({ script, death }: Job): Death | 'random' | 'none' {
  return death ?? (script === undefined ? 'random' : 'none');
}

export function objectsPart(job: Job, memory: HeapMemory, journal: SharedArrayBuffer): Part {
  const board = new Board(journal);
  const script = scriptOf(job, OBJECT_CASES);
  const longestHold = LONGEST_HOLDS[traitOf(job.seed, 'hold', LONGEST_HOLDS.length)];
  const policy = new ObjectsPolicy(script ?? new RandomPolicy(false, longestHold), deathsOf(job));
  const history: Call[] = [];
  const keepsBooks =
    script?.script.keepsBooks ??
    job.death?.during?.startsWith(BOOKS) ??
    (!script && traitOf(job.seed, 'books', BOOKS_ODDS) === 0);

  async function play(setting: Setting): Promise<void> {
    if (script) await playScript(setting, script);
    else if (job.death?.during) await playToDeath(setting, job.death.during);
    else await playAtRandom(setting);
    if (isLastPlayer(setting.stage)) playEpilogue(setting);
  }

  return {
    policy,
    script,
    judge: () => new ObjectsReferee(memory, board),
    play: (stage) =>
      EventLoop.run(stage, (loop) => play({ memory, stage, policy, loop, board, history, keepsBooks })),
    report: { history, exposed: policy.exposed },
  };
}
