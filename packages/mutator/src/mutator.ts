/** The raw level's operations on fields, elements and globals. `api.ts` has their types and their meaning. */
import {
  describe,
  FIRST_BYTES,
  FIRST_ELEMENT,
  FIRST_FLOAT_ELEMENT,
  GLOBALS,
  HEADER,
  HeapError,
  isReference,
  LENGTH,
  REFERENCE_ARRAY,
  SLICE_MASK,
  sliceOf,
  TYPE_MASK,
} from '@slideheap/heap';
import { type LockOutcome, step } from '@slideheap/sync';
import { notAnObject } from './barrier.js';
import { Builder } from './builder.js';
import { HandleTable, type HeldObject } from './handles.js';
import { type Declared, LAYOUT, type Layout, layoutOf, NUMBER_ARRAYS, OFFSET_MASK } from './layout.js';

/** Up to this many integers, a loop is faster than a call of `copyWithin`. */
const SHORT_COPY = 64;

function slotIn(slice: number, index: number): number {
  return slice + FIRST_ELEMENT + (index & SLICE_MASK);
}

export class RawMutator extends Builder {
  readonly handles = new HandleTable(this);

  load(object: number, field: number): number {
    step('load');
    return this.words[object + (field & OFFSET_MASK)];
  }

  store(object: number, field: number, value: number): void {
    this.write(object, object + (field & OFFSET_MASK), value);
  }

  compareAndSwap(object: number, field: number, expected: number, value: number): boolean {
    return this.swap(object, object + (field & OFFSET_MASK), expected, value);
  }

  getInt(object: number, field: number): number {
    return this.words[object + (field & OFFSET_MASK)];
  }

  setInt(object: number, field: number, value: number): void {
    if (!isReference(object)) throw notAnObject(object);
    this.words[object + (field & OFFSET_MASK)] = value | 0;
  }

  addInt(object: number, field: number, amount: number): number {
    if (!isReference(object)) throw notAnObject(object);
    return Atomics.add(this.words, object + (field & OFFSET_MASK), amount);
  }

  getFloat(object: number, field: number): number {
    return this.floats[(object + (field & OFFSET_MASK)) >> 1];
  }

  setFloat(object: number, field: number, value: number): void {
    if (!isReference(object)) throw notAnObject(object);
    this.floats[(object + (field & OFFSET_MASK)) >> 1] = value;
  }

  length(array: number): number {
    return this.words[array + LENGTH];
  }

  loadAt(array: number, index: number): number {
    this.checkIndex(array, index);
    step('load');
    return this.words[slotIn(sliceOf(array, index), index)];
  }

  storeAt(array: number, index: number, value: number): void {
    this.checkIndex(array, index);
    const slice = sliceOf(array, index);
    this.write(slice, slotIn(slice, index), value);
  }

  compareAndSwapAt(array: number, index: number, expected: number, value: number): boolean {
    this.checkIndex(array, index);
    const slice = sliceOf(array, index);
    return this.swap(slice, slotIn(slice, index), expected, value);
  }

  getIntAt(array: number, index: number): number {
    this.checkIndex(array, index);
    return this.words[array + FIRST_ELEMENT + index];
  }

  setIntAt(array: number, index: number, value: number): void {
    this.checkIndex(array, index);
    this.words[array + FIRST_ELEMENT + index] = value | 0;
  }

  getFloatAt(array: number, index: number): number {
    this.checkIndex(array, index);
    return this.floats[((array + FIRST_FLOAT_ELEMENT) >> 1) + index];
  }

  setFloatAt(array: number, index: number, value: number): void {
    this.checkIndex(array, index);
    this.floats[((array + FIRST_FLOAT_ELEMENT) >> 1) + index] = value;
  }

  bytes(array: number): Uint8Array {
    if (!isReference(array)) throw notAnObject(array);
    return new Uint8Array(this.heap.buffer, (array + FIRST_BYTES) * 4, this.words[array + LENGTH]);
  }

