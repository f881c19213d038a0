/** The mutator of a debug heap. It checks every argument, and then does what the ordinary one does. */
import {
  BLOCK_WORDS,
  blockOf,
  CELL_WORDS,
  CLASS_SHIFT,
  describe,
  FREE,
  HeapError,
  isMixed,
  isReference,
  LARGE,
  nameAt,
  POISON,
  sizeAt,
  startIn,
} from '@slideheap/heap';
import type { LockOutcome } from '@slideheap/sync';
import { notAnObject } from './barrier.js';
import type { HeldObject } from './handles.js';
import { decodeField, type FieldStorage, type Layout } from './layout.js';
import { RawMutator } from './mutator.js';
import { isTaggedInt } from './values.js';

function mismatch(message: string): HeapError {
  return new HeapError('ERR_TYPE_MISMATCH', message);
}

function checkNumber(value: unknown, storage: 'int32' | 'float64'): void {
  if (typeof value !== 'number' || (storage === 'int32' && (value | 0) !== value))
    throw mismatch(
      `Expected ${storage === 'int32' ? 'a 32-bit integer' : 'a number'}, not ${describe(value)}.`,
    );
}

export class CheckedMutator extends RawMutator {
  private readonly typeNames = new Map<number, string>();
  private readonly fields = new Map<number, ReturnType<typeof decodeField>>();

  override checkValues(layout: Layout, values: unknown): void {
    if (typeof values !== 'object' || values === null)
      throw mismatch(`${layout.name}.new takes an object of values, not ${describe(values)}.`);
    for (const [name, value] of Object.entries(values)) {
      const field = layout.fields.find((candidate) => candidate.name === name);
      if (!field || field.kind === 'lock')
        throw mismatch(`${describe(layout.name)} has no field ${describe(name)} to set.`);
      if (value === undefined) continue;
      if (field.kind === 'slot') this.checkValue(value, field.target);
      else checkNumber(value, field.kind);
    }
  }

  override load(object: number, field: number): number {
    this.checkField(object, field, 'slot');
    return super.load(object, field);
  }

  override store(object: number, field: number, value: number): void {
    this.checkValue(value, this.checkField(object, field, 'slot'));
    super.store(object, field, value);
  }

  override compareAndSwap(object: number, field: number, expected: number, value: number): boolean {
    this.checkValue(value, this.checkField(object, field, 'slot'));
    return super.compareAndSwap(object, field, expected, value);
  }

  override getInt(object: number, field: number): number {
    this.checkField(object, field, 'int32');
    return super.getInt(object, field);
  }

  override setInt(object: number, field: number, value: number): void {
    this.checkField(object, field, 'int32');
    checkNumber(value, 'int32');
    super.setInt(object, field, value);
  }

  override addInt(object: number, field: number, amount: number): number {
    this.checkField(object, field, 'int32');
    checkNumber(amount, 'int32');
    return super.addInt(object, field, amount);
  }

  override getFloat(object: number, field: number): number {
    this.checkField(object, field, 'float64');
    return super.getFloat(object, field);
  }

  override setFloat(object: number, field: number, value: number): void {
    this.checkField(object, field, 'float64');
    checkNumber(value, 'float64');
    super.setFloat(object, field, value);
  }

  override length(array: number): number {
    this.elementOf(array);
    return super.length(array);
  }

  override loadAt(array: number, index: number): number {
    this.targetOf(array);
    return super.loadAt(array, index);
  }

  override storeAt(array: number, index: number, value: number): void {
    this.checkValue(value, this.targetOf(array));
    super.storeAt(array, index, value);
  }

  override compareAndSwapAt(array: number, index: number, expected: number, value: number): boolean {
    this.checkValue(value, this.targetOf(array));
    return super.compareAndSwapAt(array, index, expected, value);
  }

  override getIntAt(array: number, index: number): number {
    this.checkType(array, 'int32[]');
    return super.getIntAt(array, index);
  }

  override setIntAt(array: number, index: number, value: number): void {
    this.checkType(array, 'int32[]');
    checkNumber(value, 'int32');
    super.setIntAt(array, index, value);
  }

  override getFloatAt(array: number, index: number): number {
    this.checkType(array, 'float64[]');
    return super.getFloatAt(array, index);
  }

  override setFloatAt(array: number, index: number, value: number): void {
    this.checkType(array, 'float64[]');
    checkNumber(value, 'float64');
    super.setFloatAt(array, index, value);
  }

