/**
 * The view: what each slot held at the stop, or at some moment between the first handshake and the fourth.
 *
 * The live slots are read first and the log pointer second, the reverse of a store. If the unit is still clean,
 * no store had begun when they were read. If it has a log entry, that has them.
 */
import {
  BLOCK_FRONTIER,
  BLOCK_GRANULES,
  BLOCK_SHIFT,
  birthOf,
  CLEAN,
  countSlots,
  ENTRY_SLOTS,
  EPOCH_MASK,
  firstSlot,
  GRANULE_SHIFT,
  HEADER,
  type HeapMemory,
  isClean,
  LENGTH,
  nextUnit,
  REFERENCE_ARRAY,
  SLICE_SLOTS,
  TYPE_MASK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import type { Owner } from './crew/owner.js';
import type { IntStack } from './int-stack.js';
import type { AccessProfile } from './profile.js';
import type { Uncounted } from './uncounted.js';

const MARKS_PER_WORD_SHIFT = 2;
/** The words of heap, as a power of two, that one of `View.markWords` covers. */
export const MARK_WORD_SHIFT = GRANULE_SHIFT + MARKS_PER_WORD_SHIFT;
const EVERY_BYTE = 0x01010101;
const HIGH_BITS = 0x80808080 | 0;
const BLOCK_MARK_WORDS = BLOCK_GRANULES >> MARKS_PER_WORD_SHIFT;

function oneIfReference(slot: number): number {
  return ((0 - slot) & ~slot) >>> 31;
}

export class View {
  /** What `read` found. */
  readonly slots = new Int32Array(SLICE_SLOTS);
  /** `HeapMemory.marks`, four at a time. */
  readonly markWords: Int32Array;
  private readonly opened: { epoch: number; birth: number };
  private readonly words: Int32Array;
  private readonly log: Int32Array;
  private readonly slotCounts: Int32Array;
  private readonly marks: Uint8Array;
  private readonly strict: boolean;

  constructor(
    { words, log, slotCounts, marks, strict }: HeapMemory,
    private readonly profile: AccessProfile | undefined,
    private readonly uncounted: Uncounted,
    crew: Owner,
  ) {
    this.opened = crew.copied({ epoch: 0, birth: -1 });
    this.words = words;
    this.log = log;
    this.slotCounts = slotCounts;
    this.marks = marks;
    this.markWords = new Int32Array(marks.buffer, marks.byteOffset, marks.length >> MARKS_PER_WORD_SHIFT);
    this.strict = strict;
  }

  /** Nobody marks between cycles, so the marks can be wiped then, before an epoch comes round again. */
  forgetOldMarks(): void {
    if (this.opened.epoch === EPOCH_MASK) this.forgetAllMarks();
  }

  forgetAllMarks(): void {
    this.marks.fill(0, 0, Atomics.load(this.words, BLOCK_FRONTIER) * BLOCK_GRANULES);
  }

  /** Starts to read the view that `request` completed. */
  open(request: number): void {
    this.opened.epoch = request & EPOCH_MASK;
    this.opened.birth = birthOf(this.words, request);
  }

  /** Whether the object is too new to have slots in the view. */
  isUnborn(object: number): boolean {
    return this.words[object] === this.opened.birth;
  }

  /** Copies the unit's slots in the view to `slots`, and returns their number. The unit was born before the view. */
  read(unit: number): number {
    const { words, slots, log } = this;
    const shape = this.slotCounts[words[unit + HEADER] & TYPE_MASK];
    const count = countSlots(words, unit, shape);
    const first = firstSlot(unit, shape);
    this.profile?.note(unit);
    for (let i = 0; i < count; i++) slots[i] = this.loadSlot(first + i);
    const entry = this.entryOf(unit);
    if (entry > CLEAN) for (let i = 0; i < count; i++) slots[i] = log[entry + ENTRY_SLOTS + i];
    return count;
  }

  /** Pushes each reference that the first `count` objects hold in the view, but for uncounted ones. They were born before the view. */
  readonly gather = (objects: Int32Array, count: number, references: IntStack): void => {
    const { words, slotCounts } = this;
    let { items, length: top } = references;
    this.profile?.noteAll(objects, count);
    for (let i = 0; i < count; i++) {
      let unit = objects[i];
      const shape = slotCounts[words[unit + HEADER] & TYPE_MASK];
      if (shape === 0) continue;
      do {
        const slots = countSlots(words, unit, shape);
        const bottom = top;
        if (top + slots > items.length) items = references.reserve(top + slots - references.length);
        for (let at = firstSlot(unit, shape), end = at + slots; at < end; at++) {
          const slot = this.loadSlot(at);
          items[top] = slot;
          top += oneIfReference(slot);
        }
        const entry = this.entryOf(unit);
        if (entry > CLEAN) top = this.gatherEntry(entry, slots, items, bottom);
        unit = nextUnit(words, unit, shape);
      } while (unit !== 0);
    }
    const start = references.length;
    references.length = top;
    if (this.uncounted.isInUse) this.uncounted.dropFrom(references, start);
  };

  /** The object was a root or was snooped, or a thread has made or changed it since the view was begun. */
  isKnownLive(object: number): boolean {
    const { words } = this;
    const { epoch, birth } = this.opened;
    if (this.marks[object >> GRANULE_SHIFT] === epoch || !isClean(words[object], birth)) return true;
    const shape = this.slotCounts[words[object + HEADER] & TYPE_MASK];
    // Only an array of several slices makes both negative.
    return (shape & (SLICE_SLOTS - words[object + LENGTH])) < 0 && this.hasDirtySlice(object);
  }

  /**
   * Pushes the first word of each granule of `block` in which a root or a snooped object starts. Nobody marks once the
   * view is complete, so it wipes the marks of earlier cycles, which would slow each later search.
   */
  readonly findLocal = (block: number, granules: IntStack): void => {
    const { markWords, marks } = this;
    const { epoch } = this.opened;
    const epochs = Math.imul(epoch, EVERY_BYTE);
    for (let i = block << (BLOCK_SHIFT - MARK_WORD_SHIFT), end = i + BLOCK_MARK_WORDS; i < end; i++) {
      if ((i & 3) === 0 && (markWords[i] | markWords[i + 1] | markWords[i + 2] | markWords[i + 3]) === 0) {
        i += 3;
        continue;
      }
      const differences = markWords[i] ^ epochs;
      // Only a byte of 0 gains its high bit by a subtraction.
      if (((differences - EVERY_BYTE) & ~differences & HIGH_BITS) === 0) markWords[i] = 0;
      else {
        for (let mark = i << MARKS_PER_WORD_SHIFT; mark < (i + 1) << MARKS_PER_WORD_SHIFT; mark++)
          if (marks[mark] === epoch) granules.push(mark << GRANULE_SHIFT);
      }
    }
  };

  private loadSlot(at: number): number {
    step('view: slot');
    return this.strict ? Atomics.load(this.words, at) : this.words[at];
  }

  private entryOf(unit: number): number {
    step('view: slots read');
    return this.strict ? Atomics.load(this.words, unit) : this.words[unit];
  }

  private hasDirtySlice(array: number): boolean {
    const { words } = this;
    for (let unit = array; unit !== 0; unit = nextUnit(words, unit, REFERENCE_ARRAY))
      if (!isClean(words[unit], this.opened.birth)) return true;
    return false;
  }

  /** Writes the entry's references to `items` from `bottom` on, and returns where they end. */
  private gatherEntry(entry: number, slots: number, items: Int32Array, bottom: number): number {
    const { log } = this;
    let top = bottom;
    for (let at = entry + ENTRY_SLOTS, end = at + slots; at < end; at++) {
      items[top] = log[at];
      top += oneIfReference(log[at]);
    }
    return top;
  }
}
