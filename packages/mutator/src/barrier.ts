/**
 * The write barrier of Levanoni and Petrank, logging by object.
 *
 *     1. If the unit is clean, log it.     Else the collector could not learn what the slot held in the last view.
 *     2. If the thread snoops, mark the    Else a reference that moves from a slot not yet in the view to one
 *        new value as local.               already in it would be counted nowhere.
 *     3. Write the slot.                   Last, so that a thread that dies on the way has changed nothing.
 *
 * No handshake is answered between these steps.
 */
import {
  ANSWERED,
  birthOf,
  CHUNK_FREE,
  CHUNK_FRONTIER,
  CHUNK_SHIFT,
  CHUNK_SUPPLY,
  CHUNK_TAKEN,
  CHUNK_WORDS,
  type Chunk,
  countSlots,
  describe,
  ENTRY_COUNT,
  ENTRY_SLOTS,
  EPOCH_MASK,
  FIRST_ENTRY,
  firstSlot,
  GRANULE_SHIFT,
  HEADER,
  HeapError,
  isClean,
  isReference,
  LOG_CHUNK,
  LOGGED,
  logParityOf,
  raise,
  requireCollector,
  SNOOP,
  SNOOPED,
  STORES,
  TALLIES,
  TYPE_MASK,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { Thread } from './thread.js';

export function notAnObject(value: unknown): HeapError {
  return new HeapError(
    'ERR_BAD_REFERENCE',
    `Expected a reference to an object, not ${value === 0 ? 'NULL' : describe(value)}.`,
  );
}

export class Barrier extends Thread {
  private chunkCursor = 1;
  private chunkSupply = 0;

  /** Stores `value` in the slot at word `at` of `unit`. */
  write(unit: number, at: number, value: number): void {
    const { words } = this;
    const pointer = words[unit];
    // `isClean` is written out, for V8 inlines only so many calls.
    if (this.careful === true || (pointer <= 0 && pointer > this.birth)) this.writeCarefully(unit, at, value);
    else {
      step('store: seen dirty');
      words[at] = value | 0;
    }
  }

  /** Like `write`, for a unit that no other thread can reach yet. The store that publishes it orders this one too. */
  initialize(unit: number, at: number, value: number): void {
    const { words } = this;
    const birth = this.careful === true ? birthOf(words, words[this.record + ANSWERED]) : this.birth;
    if (words[unit] !== birth) this.writeCarefully(unit, at, value);
    else {
      if (this.careful === true) this.snoop(value);
      words[at] = value | 0;
    }
  }

  swap(unit: number, at: number, expected: number, value: number): boolean {
    return this.writeCarefully(unit, at, value, expected | 0);
  }

  markIfSnooping(value: number): void {
    const answered = this.words[this.record + ANSWERED];
    if (answered & SNOOP && isReference(value)) {
      this.heap.marks[value >> GRANULE_SHIFT] = answered & EPOCH_MASK;
      this.words[this.record + SNOOPED]++;
    }
  }

  snoop(value: number): void {
    this.markIfSnooping(value);
    step('store: snooped');
  }

  /**
   * The slow path, which swaps if it is given `expected`. It is one function on purpose: V8 inlines any of under
   * 460 bytes of bytecode, and with this in the user's loop the fast path is half as fast.
   */
  private writeCarefully(unit: number, at: number, value: number, expected?: number): boolean {
    const { words } = this;
    if (!this.inside) this.requireInside();
    if (!isReference(unit)) throw notAnObject(unit);
    step('store: start');
    const birth = birthOf(words, words[this.record + ANSWERED]);
    if (isClean(this.heap.strict ? Atomics.load(words, unit) : words[unit], birth)) {
      const { log, slotCounts, strict } = this.heap;
      const shape = slotCounts[words[unit + HEADER] & TYPE_MASK];
      const count = countSlots(words, unit, shape);
      const first = firstSlot(unit, shape);
      let base = words[this.record + LOG_CHUNK] << CHUNK_SHIFT;
      if (base === 0 || FIRST_ENTRY + log[base] + ENTRY_SLOTS + count > CHUNK_WORDS)
        base = this.takeChunk() << CHUNK_SHIFT;
      const entry = base + FIRST_ENTRY + log[base];
      log[entry] = unit;
      log[entry + ENTRY_COUNT] = count;
      for (let i = 0; i < count; i++) {
        step('log: copy');
        log[entry + ENTRY_SLOTS + i] = strict ? Atomics.load(words, first + i) : words[first + i];
      }
      step('log: copied');
      // The second look. If another thread has logged the unit, the copy may hold a value that it stored since.
      if (isClean(Atomics.load(words, unit), birth)) {
        step('log: still clean');
        // Closed first: a thread that dies here leaves an entry that nothing points at, which the collector drops.
        log[base] += ENTRY_SLOTS + count;
        words[this.record + LOGGED]++;
        step('log: closed');
        // Strict: the collector may follow the pointer at once, and must find the copy.
        if (strict) Atomics.store(words, unit, entry);
        else words[unit] = entry;
      }
    }
    step('store: dirty');
    this.snoop(value);
    if (this.heap.profile) this.heap.tallies[this.attachment.slot * TALLIES + STORES]++;
    if (expected !== undefined) return Atomics.compareExchange(words, at, expected, value) === expected;
    // Strict: whoever sees the value must also see the log pointer, and a new object's first values.
    if (this.heap.strict) Atomics.store(words, at, value);
    else words[at] = value;
    return true;
  }

  private takeChunk(): Chunk {
    const { words, record } = this;
    const { chunkStates } = this.heap;
    const taken = CHUNK_TAKEN | logParityOf(words[record + ANSWERED]);
    const supply = Atomics.load(words, CHUNK_SUPPLY);
    if (supply !== this.chunkSupply) this.chunkCursor = 1;
    this.chunkSupply = supply;
    for (let chunk = this.chunkCursor; chunk < chunkStates.length; chunk++) {
      if (chunkStates[chunk] !== CHUNK_FREE) continue;
      raise(words, CHUNK_FRONTIER, chunk + 1);
      step('log: chunk found');
      if (Atomics.compareExchange(chunkStates, chunk, CHUNK_FREE, taken) !== CHUNK_FREE) continue;
      step('log: chunk taken');
      this.chunkCursor = chunk + 1;
      words[record + LOG_CHUNK] = chunk;
      this.pressure.bill(CHUNK_WORDS);
      return chunk as Chunk;
    }
    requireCollector(this.heap);
    throw new HeapError(
      'ERR_HEAP_FULL',
      'The log of changed objects is full, and this store was not made. Call m.safepoint() more often, or raise maxBytes.',
    );
  }
}
