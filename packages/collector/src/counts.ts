/**
 * Reference counts: for each object, the slots that refer to it in the view. Roots are not counted.
 *
 *     count = the header's field + the spilled part
 *
 * The field has seven bits. A popular object moves half of it at a time to a table and back, so a count is
 * always exact, and only one change in 64 costs a look-up.
 */
import { COUNT_MAX, COUNT_SHIFT, HEADER, SPILLED } from '@slideheap/heap';

const ONE = 1 << COUNT_SHIFT;
const SPILL = (COUNT_MAX + 1) >> 1;

export class Counts {
  readonly spilled = new Map<number, number>();

  constructor(private readonly words: Int32Array) {}

  increment(object: number): void {
    const header = this.words[object + HEADER];
    this.words[object + HEADER] =
      header >>> COUNT_SHIFT === COUNT_MAX ? this.spill(object, header) : (header + ONE) | 0;
  }

  /** Tells whether any references are left. */
  decrement(object: number): boolean {
    let header = (this.words[object + HEADER] - ONE) | 0;
    if (header & SPILLED && header >>> COUNT_SHIFT === 0) header = this.refill(object, header);
    this.words[object + HEADER] = header;
    return header >>> COUNT_SHIFT !== 0;
  }

  countOf(object: number): number {
    const header = this.words[object + HEADER];
    return (header >>> COUNT_SHIFT) + (header & SPILLED ? (this.spilled.get(object) as number) : 0);
  }

  /** For an object that is freed with references left, as on a cycle. */
  forget(object: number): void {
    if (this.words[object + HEADER] & SPILLED) this.spilled.delete(object);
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
