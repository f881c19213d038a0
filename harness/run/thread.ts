/** One thread of a run. The runner calls its methods in the order in which they stand here. */
import { attachHeap, type Heap, type HeapDescriptor, type Mutator } from 'slideheap';
import { createBuiltIn } from '../workloads/built-in.js';
import { createRandom } from '../workloads/random.js';
import type { BuiltInWorkload, Context } from '../workloads/workload.js';
import type { Board } from './board.js';
import { type Failure, messageOf, toFailure } from './errors.js';
import { createLatencies, type Latencies, recordLatency } from './latency.js';
import type { RunLength, RunSettings } from './settings.js';
import { loadWorkloadFile, locate } from './workload-file.js';

export interface Measurement {
  /** When this thread finished, from the start of the phase. */
  readonly seconds: number;
  readonly latencies: Latencies;
  /** Why it finished early, if an operation threw. */
  readonly failure: Failure | undefined;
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

  measure(length: RunLength): Measurement {
    const { board, context, heap, workload } = this;
    const { thread, threads } = context;
    const share =
      'operations' in length
        ? Math.floor(length.operations / threads) + (thread < length.operations % threads ? 1 : 0)
        : Infinity;
    const operation = (m: Mutator): void => workload.operation(m, context);
    const latencies = createLatencies();
    let failure: Failure | undefined;

    board.start(threads);
    const secondsLeft = 'seconds' in length ? length.seconds - board.elapsed() : Infinity;
    let before = performance.now();
    const deadline = before + secondsLeft * 1000;
    try {
      for (let done = 0; done < share && before < deadline && !board.isStopped(); ) {
        heap.mutate(operation);
        // One operation's end is the next one's start, so no pause or stall can fall between two samples.
        const after = performance.now();
        recordLatency(latencies, after - before);
        before = after;
        board.setOperations(thread, ++done);
      }
    } catch (error) {
      failure = this.describe(error, 'operation');
    }
    return { seconds: board.elapsed(), latencies, failure };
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
