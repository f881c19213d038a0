/**
 * Runs real threads one at a time. The thread that has the turn runs to its next yield point, asks the policy
 * who goes on, and waits until the turn comes back. Time is counted in steps, so a seed replays exactly.
 *
 * Only the thread that has the turn touches this memory, and passing the turn is atomic.
 */
import { handshakeOf, REQUEST } from '@slideheap/heap';
import { mix } from '../../workloads/random.js';
import { ACTORS, COLLECTOR, helpersAmong, PLAYERS, type Props } from './job.js';
import type { Scheduling } from './scheduling.js';

const OVER = 0;
const STEPS = 1;
const FINGERPRINT = 2;
const DRAWS = 3;
/** Two words for the policy. */
export const POLICY = 4;
/** Set once the first player has made what the others wait for. */
export const FURNISHED = 6;
/** The steps that have counted towards a planned death. */
export const FUSE = 7;
const DEATHS = 8;
const FIRST_ACTOR = 10;

/** Each actor's words. */
const TURN = 0;
const STATE = 1;
/** An index of `Stage.memories`. */
const SLEEPS_ON = 2;
const SLEEP_INDEX = 3;
const SLEEP_VALUE = 4;
/** The policy passes the actor over until this step, if anyone else can run. */
export const HELD_UNTIL = 5;
/** A player's lifeline: what it asks of the collector, and the answer. */
export const CALL = 6;
export const SEAT_SLOT = 7;
export const SEAT_ID = 8;
/** For one of the collector's threads: it dies when it next has the turn. */
const DOOMED = 9;
/** A helper's post: see crew.ts. */
export const POST = 10;
const ACTOR_WORDS = 12;

const WORDS = FIRST_ACTOR + ACTORS * ACTOR_WORDS;
export const STAGE_BYTES = WORDS * 4 + (1 + ACTORS) * 8;

const ON_BOARD = 2;

const READY = 0;
const ASLEEP = 1;
const GONE = 2;

export const NO_CALL = 0;
export const ATTACH = 1;
export const DETACH = 2;
export const DIED = 3;

const STEP_MS = 0.002;
const CLOCK_READING_MS = 0.01;
const NAP_MS = 5;
const MAX_STEPS = 400_000;
/** A loop over 128 slots, of which programs use few, must not take the place of 128 different windows. */
const LOOP_STEPS = 4;
/** A thread of the collector waits for another. */
const CREW_ASLEEP = 'crew: asleep';
/** A wait must pass the turn, and one read of a list is seven loads in a row, each with a race of its own. */
const NEVER_SKIPPED = new Set(['asleep', CREW_ASLEEP, 'handshake: waiting', 'cell: load', 'cell: commit']);

/** Thrown at every yield point once the schedule is over, to bring each thread home. */
class Curtain extends Error {}

/** Thrown through the collector at its death. It has no `finally` block, so nothing more of it runs. */
export class CollectorDied extends Error {}

export interface Policy {
  /** Who runs after `stage.actor` has reached `label`. It may kill that actor first. */
  next(stage: Stage, label: string): number;
}

function hashText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

export class Stage implements Scheduling {
  readonly words: Int32Array;
  readonly helpers: readonly number[];
  readonly counts: Record<string, number> = {};
  handleEvents = (): void => {};
  observe = (_label: string): void => {};
  sleepInLoop: Scheduling['sleepInLoop'];
  /** The clock, then each sleeper's deadline. */
  private readonly times: Float64Array;
  private lastName = '';
  private repeats = 0;
  /** What a thread may sleep on. */
  private readonly memories: readonly Int32Array[];

