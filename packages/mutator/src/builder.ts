/** Makes objects: registers their types with the heap, finds them room, and writes their first words. */
import {
  ACYCLIC,
  BLOCK_WORDS,
  CELL_WORDS,
  CLASS_OF_SIZE,
  describe,
  FIRST_ELEMENT,
  FIRST_FLOAT_ELEMENT,
  findName,
  formatReferenceArray,
  HEADER,
  HeapError,
  LENGTH,
  MAX_SMALL_WORDS,
  NEWBORN,
  REFERENCE_ARRAY,
  REQUEST,
  RUN_WORDS,
  RUNS,
  referenceArrayWords,
  registerName,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { Allocator } from './allocator.js';
import { heapFull } from './back-pressure.js';
import { Barrier } from './barrier.js';
import { type Layout, TEXT } from './layout.js';
import { isWide, textWords, writeText } from './text.js';

const MAX_LENGTH = 2 ** 31 - 1;

function arrayWords({ kind }: Layout, length: number): number {
  if (kind === 'slots') return referenceArrayWords(length);
  if (kind === 'float64') return FIRST_FLOAT_ELEMENT + length * 2;
  return FIRST_ELEMENT + (kind === 'int32' ? length : Math.ceil(length / 4));
}

export class Builder extends Barrier {
  private readonly allocator = new Allocator(this.heap, this.record, this.pressure);

  /** The slow path of a struct's `new`. When it returns, the struct's run has a cell. */
  prepare(layout: Layout, slots: readonly number[]): void {
    // In a block with many gaps this is frequent, and needs no roots.
    const isQuiet = this.words[REQUEST] === this.polled && this.numbers[layout.index] !== 0;
    if (isQuiet && this.allocator.continueBlock(CLASS_OF_SIZE[layout.size])) return;
    this.withRoots(slots, () => {
      this.numberOf(layout);
      this.findCell(CLASS_OF_SIZE[layout.size]);
    });
  }

  /** A debug heap checks the argument of a struct's `new` here. */
  checkValues(_layout: Layout, _values: unknown): void {}

  newArray(layout: Layout, length: number): number {
    if (!Number.isInteger(length) || length < 0 || length > MAX_LENGTH)
      throw new HeapError(
        'ERR_OUT_OF_RANGE',
        `An array's length is an integer from 0 to ${MAX_LENGTH}, not ${describe(length)}.`,
      );
    const { words } = this;
    const header = this.numberOf(layout);
    const size = arrayWords(layout, length);
    const array = this.reserve(size, header);
    if (size <= MAX_SMALL_WORDS) for (let i = LENGTH; i < size; i++) words[array + i] = 0;
    if (layout.kind === 'slots') formatReferenceArray(words, array, header, length, NEWBORN);
    else words[array + LENGTH] = length;
    return this.commit(array, size);
  }

  newText(text: string): number {
    if (typeof text !== 'string')
      throw new HeapError('ERR_INVALID_ARGUMENT', `Text.new takes a string, not ${describe(text)}.`);
    const wide = isWide(text);
    const size = textWords(text, wide);
    const object = this.reserve(size, this.numberOf(TEXT));
    writeText(this.heap, object, text, wide);
    return this.commit(object, size);
  }

  protected numberOf(layout: Layout): number {
    return this.numbers[layout.index] || this.register(layout);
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

  private findCell(sizeClass: number): void {
    this.safepoint();
    if (!this.allocator.continueBlock(sizeClass)) this.obtainBlock(sizeClass);
  }

  private obtainBlock(sizeClass: number): void {
    this.pressure.obtain(CELL_WORDS[sizeClass] * 4, () => this.allocator.takeBlock(sizeClass));
  }

  private obtainLarge(size: number): number {
    this.safepoint();
    if (size > (this.heap.blockCount - 1) * BLOCK_WORDS) throw heapFull(this.heap, size * 4);
    return this.pressure.obtain(size * 4, () => this.allocator.takeLarge(size));
  }

  /** A safepoint. The memory becomes an object at `commit`, and no safepoint may come between. */
  private reserve(size: number, header: number): number {
    const { words } = this;
    let object: number;
    if (size > MAX_SMALL_WORDS) object = this.obtainLarge(size);
    else {
      this.findCell(CLASS_OF_SIZE[size]);
      object = words[this.record + RUNS + CLASS_OF_SIZE[size] * RUN_WORDS];
    }
    words[object] = NEWBORN;
    words[object + HEADER] = header;
    step('allocate: reserved');
    return object;
  }

  private commit(object: number, size: number): number {
    if (size > MAX_SMALL_WORDS) this.allocator.commitLarge(object, size);
    else this.words[this.record + RUNS + CLASS_OF_SIZE[size] * RUN_WORDS] = object + CELL_WORDS[CLASS_OF_SIZE[size]];
    return object;
  }
}
