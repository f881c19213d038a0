/** Reads the objects of a stopped heap, as they are and as they were in the last view. */
import {
  birthOf,
  CHUNK_FREE,
  CHUNK_WORDS,
  CLEAN,
  DROPPED,
  ENTRY_COUNT,
  ENTRY_SLOTS,
  FIRST_ELEMENT,
  FIRST_ENTRY,
  FIRST_FIELD,
  GLOBALS,
  GLOBALS_TYPE,
  HEADER,
  type HeapMemory,
  LENGTH,
  REFERENCE_ARRAY,
  REQUEST,
  SLICE_SLOTS,
  SLICE_WORDS,
  TYPE_MASK,
} from '@slideheap/heap';
import { fault, type Inventory, YOUNG } from './inventory.js';

type UnitVisitor = (unit: number, first: number, count: number) => void;

export class Graph {
  private readonly birth: number;

  constructor(
    private readonly heap: HeapMemory,
    private readonly inventory: Inventory,
    private readonly keepsLog: boolean,
  ) {
    this.birth = birthOf(heap.words, heap.words[REQUEST]);
  }

  /** Checks that the object has a type and fits its cell, and that its dirty marks lead to its own entries. */
  checkObject(object: number, room: number): void {
    const { words, typeNames, log, chunkStates } = this.heap;
    const type = words[object + HEADER] & TYPE_MASK;
    if (object === GLOBALS ? type !== GLOBALS_TYPE : typeNames[type] === 0)
      throw fault(`object ${object} has the unknown type ${type}`);
    // Without a log, every object looks new for life.
    const young = !this.keepsLog || (object !== GLOBALS && this.inventory.has(object, YOUNG));
    const { birth } = this;
    this.forEachUnit(object, (unit, first, count) => {
      if (count < 0 || first + count > object + room) throw fault(`object ${object} is larger than its cell`);
      const pointer = words[unit];
      if (pointer < birth || young !== (pointer === birth))
        throw fault(`object ${object} is ${young ? 'new' : 'old'}, but has log pointer ${pointer}`);
      if (pointer <= CLEAN) return;
      const chunk = Math.floor(pointer / CHUNK_WORDS);
      const isClosed =
        chunkStates[chunk] !== CHUNK_FREE && pointer % CHUNK_WORDS < FIRST_ENTRY + log[chunk * CHUNK_WORDS];
      if (!isClosed || log[pointer] !== unit || log[pointer + ENTRY_COUNT] !== count)
        throw fault(`object ${object} is dirty, but its log pointer leads to no entry of its own`);
    });
  }

  /** Checks that no entry has outlived its object. */
  checkLog(): void {
    const { words, log, chunkStates, slotCounts } = this.heap;
    const laterSlices = new Set<number>();
    const noteSlices = (object: number): void =>
      this.forEachUnit(object, (unit) => {
        if (unit !== object || object === GLOBALS) laterSlices.add(unit);
      });
    noteSlices(GLOBALS);
    this.inventory.forEachObject((object) => {
      if (slotCounts[words[object + HEADER] & TYPE_MASK] === REFERENCE_ARRAY) noteSlices(object);
    });
    for (let chunk = 1; chunk < chunkStates.length; chunk++) {
      if (chunkStates[chunk] === CHUNK_FREE) continue;
      const base = chunk * CHUNK_WORDS;
      for (
        let at = base + FIRST_ENTRY;
        at < base + FIRST_ENTRY + log[base];
        at += ENTRY_SLOTS + log[at + ENTRY_COUNT]
      ) {
        if (log[at + ENTRY_COUNT] < 0) throw fault(`log entry ${at} has a negative length`);
        if (log[at] !== DROPPED && !this.inventory.exists(log[at]) && !laterSlices.has(log[at]))
          throw fault(`log entry ${at} is of ${log[at]}, which is no object`);
      }
    }
  }

  forEachChild(object: number, visit: (child: number) => void): void {
    this.forEachUnit(object, (_, first, count) =>
      this.visitSlots(object, this.heap.words, first, count, visit),
    );
  }

  forEachChildInView(object: number, visit: (child: number) => void): void {
    const { words, log } = this.heap;
    this.forEachUnit(object, (unit, first, count) => {
      if (words[unit] > CLEAN) this.visitSlots(object, log, words[unit] + ENTRY_SLOTS, count, visit);
      else if (words[unit] !== this.birth) this.visitSlots(object, words, first, count, visit);
    });
  }

  private visitSlots(
    object: number,
    source: Int32Array,
    first: number,
    count: number,
    visit: (child: number) => void,
  ): void {
    for (let at = first; at < first + count; at++) {
      const child = source[at];
      if (child <= 0) continue;
      if (!this.inventory.exists(child))
        throw fault(
          `object ${object} refers${source === this.heap.log ? ' in its log entry' : ''} to ${child}, which is freed or is no object`,
        );
      visit(child);
    }
  }

  private forEachUnit(object: number, visit: UnitVisitor): void {
    const { words, slotCounts } = this.heap;
    const slots = slotCounts[words[object + HEADER] & TYPE_MASK];
    if (slots !== REFERENCE_ARRAY) {
      visit(object, object + FIRST_FIELD, slots);
      return;
    }
    const length = words[object + LENGTH];
    for (let slice = 0; slice === 0 || slice * SLICE_SLOTS < length; slice++) {
      const unit = object + slice * SLICE_WORDS;
      const left = length - slice * SLICE_SLOTS;
      if (words[unit + LENGTH] !== left)
        throw fault(`slice ${slice} of array ${object} has the wrong length`);
      visit(unit, unit + FIRST_ELEMENT, Math.min(left, SLICE_SLOTS));
    }
  }
}
