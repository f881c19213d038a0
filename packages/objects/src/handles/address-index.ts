/**
 * A map from addresses to numbers, which holds no JavaScript object and so keeps none alive.
 *
 * Each MiB of the heap has a hash table of its own, so no insertion ever rehashes more than 65,536 entries.
 *
 *     table   [ count ][ mask ][ address ][ number ][ address ][ number ]…
 *
 * No change makes a call once it has begun to write, so an overflow of the stack cannot damage a table.
 */
import type { Address } from '../stored/values.js';

export const NOT_INDEXED = -1;

const REGION_SHIFT = 18;
const COUNT = 0;
const MASK = 1;
const FIRST = 2;
const MULTIPLIER = 0x9e3779b1 | 0;
const HASH_SHIFT = 13;
/** Addresses within 128 bytes keep their order in the table, so a walk through the heap seldom misses the cache there. */
const NEIGHBOURS_SHIFT = 5;
const NEIGHBOURS_MASK = 14;
const LEAST_PLACES = 16;
/** A table shrinks no further, or each scope would make it grow again. */
const KEPT_PLACES = 1024;

function newTable(places: number): Int32Array {
  const table = new Int32Array(FIRST + places * 2);
  table[MASK] = places * 2 - 2;
  return table;
}

/** Where a search begins, in words from the first entry. */
function homeOf(address: number, mask: number): number {
  const group = Math.imul(address >> NEIGHBOURS_SHIFT, MULTIPLIER) >> HASH_SHIFT;
  return (group + ((address >> 1) & NEIGHBOURS_MASK)) & mask;
}

/** The word of the address's entry, or else of the vacant one where it belongs. */
function search(table: Int32Array, address: number): number {
  const mask = table[MASK];
  for (let offset = homeOf(address, mask); ; offset = (offset + 2) & mask) {
    const found = table[FIRST + offset];
    if (found === address || found === 0) return FIRST + offset;
  }
}

function resized(table: Int32Array, places: number): Int32Array {
  const copy = newTable(places);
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
const EMPTY = newTable(2);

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
      table =
        table === EMPTY
          ? newTable(LEAST_PLACES)
          : resized(table, table[COUNT] * (table[COUNT] < KEPT_PLACES ? 8 : 4));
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
    const mask = table[MASK];
    let gap = at - FIRST;
    // Moves back each later entry that a search would no longer reach.
    for (let offset = (gap + 2) & mask; table[FIRST + offset] !== 0; offset = (offset + 2) & mask) {
      const other = table[FIRST + offset];
      // `homeOf`, written out, for no call may come between the writes.
      const group = Math.imul(other >> NEIGHBOURS_SHIFT, MULTIPLIER) >> HASH_SHIFT;
      const home = (group + ((other >> 1) & NEIGHBOURS_MASK)) & mask;
      if (((offset - home) & mask) < ((offset - gap) & mask)) continue;
      table[FIRST + gap] = other;
      table[FIRST + gap + 1] = table[FIRST + offset + 1];
      gap = offset;
    }
    table[FIRST + gap] = 0;
    const places = (mask >> 1) + 1;
    if (--table[COUNT] * 32 < places && places >= KEPT_PLACES * 8)
      this.tables[region] = resized(table, places >> 3);
  }
}
