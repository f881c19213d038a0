/** The raw level's operations on fields, elements and globals. `api.ts` has their types and their meaning. */
import {
  describe,
  FIRST_BYTES,
  FIRST_ELEMENT,
  FIRST_FLOAT_ELEMENT,
  GLOBALS,
  HEADER,
  HeapError,
  isClean,
  isReference,
  LENGTH,
  REFERENCE_ARRAY,
  SLICE_MASK,
  SLICE_SHIFT,
  SLICE_SLOTS,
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

/** The word of an array's slot. Each slice up to the slot's own has its leading words. */
function slotOf(array: number, index: number): number {
  return array + index + ((index >> SLICE_SHIFT) + 1) * FIRST_ELEMENT;
}

/** A word at a time, so that no other thread sees half of a slot. The two stretches may overlap. */
function moveWords(words: Int32Array, from: number, to: number, count: number): void {
  if (to > from) for (let i = count - 1; i >= 0; i--) words[to + i] = words[from + i];
  else for (let i = 0; i < count; i++) words[to + i] = words[from + i];
}

function notAGlobal(value: unknown): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', `Expected a result of globalSlot, not ${describe(value)}.`);
}

/** V8 inlines only so much bytecode into a caller, so the frequent operations leave their error messages to others. */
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
    return this.words[slotOf(array, index)];
  }

  storeAt(array: number, index: number, value: number): void {
    this.checkIndex(array, index);
    this.write(sliceOf(array, index), slotOf(array, index), value);
  }

  compareAndSwapAt(array: number, index: number, expected: number, value: number): boolean {
    this.checkIndex(array, index);
    return this.swap(sliceOf(array, index), slotOf(array, index), expected, value);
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
    return new Uint8Array(this.heap.binary.buffer, (array + FIRST_BYTES) * 4, this.words[array + LENGTH]);
  }

  copy(from: number, start: number, to: number, at: number, count: number): void {
    this.checkRange(from, start, count);
    this.checkRange(to, at, count);
    const type = this.typeOf(from);
    if (type !== this.typeOf(to))
      throw new HeapError('ERR_TYPE_MISMATCH', 'm.copy takes two arrays of one type.');
    if (this.heap.slotCounts[type] === REFERENCE_ARRAY) this.copySlots(from, start, to, at, count);
    else if (count <= SHORT_COPY && this.hasType(from, NUMBER_ARRAYS.int32))
      moveWords(this.words, from + FIRST_ELEMENT + start, to + FIRST_ELEMENT + at, count);
    else this.copyNumbers(from, start, to, at, count);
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
    return this.words[slotOf(GLOBALS, index)];
  }

  storeGlobal(global: unknown, value: number): void {
    const index = this.numberOf(this.globalLayout(global));
    this.write(sliceOf(GLOBALS, index), slotOf(GLOBALS, index), value);
  }

  compareAndSwapGlobal(global: unknown, expected: number, value: number): boolean {
    const index = this.numberOf(this.globalLayout(global));
    return this.swap(sliceOf(GLOBALS, index), slotOf(GLOBALS, index), expected, value);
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
    throw notAGlobal(global);
  }

  /** In stretches that lie within one slice of each array. Once a slice is dirty, its stores need no more care. */
  private copySlots(from: number, start: number, to: number, at: number, count: number): void {
    const { words } = this;
    const backwards = from === to && at > start;
    for (let left = count; left > 0; ) {
      const next = backwards ? left - 1 : count - left;
      const source = start + next;
      const target = at + next;
      const slice = sliceOf(to, target);
      if (this.careful === true || isClean(words[slice], this.birth)) {
        step('load');
        this.write(slice, slotOf(to, target), words[slotOf(from, source)]);
        left--;
        continue;
      }
      const inSource = source & SLICE_MASK;
      const inTarget = target & SLICE_MASK;
      const room = backwards ? Math.min(inSource, inTarget) + 1 : SLICE_SLOTS - Math.max(inSource, inTarget);
      const length = Math.min(left, room);
      const before = backwards ? length - 1 : 0;
      step('copy: seen dirty');
      moveWords(words, slotOf(from, source) - before, slotOf(to, target) - before, length);
      left -= length;
    }
  }

  private copyNumbers(from: number, start: number, to: number, at: number, count: number): void {
    const { float64, int32 } = NUMBER_ARRAYS;
    const width = this.hasType(from, int32) ? 4 : this.hasType(from, float64) ? 8 : 1;
    const first = width === 4 ? FIRST_ELEMENT : width === 8 ? FIRST_FLOAT_ELEMENT : FIRST_BYTES;
    const source = (from + first) * 4 + start * width;
    const memory = width === 1 ? this.heap.binary : this.heap.bytes;
    memory.copyWithin((to + first) * 4 + at * width, source, source + count * width);
  }

  private checkIndex(array: number, index: number): void {
    if (!(index >>> 0 === index && index < this.words[array + LENGTH])) throw this.badIndex(array, index);
  }

  private badIndex(array: number, index: number): HeapError {
    return this.outOfRange(array, `Index ${describe(index)}`);
  }

  private badRange(array: number, start: number, count: number): HeapError {
    return this.outOfRange(array, `A range of ${describe(count)} from ${describe(start)}`);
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
      throw this.badRange(array, start, count);
  }

  private outOfRange(array: number, what: string): HeapError {
    if (!isReference(array)) return notAnObject(array);
    return new HeapError('ERR_OUT_OF_RANGE', `${what} is outside an array of length ${this.length(array)}.`);
  }
}
