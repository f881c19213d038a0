/** Makes objects: registers their types with the heap, finds them room, and writes their first words. */
import {
  ACYCLIC,
  BLOCK_WORDS,
  CELL_WORDS,
  CLASS_OF_SIZE,
  describe,
  FIRST_BYTES,
  FIRST_ELEMENT,
  FIRST_FIELD,
  FIRST_FLOAT_ELEMENT,
  findName,
  formatReferenceArray,
  HEADER,
  HeapError,
  IS_BUFFER,
  LENGTH,
  MAX_MEDIUM_WORDS,
  MAX_SMALL_WORDS,
  markBytes,
  REFERENCE_ARRAY,
  REQUEST,
  ROOT_DEPTH,
  RUN_LIMIT,
  RUN_WORDS,
  RUNS,
  referenceArrayWords,
  registerName,
  SLICE_SLOTS,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { Allocator } from './allocator.js';
import { Barrier } from './barrier.js';
import { GapAllocator } from './gap-allocator.js';
import { HeapFull } from './heap-full.js';
import { type Layout, NUMBER_ARRAYS, TEXT } from './layout.js';
import { Locks } from './locks.js';
import { createRoom, type HandleOwner, type Room } from './room.js';
import { createTexts, isWide, SHORT_TEXT, textWords } from './text.js';

const MAX_LENGTH = 2 ** 31 - 1;
/** A copy of more bytes than this takes some microseconds, and is made outside the heap, where it holds up no handshake. */
export const LONG_COPY_BYTES = 1 << 16;

/** Ends the work of `ifRoomAtHand`. It is no error, for one of those would record the stack each time. */
const NO_ROOM = Symbol('no room at hand');

function numberArrayWords({ kind }: Layout, length: number): number {
  if (kind === 'float64') return FIRST_FLOAT_ELEMENT + length * 2;
  return kind === 'int32' ? FIRST_ELEMENT + length : FIRST_BYTES + Math.ceil(length / 4);
}

function checkLength(length: number): void {
  if (!Number.isInteger(length) || length < 0 || length > MAX_LENGTH)
    throw new HeapError(
      'ERR_OUT_OF_RANGE',
      `An array's length is an integer from 0 to ${MAX_LENGTH}, not ${describe(length)}.`,
    );
}

/**
 * A function of its own. On Node 20, a function that is deoptimised ahead of a short loop can stay so for good, and
 * enter the loop's compiled code at every call.
 */
function clear(words: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at++) words[at] = 0;
}

export class Builder extends Barrier {
  readonly texts = createTexts(this.heap);
  readonly locks: Locks = new Locks(this, () => this.room.hear());
  /** The objects level, once the thread has used it. */
  handleOwner: HandleOwner | undefined = undefined;
  readonly room: Room = createRoom(this, this.locks, () => this.handleOwner);
  private readonly allocator = new Allocator(this.heap, this.record, this.pressure);
  private readonly gapAllocator = new GapAllocator(this.heap, this.record, this.pressure);
  private waitsForMemory = true;

  /** Returns the object that `make` makes, or 0 if the heap has no gap for it and no collection is under way. It pops the roots of a failure. */
  ifRoomAtHand<A>(make: (argument: A) => number, argument: A): number {
    const { words, record } = this;
    const depth = words[record + ROOT_DEPTH];
    this.waitsForMemory = false;
    try {
      return make(argument);
    } catch (error) {
      if (error !== NO_ROOM) throw error;
      words[record + ROOT_DEPTH] = depth;
      return 0;
    } finally {
      this.waitsForMemory = true;
    }
  }

  /**
   * A struct whose size is that of whatever gap is found, up to `most` words. Only its first field is written, as 0.
   * `sizeAt` tells its size. A safepoint.
   */
  newInGap(header: number, most: number): number {
    const { gapAllocator } = this;
    this.safepoint();
    const object = this.begin(
      this.obtain(most * 4, () => gapAllocator.takeAny(most)),
      header,
    );
    this.words[object + FIRST_FIELD] = 0;
    gapAllocator.commit();
    return object;
  }

