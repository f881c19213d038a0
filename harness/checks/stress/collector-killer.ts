/** Terminates collectors. Only the thread that has started one can, so each thread of an arena has one of these. */
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Worker } from 'node:worker_threads';

const CHANNEL = 'worker_threads';

export class CollectorKiller {
  /** The last worker that this thread has started. A caller that starts one of its own puts the earlier one back. */
  collector: Worker | undefined;

  /** `orders` has a word that is 1 while a collector is to be killed. */
  constructor(
    private readonly orders: Int32Array,
    private readonly at: number,
  ) {
    subscribe(CHANNEL, this.note);
  }

  /** Carries out the order, if there is one and the collector is this thread's. */
  obey(): void {
    const { collector } = this;
    if (!collector || Atomics.compareExchange(this.orders, this.at, 1, 0) !== 1) return;
    this.collector = undefined;
    void collector.terminate();
  }

  retire(): void {
    unsubscribe(CHANNEL, this.note);
  }

  private readonly note = (message: unknown): void => {
    const { worker } = message as { worker: Worker };
    this.collector = worker;
    // One that has lost to another thread's ends by itself.
    worker.on('exit', () => {
      if (this.collector === worker) this.collector = undefined;
    });
  };
}
