/** One thread of a run. The runner calls its methods in the order in which they stand here. */
import { attachHeap, type Heap, type HeapDescriptor, type Mutator } from 'slideheap';
import { createBuiltIn } from '../workloads/built-in.js';
import { createRandom } from '../workloads/random.js';
import type { BuiltInWorkload, Context } from '../workloads/workload.js';
import type { Board } from './board.js';
import { type Failure, messageOf, toFailure } from './errors.js';
import { type Driver, runAtRate, runBackToBack, Timings } from './loops.js';
import { isTraced, LongestOperations } from './marks.js';
import type { RunLength, RunSettings } from './settings.js';
import { loadWorkloadFile, locate } from './workload-file.js';

export interface Measurement {
  /** When this thread finished, from the start of the phase. */
  readonly seconds: number;
  readonly timings: Timings;
  /** Why it finished early, if an operation threw. */
  readonly failure: Failure | undefined;
}

/** When the phase began, by `performance.now`. A delay between two readings makes one too late, so take the earliest. */
function startOnOwnClock(board: Board): number {
  return Math.min(...[1, 2, 3].map(() => -1000 * board.elapsed() + performance.now()));
}

export class RunThread {
  private context!: Context;
  private workload!: BuiltInWorkload;
  private heap!: Heap;

  constructor(
    private readonly settings: RunSettings,
    private readonly thread: number,
    private readonly board: Board,
    private readonly print: (line: string) => void,
  ) {}

  async load(): Promise<Pick<BuiltInWorkload, 'liveBytes' | 'operationsPerThread'>> {
    const { workload: choice, threads } = this.settings;
    this.workload =
      choice.name === 'file'
        ? await loadWorkloadFile(choice.path)
        : createBuiltIn(choice, threads, this.print);
    return { liveBytes: this.workload.liveBytes, operationsPerThread: this.workload.operationsPerThread };
  }

  async attach(descriptor: HeapDescriptor): Promise<void> {
    const { thread } = this;
    const { threads, seed } = this.settings;
    this.heap = await attachHeap(descriptor, { name: `thread ${thread}` });
    this.context = Object.freeze({ thread, threads, random: createRandom(seed, thread), heap: this.heap });
  }

  setup(): void {
    this.heap.mutate((m: Mutator) => this.workload.setup?.(m, this.context));
  }

  setupThread(): void {
    this.heap.mutate((m: Mutator) => this.workload.setupThread?.(m, this.context));
  }

  /** Once for the warm-up, if there is one, and once for the measured phase. */
  measure(length: RunLength): Measurement {
    const { board, context, heap, workload } = this;
    const { thread, threads } = context;
    const { rate } = this.settings;
    const operation = (m: Mutator): unknown => workload.operation(m, context);
    const timings = new Timings();
    let failure: Failure | undefined;
    let done = 0;

    board.start(threads);
    const start = startOnOwnClock(board);
    const driver: Driver = {
      thread,
      threads,
      now: () => performance.now() - start,
      sleep: (ms: number) => board.sleep(ms),
      longest: isTraced(this.settings) ? new LongestOperations(heap) : undefined,
      isStopped: () => board.isStopped(),
      operate(): unknown {
        const result = heap.mutate(operation);
        board.setOperations(thread, ++done);
        return result;
      },
    };
    try {
      if (rate === undefined) runBackToBack(driver, length, timings);
      else runAtRate(driver, length, rate, timings);
    } catch (error) {
      failure = this.describe(error, 'operation');
    }
    return { seconds: board.elapsed(), timings, failure };
  }

  check(operations: number): void {
    this.heap.mutate((m: Mutator) => this.workload.check?.(m, this.context, operations));
  }

  teardown(): void {
    this.heap.mutate((m: Mutator) => this.workload.teardown?.(m, this.context));
  }

  /** Releases this thread's handles too. */
  detach(): Promise<void> {
    return this.heap.close();
  }

  describe(error: unknown, step: string): Failure {
    if (step === 'load') return toFailure(error);
    const { workload } = this.settings;
    const where = workload.name === 'file' ? locate(error, workload.path) : '';
    return toFailure(error, `${step} failed on thread ${this.thread}: ${messageOf(error)}${where}`);
  }
}
