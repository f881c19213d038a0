/** One life of a player on the objects level. It makes real calls through the public interface, and records each. */
import { ALARM, ASKED, type HeapMemory } from '@slideheap/heap';
import type { Entrance, RawMutator, Value } from '@slideheap/mutator';
import { isConstant, isShared, Objects, SETTLE } from '@slideheap/objects';
import { codeOf } from '../../../run/errors.js';
import { attach, detach } from '../../schedules/lifeline.js';
import type { Stage } from '../../schedules/stage.js';
import type { Board, Posted } from './board.js';
import type { Plan } from './books.js';
import { type AtomicSteps, type Call, perform, show } from './calls.js';
import type { EventLoop } from './event-loop.js';
import { Hands } from './hands.js';
import { createHost, type HostTraits, handleOf } from './host.js';
import type { ObjectsPolicy } from './policy.js';
import { newConstant, tokenOfConstant } from './special-values.js';
import { type Item, isConstantToken, isItemToken, mapValues, newItem, type Token, tokenOf } from './world.js';

const SWEEP_TURNS = 3;
const THOROUGH_LOOK_ODDS = 3;
const VIEWED_BYTES = Uint8Array.of(1, 2, 3, 4);

/** What all the lives of one player share. */
export interface Setting {
  readonly memory: HeapMemory;
  readonly stage: Stage;
  readonly policy: ObjectsPolicy;
  readonly loop: EventLoop;
  readonly board: Board;
  readonly history: Call[];
  /** Whether the containers are changed by transactions: see books.ts. */
  readonly keepsBooks: boolean;
}

export class User {
  readonly heap: Objects<Record<string, unknown>>;
  readonly hands: Hands;
  readonly entrance: Entrance;
  readonly m: RawMutator;
  /** Runs JavaScript's collector. */
  readonly collectHandles: () => void;
  /** JavaScript's collector runs by itself at one in this many yield points, or never if it is 0. */
  collectionOdds = 0;
  /** The tokens of the dropped handles whose objects a directed case knows to be within reach. */
  sureToBeReached: readonly string[] = [];

  constructor(
    readonly setting: Setting,
    traits: HostTraits,
  ) {
    const { memory, stage, loop, board, policy } = setting;
    this.entrance = attach(memory, stage);
    this.m = this.entrance as unknown as RawMutator;
    this.hands = new Hands(memory, this.m.attachment.id, (addresses) =>
      board.publish(stage.actor, addresses),
    );
    const host = createHost(loop, () => this.hands.facades(), traits);
    this.heap = new Objects(this.entrance, host, 1);
    this.collectHandles = host.collectNow;
    stage.observe = (label: string): void => {
      if (label === 'reaper: weakened') this.hands.onRelease([]);
      if (label === 'reaper: loosened') this.hands.onRelease(this.sureToBeReached);
      if (this.collectionOdds > 0 && !policy.isCalm && stage.random(this.collectionOdds) === 0)
        host.collectNow();
    };
  }

  /** Reads a property of the root that never changes, and holds it under its key. */
  fetch<T extends object>(key: string): T {
    const facade = this.hands.pass(this.heap.root[key] as T);
    this.hands.take(key, facade);
    return facade;
  }

  /** An item in hand, or a container. */
  target<T extends object>(name: string): T {
    const held = this.hands.held.get(name) as T | undefined;
    return held === undefined ? this.fetch(name) : this.hands.pass(held);
  }

  /** The value for a token. An item that is not in hand is a new one. */
  valueFor(token: unknown): unknown {
    if (isConstantToken(token)) return newConstant(Number(token.slice(1)));
    if (!isItemToken(token)) return token;
    return this.hands.held.has(token) ? this.target(token) : newItem(Number(token.slice(1)));
  }

  /** The token of a value that a call gave. An item is then in hand. */
  identify(value: unknown): Token {
    if (typeof value !== 'object' || value === null) return value as Token;
    if (isConstant(value)) return tokenOfConstant(value);
    const token = tokenOf(
      this.hands.pass(value as Item),
      this.setting.stage.random(THOROUGH_LOOK_ODDS) === 0,
    );
    this.hands.take(token, value);
    return token;
  }

  /** Makes one atomic step, and returns its result as tokens. */
  call(target: string, name: string, ...args: Token[]): unknown {
    return this.record(target, name, args, this.prepare(target, name, args));
  }

  /** The same for a step that is part of a larger call. */
  callUnrecorded(target: string, name: string, args: Token[]): unknown {
    const tokens = this.tokensOf(this.prepare(target, name, args)());
    this.hands.endCall();
    return tokens;
  }

  /** Makes an item that only this thread has. */
  create(token: string): void {
    this.identify(this.heap.create(this.valueFor(token)));
    this.hands.endCall();
  }

  /** Takes a native view of new bytes, whose own handle then ends with its scope. */
  view(): void {
    const { heap, hands } = this;
    heap.scope(() => {
      const bytes = hands.pass(heap.create(VIEWED_BYTES));
      hands.views.set(heap.view(bytes), handleOf(bytes).address);
      hands.endCall();
    });
  }

