/** The collector's thread in a schedule: it hosts the real collector, keeps it collecting, and judges the end. */
import { Collector, type Member, type Verdict } from '@slideheap/collector';
import {
  type Algorithm,
  closeHeap,
  DOORBELL,
  FINISHED,
  type HeapMemory,
  liveObjectsOf,
  STARTED,
  signal,
  takeCensus,
  WANT_CYCLE,
  WANT_FULL,
  WANTED,
} from '@slideheap/heap';
import { type TraceEvent, type TraceHeader, TraceWriter } from '@slideheap/trace';
import type { Assassin } from './assassin.js';
import type { Crew } from './crew.js';
import { PLAYERS } from './job.js';
import type { Judge } from './judge.js';
import { CYCLE_DONE, OFF_SCRIPT, type ScriptPolicy, SNAPSHOT_DONE, START, VERIFIED } from './script.js';
import {
  ATTACH,
  CALL,
  CollectorDied,
  DIED,
  FURNISHED,
  NO_CALL,
  SEAT_ID,
  SEAT_SLOT,
  type Stage,
} from './stage.js';

const TOTALS = [
  'logEntries',
  'duplicateEntries',
  'reinforced',
  'zeroCountTable',
  'freedByCount',
  'freedByCycle',
  'freedByTrace',
  'traced',
] as const;
const FULL_ODDS = [1, 4, 1000];
const ALTERNATE = 0;
const UNCOUNTED_ODDS = 4;
const TRACE_ODDS = [ALTERNATE, 2, 6];
const VERIFY_ODDS = 8;
/** One random schedule in this many takes a snapshot after each collection. */
const SNAPSHOT_ODDS = 16;
/** The players may go on for this long without a collector, which is some hundred steps. */
const LONGEST_VACANCY_MS = 1;

export class Director {
  private collector: Collector;
  private lines = 0;
  private readonly members = new Map<number, Member>();
  /** The player that the collector is in the middle of removing. */
  private leaving: number | undefined;
  private hasJudged = false;
  private hasShown = false;
  private lastSearch = 'none';
  private idTable: SharedArrayBuffer | undefined;

  constructor(
    private readonly heap: HeapMemory,
    private readonly algorithm: Algorithm,
    private readonly stage: Stage,
    private readonly judge: Judge,
    private readonly policy: ScriptPolicy<never> | undefined,
    private readonly assassin: Assassin,
    private readonly crew: Crew | undefined,
  ) {
    this.collector = this.startCollector(false);
  }

  private startCollector(isSuccessor: boolean): Collector {
    const header = {
      startedAt: '',
      plan: '',
      view: '',
      cycles: '',
      memoryOrder: 'x86',
      maxBytes: 0,
    } as const;
    const trace = new TraceWriter({ append: () => {}, close: () => {} }, header);
    trace.write = (event: TraceEvent | TraceHeader): void => this.onEvent(event);
    return new Collector(this.heap, this.algorithm, {
      isSuccessor,
      clockOffset: 0,
      trace,
      crew: this.crew,
      cpuMs: () => 0,
      probeMs: this.stage.trait('probes', 2) === 0 ? 0 : Infinity,
      warn: () => {},
      forcesTrace: () => this.forcesTrace(),
      forcesUncounted: () => this.forcesUncounted(),
    });
  }

  async run(): Promise<void> {
    const { stage, judge } = this;
    const plot = this.plot();
    const observe = (label: string): void => {
      judge.observe(label, this.members);
      this.assassin.observe(label);
    };
    stage.observe = observe;
    stage.handleEvents = (): void => {
      this.crew?.dieWithHelper();
      this.serveCalls();
      plot.next();
    };
    if (this.policy) {
      for (const player of PLAYERS.slice(0, 2)) this.attach(player);
      stage.step(START);
    }
    for (;;) {
      const error: unknown = await this.collector.run().catch((thrown: unknown) => thrown);
      if (!(error instanceof CollectorDied)) {
        if (this.hasJudged) return;
        throw error;
      }
      stage.observe = (): void => {};
      this.replaceCollector();
      stage.observe = observe;
    }
  }

  private replaceCollector(): void {
    const { stage } = this;
    const ms = stage.random(2) * LONGEST_VACANCY_MS;
    if (!this.policy?.move(stage)) stage.sleep(stage.words, FURNISHED, stage.words[FURNISHED], ms);
    // Its helpers may have run on until here.
    this.crew?.dismiss();
    this.assassin.noteDeath();
    this.collector = this.startCollector(true);
    this.members.clear();
    for (const member of this.collector.members()) this.members.set(member.line.thread, member);
    // The judge has been told that this player has left, so it must not be a root of the recovery.
    if (this.leaving !== undefined) this.remove(this.leaving);
  }

  /** An adaptive collector would never trace so small a heap. So traces and counting alternate, or come at random. */
  private forcesTrace(): boolean {
    const { stage, heap } = this;
    const odds = TRACE_ODDS[stage.trait('traces', TRACE_ODDS.length)];
    const bySeed = odds === ALTERNATE ? heap.words[STARTED] % 2 === 0 : stage.random(odds) === 0;
    return this.policy?.move(stage)?.traces ?? bySeed;
  }

  /** Half of the seeds leave objects uncounted now and then. A script says when. */
  private forcesUncounted(): boolean {
    const { stage, policy } = this;
    if (policy) return policy.move(stage)?.uncounts === true;
    return stage.trait('uncounted', 2) === 0 && stage.random(UNCOUNTED_ODDS) === 0;
  }

