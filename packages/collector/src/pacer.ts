/**
 * Decides when a cycle starts, and how far the threads may run ahead of it. It goes by counts and never by a clock,
 * so that a seeded schedule replays.
 *
 *     live       what the last cycle left − the growth that no search has yet found to be alive
 *     goal       live + live × headroom
 *     trigger    goal − what the last cycle left − what the threads use while a cycle runs
 *     allowance  goal + an overrun − what the collector knows of
 *
 * A plan that traces the young takes less where that costs it little: its nursery follows the survival rate.
 */
import { ALLOWANCE, DEBT, liveBytesOf, PROGRESS, signal, TRIGGER, tracesYoung } from '@slideheap/heap';
import type { Pace, Trigger, TriggerReason } from '@slideheap/trace';
import { growthAllowed } from './headroom.js';
import type { Parts } from './parts.js';
import type { SearchPolicy } from './search-policy.js';
import { diedOld } from './work.js';

const MIB = 2 ** 20;
const LEAST_TRIGGER_BYTES = MIB / 16;
/** No debt reaches this many words. */
const NEVER = 2 ** 31 - 1;
/**
 * Threads wait once they are past the goal by a share of the allowed growth, or by a fixed amount if that is more.
 * Without that amount, a fast thread would wait whenever the collector loses its core for a moment.
 */
const OVERRUN = { share: 1 / 8, usualBytes: 24 * MIB, leastBytes: 8 * MIB };
/** A cycle may take longer than the last. At least this share of the allowed growth is left for it. */
const LEAST_RUNWAY = 1 / 16;

/** The smallest nursery, as a share of the allowed growth: of a large heap's, and of the smallest one's. */
const LEAST_NURSERY = { large: 1 / 8, small: 1 / 4 };
/** The nursery grows until only this share of its objects is promoted, just to die old. */
const TOLERATED_SURVIVAL = 0.02;

export class Pacer {
  /** What makes the next collection due. */
  trigger!: Trigger;
  private readonly collects: boolean;
  /** What the threads used in this cycle before it first freed anything. */
  private runway: number | undefined;
  /** The size of the heap at which the threads wait. */
  private limit = 0;
  /** The last cycle's promoted objects, and those that died old, in bytes of an average new object. */
  private lastTurnover = { promoted: 0, died: 0 };

  constructor(
    private readonly parts: Pick<Parts, 'heap' | 'algorithm' | 'work'>,
    private readonly searches: SearchPolicy,
  ) {
    this.collects = parts.algorithm.plan !== 'none';
    this.setPace();
  }

  isCycleDue(): boolean {
    const { words } = this.parts.heap;
    return Atomics.load(words, DEBT) >= Atomics.load(words, TRIGGER);
  }

  /** What the threads use from the first handshake on is the next cycle's work. */
  forgiveDebt(): void {
    const { words } = this.parts.heap;
    Atomics.store(words, DEBT, 0);
    signal(words, PROGRESS);
    this.runway = undefined;
  }

  notePublished(): void {
    this.runway ??= Atomics.load(this.parts.heap.words, DEBT) * 4;
    this.setAllowance();
  }

  /** Called when the size that the accounts show has changed. Between cycles, the allowance is above the trigger. */
  setAllowance(): void {
    const { words, accounts, maxBytes } = this.parts.heap;
    const room = Math.max(this.limit - liveBytesOf(accounts), OVERRUN.leastBytes / 2);
    Atomics.store(words, ALLOWANCE, this.collects ? Math.min(room, maxBytes) / 4 : NEVER);
  }

  /** Called at the end of each cycle. */
  setPace(): Pace {
    const { algorithm, heap } = this.parts;
    const left = liveBytesOf(heap.accounts);
    const live = this.searches.endCycle();
    const growth = growthAllowed(algorithm, live);
    const goal = Math.round(live + growth);
    const stops = algorithm.view === 'stop-the-world';
    const runway = stops ? 0 : Math.max(this.runway ?? 0, growth * LEAST_RUNWAY);
    const limits: [TriggerReason, number][] = [
      ['headroom', Math.max(goal - left - runway, (goal - left) / 2, growth / 8)],
      // Threads that run beside the collection need room meanwhile.
      ['heap-size', (heap.maxBytes - left) * (stops ? 7 / 8 : 1 / 2)],
    ];
    if (tracesYoung(algorithm)) limits.push(this.sizeNursery(growth));
    const [triggerReason, limit] = limits.reduce((least, next) => (next[1] < least[1] ? next : least));
    const triggerBytes = Math.round(Math.max(limit, LEAST_TRIGGER_BYTES));
    const overrun = Math.max(
      growth * OVERRUN.share,
      Math.min(algorithm.headroom, 1) * OVERRUN.usualBytes,
      OVERRUN.leastBytes,
    );
    this.limit = Math.max(goal, left + triggerBytes, left + growth / 2) + overrun;
    Atomics.store(heap.words, TRIGGER, this.collects ? triggerBytes / 4 : NEVER);
    this.setAllowance();
    this.trigger = { triggerBytes, triggerReason };
    return {
      ...this.trigger,
      estimatedLiveBytes: live,
      goalBytes: goal,
      ...this.searches.choice,
    };
  }

  /**
   * A larger nursery spares only the survivors that die soon after. So they count only as far as old objects die, or
   * are suspected of it, and a heap that is being filled keeps a small one. What survives one cycle may die in the
   * next, so the size depends on the last two, and on no more: it must fall quickly too.
   */
  private sizeNursery(growth: number): [TriggerReason, number] {
    const { algorithm, work } = this.parts;
    const least = Math.max(growth * LEAST_NURSERY.large, growthAllowed(algorithm, 0) * LEAST_NURSERY.small);
    const objectBytes = work.newBytes / (work.newObjects || 1);
    const { lastTurnover: last } = this;
    const promoted = work.promoted * objectBytes;
    const died = (diedOld(work) + this.searches.suspects()) * objectBytes;
    const wanted =
      Math.min(Math.max(promoted, last.promoted), Math.max(died, last.died)) / TOLERATED_SURVIVAL;
    this.lastTurnover = { promoted, died };
    return wanted > least ? ['survival', wanted] : ['few-survivors', least];
  }
}