  /** Reads the oldest view for the last time. */
  dropView(): void {
    const [view] = this.hands.views.keys();
    if (String(view) !== String(VIEWED_BYTES)) throw new Error('the bytes of a view have been freed');
    this.hands.views.delete(view);
    this.hands.endCall();
  }

  release(token: string): void {
    const facade = this.hands.held.get(token) as object;
    this.hands.forget(facade);
    this.heap.release(facade);
    if (handleOf(facade).address !== 0) throw new Error(`the handle of ${token} has outlived its release`);
  }

  keep(token: string): void {
    const facade = this.hands.held.get(token) as object;
    this.hands.keep(facade);
    this.heap.keep(facade);
  }

  /** `body` may give the token of the scope's result. */
  scope(body: () => unknown): void {
    const { hands } = this;
    let check = (): void => {};
    hands.openScope();
    this.heap.scope(() => {
      const result = hands.held.get(body() as string);
      hands.endCall();
      check = hands.closeScope(result);
      return result;
    });
    check();
  }

  issueTicket(item: string): void {
    this.setting.board.post({ item, ticket: this.heap.ticket(this.target(item)) });
    this.hands.endCall();
  }

  redeem({ ticket, item }: Posted): void {
    this.record(ticket, 'redeem', [item], () =>
      perform(this.heap, 'redeem', [ticket], this.heap as AtomicSteps),
    );
  }

  /** Keeps only the raw reference of an item in hand. */
  unwrap(item: string): void {
    const facade = this.hands.held.get(item) as object;
    this.hands.pin(item, facade, this.heap.unwrap(facade));
    this.hands.drop(item);
  }

  /** Takes in hand the item that a raw reference stands for. Call it inside `mutate`, or with a reference that is pinned. */
  wrap(item: string, address: number): void {
    const facade = this.hands.pass(this.entrance.mutate(() => this.heap.wrap<object>(address as Value)));
    if (this.identify(facade) !== item) throw new Error(`the raw reference of ${item} has become another's`);
    this.hands.pin(item, facade, address);
    this.hands.endCall();
  }

  /** Lets go of dead handles in the middle of the job, as at an alarm. */
  relieve(): void {
    Atomics.or(this.m.words, this.m.record + ALARM, ASKED);
    this.m.room.hear();
  }

  turn(): Promise<void> {
    this.hands.endTurn();
    return this.setting.loop.turn();
  }

  /** Turns the event loop until `work` has settled. */
  finish<R>(work: Promise<R>): Promise<R> {
    this.hands.endTurn();
    return this.setting.loop.finish(work);
  }

  idle(ms: number): Promise<void> {
    this.hands.endTurn();
    return this.setting.loop.idle(ms);
  }

  /** Lets the sweep that follows one of JavaScript's collections run by itself. Each dead handle must be a single. */
  async sweep(meanwhile = (): void => {}): Promise<void> {
    await this.turn();
    this.collectHandles();
    await this.turn();
    meanwhile();
    for (let turn = 0; turn < SWEEP_TURNS; turn++) await this.turn();
    this.hands.checkAnchors();
  }

  /** Does what `collect` does first, after one of JavaScript's collections. No dead handle may then have an anchor. */
  async settle(): Promise<void> {
    const { collectionOdds } = this;
    this.collectionOdds = 0;
    this.hands.endCall();
    await this.turn();
    this.collectHandles();
    await this.setting.loop.finish(this.heap[SETTLE]());
    this.hands.checkAnchors();
    this.collectionOdds = collectionOdds;
  }

  /** The handles that are still in hand end with the thread's attachment. */
  leave(): void {
    const { stage, board } = this.setting;
    stage.observe = (): void => {};
    board.publish(stage.actor, []);
    detach(this.entrance, stage);
  }

  /** Puts a call in the history, as one that may or may not take effect. */
  begin(target: string, name: string, args: Token[], plan?: Plan): Call {
    const { history, board, stage } = this.setting;
    const call: Call = { thread: stage.actor, target, name, args, plan, start: board.tick(), end: Infinity };
    history.push(call);
    return call;
  }

  record(target: string, name: string, args: Token[], body: () => unknown, plan?: Plan): unknown {
    const { history, board } = this.setting;
    const call = this.begin(target, name, args, plan);
    let result: unknown;
    try {
      result = body();
    } catch (error) {
      // A full heap must change nothing, so the history goes on as if the call had not been made.
      if (codeOf(error) === 'ERR_HEAP_FULL') history.pop();
      throw error;
    }
    call.end = board.tick();
    const tokens = this.tokensOf(result);
    call.result = show(tokens);
    this.hands.endCall();
    return tokens;
  }

  private prepare(target: string, name: string, args: Token[]): () => unknown {
    const shared = this.target(target);
    const values = args.map((arg) => this.valueFor(arg));
    return () => perform(shared, name, values, this.heap as AtomicSteps);
  }

  private tokensOf(result: unknown): unknown {
    if (typeof result !== 'object' || result === null || isShared(result) || isConstant(result))
      return this.identify(result);
    for (const part of Object.values(result)) if (isShared(part)) this.hands.pass(part);
    return mapValues(result, (part) => this.identify(part));
  }
}
