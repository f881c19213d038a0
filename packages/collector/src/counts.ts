/**
 * Reference counts: for each object, the slots that refer to it in the view. Roots are not counted.
 *
 *     count = the header's field + the spilled part
 *
 * The field has seven bits. A popular object moves half of it at a time to a table and back, so a count is
 * always exact, and only one change in 64 costs a look-up.
 *
 * Sticky counts are Levanoni and Petrank's instead: two bits, and a count that reaches 3 stays there until a trace.
 */
import { COUNT_MAX, COUNT_SHIFT, HEADER, IN_TABLE, SPILLED, STUCK } from '@slideheap/heap';

const ONE = 1 << COUNT_SHIFT;
const SPILL = (COUNT_MAX + 1) >> 1;

export class Counts {
  readonly spilled = new Map<number, number>();

  /** The times that a count has become stuck. */
  stuck = 0;
  /** Increments from here on take the slow path. */
  private readonly limit: number;
  /** The count that no decrement changes. An exact count never has this value. */
  private readonly stuckAt: number;

  constructor(
    private readonly words: Int32Array,
    private readonly sticky: boolean,
  ) {
    this.limit = sticky ? STUCK - 1 : COUNT_MAX;
    this.stuckAt = sticky ? STUCK : -1;
  }

  increment(object: number): void {
    const header = this.words[object + HEADER];
    this.words[object + HEADER] =
      header >>> COUNT_SHIFT >= this.limit ? this.overflow(object, header) : (header + ONE) | 0;
  }

  /** Tells whether any references are left. */
  decrement(object: number): boolean {
    let header = this.words[object + HEADER];
    if (header >>> COUNT_SHIFT === this.stuckAt) return true;
    header = (header - ONE) | 0;
    if (header & SPILLED && header >>> COUNT_SHIFT === 0) header = this.refill(object, header);
    this.words[object + HEADER] = header;
    return header >>> COUNT_SHIFT !== 0;
  }

  /** Before a trace counts the object anew, and makes a new zero-count table. Sticky counts are never spilled. */
  reset(object: number): void {
    this.words[object + HEADER] &= (ONE - 1) & ~IN_TABLE;
  }

  countOf(object: number): number {
    const header = this.words[object + HEADER];
    return (header >>> COUNT_SHIFT) + (header & SPILLED ? (this.spilled.get(object) as number) : 0);
  }

  /** For an object that is freed with references left, as on a cycle. */
  forget(object: number): void {
    if (this.words[object + HEADER] & SPILLED) this.spilled.delete(object);
  }

  private overflow(object: number, header: number): number {
    if (!this.sticky) return this.spill(object, header);
    if (header >>> COUNT_SHIFT === STUCK) return header;
    this.stuck++;
    return header + ONE;
  }

  private spill(object: number, header: number): number {
    this.spilled.set(object, (this.spilled.get(object) ?? 0) + SPILL);
    return (header + (1 - SPILL) * ONE) | SPILLED;
  }

  private refill(object: number, header: number): number {
    const left = (this.spilled.get(object) as number) - SPILL;
    if (left > 0) this.spilled.set(object, left);
    else this.spilled.delete(object);
    return (left > 0 ? header : header & ~SPILLED) | (SPILL << COUNT_SHIFT);
  }
}