  /** It is resumed whenever the collector's event loop turns. */
  private *plot(): Generator<void, void> {
    const { stage, policy, judge, heap } = this;
    const fullOdds = FULL_ODDS[stage.trait('full', FULL_ODDS.length)];
    const takesSnapshots = !policy && judge.checkIds && stage.trait('snapshots', SNAPSHOT_ODDS) === 0;
    while (!PLAYERS.every((player) => stage.isGone(player)) || this.members.size > 0) {
      const move = policy?.move(stage);
      if (move?.until === VERIFIED) {
        yield* this.verify();
        continue;
      }
      if (move?.takesSnapshot) {
        yield* this.takeSnapshot();
        continue;
      }
      yield* this.collect(move ? move.full === true : stage.random(fullOdds) === 0);
      if (!policy?.move(stage) && stage.random(VERIFY_ODDS) === 0) yield* this.verify();
      if (takesSnapshots) yield* this.takeSnapshot();
    }
    // Handles and half-made objects are not in the model, so the last collection is a full one whatever it says.
    while (judge.hasGarbage()) yield* this.collect(stage.random(fullOdds) === 0);
    yield* this.verify();
    yield* this.collect(true);
    const expected = judge.objectsLeft();
    const { objects, reachableObjects } = yield* this.verify();
    const found = [objects, reachableObjects, liveObjectsOf(takeCensus(heap))];
    if (found.some((count) => count !== expected))
      throw new Error(`${expected} objects should be left, but verify and stats find ${found.join(', ')}`);
    this.hasJudged = true;
    closeHeap(heap);
  }

  private *collect(full: boolean): Generator<void, void> {
    const { words } = this.heap;
    const started = words[STARTED];
    words[WANTED] |= full ? WANT_FULL : WANT_CYCLE;
    signal(words, DOORBELL);
    while (((words[FINISHED] - started) | 0) <= 0) yield;
  }

  private verify(): Generator<void, Verdict> {
    return this.ask((collector) => collector.verify());
  }

  private *takeSnapshot(): Generator<void, void> {
    const { counts } = this.stage;
    yield* this.ask(async (collector) => {
      const image = await collector.image(this.idTable);
      this.idTable = image.idTable;
      // At once: by the plot's next turn, a collection may have stopped the threads again, and met newer objects.
      for (const shown of this.judge.checkIds?.(image) ?? []) counts[shown] = (counts[shown] ?? 0) + 1;
    });
    // A collector that died at this step would take the plot with it, so only scripts have it.
    if (this.policy) this.stage.step(SNAPSHOT_DONE);
  }

  /** Waits for a call's result, and repeats the call to a successor. */
  private *ask<Result>(call: (collector: Collector) => Promise<Result>): Generator<void, Result> {
    let settled: (() => Result) | undefined;
    const { collector } = this;
    call(collector).then(
      (result) => {
        settled = () => result;
      },
      (error: unknown) => {
        settled = () => {
          throw error;
        };
      },
    );
    while (!settled && collector === this.collector) yield;
    return settled ? settled() : yield* this.ask(call);
  }

  private attach(player: number): void {
    const { stage } = this;
    // The last collector may have admitted it, and died before it could say so.
    const member =
      this.members.get(player) ??
      this.collector.attach(`player ${player}`, { number: ++this.lines, thread: player });
    this.members.set(player, member);
    stage.words[stage.at(player, SEAT_SLOT)] = member.slot;
    stage.words[stage.at(player, SEAT_ID)] = member.id;
  }

  private remove(player: number): void {
    const { stage } = this;
    const member = this.members.get(player);
    this.leaving = player;
    this.judge.playerLeaves(player);
    if (member) this.collector.detach(member, stage.words[stage.at(player, CALL)] === DIED);
    this.members.delete(player);
    stage.words[stage.at(player, SEAT_ID)] = 0;
    this.leaving = undefined;
  }

  private serveCalls(): void {
    const { stage } = this;
    for (const player of PLAYERS) {
      const index = stage.at(player, CALL);
      const call = stage.words[index];
      if (call === ATTACH) this.attach(player);
      else if (call !== NO_CALL) this.remove(player);
      // The player may have been killed while its call was being served.
      if (stage.words[index] === call) stage.words[index] = NO_CALL;
    }
  }

  private onEvent(event: TraceEvent | TraceHeader): void {
    const { stage, judge } = this;
    if (event.type === 'cycle-start') judge.cycleStarts(event.full);
    if (event.type !== 'cycle-end') return;
    judge.cycleEnds();
    this.assassin.isRecovering = false;
    for (const total of TOTALS) stage.counts[total] = (stage.counts[total] ?? 0) + event[total];
    this.noteSearch(event.pace?.search);
    stage.step(CYCLE_DONE);
    this.checkShown();
  }

  private noteSearch(search = 'none'): void {
    const { counts } = this.stage;
    const change = `${search} after ${this.lastSearch}`;
    counts[change] = (counts[change] ?? 0) + 1;
    this.lastSearch = search;
  }

  private checkShown(): void {
    const { policy, stage } = this;
    if (!policy || policy.move(stage) || this.hasShown) return;
    this.hasShown = true;
    for (const [total, least] of Object.entries(policy.script.shows ?? {})) {
      if (!(stage.counts[total] >= least))
        throw new Error(
          `${OFF_SCRIPT}: it should show ${least} of ${total}, and shows ${stage.counts[total]}`,
        );
    }
  }
}
