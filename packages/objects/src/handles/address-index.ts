/**
 * A map from addresses to numbers, which holds no JavaScript object and so keeps none alive.
 *
 * Each MiB of the heap has a hash table of its own, so no insertion ever rehashes more than 65,536 entries.
 *
 *     table   [ count ][ shift ][ address ][ number ][ address ][ number ]…
 *
 * No change makes a call once it has begun to write, so an overflow of the stack cannot damage a table.
 */
import type { Address } from '../stored/values.js';

export const NOT_INDEXED = -1;

const REGION_SHIFT = 18;
const COUNT = 0;
const SHIFT = 1;
const FIRST = 2;
const MULTIPLIER = 0x9e3779b1 | 0;
const LEAST_BITS = 3;
/** A table shrinks no further, or each scope would make it grow again. */
const KEPT_PLACES = 1024;

function newTable(bits: number): Int32Array {
  const table = new Int32Array(FIRST + (2 << bits));
  table[SHIFT] = 32 - bits;
  return table;
}

/** The word of the address's entry, or else of the vacant one where it belongs. */
function search(table: Int32Array, address: number): number {
  const mask = -1 >>> table[SHIFT];
  let place = Math.imul(address, MULTIPLIER) >>> table[SHIFT];
  while (table[FIRST + place * 2] !== address && table[FIRST + place * 2] !== 0) place = (place + 1) & mask;
  return FIRST + place * 2;
}

function resized(table: Int32Array, change: number): Int32Array {
  const copy = newTable(32 - table[SHIFT] + change);
  for (let from = FIRST; from < table.length; from += 2) {
    if (table[from] === 0) continue;
    const to = search(copy, table[from]);
    copy[to] = table[from];
    copy[to + 1] = table[from + 1];
  }
  copy[COUNT] = table[COUNT];
  return copy;
}

/** The table of every region that has none yet. Nothing is ever written to it. */
const EMPTY = newTable(1);

export class AddressIndex {
  private readonly tables: Int32Array[] = [];

  /** The number under `address`, or `NOT_INDEXED`. Any positive integer may be given. */
  get(address: Address): number {
    const region = address >> REGION_SHIFT;
    if (region >= this.tables.length) return NOT_INDEXED;
    const table = this.tables[region];
    const at = search(table, address);
    return table[at] === 0 ? NOT_INDEXED : table[at + 1];
  }

  set(address: Address, number: number): void {
    const { tables } = this;
    const region = address >> REGION_SHIFT;
    while (tables.length <= region) tables.push(EMPTY);
    let table = tables[region];
    if (table === EMPTY || table[COUNT] * 4 + FIRST >= table.length) {
      table = table === EMPTY ? newTable(LEAST_BITS) : resized(table, 1);
      tables[region] = table;
    }
    const at = search(table, address);
    if (table[at] === 0) table[COUNT]++;
    table[at] = address;
    table[at + 1] = number;
  }

  /** Removes the entry of `address`, if it still holds `number`. */
  delete(address: Address, number: number): void {
    const region = address >> REGION_SHIFT;
    if (region >= this.tables.length) return;
    const table = this.tables[region];
    const at = search(table, address);
    if (table[at] === 0 || table[at + 1] !== number) return;
    const mask = -1 >>> table[SHIFT];
    let gap = (at - FIRST) >> 1;
    // Moves back each later entry that a search would no longer reach.
    for (let place = (gap + 1) & mask; table[FIRST + place * 2] !== 0; place = (place + 1) & mask) {
      const home = Math.imul(table[FIRST + place * 2], MULTIPLIER) >>> table[SHIFT];
      if (((place - home) & mask) < ((place - gap) & mask)) continue;
      table[FIRST + gap * 2] = table[FIRST + place * 2];
      table[FIRST + gap * 2 + 1] = table[FIRST + place * 2 + 1];
      gap = place;
    }
    table[FIRST + gap * 2] = 0;
    if (--table[COUNT] * 16 < mask && mask >= KEPT_PLACES * 4 - 1) this.tables[region] = resized(table, -2);
  }
}
