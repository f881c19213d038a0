/** What a pool's thread holds for its workers: the shared objects of their `workerData`, and the tickets that they leave. */
import type { Worker } from 'node:worker_threads';
import { type Heap, HeapError, isConstant, isShared } from 'slideheap';
import { unlessClosed } from './letters.js';
import { type Packed, pack } from './parcel.js';
import { seriesOf, type Target, type WorkerSetup } from './protocol.js';

export class Supplies {
  /** The pool sets this once it exists. Its first workers start before that. */
  listWorkers: () => Worker[] = () => [];
  private readonly data: Packed;
  /** The shared objects of `data`, for workers that start after the program has released its own handles. */
  private held: object | undefined;
  /** The tickets of the workers that have started since the last look at them. */
  private readonly issued: string[] = [];
  private readonly watched = new WeakSet<Worker>();
  private readonly series: string;

  /** Throws if `workerData` has an object that this heap cannot hold. */
  constructor(
    private readonly heap: Heap<object>,
    workerData: unknown,
  ) {
    this.series = heap.poolSupport.newSeries();
    this.data = pack(heap, workerData);
    if (this.data.shared.some((part) => !isShared(part) && !isConstant(part)))
      throw new HeapError(
        'ERR_NOT_SHAREABLE',
        "An instance with an encode cannot be in workerData, which arrives before the task's module has registered its class. Put it inside a shared object.",
      );
    this.hold();
  }

  /** piscina has no hook for a worker's start. But each start clones this object, and so calls its getters. */
  setupFor(target: Target): WorkerSetup {
    const { heap } = this;
    const onStart = (): WorkerSetup['ticket'] => {
      void Promise.resolve().then(() => this.watchNewWorkers());
      return this.issueTicket();
    };
    return {
      ...target,
      series: this.series,
      data: this.data.parcel,
      get descriptor() {
        return heap.descriptor;
      },
      get ticket() {
        return onStart();
      },
    };
  }

  /** For when the pool has no workers left. */
  release(): void {
    if (this.held) this.heap.release(this.held);
    this.held = undefined;
  }

  private hold(): object | undefined {
    const { heap, data } = this;
    if (data.shared.length > 0) this.held ??= heap.keep(heap.create(data.shared));
    return this.held;
  }

  /** It must not throw, for piscina also starts workers from its own listeners. */
  private issueTicket(): WorkerSetup['ticket'] {
    try {
      const held = this.hold();
      if (held === undefined) return undefined;
      const ticket = this.heap.ticket(held);
      this.issued.push(ticket);
      return ticket;
    } catch (error) {
      const { code, message } = error as HeapError;
      return { code, message };
    }
  }

  /** Which of them has which ticket is not known, so the tickets last until all of these workers have ended. */
  private watchNewWorkers(): void {
    const { poolSupport } = this.heap;
    const tickets = this.issued.splice(0);
    const running = new Set(this.listWorkers().filter((worker) => !this.watched.has(worker)));
    const discardIfDone = (): void => {
      if (running.size === 0) unlessClosed(() => tickets.forEach(poolSupport.discard));
    };
    for (const worker of running) {
      const { threadId } = worker;
      this.watched.add(worker);
      // A worker's last messages are delivered before its exit.
      worker.once('exit', () => {
        unlessClosed(() => poolSupport.discardAll(seriesOf(this.series, threadId)));
        running.delete(worker);
        discardIfDone();
      });
    }
    discardIfDone();
  }
}
