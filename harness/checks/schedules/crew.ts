/** The collector's further threads in a schedule. */
import { boardBytes, type CrewHost, type CrewLimits, openBoard, serveAsHelper } from '@slideheap/collector';
import type { Algorithm, HeapMemory } from '@slideheap/heap';
import type { Assassin } from './assassin.js';
import { CollectorDied, POST, type Stage, traitOf } from './stage.js';

/** A schedule with several takes about three times as long. */
const THREADS = [1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 4];

/** What a helper's `POST` holds. */
const VACANT = 0;
const HIRED = 1;
const DEAD = 2;

export function chooseThreads(seed: number): number {
  return THREADS[traitOf(seed, 'collector threads', THREADS.length)];
}

/** So small that a few objects fill the queues and back up. */
function limitsOf(seed: number): CrewLimits {
  const pick = (name: string, choices: readonly number[]): number =>
    choices[traitOf(seed, name, choices.length)];
  const parcel = pick('parcel', [1, 1, 2, 3]);
  return {
    queue: pick('queue', [1, 1, 2, 8]),
    line: pick('line', [32, 64, 64]),
    parcel,
    backlog: parcel + pick('backlog', [0, 1, 8]),
    round: pick('round', [1, 4, 100]),
    band: 1,
    spins: 0,
  };
}

export function boardFor({ blockCount }: HeapMemory, seed: number, seats: number): SharedArrayBuffer {
  return new SharedArrayBuffer(seats === 1 ? 0 : boardBytes({ blockCount, seats, limits: limitsOf(seed) }));
}

/** The coordinator's side. */
export class Crew implements CrewHost {
  readonly cores = 1;
  readonly rehearsal: NonNullable<CrewHost['rehearsal']>;

  constructor(
    private readonly stage: Stage,
    buffer: SharedArrayBuffer,
  ) {
    const most = 1 + stage.helpers.length;
    // In some schedules, threads join in the middle of a cycle.
    const isSteady = stage.trait('steady', 3) > 0;
    this.rehearsal = {
      buffer,
      limits: limitsOf(stage.seed),
      owners: () => (isSteady ? most : 1 + stage.random(most)),
    };
  }

  processCpuMs(): number {
    return 0;
  }

  async startHelper(): Promise<void> {
    const { stage } = this;
    const post = stage.helpers
      .map((helper) => stage.at(helper, POST))
      .find((at) => stage.words[at] === VACANT);
    if (post !== undefined) stage.words[post] = HIRED;
  }

  /** The coordinator has slept through a whole slice, which on real threads would hide a bell that nobody rang. */
  watchHelpers(): void {
    this.dieWithHelper();
    if (!this.stage.helpers.some((helper) => this.stage.canRun(helper)))
      throw new Error("the collector's threads all wait for each other");
  }

  dieWithHelper(): void {
    const { stage } = this;
    if (stage.helpers.some((helper) => stage.words[stage.at(helper, POST)] === DEAD))
      throw new CollectorDied();
  }

  /** Ends every helper where it stands, and gives the next collector a new board. */
  dismiss(): void {
    const { stage } = this;
    for (const helper of stage.helpers) {
      stage.doom(helper);
      stage.words[stage.at(helper, POST)] = VACANT;
    }
    new Int32Array(this.rehearsal.buffer).fill(0);
  }
}

/** A helper's side. It serves one collector after another, until the schedule is over. */
export function help(
  heap: HeapMemory,
  algorithm: Algorithm,
  stage: Stage,
  buffer: SharedArrayBuffer,
  assassin: Assassin,
): never {
  const plan = { blockCount: heap.blockCount, seats: 1 + stage.helpers.length, limits: limitsOf(stage.seed) };
  const post = stage.at(stage.actor, POST);
  const observe = (label: string): void => {
    if (assassin.observe(label)) stage.words[post] = DEAD;
  };
  stage.awaitTurn();
  stage.reprieve();
  for (;;) {
    try {
      stage.observe = (): void => {};
      while (stage.words[post] !== HIRED) stage.sleep(stage.words, post, stage.words[post], Infinity);
      stage.observe = observe;
      serveAsHelper(heap, algorithm, { board: openBoard(plan, buffer), id: stage.actor, cpuMs: () => 0 });
    } catch (error) {
      if (!(error instanceof CollectorDied)) throw error;
      assassin.noteDeath();
    }
  }
}
