/** A player's random program on the objects level. */
import { BLOCK_BYTES, CHUNK_ANCHORS } from '@slideheap/heap';
import { CARRIAGE, type Condition, type Mutex } from '@slideheap/objects';
import { codeOf } from '../../../run/errors.js';
import type { Stage } from '../../schedules/stage.js';
import { randomPlan, randomReads, readTogether, transact, transactAsync, useOwnKey } from './bookkeeping.js';
import { WITH_OWN_KEY } from './books.js';
import { CHOICES, type Dice } from './choices.js';
import { replaceInPile, sortPile } from './pile.js';
import { copy, iterate } from './surveys.js';
import type { User } from './user.js';
import { type Container, isItemToken, type Token } from './world.js';

const CRAMPED_SCHEDULE_ODDS = 5;
const CROWDED_SCHEDULE_ODDS = 12;
const MOST_VARIABLES = 6;
const DEEPEST_NESTING = 2;
const HOARD = new Uint8Array(3.5 * BLOCK_BYTES);
const IDLE_MS = 1;
const NAMES = Object.keys(CHOICES) as Container[];

type Weighted = readonly (readonly [weight: number, action: () => unknown])[];

/** In a cramped schedule the heap is nearly full, and dead handles fill the rest, so that threads raise the alarm. */
export function isCramped(stage: Stage): boolean {
  return stage.trait('cramped', CRAMPED_SCHEDULE_ODDS) === 0;
}

export class Program {
  private readonly stage: Stage;
  private readonly dice: Dice;
  private nesting = 0;
  private isGuarded = false;

  /** All players favour the container `focus`. */
  constructor(
    private readonly user: User,
    private readonly focus: Container = NAMES[user.setting.stage.trait('focus', NAMES.length)],
  ) {
    const { stage } = user.setting;
    this.stage = stage;
    this.dice = {
      random: (bound) => stage.random(bound),
      value: () => this.value(),
      likely: () => this.likely(),
    };
  }

  async run(actions: number): Promise<void> {
    const { user, stage } = this;
    for (let i = 0; i < actions; i++) {
      if (stage.random(6) > 0) this.act();
      else
        await this.draw([
          [4, () => user.turn()],
          [1, () => user.idle(IDLE_MS)],
          [1, () => user.settle()],
          [2, () => this.guardedAsync()],
          [1, () => this.lend()],
          [
            user.setting.keepsBooks && !isCramped(stage) ? 4 : 0,
            () => transactAsync(user, randomPlan(this.dice, this.focus)),
          ],
        ]);
    }
  }

  /** Makes the call that one of `CHOICES` gives. `begin` is called when all that it needs is at hand. */
  make(target: Container, choice: string, begin: () => void = () => {}): void {
    const [name, ...args] = CHOICES[target][choice](this.dice);
    this.user.target(target);
    begin();
    this.user.call(target, name, ...args);
  }

  /** Runs a random transaction that commits, or else `fails`. `begin` is called just before. */
  transact(fails?: boolean, begin: () => void = () => {}): void {
    const plan = randomPlan(this.dice, this.focus);
    begin();
    transact(this.user, { steps: plan.steps, fails: fails ?? plan.fails });
  }