  /** Gives a struct's run a cell, if that takes no safepoint. In a block with many gaps this is frequent, and needs no roots. */
  continueRun(layout: Layout): boolean {
    const isQuiet = this.words[REQUEST] === this.polled && this.numbers[layout.index] !== 0;
    return isQuiet && this.allocator.continueBlock(CLASS_OF_SIZE[layout.size]);
  }

  /** The slow path of a struct's `new`. When it returns, the struct's run has a cell. */
  prepare(layout: Layout, slots: readonly number[]): void {
    this.withRoots(slots, () => {
      this.numberOf(layout);
      this.findCell(CLASS_OF_SIZE[layout.size]);
    });
  }

  /** A debug heap checks the argument of a struct's `new` here. */
  checkValues(_layout: Layout, _values: unknown): void {}

  newArray(layout: Layout, length: number): number {
    checkLength(length);
    const header = this.numberOf(layout);
    if (layout.kind === 'slots') return this.newSlots(header, length);
    const { words } = this;
    const size = numberArrayWords(layout, length);
    const contents = layout.kind === 'uint8' ? this.heap.binaryWords : words;
    const array = this.reserve(size, header, contents);
    words[array + LENGTH] = length;
    if (contents !== words) this.beginBytes(array, size);
    if (size <= MAX_SMALL_WORDS) clear(contents, array + FIRST_ELEMENT, array + size);
    return this.commit(array, size);
  }

  /** A reference array of nulls, for a caller that has its type's header and has checked the length. */
  newSlots(header: number, length: number): number {
    const { words } = this;
    const size = length <= SLICE_SLOTS ? FIRST_ELEMENT + length : referenceArrayWords(length);
    const array = this.reserve(size, header, words);
    words[array + LENGTH] = length;
    if (size <= MAX_SMALL_WORDS) clear(words, array + FIRST_ELEMENT, array + size);
    if (length > SLICE_SLOTS) formatReferenceArray(words, array, header, length, words[array]);
    return this.commit(array, size);
  }

  newText(text: string): number {
    if (typeof text !== 'string')
      throw new HeapError('ERR_INVALID_ARGUMENT', `Text.new takes a string, not ${describe(text)}.`);
    const header = this.numberOf(TEXT);
    const { length } = text;
    const narrow = textWords(length, false);
    this.safepoint();
    // A cell that is not committed stays free, so a short text is read just once, in the hope that it is Latin-1.
    const cell = length <= SHORT_TEXT ? this.cellAtHand(narrow) : 0;
    if (cell !== 0 && this.texts.writeLatin1(cell, text, length))
      return this.commit(this.begin(cell, header), narrow);
    return this.newTextSlowly(header, text);
  }

  /** A uint8[] with a copy of `bytes`. */
  newBytes(bytes: Uint8Array): number {
    const { length } = bytes;
    const { uint8 } = NUMBER_ARRAYS;
    checkLength(length);
    const size = numberArrayWords(uint8, length);
    return this.newFilled(this.numberOf(uint8), size, (array) => {
      this.words[array + LENGTH] = length;
      this.beginBytes(array, size);
      if (length > 0) this.heap.binary.set(bytes, (array + FIRST_BYTES) * 4);
    });
  }

  /** A struct of `size` words whose fields are zero, for a caller that has its type's header. */
  newStruct(header: number, size: number): number {
    const object = this.reserve(size, header, this.words);
    clear(this.words, object + FIRST_FIELD, object + size);
    return this.commit(object, size);
  }

  /** A struct of `size` words whose first `slots` fields are null. The caller writes the rest. */
  newUnfilled(header: number, size: number, slots: number): number {
    const object = this.reserve(size, header, undefined);
    clear(this.words, object + FIRST_FIELD, object + FIRST_FIELD + slots);
    return this.commit(object, size);
  }

  /** A type's header, or a global's number. */
  numberOf(layout: Layout): number {
    return this.numbers[layout.index] || this.register(layout);
  }

  private beginBytes(array: number, size: number): void {
    this.words[array + IS_BUFFER] = 0;
    markBytes(this.heap, array, size);
  }

  private newTextSlowly(header: number, text: string): number {
    const wide = isWide(text);
    return this.newFilled(header, textWords(text.length, wide), (object) =>
      this.texts.write(object, text, wide),
    );
  }

