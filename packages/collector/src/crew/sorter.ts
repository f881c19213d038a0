/**
 * Knows who owns each block, and sorts references by their owners.
 *
 * A hub, such as the shape that all records share, would have one owner take a reference from every object. So a job
 * that only marks or increments sends the first reference to an object, and holds back those that repeat it. Each
 * `BUNDLE` of them becomes one entry in a list, which the coordinator counts after the job.
 */
import { BLOCK_SHIFT, GRANULE_SHIFT } from '@slideheap/heap';
import { IntStack } from '../int-stack.js';
import { BATCH } from '../prefetcher.js';
import type { Board, CrewLimits } from './board.js';

/** The slots of a huge array wait their turn, so the others can start on the first of them. */
const SORTED_AT_ONCE = 8 * BATCH;
export const BUNDLE = 64;
const RECENT = 64;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** The blocks of a stripe, as a power of two. */
export function stripeShift({ band }: CrewLimits, owners: number): number {
  return Math.max(0, Math.floor(Math.log2(band / owners)));
}

/** Spreads the stripes evenly, whatever their stride. */
export function ownerOfStripe(stripe: number, owners: number): number {
  return Math.imul(Math.imul(stripe, GOLDEN_RATIO) >>> 16, owners) >>> 16;
}

export class Sorter {
  /** By seat, the references for that thread. This thread's own are among them. */
  readonly boxes: readonly IntStack[];
  /** Where the bundles go, in a job that makes any. */
  bundles: IntStack | undefined;
  private owners = 0;
  /** The words of a stripe, as a power of two. */
  private shift = 0;
  /** By stripe, 1 if it is this thread's. */
  private readonly isOwn: Uint8Array;
  /** V8 knows where these lie, so a copy and a loop over them take a third of the time of a loop over a stack. */
  private readonly own = new Int32Array(SORTED_AT_ONCE);
  private readonly foreign = new Int32Array(SORTED_AT_ONCE);
  /** Others' objects that were lately put in a box, and the references to each that have been held back since. */
  private readonly recent = new Int32Array(RECENT);
  private readonly repeats = new Int32Array(RECENT);

  constructor(
    private readonly board: Board,
    private readonly seat: number,
  ) {
    this.boxes = Array.from({ length: board.seats }, () => new IntStack());
    this.isOwn = new Uint8Array(board.blockCount + 1);
  }

  begin(owners: number): void {
    const { board, boxes, isOwn, seat } = this;
    for (const box of boxes) box.clear();
    if (owners === this.owners) return;
    this.owners = owners;
    const shift = stripeShift(board.limits, owners);
    this.shift = BLOCK_SHIFT + shift;
    for (let stripe = 0; stripe <= board.blockCount >> shift; stripe++)
      isOwn[stripe] = ownerOfStripe(stripe, owners) === seat ? 1 : 0;
  }

  /** Moves up to `wanted` references from the top of `list` to the boxes. */
  sort(list: IntStack, wanted: number): void {
    const { boxes, seat } = this;
    const count = list.popInto(this.own, Math.min(wanted, SORTED_AT_ONCE));
    if (count === 0) return;
    const kept = this.split(count);
    boxes[seat].pushAll(this.own, kept);
    const others = this.bundles ? this.holdBackRepeats(count - kept, this.bundles) : count - kept;
    if (this.owners === 2) boxes[1 - seat].pushAll(this.foreign, others);
    else this.spread(others);
  }

  /** Puts all that is held back in the boxes. It also forgets the objects, for what is in a box may be sorted again. */
  flush(): void {
    for (let place = 0; place < RECENT; place++) this.release(place);
    this.recent.fill(0);
  }

  /** Keeps those of the first `count` foreign references that repeat none, and returns their number. */
  private readonly holdBackRepeats = (count: number, bundles: IntStack): number => {
    const { foreign, recent, repeats } = this;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const object = foreign[i];
      const place = (object >> GRANULE_SHIFT) & (RECENT - 1);
      if (recent[place] !== object) {
        if (repeats[place] !== 0) this.release(place);
        recent[place] = object;
        foreign[kept++] = object;
      } else if (++repeats[place] === BUNDLE) {
        repeats[place] = 0;
        bundles.push(object);
      }
    }
    return kept;
  };

  private release(place: number): void {
    const object = this.recent[place];
    const box = this.boxes[ownerOfStripe(object >> this.shift, this.owners)];
    for (; this.repeats[place] > 0; this.repeats[place]--) box.push(object);
  }

  private readonly split = (count: number): number => {
    const { own, foreign, isOwn } = this;
    const shift = this.shift | 0;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const object = own[i];
      own[kept] = object;
      foreign[(i - kept) | 0] = object;
      kept = (kept + isOwn[object >> shift]) | 0;
    }
    return kept;
  };

  private readonly spread = (count: number): void => {
    const { foreign, boxes, owners, shift } = this;
    for (let i = 0; i < count; i++) boxes[ownerOfStripe(foreign[i] >> shift, owners)].push(foreign[i]);
  };
}
