/**
 * The view: what each slot held at the stop, or at some moment between the first handshake and the fourth.
 *
 * The live slots are read first and the log pointer second, the reverse of a store. If the unit is still clean,
 * no store had begun when they were read. If it has a log entry, that has them.
 */
import {
  BLOCK_FRONTIER,
  BLOCK_GRANULES,
  CLEAN,
  countSlots,
  ENTRY_SLOTS,
  EPOCH_MASK,
  FIRST_FIELD,
  firstSlot,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  isReference,
  NEWBORN,
  nextUnit,
  REFERENCE_ARRAY,
  SLICE_SLOTS,
  TYPE_MASK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { IntStack } from './int-stack.js';

const MARKS_PER_WORD_SHIFT = 2;
/** The words of heap, as a power of two, that one of `View.markWords` covers. */
export const MARK_WORD_SHIFT = GRANULE_SHIFT + MARKS_PER_WORD_SHIFT;
const EVERY_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;

export class View {
  /** What `read` found. */
  readonly slots = new Int32Array(SLICE_SLOTS);
  /** `HeapMemory.marks`, four at a time. */
  readonly markWords: Int32Array;
  private epoch = 0;
  private readonly words: Int32Array;
  private readonly log: Int32Array;
  private readonly slotCounts: Int32Array;
  private readonly marks: Uint8Array;
  private readonly strict: boolean;

  constructor({ words, log, slotCounts, marks, strict }: HeapMemory) {
    this.words = words;
    this.log = log;
    this.slotCounts = slotCounts;
    this.marks = marks;
    this.markWords = new Int32Array(marks.buffer, marks.byteOffset, marks.length >> MARKS_PER_WORD_SHIFT);
    this.strict = strict;
  }

  /** Nobody marks between cycles, so the marks can be wiped then, before an epoch comes round again. */
  forgetOldMarks(): void {
    if (this.epoch === EPOCH_MASK)
      this.marks.fill(0, 0, Atomics.load(this.words, BLOCK_FRONTIER) * BLOCK_GRANULES);
  }

  /** Starts to read the view that `request` completed. */
  open(request: number): void {
    this.epoch = request & EPOCH_MASK;
  }

  /** Copies the unit's slots in the view to `slots`, and returns their number. The unit was born before the view. */
  read(unit: number): number {
    const { words, slots, log } = this;
    const shape = this.slotCounts[words[unit + HEADER] & TYPE_MASK];
    const count = countSlots(words, unit, shape);
    const first = firstSlot(unit, shape);
    for (let i = 0; i < count; i++) slots[i] = this.loadSlot(first + i);
    const entry = this.entryOf(unit);
    if (entry > NEWBORN) for (let i = 0; i < count; i++) slots[i] = log[entry + ENTRY_SLOTS + i];
    return count;
  }

  /** Pushes each reference that the object holds in the view. The object was born before the view. */
  gather(object: number, references: IntStack): void {
    const shape = this.slotCounts[this.words[object + HEADER] & TYPE_MASK];
    if (shape > 0) this.gatherUnit(object, object + FIRST_FIELD, shape, references);
    else if (shape === REFERENCE_ARRAY) this.gatherSlices(object, references);
  }

  /** The object was a root or was snooped, or a thread has made or changed it since the view was begun. */
  isKnownLive(object: number): boolean {
    const { words } = this;
    if (this.marks[object >> GRANULE_SHIFT] === this.epoch) return true;
    const shape = this.slotCounts[words[object + HEADER] & TYPE_MASK];
    for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
      if (words[unit] !== CLEAN) return true;
    }
    return false;
  }

  /** Visits the first word of each granule, from word `start` to `end`, in which a root or a snooped object starts. */
  forEachLocal(start: number, end: number, visit: (granule: number) => void): void {
    const { markWords, marks, epoch } = this;
    const epochs = Math.imul(epoch, EVERY_BYTE);
    for (let i = start >> MARK_WORD_SHIFT, last = end >> MARK_WORD_SHIFT; i < last; i++) {
      const differences = markWords[i] ^ epochs;
      // Only a byte of 0 gains its high bit by a subtraction.
      if (((differences - EVERY_BYTE) & ~differences & HIGH_BITS) === 0) continue;
      for (let mark = i << MARKS_PER_WORD_SHIFT; mark < (i + 1) << MARKS_PER_WORD_SHIFT; mark++)
        if (marks[mark] === epoch) visit(mark << GRANULE_SHIFT);
    }
  }

  private loadSlot(at: number): number {
    step('view: slot');
    return this.strict ? Atomics.load(this.words, at) : this.words[at];
  }

  /** `NEWBORN` is met only where nothing is logged, and the threads are stopped. */
  private entryOf(unit: number): number {
    step('view: slots read');
    return this.strict ? Atomics.load(this.words, unit) : this.words[unit];
  }

  private gatherSlices(array: number, references: IntStack): void {
    const { words } = this;
    for (let unit = array; unit !== 0; unit = nextUnit(words, unit, REFERENCE_ARRAY))
      this.gatherUnit(
        unit,
        firstSlot(unit, REFERENCE_ARRAY),
        countSlots(words, unit, REFERENCE_ARRAY),
        references,
      );
  }

  private gatherUnit(unit: number, first: number, count: number, references: IntStack): void {
    const items = references.reserve(count);
    let top = references.length;
    for (let at = first, end = first + count; at < end; at++) {
      const slot = this.loadSlot(at);
      items[top] = slot;
      // Adds 1 if `isReference(slot)`. As a branch, that would often be mispredicted.
      top += ((0 - slot) & ~slot) >>> 31;
    }
    const entry = this.entryOf(unit);
    if (entry > NEWBORN) this.gatherEntry(entry, count, references);
    else references.length = top;
  }

  private gatherEntry(entry: number, count: number, references: IntStack): void {
    const { log } = this;
    for (let at = entry + ENTRY_SLOTS, end = at + count; at < end; at++)
      if (isReference(log[at])) references.push(log[at]);
  }
}
