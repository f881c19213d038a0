/**
 * Brings each reference to the thread that owns its block. Only that thread changes the object's count, mark or freed
 * bit, so none of them needs an atomic. With one owner, all this is a pop from a stack.
 *
 *     found --sort--> own --> the phase's loop --> found
 *             '--> outbox --> queue --> another's own
 *
 * Termination. `BUSY` = the owners that have work + the references in queues. A sender adds before it puts, and a
 * receiver that had no work adds itself in the step in which it subtracts. So 0 is the end, and lasts.
 *
 * Full queues. What does not fit stays in the outbox. A thread that waits empties its own queues meanwhile, so two
 * never wait for each other.
 *
 * Narrow graphs. A list that hops from owner to owner would cost a wake-up for each object. So a helper that runs out
 * of work gives its odd references to the coordinator, which keeps them. Once `BUSY` is 1, nobody else can touch the
 * heap until the coordinator sends something. It then works alone, on any object, until there is enough to share.
 */
import { step } from '@slideheap/sync';
import { IntStack } from '../int-stack.js';
import { BATCH } from '../prefetcher.js';
import { type Bell, ring } from './bell.js';
import { type Board, BUSY, type CrewLimits, queueAt } from './board.js';
import { COORDINATOR } from './line.js';
import { Queue } from './queue.js';
import { Sorter } from './sorter.js';

/** Each sort has a fixed cost, so fewer new references than this wait while there is other work. */
const WORTH_SORTING = 4 * BATCH;
/** The coordinator stays alone for as long as it has fewer references at hand than a parcel divided by this. */
const NARROW = 16;
/** With more than that, but too few to fill the parcels, it stays alone for this many rounds. */
const ROUNDS_ALONE = 4;

/** How far a thread drains: until it has nothing at hand, or until all the owners have finished. */
export type Extent = 'at hand' | 'all';

interface Peer {
  readonly outbox: IntStack;
  readonly outgoing: Queue;
  readonly incoming: Queue;
}

export class Exchange {
  /** The threads that share the present job. */
  owners = 1;
  /** In a job with several owners: the references that this one has worked on, and those that it has sent. */
  taken = 0;
  sent = 0;
  private readonly words: Int32Array;
  private readonly limits: CrewLimits;
  private readonly sorter: Sorter;
  /** The references that this thread has sorted or received, and will work on. */
  private readonly own: IntStack;
  private others: Peer[] = [];
  private readonly arrivals = new IntStack();
  /** What lay in `found` after the last sort. */
  private unsorted = 0;
  /** The value of `taken` at which the outboxes are next sent, full or not. */
  private roundEnd = 0;
  /** The bell when the queues were last emptied. */
  private heard = 0;
  private isAlone = false;
  private isBackedUp = false;

  constructor(
    private readonly board: Board,
    private readonly seat: number,
    private readonly bell: Bell,
  ) {
    this.words = board.words;
    this.limits = board.limits;
    this.sorter = new Sorter(board, seat);
    this.own = this.sorter.boxes[seat];
  }

  /** Starts a job. `BUSY` counts each of its owners already. */
  begin(owners: number): void {
    const { board, seat, sorter, words, limits } = this;
    this.owners = owners;
    if (owners === 1) return;
    sorter.begin(owners);
    this.arrivals.clear();
    if (this.others.length !== owners - 1) {
      const queue = (from: number, to: number): Queue =>
        new Queue(words, queueAt(board, from, to), limits.queue, from, to);
      this.others = Array.from({ length: owners }, (_, other) => other)
        .filter((other) => other !== seat)
        .map((other) => ({
          outbox: sorter.boxes[other],
          outgoing: queue(seat, other),
          incoming: queue(other, seat),
        }));
    }
    this.taken = this.sent = this.unsorted = 0;
    this.roundEnd = this.limits.round;
    this.heard = ~this.bell.read();
    this.isAlone = false;
  }

  /**
   * Fills `batch` again and again with references that this thread may work on, from `found` or from the others, and
   * calls `visit` with their number. `visit` may add to `found`. A job that drains at all ends with one drain of `all`.
   * With `bundles`, some repeated references go there instead: see sorter.ts.
   */
  drain(
    found: IntStack,
    batch: Int32Array,
    visit: (count: number) => void,
    extent: Extent,
    bundles?: IntStack,
  ): void {
    if (this.owners === 1) {
      while (found.length > 0) visit(found.popInto(batch));
      return;
    }
    this.sorter.bundles = bundles;
    do {
      for (let count = this.take(found, batch); count > 0; count = this.take(found, batch)) visit(count);
    } while (extent === 'all' && this.awaitWork(found));
  }

