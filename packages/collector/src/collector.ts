/**
 * The collector's first thread, the coordinator. It sleeps until a cycle is due or asked for, and then:
 *
 *     1. Takes a view of the heap, by soft handshakes or at a stop (plans/views.ts).
 *     2. Runs the plan on that view (the other files of plans/), which counts or traces, and frees.
 *     3. Books the cycle, and sets the pace of the next.
 *
 * Further threads share the longer phases with it (crew/).
 *
 * One that takes over from a dead collector starts with a cycle of its own kind (plans/recovery.ts).
 *
 * Threads attach and leave only where this code awaits: in a handshake, or between cycles.
 */
import {
  type Algorithm,
  blameLaggard,
  CLOSED,
  COLLECTOR_DEATHS,
  DOORBELL,
  FINISHED,
  FULL_FINISHED,
  FULL_STARTED,
  type HeapCopy,
  HeapError,
  type HeapMemory,
  LAST_CYCLE,
  liveBytesOf,
  liveObjectsOf,
  messageOf,
  type NumberedImage,
  noMemoryForCopy,
  PROGRESS,
  ROLL_CALLS_ASKED,
  ROLL_CALLS_HELD,
  reportFailure,
  requireCollector,
  SIGNED_OFF,
  STARTED,
  STATUS,
  signal,
  statusError,
  takeCopy,
  takeImage,
  WANT_FULL,
  WANTED,
} from '@slideheap/heap';
import { nextTurn, now, sleepAsync } from '@slideheap/sync';
import type { CycleReason } from '@slideheap/trace';
import { type CollectorHost, createEngine, type Engine } from './engine.js';
import { PROBE_MS } from './handshake.js';
import { Identities } from './identities.js';
import type { LineAddress, Member } from './members.js';
import { PLANS } from './plans/index.js';
import { recover } from './plans/recovery.js';
import { onView } from './plans/views.js';
import { microseconds } from './recorder.js';
import { type Verdict, verifyHeap } from './verify/index.js';
import { noWork } from './work.js';

/** How often an idle collector probes the threads and writes the trace, and looks for a call whose thread died before it could ring. */
const IDLE_MS = { tracing: PROBE_MS, otherwise: 1000 };

interface Caller {
  readonly member?: Member | undefined;
  /** Works out the caller's result at once, and settles its promise. */
  serve(): void;
  reject(error: unknown): void;
}

function ifMemory(work: () => void, reject: Caller['reject']): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    reject(noMemoryForCopy(error.message));
  }
}