  constructor(
    { stage: buffer, board, actors }: Props,
    readonly actor: number,
    readonly seed: number,
    private readonly heapWords: Int32Array,
    private readonly policy: Policy,
  ) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.times = new Float64Array(buffer, WORDS * 4);
    this.helpers = helpersAmong(actors);
    this.memories = [this.words, heapWords, new Int32Array(board)];
  }

  get steps(): number {
    return this.words[STEPS];
  }

  get deaths(): number {
    return this.words[DEATHS];
  }

  get fingerprint(): number {
    return this.words[FINGERPRINT];
  }

  at(actor: number, word: number): number {
    return FIRST_ACTOR + actor * ACTOR_WORDS + word;
  }

  /** A number from 0 to `bound` − 1. All actors draw from one sequence. */
  random(bound: number): number {
    return Math.floor((mix(this.seed, this.words[DRAWS]++) >>> 0) * 2 ** -32 * bound);
  }

  /** The same, but fixed for the whole schedule. */
  trait(name: string, bound: number): number {
    return traitOf(this.seed, name, bound);
  }

  step(name: string): void {
    if (this.words[OVER]) throw new Curtain();
    if (this.helpers.length === 0 && name.startsWith('crew:')) return;
    this.repeats = name === this.lastName ? this.repeats + 1 : 0;
    this.lastName = name;
    if (this.repeats >= LOOP_STEPS && !NEVER_SKIPPED.has(name)) return;
    const isOfHandshake = name.startsWith('handshake:') && name !== 'handshake: start';
    const label = isOfHandshake ? name.replace('handshake', handshakeOf(this.heapWords[REQUEST])) : name;
    this.counts[label] = (this.counts[label] ?? 0) + 1;
    this.words[FINGERPRINT] = mix(this.words[FINGERPRINT], hashText(label) + this.actor);
    this.times[0] += STEP_MS;
    if (++this.words[STEPS] > MAX_STEPS) throw new Error(`no end after ${MAX_STEPS} steps, at "${label}"`);
    this.observe(label);
    this.pass(this.policy.next(this, label));
    if (!this.reprieve()) return;
    this.lastName = '';
    throw new CollectorDied();
  }

  /** Has one of the collector's threads die when it next has the turn, before it does anything. */
  doom(actor: number): void {
    this.words[this.at(actor, DOOMED)] = 1;
  }

  /** Tells whether this thread was doomed. It is no longer, and is awake. */
  reprieve(): boolean {
    if (this.words[this.at(this.actor, DOOMED)] === 0) return false;
    this.words[this.at(this.actor, DOOMED)] = 0;
    this.words[this.at(this.actor, STATE)] = READY;
    return true;
  }

  now(): number {
    this.times[0] += CLOCK_READING_MS;
    return this.times[0];
  }

  nap(): void {
    this.times[0] += NAP_MS;
  }

  sleep(words: Int32Array, index: number, value: number, ms: number): boolean {
    if (words[index] !== value) return false;
    const { actor } = this;
    const deadline = this.times[0] + ms;
    const memory = this.memories.findIndex(({ buffer }) => buffer === words.buffer);
    this.words.set([ASLEEP, memory, index, value], this.at(actor, STATE));
    this.times[1 + actor] = deadline;
    this.step(memory === ON_BOARD || this.helpers.includes(actor) ? CREW_ASLEEP : 'asleep');
    this.words[this.at(actor, STATE)] = READY;
    return this.times[0] >= deadline;
  }

  /** The actors that can run. If all sleep, time moves on to the first deadline. */
  ready(): number[] {
    const present = [COLLECTOR, ...PLAYERS, ...this.helpers].filter((actor) => !this.isGone(actor));
    const ready = present.filter((actor) => this.canRun(actor));
    if (ready.length > 0) return ready;
    this.times[0] = Math.min(...present.map((actor) => this.times[1 + actor]));
    return this.ready();
  }

  isGone(actor: number): boolean {
    return this.words[this.at(actor, STATE)] === GONE;
  }

  /** A player never runs again, not even its `finally` blocks, until the schedule is over. The collector has a successor. */
  kill(actor: number): void {
    if (!PLAYERS.includes(actor)) {
      this.doom(actor);
      this.counts['collector killed'] = (this.counts['collector killed'] ?? 0) + 1;
      return;
    }
    this.words[this.at(actor, STATE)] = GONE;
    this.words[this.at(actor, CALL)] = DIED;
    this.words[DEATHS]++;
    this.counts.killed = (this.counts.killed ?? 0) + 1;
  }

  /** A player's last step. */
  exit(): void {
    this.words[this.at(this.actor, STATE)] = GONE;
    this.step('exit');
  }

  awaitTurn(): void {
    const turn = this.at(this.actor, TURN);
    while (Atomics.load(this.words, turn) === 0) Atomics.wait(this.words, turn, 0);
    if (this.isOver()) throw new Curtain();
    Atomics.store(this.words, turn, 0);
  }

  isOver(): boolean {
    return Atomics.load(this.words, OVER) !== 0;
  }

  end(): void {
    Atomics.store(this.words, OVER, 1);
    for (let actor = 0; actor < ACTORS; actor++) this.wake(actor);
  }

  canRun(actor: number): boolean {
    const { words } = this;
    if (words[this.at(actor, STATE)] === READY || this.times[1 + actor] <= this.times[0]) return true;
    const memory = words[this.at(actor, SLEEPS_ON)];
    if (this.helpers.includes(actor) && words[this.at(actor, DOOMED)]) return true;
    // In a job, the collector does not turn its event loop.
    if (
      actor === COLLECTOR &&
      memory !== ON_BOARD &&
      PLAYERS.some((player) => words[this.at(player, CALL)] !== NO_CALL)
    )
      return true;
    const watched = this.memories[memory];
    return watched[words[this.at(actor, SLEEP_INDEX)]] !== words[this.at(actor, SLEEP_VALUE)];
  }

  private wake(actor: number): void {
    Atomics.store(this.words, this.at(actor, TURN), 1);
    Atomics.notify(this.words, this.at(actor, TURN));
  }

  private pass(next: number): void {
    if (next === this.actor) return;
    this.wake(next);
    this.awaitTurn();
  }
}

export function traitOf(seed: number, name: string, bound: number): number {
  return (mix(~seed, hashText(name)) >>> 0) % bound;
}
