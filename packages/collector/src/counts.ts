/**
 * Reference counts: for each object, the slots that refer to it in the view. Roots are not counted.
 *
 *     count = the header's field + the spilled part
 *
 * The field has seven bits. A popular object moves half of it at a time to a table and back, so a count is
 * always exact, and only one change in 64 touches the table.
 *
 * Sticky counts are Levanoni and Petrank's instead: two bits, and a count that reaches 3 stays there until a trace.
 */
import {
  BUFFER_MASK,
  COUNT_MASK,
  COUNT_MAX,
  COUNT_SHIFT,
  GRANULE_SHIFT,
  HEADER,
  IN_TABLE,
  SPILLED,
  STUCK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Owner } from './crew/owner.js';
import { BUNDLE } from './crew/sorter.js';
import { IntStack } from './int-stack.js';
import type { AccessProfile } from './profile.js';
import { oneIfWorthSparing } from './uncounted.js';

const ONE = 1 << COUNT_SHIFT;
const SPILL = (COUNT_MAX + 1) >> 1;

export class Counts {
  /** By granule. An entry means something only while its object's header says `SPILLED`. */
  readonly spilled: Int32Array;
  /** Each entry stands for `BUNDLE` increments that a job has left to `addBundles`. */
  readonly bundles = new IntStack();
  /** The times that a count has become stuck, and the decrements that an object could have been spared, if it were uncounted. */
  readonly totals: { stuck: number; idle: number };
  /** Increments from here on take the slow path. */
  private readonly limit: number;
  /** The count that no decrement changes. An exact count never has this value. */
  private readonly stuckAt: number;

  constructor(
    private readonly words: Int32Array,
    private readonly sticky: boolean,
    private readonly profile: AccessProfile | undefined,
    crew: Owner,
  ) {
    this.spilled = crew.board.spilled;
    this.totals = crew.summed({ stuck: 0, idle: 0 });
    crew.gathered(() => this.bundles);
    this.limit = sticky ? STUCK - 1 : COUNT_MAX;
    this.stuckAt = sticky ? STUCK : -1;
  }

  /** Increments the first `count` objects. */
  readonly increment = (objects: Int32Array, count: number): void => {
    const { words, limit } = this;
    this.profile?.noteAll(objects, count);
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      const header = words[object + HEADER];
      step('crew: count read');
      words[object + HEADER] =
        header >>> COUNT_SHIFT >= limit ? this.overflow(object, header) : (header + ONE) | 0;
    }
  };

  /** Each of these objects has had an ordinary increment too, so its field is not 0. */
  addBundles(): void {
    const { words, bundles } = this;
    for (const object of bundles.contents()) {
      const header = words[object + HEADER];
      for (let i = 0; this.profile && i < BUNDLE; i++) this.profile.note(object);
      words[object + HEADER] = this.sticky ? this.stick(header) : this.spill(object, header, BUNDLE);
    }
    bundles.clear();
  }

  /** Decrements the first `count` objects. Lists in `zeros` those that lose their last reference, and returns their number. */
  readonly decrement = (objects: Int32Array, count: number, zeros: Int32Array): number => {
    const { words, stuckAt } = this;
    let found = 0;
    let idle = 0;
    this.profile?.noteAll(objects, count);
    for (let i = 0; i < count; i++) {
      const object = objects[i];
      let header = words[object + HEADER];
      if (header >>> COUNT_SHIFT === stuckAt) continue;
      step('crew: count read');
      header = (header - ONE) | 0;
      if ((header & (COUNT_MASK | SPILLED)) === SPILLED) header = this.refill(object, header);
      words[object + HEADER] = header;
      zeros[found] = object;
      const isZero = ((header >>> COUNT_SHIFT) - 1) >>> 31;
      found += isZero;
      idle += oneIfWorthSparing(header) & ~isZero;
    }
    this.totals.idle += idle;
    return found;
  };

  /** Before a trace counts the first `count` objects anew. It also makes a new zero-count table, and new candidates. */
  readonly reset = (objects: Int32Array, count: number): void => {
    const { words } = this;
    for (let i = 0; i < count; i++)
      words[objects[i] + HEADER] &= ~(COUNT_MASK | SPILLED | IN_TABLE | BUFFER_MASK);
  };

  private overflow(object: number, header: number): number {
    return this.sticky ? this.stick(header) : (this.spill(object, header, SPILL) + (1 - SPILL) * ONE) | 0;
  }

  private stick(header: number): number {
    if (header >>> COUNT_SHIFT !== STUCK) this.totals.stuck++;
    return header | (STUCK << COUNT_SHIFT);
  }

  /** `amount` is a multiple of `SPILL`. */
  private spill(object: number, header: number, amount: number): number {
    const granule = object >> GRANULE_SHIFT;
    this.spilled[granule] = (header & SPILLED ? this.spilled[granule] : 0) + amount;
    return header | SPILLED;
  }

  private refill(object: number, header: number): number {
    const left = this.spilled[object >> GRANULE_SHIFT] - SPILL;
    this.spilled[object >> GRANULE_SHIFT] = left;
    return (left > 0 ? header : header & ~SPILLED) | (SPILL << COUNT_SHIFT);
  }
}
