/** A heap on which free threads churn, seen from the thread that starts, kills and judges them. */
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { formatCount, plural } from '@slideheap/figures/units';
import { createHeap, type Heap, type HeapOptions } from 'slideheap';
import { createRandom } from '../../workloads/random.js';
import { expectEqual, type Random } from '../../workloads/workload.js';
import { type Bank, createBank, endBank } from './bank.js';
import { createWorld, endWorld } from './churn.js';
import { CollectorKiller } from './collector-killer.js';
import { killHelper } from './helper-killer.js';
import { createObjectsWorld, endObjectsWorld, type World } from './objects/churn.js';
import { heapOptionsOf, type StressSettings } from './suite.js';
import {
  ADDED,
  BATCH_OPERATIONS,
  BATCHES,
  BOARD_WORDS,
  type ChurnTask,
  CREDIT,
  type Fate,
  KILL_COLLECTOR,
  type Load,
  PLANNED_DEATH,
  STOP,
} from './thread.js';

const FATES: readonly Fate[] = ['is terminated', 'is terminated', 'is terminated', 'throws', 'exits'];
const LONGEST_LIFE_MS = 20;
const DEATH_IN_ATTACH_ODDS = 8;
/** By turns, a collector is killed at some time in its ordinary work, while it starts or rebuilds, and just after that. */
const COLLECTOR_FATES = [
  { after: 'a collection', longestLifeMs: 30 },
  { after: 'the last death', longestLifeMs: 150 },
  { after: 'a rebuild', longestLifeMs: 4 },
] as const;
/** A thread that has been told to stop, or is due to die, and is still there after this long, hangs. */
const DEADLINE_MS = 60_000;

export interface ArenaResult {
  readonly operations: number;
  readonly collections: number;
  readonly deathsTold: number;
  readonly restarts: number;
  readonly helpersKilled: number;
}

export function describeArena({ operations, collections }: ArenaResult): string {
  return `${formatCount(operations)} operations, ${plural(collections, 'collection')}, verified, nothing left`;
}

type ArenaSettings = StressSettings & { readonly load?: Load };

export class Arena {
  private readonly workers = new Map<Worker, Promise<void>>();
  private readonly random: Random;
  private spawned = 0;
  private batches = 0;
  private deaths = 0;
  private collectorDeaths = 0;
  private helpersKilled = 0;
  private failure: Error | undefined;

  private constructor(
    readonly heap: Heap<World & Bank>,
    private readonly settings: ArenaSettings,
    private readonly board: Int32Array,
    private readonly killer: CollectorKiller,
  ) {
    this.random = createRandom(settings.seed, 0);
    this.allow(2 ** 31 - 1);
  }

  /** Runs `body` while `threads` threads churn, and then checks that all they made can be freed. */
  static async run(
    settings: ArenaSettings,
    options: HeapOptions,
    threads: number,
    body: (arena: Arena) => Promise<void>,
  ): Promise<ArenaResult> {
    const board = new Int32Array(new SharedArrayBuffer(BOARD_WORDS * 4));
    const killer = new CollectorKiller(board, KILL_COLLECTOR);
    const arena = new Arena(
      await createHeap<World & Bank>({ ...options, ...heapOptionsOf(settings) }),
      settings,
      board,
      killer,
    );
    try {
      if (settings.load === 'objects') createObjectsWorld(arena.heap);
      else if (settings.load === 'bank') createBank(arena.heap);
      else arena.heap.mutate(createWorld);
      await Promise.all(Array.from({ length: threads }, () => arena.reach(arena.spawn('stops'), 'attached')));
      await body(arena);
      return await arena.finish();
    } catch (error) {
      throw arena.failure ?? error;
    } finally {
      killer.retire();
      await Promise.all([...arena.workers.keys()].map((worker) => worker.terminate()));
      await arena.heap.close();
    }
  }

  /** Lets the threads run this many more batches at full speed. Short collections mean many handshakes. */
  allow(batches: number): void {
    Atomics.store(this.board, CREDIT, batches);
    Atomics.notify(this.board, CREDIT);
  }

  /** Throws if a thread has found a fault. */
  check(): void {
    this.batches += Atomics.exchange(this.board, BATCHES, 0);
    if (this.failure) throw this.failure;
  }