  private take(found: IntStack, batch: Int32Array): number {
    if (this.isAlone && this.hasEnoughToShare(found)) {
      this.isAlone = false;
      this.unsorted = 0;
      this.roundEnd = this.taken;
    }
    if (!this.isAlone) this.trade(found);
    const count = (this.isAlone ? found : this.own).popInto(batch);
    this.taken += count;
    return count;
  }

  private hasEnoughToShare({ length }: IntStack): boolean {
    const { parcel } = this.limits;
    return length >= parcel * this.owners || (length * NARROW >= parcel && this.taken >= this.roundEnd);
  }

  private trade(found: IntStack): void {
    const { own, limits } = this;
    do {
      const isRoundOver = this.taken >= this.roundEnd;
      const fresh = found.length - this.unsorted;
      if (own.length < BATCH || fresh >= WORTH_SORTING || isRoundOver) {
        this.sorter.sort(found, own.length < BATCH ? found.length : fresh);
        this.unsorted = found.length;
      }
      if (isRoundOver) this.roundEnd = this.taken + limits.round;
      this.post(isRoundOver ? 1 : limits.parcel);
      if (own.length < limits.backlog && this.bell.read() !== this.heard) this.collectArrivals(false);
      while (this.isBackedUp) this.awaitRoom();
    } while (own.length === 0 && found.length > 0);
  }

  /** Sends what fits of each outbox that holds at least `least` references. */
  private post(least: number): void {
    let isBackedUp = false;
    for (const { outbox, outgoing } of this.others) {
      while (outbox.length >= least) {
        const count = Math.min(outbox.length, outgoing.room());
        if (count === 0) break;
        outbox.length -= count;
        this.sent += count;
        // Before the put, or the receiver could finish with them and find nothing counted.
        Atomics.add(this.words, BUSY, count);
        outgoing.put(outbox.items, outbox.length, count);
      }
      isBackedUp ||= outbox.length >= this.limits.backlog;
    }
    this.isBackedUp = isBackedUp;
  }

  /** Empties this thread's queues, and tells whether anything was in them. `wasIdle` makes it count as busy again. */
  private collectArrivals(wasIdle: boolean): boolean {
    // The coordinator is also sent the references of one helper for another.
    const list = this.seat === COORDINATOR && this.owners > 2 ? this.arrivals : this.own;
    const before = list.length;
    this.heard = this.bell.read();
    for (const { incoming } of this.others) if (!incoming.seemsEmpty()) incoming.take(list, incoming.size());
    const count = list.length - before;
    if (count === 0) return false;
    Atomics.add(this.words, BUSY, (wasIdle ? 1 : 0) - count);
    step('crew: arrivals counted');
    while (this.arrivals.length > 0) this.sorter.sort(this.arrivals, this.arrivals.length);
    return true;
  }

  private awaitRoom(): void {
    const seen = this.bell.read();
    this.collectArrivals(false);
    this.post(this.limits.parcel);
    if (this.isBackedUp) this.bell.wait(seen);
  }

  /** Called with nothing at hand. Returns `true` when there may be work again, and `false` at the end of the job. */
  private awaitWork(found: IntStack): boolean {
    const { words, bell } = this;
    const leads = this.seat === COORDINATOR;
    this.sorter.flush();
    for (;;) {
      const seen = bell.read();
      this.post(this.limits.parcel);
      if (!leads) this.passOnOddments();
      if (this.collectArrivals(false)) return true;
      if (this.others.every(({ outbox }) => outbox.length === 0)) return this.rest();
      step('crew: holds references');
      if (leads && Atomics.load(words, BUSY) === 1) return this.goAlone(found);
      bell.wait(seen);
    }
  }

  private passOnOddments(): void {
    const toCoordinator = this.sorter.boxes[COORDINATOR];
    for (const { outbox } of this.others)
      if (outbox !== toCoordinator && outbox.length < this.limits.parcel) outbox.moveTo(toCoordinator);
    this.post(1);
  }

  private goAlone(found: IntStack): true {
    step('crew: alone');
    for (const { outbox } of this.others) outbox.moveTo(found);
    this.isAlone = true;
    this.roundEnd = this.taken + this.limits.round * ROUNDS_ALONE;
    return true;
  }

  private rest(): boolean {
    const { words, bell } = this;
    step('crew: out of work');
    const left = Atomics.sub(words, BUSY, 1) - 1;
    if (left === 0) for (let seat = 0; seat < this.owners; seat++) ring(words, seat);
    else if (left === 1) ring(words, COORDINATOR);
    for (;;) {
      const seen = bell.read();
      if (this.collectArrivals(true)) return true;
      step('crew: idle');
      if (Atomics.load(words, BUSY) === 0) return false;
      bell.wait(seen);
    }
  }
}