  /** An object without slots, all of whose contents `fill` writes. */
  private newFilled(header: number, size: number, fill: (object: number) => void): number {
    const object = this.reserve(size, header, undefined);
    this.words[object + LENGTH] = 0;
    this.commit(object, size);
    if (size * 4 <= LONG_COPY_BYTES) fill(object);
    else this.withRoots([object], () => this.blocking(() => fill(object)));
    return object;
  }

  private register(layout: Layout): number {
    const { heap } = this;
    let number: number;
    if (layout.kind === 'global') number = registerName(heap, heap.globalNames, layout);
    else if (layout.kind === 'forward') number = findName(heap, heap.typeNames, layout.name);
    else {
      const type = registerName(heap, heap.typeNames, layout);
      const slots = layout.fields.filter(({ kind }) => kind === 'slot').length;
      Atomics.store(heap.slotCounts, type, layout.kind === 'slots' ? REFERENCE_ARRAY : slots);
      number = layout.acyclic ? type | ACYCLIC : type;
    }
    this.numbers[layout.index] = number;
    return number;
  }

  /** Returns the word of the size class's run, which then has a cell. */
  private findCell(sizeClass: number): number {
    const { words } = this;
    const run = this.record + RUNS + sizeClass * RUN_WORDS;
    this.safepoint();
    if (words[run] >= words[run + RUN_LIMIT]) this.openRun(sizeClass);
    return run;
  }

  private openRun(sizeClass: number): void {
    if (!this.allocator.continueBlock(sizeClass)) this.obtainBlock(sizeClass);
  }

  /** Apart from `openRun`, which would otherwise allocate the closure's context at every call. */
  private obtainBlock(sizeClass: number): void {
    this.obtain(CELL_WORDS[sizeClass] * 4, () => this.allocator.takeBlock(sizeClass));
  }

  /** The memory of a medium or a large object, which has no cell. */
  private obtainUncut(size: number, zeroed: Int32Array | undefined): number {
    this.safepoint();
    if (size <= MAX_MEDIUM_WORDS) return this.obtain(size * 4, () => this.gapAllocator.take(size, zeroed));
    if (size > (this.heap.blockCount - 1) * BLOCK_WORDS)
      throw this.waitsForMemory ? new HeapFull(this.heap, size * 4) : NO_ROOM;
    return this.obtain(size * 4, () => this.allocator.takeLarge(size, zeroed));
  }

  private obtain(bytes: number, take: () => number): number {
    if (!this.waitsForMemory) {
      const found = this.pressure.obtainAtHand(take);
      if (found === 0) throw NO_ROOM;
      return found;
    }
    try {
      return this.pressure.obtain(bytes, take);
    } catch (error) {
      return this.room.retry(error, () => this.pressure.obtain(bytes, take));
    }
  }

  /** The next cell for a small object of this size, or 0 if that would take another block. */
  private cellAtHand(size: number): number {
    const { words } = this;
    const run = this.record + RUNS + CLASS_OF_SIZE[size] * RUN_WORDS;
    const hasCell = words[run] < words[run + RUN_LIMIT] || this.allocator.continueBlock(CLASS_OF_SIZE[size]);
    return hasCell ? words[run] : 0;
  }

  /**
   * A safepoint. The memory becomes an object at `commit`, and no safepoint may come between. Unless the object is small,
   * its words are cleared in `zeroed`, which is one of the heap's two buffers.
   */
  private reserve(size: number, header: number, zeroed: Int32Array | undefined): number {
    const { words } = this;
    const object =
      size > MAX_SMALL_WORDS ? this.obtainUncut(size, zeroed) : words[this.findCell(CLASS_OF_SIZE[size])];
    return this.begin(object, header);
  }

  private commitUncut(object: number, size: number): void {
    if (size > MAX_MEDIUM_WORDS) this.allocator.commitLarge(object, size);
    else this.gapAllocator.commit();
  }

  private begin(object: number, header: number): number {
    const { words } = this;
    words[object] = this.birth;
    words[object + HEADER] = header;
    step('allocate: reserved');
    return object;
  }

  private commit(object: number, size: number): number {
    if (size > MAX_SMALL_WORDS) this.commitUncut(object, size);
    else
      this.words[this.record + RUNS + CLASS_OF_SIZE[size] * RUN_WORDS] =
        object + CELL_WORDS[CLASS_OF_SIZE[size]];
    return object;
  }
}
