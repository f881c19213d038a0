/**
 * The few words that the runner and its threads share, outside the heap.
 *
 *     cache line 0       [ start time, 64 bits ][ stop ][ barrier ]
 *     cache line 1 + t   [ operations that thread t has finished, as a double ]
 *
 * The runner raises `stop`. The first thread past the barrier writes the start time. A thread alone
 * writes its count, with plain stores: the runner may read an old one until that thread has reported.
 * Between the warm-up and the measured phase, while no thread runs, the runner clears the time and the counts.
 */
import { arriveAtBarrier } from '@slideheap/sync';

const LINE_BYTES = 64;
const LINE_DOUBLES = LINE_BYTES / Float64Array.BYTES_PER_ELEMENT;
const START_TIME = 0;
const STOP = 2;
const BARRIER = 3;

export class Board {
  private readonly words: Int32Array;
  private readonly times: BigInt64Array;
  private readonly counts: Float64Array;

  static create(threads: number): Board {
    return new Board(new SharedArrayBuffer((1 + threads) * LINE_BYTES));
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.times = new BigInt64Array(buffer);
    this.counts = new Float64Array(buffer, LINE_BYTES);
  }

  /** Waits for all threads, and starts the clock of a phase. */
  start(threads: number): void {
    arriveAtBarrier(this.words, BARRIER, threads);
    Atomics.compareExchange(this.times, START_TIME, 0n, process.hrtime.bigint());
  }

  reset(): void {
    Atomics.store(this.times, START_TIME, 0n);
    this.counts.fill(0);
  }

  /** Seconds since the start, or 0 before it. */
  elapsed(): number {
    const start = Atomics.load(this.times, START_TIME);
    return start === 0n ? 0 : Number(process.hrtime.bigint() - start) / 1e9;
  }

  stop(): void {
    Atomics.store(this.words, STOP, 1);
    Atomics.notify(this.words, STOP);
  }

  /** Returns early if the run is stopped. */
  sleep(ms: number): void {
    Atomics.wait(this.words, STOP, 0, ms);
  }

  isStopped(): boolean {
    return Atomics.load(this.words, STOP) !== 0;
  }

  setOperations(thread: number, count: number): void {
    this.counts[thread * LINE_DOUBLES] = count;
  }

  operations(): number {
    return this.counts.reduce((total, count) => total + count, 0);
  }
}
