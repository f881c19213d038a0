/** The sliding view: what each slot held at some moment between the first handshake and the fourth. */
import {
  BLOCK_FRONTIER,
  BLOCK_GRANULES,
  CLEAN,
  countSlots,
  ENTRY_SLOTS,
  EPOCH_MASK,
  firstSlot,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  nextUnit,
  SLICE_SLOTS,
  TYPE_MASK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';

export class View {
  /** What `read` found. */
  readonly slots = new Int32Array(SLICE_SLOTS);
  /** The unit after the one that `read` was given, in the same object, or 0. */
  next = 0;
  private epoch = 0;
  private readonly words: Int32Array;
  private readonly slotCounts: Int32Array;
  private readonly marks: Uint8Array;
  private readonly strict: boolean;

  constructor(private readonly heap: HeapMemory) {
    this.words = heap.words;
    this.slotCounts = heap.slotCounts;
    this.marks = heap.marks;
    this.strict = heap.strict;
  }

  /** Nobody snoops between cycles, so the marks can be wiped then, before an epoch comes round again. */
  forgetOldMarks(): void {
    if (this.epoch === EPOCH_MASK)
      this.marks.fill(0, 0, Atomics.load(this.words, BLOCK_FRONTIER) * BLOCK_GRANULES);
  }

  /** Starts to read the view that the fourth handshake's `request` completed. */
  open(request: number): void {
    this.epoch = request & EPOCH_MASK;
  }

  /**
   * Copies the unit's slots in the view to `slots`, and returns their number. The unit was born before the view.
   *
   * The live slots come first and the log pointer second, the reverse of a store. If the unit is still clean,
   * no store had begun when they were read. If it is dirty, its entry has them.
   */
  read(unit: number): number {
    const { words, slots, strict } = this;
    const shape = this.slotCounts[words[unit + HEADER] & TYPE_MASK];
    const count = countSlots(words, unit, shape);
    const first = firstSlot(unit, shape);
    this.next = nextUnit(words, unit, shape);
    for (let i = 0; i < count; i++) {
      step('view: slot');
      slots[i] = strict ? Atomics.load(words, first + i) : words[first + i];
    }
    step('view: slots read');
    const entry = strict ? Atomics.load(words, unit) : words[unit];
    if (entry !== CLEAN) this.readEntry(entry, count);
    return count;
  }

  /** The object was a root or was snooped, or a thread has made or changed it since the first handshake. */
  isKnownLive(object: number): boolean {
    const { words } = this;
    if (this.marks[object >> GRANULE_SHIFT] === this.epoch) return true;
    const shape = this.slotCounts[words[object + HEADER] & TYPE_MASK];
    for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
      if (words[unit] !== CLEAN) return true;
    }
    return false;
  }

  private readEntry(entry: number, count: number): void {
    const { log } = this.heap;
    for (let i = 0; i < count; i++) this.slots[i] = log[entry + ENTRY_SLOTS + i];
  }
}