  copy(from: number, start: number, to: number, at: number, count: number): void {
    this.checkRange(from, start, count);
    this.checkRange(to, at, count);
    const type = this.typeOf(from);
    if (type !== this.typeOf(to))
      throw new HeapError('ERR_TYPE_MISMATCH', 'm.copy takes two arrays of one type.');
    const backwards = from === to && at > start;
    if (this.heap.slotCounts[type] === REFERENCE_ARRAY) {
      for (let done = 0; done < count; done++) {
        const i = backwards ? count - 1 - done : done;
        const slice = sliceOf(to, at + i);
        step('load');
        this.write(slice, slotIn(slice, at + i), this.words[slotIn(sliceOf(from, start + i), start + i)]);
      }
      return;
    }
    const { float64, int32 } = NUMBER_ARRAYS;
    const width = this.hasType(from, int32) ? 4 : this.hasType(from, float64) ? 8 : 1;
    if (width === 4 && count <= SHORT_COPY) {
      for (let done = 0; done < count; done++) {
        const i = FIRST_ELEMENT + (backwards ? count - 1 - done : done);
        this.words[to + at + i] = this.words[from + start + i];
      }
      return;
    }
    const first = width === 4 ? FIRST_ELEMENT : width === 8 ? FIRST_FLOAT_ELEMENT : FIRST_BYTES;
    const source = (from + first) * 4 + start * width;
    this.heap.bytes.copyWithin((to + first) * 4 + at * width, source, source + count * width);
  }

  text(text: number): string {
    if (!isReference(text)) throw notAnObject(text);
    return this.texts.read(text);
  }

  is(value: number, type: unknown): boolean {
    const layout = layoutOf(type);
    if (!layout || layout.kind === 'global')
      throw new HeapError('ERR_INVALID_ARGUMENT', `m.is takes a declared type, not ${describe(type)}.`);
    return isReference(value) && this.hasType(value, layout);
  }

  loadGlobal(global: unknown): number {
    const index = this.numberOf(this.globalLayout(global));
    step('load');
    return this.words[slotIn(sliceOf(GLOBALS, index), index)];
  }

  storeGlobal(global: unknown, value: number): void {
    const index = this.numberOf(this.globalLayout(global));
    const slice = sliceOf(GLOBALS, index);
    this.write(slice, slotIn(slice, index), value);
  }

  compareAndSwapGlobal(global: unknown, expected: number, value: number): boolean {
    const index = this.numberOf(this.globalLayout(global));
    const slice = sliceOf(GLOBALS, index);
    return this.swap(slice, slotIn(slice, index), expected, value);
  }

  hold(object: number): HeldObject {
    return this.handles.hold(object);
  }

  lock(object: number, field: number, timeoutMs = Infinity): LockOutcome {
    return this.locks.lock(object, object + (field & OFFSET_MASK), timeoutMs);
  }

  unlock(object: number, field: number): void {
    this.locks.unlock(object + (field & OFFSET_MASK));
  }

  /** The number that this heap gives to a type. */
  typeNumber(layout: Layout): number {
    return this.numberOf(layout) & TYPE_MASK;
  }

  protected typeOf(object: number): number {
    return this.words[object + HEADER] & TYPE_MASK;
  }

  protected hasType(object: number, layout: Layout): boolean {
    return this.typeOf(object) === this.typeNumber(layout);
  }

  protected globalLayout(global: unknown): Layout {
    // Not `layoutOf`, which meets so many hidden classes that V8 gives up on them.
    const layout = (global as Partial<Declared> | null | undefined)?.[LAYOUT];
    if (layout?.kind === 'global') return layout;
    throw new HeapError('ERR_INVALID_ARGUMENT', `Expected a result of globalSlot, not ${describe(global)}.`);
  }

  private checkIndex(array: number, index: number): void {
    if (!(index >>> 0 === index && index < this.words[array + LENGTH]))
      throw this.outOfRange(array, `Index ${describe(index)}`);
  }

  private checkRange(array: number, start: number, count: number): void {
    if (
      !(
        isReference(array) &&
        start >>> 0 === start &&
        count >>> 0 === count &&
        start + count <= this.length(array)
      )
    )
      throw this.outOfRange(array, `A range of ${describe(count)} from ${describe(start)}`);
  }

  private outOfRange(array: number, what: string): HeapError {
    if (!isReference(array)) return notAnObject(array);
    return new HeapError('ERR_OUT_OF_RANGE', `${what} is outside an array of length ${this.length(array)}.`);
  }
}
