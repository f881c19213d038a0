/** Starts a heap's collectors from this thread: the first, or the successor of one that is known to be dead. */
import { MessageChannel, type Worker } from 'node:worker_threads';
import type { LineAddress } from '@slideheap/collector';
import {
  COLLECTOR,
  COLLECTOR_DEATHS,
  type HeapMemory,
  messageOf,
  NO_SUCCESSOR,
  reportFailure,
  SUCCESSOR_STARTED,
} from '@slideheap/heap';
import { now } from '@slideheap/sync';
import { clockOffsetOf } from '../../clock.js';
import { MOST_DEATHS, type SharedHeap } from '../../messages.js';
import { requireRoomForCollector } from './address-space.js';
import { commonClock } from './clock.js';
import type { Candidacy } from './office.js';
import { startThread } from './thread.js';
import { Wire } from './wires.js';

/** workers/src/collector.ts as a script. It travels as text, so no bundler can leave it behind. */
declare const COLLECTOR_SOURCE: string;

/** A worker dies with the thread that started it, so other threads leave a lasting one this long to start it. */
const GRACE_MS = 120;
/** The thread that started a successor may have died with it. After this long another starts one, which is always safe. */
const START_MS = 1000;

export interface Child {
  readonly id: number;
  readonly wire: Wire;
  readonly worker: Worker;
  readonly predecessor: number;
}

export class Starter {
  /** The last collector that this thread has started, until it is seen to be dead. */
  child: Child | undefined;
  private firstSeen = { dead: 0, at: 0 };
  private lastCause = 'its thread has ended';

  /** `isLasting` says that the heap would hardly outlive this thread. */
  constructor(
    private readonly heap: HeapMemory,
    private readonly shared: SharedHeap,
    private readonly line: LineAddress,
    private readonly isLasting: boolean,
  ) {}

  start(predecessor: number): Child {
    const { port1, port2 } = new MessageChannel();
    const candidacy: Candidacy = {
      ...this.shared,
      predecessor,
      line: this.line,
      port: port2,
      source: COLLECTOR_SOURCE,
    };
    const worker = startThread('slideheap collector', candidacy);
    worker.on('error', (error: unknown) => {
      this.lastCause = messageOf(error);
    });
    this.child = { id: worker.threadId, wire: new Wire(port1), worker, predecessor };
    return this.child;
  }

  /** Only the thread that started a collector counts its death, so one that goes with that thread is not counted. */
  noteDeathOfChild(inOffice: number): void {
    const { id, predecessor } = this.child as Child;
    this.child = undefined;
    // One that has lost to another successor has only ended.
    if (inOffice === id || inOffice === predecessor) Atomics.add(this.heap.words, COLLECTOR_DEATHS, 1);
    if (inOffice === predecessor) Atomics.store(this.heap.words, SUCCESSOR_STARTED, 0);
  }

  /** Starts a successor, unless it is another thread's turn, or too many have died. Call it until one has taken over. */
  replace(dead: number): Child | undefined {
    const { words } = this.heap;
    if (this.child?.predecessor === dead) return undefined;
    if (dead === NO_SUCCESSOR || Atomics.load(words, COLLECTOR_DEATHS) >= MOST_DEATHS) {
      Atomics.compareExchange(words, COLLECTOR, dead, NO_SUCCESSOR);
      if (Atomics.load(words, COLLECTOR) === NO_SUCCESSOR)
        reportFailure(
          this.heap,
          `it has died ${MOST_DEATHS} times in a row without finishing a collection (${this.lastCause})`,
        );
      return undefined;
    }
    if (!this.takeTurn(dead)) return undefined;
    try {
      requireRoomForCollector(this.heap.maxBytes);
      return this.start(dead);
    } catch (error) {
      // The turn stays taken, so the next try comes after `START_MS`, when the system may have room again.
      this.lastCause = messageOf(error);
      Atomics.add(words, COLLECTOR_DEATHS, 1);
      return undefined;
    }
  }

  private takeTurn(dead: number): boolean {
    const { words } = this.heap;
    if (this.firstSeen.dead !== dead) this.firstSeen = { dead, at: now() };
    if (!this.isLasting && now() - this.firstSeen.at < GRACE_MS) return false;
    const started = Atomics.load(words, SUCCESSOR_STARTED);
    const time = (now() + clockOffsetOf(this.shared, commonClock)) | 1;
    if (started !== 0 && Math.abs((time - started) | 0) < START_MS) return false;
    return (
      Atomics.load(words, COLLECTOR) === dead &&
      Atomics.compareExchange(words, SUCCESSOR_STARTED, started, time) === started
    );
  }
}