  /** Starts a thread, and waits until it has died at some random point. */
  async sacrifice(): Promise<void> {
    const fate = FATES[this.random(FATES.length)];
    const worker = this.spawn(fate);
    this.deaths++;
    if (fate === 'is terminated') {
      const early = this.random(DEATH_IN_ATTACH_ODDS) === 0;
      await this.reach(worker, early ? 'attaching' : 'attached');
      await delay(this.random(early ? 3 : LONGEST_LIFE_MS));
      void worker.terminate();
    }
    await this.inTime(this.workers.get(worker));
    this.check();
  }

  /** Kills the collector at some random point, which may be before it has recovered from the last death. */
  async killCollector(): Promise<void> {
    const { board, killer, heap } = this;
    const { after, longestLifeMs } = COLLECTOR_FATES[this.collectorDeaths++ % COLLECTOR_FATES.length];
    const { restarts } = heap.stats();
    if (after === 'a collection') await heap.collect();
    if (after === 'a rebuild') await this.awaitRebuild(restarts);
    await delay(this.random(longestLifeMs));
    // Only then is it sure that the helpers are there, and that the collector depends on them.
    if (
      after === 'a collection' &&
      (this.settings.collectorThreads ?? 1) > 1 &&
      (await killHelper(this.random))
    ) {
      this.helpersKilled++;
      await this.until(() => heap.stats().restarts > restarts);
      return;
    }
    Atomics.store(board, KILL_COLLECTOR, 1);
    await this.until(() => {
      killer.obey();
      return Atomics.load(board, KILL_COLLECTOR) === 0;
    });
  }

  /** The last death may be mended already, and then a collection ends with no rebuild before it. */
  private async awaitRebuild(restarts: number): Promise<void> {
    const { heap } = this;
    let isSettled = false;
    const settle = (): void => {
      isSettled = true;
    };
    heap.collect().then(settle, settle);
    await this.until(() => isSettled || heap.stats().restarts > restarts);
  }

  private async until(isDone: () => boolean): Promise<void> {
    for (let waitedMs = 0; !isDone(); waitedMs++) {
      this.check();
      if (waitedMs > DEADLINE_MS) throw new Error('no new collector has taken over');
      await delay(1);
    }
  }

  private spawn(fate: Fate): Worker {
    const { heap, board, settings } = this;
    const workerData: ChurnTask = {
      descriptor: heap.descriptor,
      board,
      seed: settings.seed,
      stream: ++this.spawned,
      fate,
      load: settings.load ?? 'raw',
    };
    const { collector } = this.killer;
    const worker = new Worker(new URL('thread.js', settings.bundles), { workerData });
    this.killer.collector = collector;
    worker.on('error', (error: Error) => {
      if (error.message !== PLANNED_DEATH) this.failure ??= error;
    });
    const exited = new Promise<void>((resolve) => worker.on('exit', () => resolve()));
    this.workers.set(
      worker,
      exited.then(() => void this.workers.delete(worker)),
    );
    return worker;
  }

  private reach(worker: Worker, stage: string): Promise<void> {
    const reached = new Promise<void>((resolve) =>
      worker.on('message', (message: string) => message === stage && resolve()),
    );
    return this.inTime(Promise.race([reached, this.workers.get(worker)]));
  }

  private async inTime(work: Promise<unknown> | undefined): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`a thread has hung for ${DEADLINE_MS} ms`)), DEADLINE_MS);
    });
    await Promise.race([work, late]).finally(() => clearTimeout(timer));
  }

  /** Checks the data and drops it. Returns how often a lock's taker was told of a death. */
  private endWorld(): number {
    const { heap, settings, deaths } = this;
    const added = Atomics.load(this.board, ADDED);
    if (settings.load === 'objects') return endObjectsWorld(heap, added, deaths);
    if (settings.load !== 'bank') return heap.mutate(endWorld);
    endBank(heap, added, deaths);
    return 0;
  }

  private async finish(): Promise<ArenaResult> {
    const { heap } = this;
    Atomics.store(this.board, STOP, 1);
    await this.inTime(Promise.all(this.workers.values()));
    this.check();
    await heap.verify();
    const deathsTold = this.endWorld();
    await heap.collect();
    const { objects } = await heap.verify();
    const { liveBytes, threads, collections, restarts } = heap.stats();
    expectEqual(threads, 1, 'the number of attached threads');
    expectEqual(objects, 0, 'the number of objects left');
    expectEqual(liveBytes, 0, 'the number of bytes left');
    return {
      operations: this.batches * BATCH_OPERATIONS,
      collections,
      deathsTold,
      restarts,
      helpersKilled: this.helpersKilled,
    };
  }
}