  /** Runs `action`, which may find the heap full if the schedule is cramped. */
  tolerating(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (codeOf(error) !== 'ERR_HEAP_FULL' || !isCramped(this.stage)) throw error;
      this.stage.step('heap full');
    }
    this.user.hands.endCall();
  }

  private act(): void {
    const { user, stage } = this;
    const { hands } = user;
    while (hands.held.size > MOST_VARIABLES) hands.drop(this.pick([...hands.held.keys()]));
    const variables = [...hands.held.keys()];
    const items = this.items();
    const tickets = user.setting.board.tickets();
    const given = (some: readonly unknown[], weight: number): number => (some.length > 0 ? weight : 0);
    const mayNest = this.nesting < DEEPEST_NESTING;
    this.tolerating(() =>
      this.draw([
        [36, () => (user.setting.keepsBooks ? this.useBooks() : this.callContainer())],
        [user.setting.keepsBooks ? 0 : 6, () => this.survey()],
        [given(items, 6), () => this.callItem(this.pick(items))],
        [2, () => user.fetch(this.pick([this.container(), 'mutex']))],
        [2, () => user.create(this.newToken())],
        [given(variables, 4), () => hands.drop(this.pick(variables))],
        [given(variables, 3), () => user.release(this.pick(variables))],
        [given(variables, this.nesting > 0 ? 8 : 1), () => user.keep(this.pick(variables))],
        [mayNest ? 5 : 0, () => user.scope(() => this.nested())],
        [mayNest && !this.isGuarded ? 1 : 0, () => this.guarded()],
        [given(items, 3), () => user.issueTicket(this.pick(items))],
        [given(tickets, 3), () => user.redeem(this.pick(tickets.slice(-2)))],
        [given(items, 3), () => user.unwrap(this.pick(items))],
        [given([...hands.raw], 3), () => this.wrap()],
        [1, () => sortPile(user)],
        [1, () => replaceInPile(user, `text ${100 + user.setting.board.tick()}`)],
        [1, () => user.view()],
        [given([...hands.views], 2), () => user.dropView()],
        [2, () => user.relieve()],
        [isCramped(stage) ? 20 : 0, () => user.heap.create(HOARD)],
        [stage.trait('crowded', CROWDED_SCHEDULE_ODDS) === 0 ? 5 : 0, () => this.crowd()],
      ]),
    );
  }

  private draw(weighted: Weighted): unknown {
    let left = this.stage.random(weighted.reduce((sum, [weight]) => sum + weight, 0));
    for (const [weight, action] of weighted) {
      left -= weight;
      if (left < 0) return action();
    }
    throw new Error('no action has any weight');
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.stage.random(choices.length)];
  }

  private items(): string[] {
    return [...this.user.hands.held.keys()].filter(isItemToken);
  }

  private newToken(): string {
    return `#${100 + this.user.setting.board.tick()}`;
  }

  private likely(): Token {
    return this.pick([0, 1, undefined, ...this.items().slice(-2)]);
  }

  private value(): Token {
    const unique = this.user.setting.board.tick();
    const kind = this.stage.random(4);
    if (kind === 3) return this.pick([`=${unique}`, `=${unique}`, unique + 0.5]);
    if (kind === 0) return this.newToken();
    return kind === 1
      ? this.likely()
      : this.pick([`text ${unique}`, `text ${unique}`, unique + 0.5, BigInt(unique)]);
  }

  private container(): Container {
    return this.stage.random(5) > 0 ? this.focus : this.pick(NAMES);
  }

  /** A third of the calls are of the container's first choice, which is a read. */
  private callContainer(): void {
    const target = this.container();
    const choices = Object.keys(CHOICES[target]);
    this.make(target, this.stage.random(3) === 0 ? choices[0] : this.pick(choices));
  }

  private useBooks(): void {
    const { user, stage } = this;
    this.draw([
      [3, () => this.transact()],
      [2, () => readTogether(user, ...randomReads(this.dice, this.focus))],
      [
        2,
        () =>
          useOwnKey(
            user,
            this.pick(WITH_OWN_KEY),
            stage.random(2) === 0 ? undefined : user.setting.board.tick() + 0.5,
          ),
      ],
    ]);
  }

  private callItem(item: string): void {
    const [name, ...args] = this.pick(Object.values(CHOICES.record))(this.dice);
    this.user.call(item, name, ...args);
  }

  private survey(): void {
    const target = this.container();
    // The fields of a struct are read one at a time.
    if (target !== 'channel' && target !== 'struct') this.pick([copy, iterate])(this.user, target);
  }

  private wrap(): void {
    const [item, { address }] = this.pick([...this.user.hands.raw]);
    this.user.wrap(item, address);
  }

  /** Runs a few actions, and gives the token of a variable, or nothing. */
  private nested(): string | undefined {
    this.nesting++;
    for (let i = 1 + this.stage.random(4); i > 0; i--) this.act();
    this.nesting--;
    return this.pick([undefined, ...[...this.user.hands.held.keys()].slice(-2)]);
  }

  private readonly enter = (): void => {
    if (this.user.setting.board.swapGuarded(this.stage.actor) !== 0)
      throw new Error('two threads hold the mutex');
  };

  private readonly leave = (): void => void this.user.setting.board.swapGuarded(0);

  private readonly recover = (): void => {
    const owner = this.user.setting.board.swapGuarded(0);
    if (owner !== 0 && !this.stage.isGone(owner))
      throw new Error('the mutex was taken from a thread that lives');
  };

  private guarded(): void {
    const body = (): void => {
      this.enter();
      this.nested();
      this.leave();
    };
    this.isGuarded = true;
    this.user.target<Mutex>('mutex').withLock(body, { recover: this.recover });
    this.isGuarded = false;
  }

  /** Three tasks ask for the mutex, of which one may be aborted. Each holds it over a wait for the condition, or notifies that. */
  private async guardedAsync(): Promise<void> {
    const { user, stage, recover } = this;
    const [mutex, condition] = [user.target<Mutex>('mutex'), user.target<Condition>('condition')];
    const served: number[] = [];
    const body = async (task: number): Promise<void> => {
      this.enter();
      served.push(task);
      if (stage.random(2) === 0) condition.notify();
      else {
        this.leave();
        if ((await condition.waitAsync(mutex, stage.random(3))) === 'owner-died') recover();
        this.enter();
      }
      this.leave();
    };
    const ending = new AbortController();
    const aborted = stage.random(4);
    const tasks = [0, 1, 2].map((task) =>
      mutex
        .withLockAsync(() => body(task), { recover, signal: task === aborted ? ending.signal : undefined })
        .catch((error) => (error === ending.signal.reason ? undefined : Promise.reject(error))),
    );
    const all = Promise.all(tasks);
    ending.abort();
    await user.finish(all);
    user.hands.endCall();
    if (String(served) !== String(served.toSorted()) || served.length < 2)
      throw new Error(`the tasks were served as ${served}`);
  }

  private lend(): void {
    const { user } = this;
    const carriage = user.heap[CARRIAGE]();
    const loan = carriage.lend(user.target('record'));
    if (carriage.borrow(loan) !== user.target('record')) throw new Error('a loan gave another object');
    carriage.endLoan(loan);
    user.hands.endCall();
  }

  /** Fills more than a page with handles, which all die. */
  private crowd(): void {
    const { heap, setting } = this.user;
    setting.policy.calmly(() => {
      for (let i = 0; i < CHUNK_ANCHORS; i++) heap.create({});
    });
  }
}
