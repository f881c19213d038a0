/** What a pool's thread holds for its workers: the shared objects of their `workerData`, and their outboxes. */
import type { Worker } from 'node:worker_threads';
import { type Heap, HeapError, isShared } from 'slideheap';
import { type Packed, pack, unpack } from './parcel.js';
import type { Outbox, Outfit, Post, Target } from './protocol.js';
import { discard } from './tickets.js';

export class Supplies {
  /** The pool sets this once it exists. Its first workers start before that. */
  listWorkers: () => Worker[] = () => [];
  private readonly data: Packed;
  /** The shared objects of `data`, for workers that start after the program has released its own handles. */
  private held: object | undefined;
  /** The tickets of the workers that have started since the last look at them. */
  private readonly issued: string[] = [];
  private readonly watched = new WeakSet<Worker>();
  /** By the ids of the workers' threads. */
  private readonly outboxes = new Map<number, Outbox>();

  /** Throws if `workerData` has an object that this heap cannot hold. */
  constructor(
    private readonly heap: Heap<object>,
    workerData: unknown,
  ) {
    this.data = pack(heap, workerData);
    if (this.data.shared.some((part) => !isShared(part)))
      throw new HeapError(
        'ERR_NOT_SHAREABLE',
        "An instance with an encode cannot be in workerData, which arrives before the task's module has registered its class. Put it inside a shared object.",
      );
    this.hold();
  }

  /** piscina has no hook for a worker's start. But each start clones this object, and so calls its getters. */
  outfit(target: Target): Outfit {
    const { heap } = this;
    const onStart = (): Outfit['ticket'] => {
      queueMicrotask(() => this.watchNewWorkers());
      return this.issueTicket();
    };
    return {
      ...target,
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

  /** Gives the message that `post` stands for, in an array, which is empty if it stands for none. */
  receive(post: Post): [unknown] | [] {
    const { heap, outboxes } = this;
    if ('outbox' in post) {
      unlessClosed(() => outboxes.set(post.slideheapWorker, heap.keep(heap.redeem<Outbox>(post.outbox))));
      return [];
    }
    if (post.parcel.blanks.length === 0) return [unpack(heap, post.parcel, [])];
    const outbox = outboxes.get(post.slideheapWorker);
    const opened = unlessClosed((): [unknown] | undefined => {
      const shared = outbox?.get(post.number);
      if (shared === undefined) return undefined;
      outbox?.delete(post.number);
      const message = unpack(heap, post.parcel, shared);
      heap.release(shared);
      return [message];
    });
    return opened ?? [];
  }

  private hold(): object | undefined {
    const { heap, data } = this;
    if (data.shared.length > 0) this.held ??= heap.keep(heap.create(data.shared));
    return this.held;
  }

  /** It must not throw, for piscina also starts workers from its own listeners. */
  private issueTicket(): Outfit['ticket'] {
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
    const tickets = this.issued.splice(0);
    const running = new Set(this.listWorkers().filter((worker) => !this.watched.has(worker)));
    const discardIfDone = (): void => {
      if (running.size === 0) for (const ticket of tickets) discard(this.heap, ticket);
    };
    for (const worker of running) {
      const { threadId } = worker;
      this.watched.add(worker);
      // A worker's last messages are delivered before its exit.
      worker.once('exit', () => {
        const outbox = this.outboxes.get(threadId);
        this.outboxes.delete(threadId);
        if (outbox) this.heap.release(outbox);
        running.delete(worker);
        discardIfDone();
      });
    }
    discardIfDone();
  }
}

/** A message may arrive after the heap was closed. Its shared objects are gone then, and nobody is there to catch an error. */
function unlessClosed<R>(body: () => R): R | undefined {
  try {
    return body();
  } catch (error) {
    if ((error as HeapError).code !== 'ERR_HEAP_CLOSED') throw error;
    return undefined;
  }
}