export class Collector {
  readonly engine: Engine;
  private readonly collecting: Caller[] = [];
  /** Each is served while the threads are stopped. */
  private readonly stopping: Caller[] = [];
  /** Each is served once the threads go on again, before anything is freed. */
  private readonly resuming: Caller[] = [];
  private readonly identities: Identities;
  private threadEnded = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly algorithm: Algorithm,
    private readonly host: CollectorHost,
  ) {
    this.engine = createEngine(
      heap,
      algorithm,
      host,
      () => new Set(this.collecting.map(({ member }) => member)).size,
    );
    this.identities = new Identities(heap);
    if (!host.isSuccessor) return;
    const { recorder } = this.engine;
    recorder.record({ type: 'restart', cycle: recorder.cycle });
    for (const { id, name } of this.members()) recorder.record({ type: 'attach', thread: id, name });
    // The rebuild forgets which objects the last collector had freed.
    this.engine.follower.observe('threads');
    recorder.flush();
  }

  /** The threads that are attached. */
  members(): Member[] {
    return this.engine.members.all();
  }

  attach(name: string, line: LineAddress): Member {
    const { members, handshakes, recorder } = this.engine;
    requireCollector(this.heap);
    const member = members.admit(name, handshakes.request, line);
    recorder.record({ type: 'attach', thread: member.id, name });
    return member;
  }

  /** The thread must never touch the heap again. A second call does nothing. */
  detach(member: Member, died: boolean): void {
    const { members, recorder } = this.engine;
    if (!members.has(member)) return;
    recorder.drain(member);
    if (died) recorder.recordOpenGap(member, true);
    members.remove(member);
    recorder.record({ type: 'detach', thread: member.id, died });
    this.threadEnded = this.algorithm.plan !== 'none';
    signal(this.heap.words, DOORBELL);
  }

  /** `member` is the thread that waits for it. */
  collect(member?: Member): Promise<void> {
    return this.enqueue(this.collecting, () => {}, member);
  }

  verify(): Promise<Verdict> {
    const { reclaimer, candidates, counts, tracer, uncounted } = this.engine;
    return this.enqueue(this.stopping, () =>
      verifyHeap(this.heap, this.algorithm, {
        zeroCountTable: reclaimer.table.contents(),
        buffers: candidates.buffers.map(({ tag, objects }) => ({ tag, objects: objects.contents() })),
        spilledCounts: counts.spilled,
        earlyArrivals: tracer.earlyArrivals.contents(),
        isUncounted: (object) => uncounted.has(object),
      }),
    );
  }

  /** A copy of the heap, for a snapshot. `idTable` is that of the caller's last one. */
  image(idTable?: SharedArrayBuffer): Promise<NumberedImage> {
    const { heap, identities } = this;
    if (idTable) identities.inherit(idTable);
    return new Promise((resolve, reject) => {
      const copy = (): void => {
        const image = takeImage(heap, this.engine.members.all());
        this.resuming.push({
          serve: () => ifMemory(() => resolve(identities.number(image)), reject),
          reject,
        });
      };
      this.enqueue(this.stopping, () => ifMemory(copy, reject)).catch(reject);
    });
  }

  /** A copy of the heap and of its second buffer, to be saved. */
  copy(binary: SharedArrayBuffer): Promise<HeapCopy> {
    return new Promise((resolve, reject) => {
      const copy = (): void => resolve(takeCopy(this.heap, binary));
      this.enqueue(this.stopping, () => ifMemory(copy, reject)).catch(reject);
    });
  }

  /** Works until the heap is closed, or it meets a fault of its own. It then rejects, and `end` must follow. */
  async run(): Promise<never> {
    const assembled = this.engine.staffing.assemble();
    if (this.host.isSuccessor) {
      requireCollector(this.heap);
      await this.runCycle('restart', true);
    }
    // After the recovery, for the last collector may have left the threads stopped.
    await assembled;
    for (;;) await this.takeTurn();
  }

  /** Tells the threads, through the heap, and the trace why the collector has ended. No other takes its place. */
  end(error: unknown): void {
    const { heap } = this;
    this.engine.follower.observe('threads');
    reportFailure(heap, messageOf(error));
    this.engine.recorder.close(Atomics.load(heap.words, STATUS) === CLOSED ? undefined : messageOf(error));
    for (const caller of [...this.collecting, ...this.stopping, ...this.resuming])
      caller.reject(statusError(heap));
    signal(heap.words, SIGNED_OFF);
  }

  private enqueue<Result>(callers: Caller[], result: () => Result, member?: Member): Promise<Result> {
    return new Promise((resolve, reject) => {
      requireCollector(this.heap);
      const serve = (): void => {
        try {
          resolve(result());
        } catch (error) {
          reject(error);
        }
      };
      callers.push({ member, serve, reject });
      signal(this.heap.words, DOORBELL);
    });
  }

  private async takeTurn(): Promise<void> {
    const { heap } = this;
    const bell = Atomics.load(heap.words, DOORBELL);
    requireCollector(heap);
    this.engine.staffing.sampleLoad();
    const rollCalls = Atomics.load(heap.words, ROLL_CALLS_ASKED);
    if (rollCalls !== heap.words[ROLL_CALLS_HELD]) await this.holdRollCall(rollCalls);
    const stops = this.stopping.length > 0;
    if (stops) await this.stopAndServe();
    const wanted = Atomics.exchange(heap.words, WANTED, 0);
    const reason = this.reasonToCollect(wanted);
    if (reason) await this.runCycle(reason, reason === 'collect' || (wanted & WANT_FULL) !== 0);
    this.engine.observe('threads');
    this.engine.recorder.flush();
    if (reason || stops) await nextTurn();
    else await sleepAsync(heap.words, DOORBELL, bell, heap.trace ? IDLE_MS.tracing : IDLE_MS.otherwise);
  }

  /** A port that has closed says so at the end of the next whole turn of the event loop, which ends before the third from now. */
  private async holdRollCall(asked: number): Promise<void> {
    for (let turns = 0; turns < 3; turns++) await nextTurn();
    Atomics.store(this.heap.words, ROLL_CALLS_HELD, asked);
    signal(this.heap.words, PROGRESS);
  }

  private reasonToCollect(wanted: number): CycleReason | undefined {
    if (this.collecting.length > 0) return 'collect';
    if (wanted !== 0) return 'memory';
    if (this.threadEnded) return 'thread-ended';
    return this.engine.pacer.isCycleDue() ? 'pace' : undefined;
  }

  private async runCycle(reason: CycleReason, full: boolean): Promise<void> {
    const { words, accounts } = this.heap;
    const { recorder, handshakes, work, ledger, pacer, reclaimer, staffing, cpuMs } = this.engine;
    const served = this.collecting.length;
    const cycle = ++recorder.cycle;
    accounts[LAST_CYCLE] = cycle;
    const start = now();
    const waitedBefore = handshakes.waitedMs;
    const cpuBefore = cpuMs();
    staffing.startCycle();
    this.threadEnded = false;
    Object.assign(work, noWork());
    ledger.peakBytes = 0;
    Atomics.store(words, STARTED, cycle);
    if (full) Atomics.add(words, FULL_STARTED, 1);
    recorder.record({ type: 'cycle-start', cycle, reason, full, ...pacer.trigger }, start);

    if (reason === 'restart') await recover(this.engine);
    else await onView(this.engine, () => PLANS[this.algorithm.plan].collect(this.engine, full));
    this.engine.opener.openBlocks();
    this.engine.profile?.endCycle();

    const ms = now() - start;
    const workMs = ms - (handshakes.waitedMs - waitedBefore);
    work.zeroCountTable = reclaimer.table.length;
    staffing.endCycle(workMs);
    const usedMs = cpuMs() - cpuBefore;
    ledger.bookCycle(workMs, usedMs, staffing.ready(), this.engine.searches.choice.search);
    const pace = pacer.setPace();
    const live = { liveObjects: liveObjectsOf(accounts), liveBytes: liveBytesOf(accounts) };
    recorder.record({
      type: 'cycle-end',
      cycle,
      us: microseconds(ms),
      workUs: microseconds(workMs),
      cpuUs: microseconds(usedMs),
      collectorThreads: staffing.inCycle,
      ...work,
      ...live,
      pace,
    });
    const freedObjects = work.freedByCount + work.freedByCycle + work.freedByTrace;
    const atMs = start + this.host.clockOffset;
    this.host.report?.({
      cycle,
      reason,
      full,
      atMs,
      ms,
      workMs,
      freedObjects,
      freedBytes: work.freedBytes,
      peakBytes: ledger.peakBytes,
      ...live,
    });
    Atomics.store(words, FINISHED, cycle);
    if (full) Atomics.store(words, FULL_FINISHED, words[FULL_STARTED]);
    Atomics.store(words, COLLECTOR_DEATHS, 0);
    signal(words, PROGRESS);
    for (const caller of this.collecting.splice(0, served)) caller.serve();
  }

  private async stopAndServe(): Promise<void> {
    const { heap } = this;
    const { handshakes } = this.engine;
    const served = this.stopping.length;
    // The stop is given up before the stopped threads would give up on the collector.
    const patienceMs = Math.ceil(heap.stallTimeoutMs / 2);
    const stopped = await handshakes.perform('stop', patienceMs);
    for (const caller of this.stopping.splice(0, served)) {
      if (stopped) caller.serve();
      else caller.reject(new HeapError('ERR_COLLECTOR_TIMEOUT', blameLaggard(heap, patienceMs)));
    }
    await handshakes.perform('resume');
    for (const caller of this.resuming) caller.serve();
    this.resuming.length = 0;
  }
}