  override bytes(array: number): Uint8Array {
    this.checkType(array, 'uint8[]');
    return super.bytes(array);
  }

  override copy(from: number, start: number, to: number, at: number, count: number): void {
    this.elementOf(from);
    this.elementOf(to);
    super.copy(from, start, to, at, count);
  }

  override text(text: number): string {
    this.checkType(text, 'Text');
    return super.text(text);
  }

  override is(value: number, type: unknown): boolean {
    this.checkValue(value, 'any');
    return super.is(value, type);
  }

  override loadGlobal(global: unknown): number {
    this.requireInside();
    return super.loadGlobal(global);
  }

  override storeGlobal(global: unknown, value: number): void {
    this.checkValue(value, this.globalLayout(global).target);
    super.storeGlobal(global, value);
  }

  override compareAndSwapGlobal(global: unknown, expected: number, value: number): boolean {
    this.checkValue(value, this.globalLayout(global).target);
    return super.compareAndSwapGlobal(global, expected, value);
  }

  override root<V extends number>(value: V): V {
    this.checkValue(value, 'any');
    return super.root(value);
  }

  override hold(object: number): HeldObject {
    this.checkValue(object, 'any');
    return super.hold(object);
  }

  override lock(object: number, field: number, timeoutMs?: number): LockOutcome {
    this.checkField(object, field, 'lock');
    return super.lock(object, field, timeoutMs);
  }

  override unlock(object: number, field: number): void {
    this.checkField(object, field, 'lock');
    super.unlock(object, field);
  }

  /** Checks that `object` is allocated, and returns the name of its type. */
  private nameOf(object: number): string {
    this.requireInside();
    const { heap, words } = this;
    if (!Number.isInteger(object) || object < BLOCK_WORDS || object >= heap.blockCount * BLOCK_WORDS)
      throw notAnObject(object);
    const state = heap.blockStates[blockOf(object)];
    const sizeClass = state >> CLASS_SHIFT;
    const isCell = isMixed(sizeClass)
      ? startIn(heap.sizes, object) === object && sizeAt(heap.sizes, object) > 0
      : sizeClass <= LARGE && (object % BLOCK_WORDS) % (CELL_WORDS[sizeClass] ?? BLOCK_WORDS) === 0;
    const type = state !== FREE && isCell && words[object] !== POISON ? this.typeOf(object) : 0;
    const name = this.typeNames.get(type) ?? nameAt(heap, heap.typeNames, type)?.name;
    if (name === undefined) {
      throw new HeapError(
        'ERR_BAD_REFERENCE',
        words[object] === POISON
          ? `Object ${object} has been freed. Root a reference before any safepoint that it must outlive.`
          : `${object} is not a reference to an object of this heap.`,
      );
    }
    this.typeNames.set(type, name);
    return name;
  }

  private checkType(object: number, expected: string): void {
    const name = this.nameOf(object);
    if (name !== expected)
      throw mismatch(`Expected a reference to ${describe(expected)}, not to ${describe(name)}.`);
  }

  private checkValue(value: number, target: string): void {
    this.requireInside();
    if (value === 0) return;
    if (target !== 'any') this.checkType(value, target);
    else if (isReference(value) || !Number.isInteger(value) || !isTaggedInt(value)) this.nameOf(value);
  }

  /** Returns what the field refers to, if it is a slot. */
  private checkField(object: number, code: number, storage: FieldStorage): string {
    const decoded = this.fields.get(code) ?? decodeField(code);
    this.fields.set(code, decoded);
    const { layout, field } = decoded;
    if (field.kind !== storage)
      throw mismatch(
        `Field ${describe(field.name)} of ${describe(layout.name)} is of kind ${field.kind}, not ${storage}.`,
      );
    this.checkType(object, layout.name);
    // Throws if this thread declares the name differently from the thread that made the object.
    this.numberOf(layout);
    return field.target;
  }

  private elementOf(array: number): string {
    const name = this.nameOf(array);
    if (!name.endsWith('[]')) throw mismatch(`Expected a reference to an array, not to ${describe(name)}.`);
    return name.slice(0, -'[]'.length);
  }

  private targetOf(array: number): string {
    const element = this.elementOf(array);
    if (element === 'int32' || element === 'float64' || element === 'uint8')
      throw mismatch(`Expected an array of references, not of ${element}.`);
    return element;
  }
}
