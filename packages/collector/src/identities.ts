/**
 * The ids by which heap snapshots are compared. An object gets its id in the first snapshot that shows it.
 *
 * A table has the id of the object that starts in each granule, and `HAS_ID` in an object's header says that the entry
 * is its own. A new object has a new header, so neither allocating nor freeing has anything to do for ids.
 *
 * The first snapshot makes the table, outside the heap's buffer. It would die with the collector, so each thread that
 * takes a snapshot keeps it, and shows it with its next call. A successor that is shown none gives new ids to all.
 */
import {
  BLOCK_GRANULES,
  BLOCK_WORDS,
  forEachSlot,
  GLOBALS,
  GRANULE_SHIFT,
  HAS_ID,
  HEADER,
  type HeapImage,
  type HeapMemory,
  ID_TABLES,
  LAST_OBJECT_ID,
  NUMBERED,
  type NumberedImage,
  PROGRESS,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';
import { IntStack } from './int-stack.js';

/** The entry of granule 0, where no object starts, holds the table's own number. */
const TABLE_NUMBER = 0;
/** Chrome reads 32 bits of an id, and those of objects are odd. A few are left for the roots. */
const MOST_IDS = 2 ** 31 - 16;
/** Those who wait for the collector hear of it once in this many objects. */
const PROGRESS_MASK = 0xffff;

export class Identities {
  private table: Int32Array<SharedArrayBuffer> | undefined;

  constructor(private readonly heap: HeapMemory) {}

  /** Takes over the table of an earlier collector, unless a later one has been made. */
  inherit(buffer: SharedArrayBuffer): void {
    const table = new Int32Array(buffer);
    if (table[TABLE_NUMBER] === this.heap.words[ID_TABLES]) this.table = table;
  }

  /**
   * Writes the id of each reachable object into the image. The threads may run, for only the collector writes the
   * header of an object that exists. But no collection may have run since the image was taken.
   */
  number(image: HeapImage): NumberedImage {
    const copy = new Int32Array(image.blocks);
    const table = this.tableWithRoomFor(copy.length >> GRANULE_SHIFT);
    const unscanned = new IntStack();
    let objects = 0;
    const reach = (slot: number): void => {
      if (slot < BLOCK_WORDS || copy[slot + HEADER] & NUMBERED) return;
      copy[slot + HEADER] |= NUMBERED;
      copy[slot] = -this.idOf(slot, table);
      unscanned.push(slot);
      if ((++objects & PROGRESS_MASK) === 0) Atomics.add(this.heap.words, PROGRESS, 1);
    };
    forEachSlot(copy, image.slotCounts, GLOBALS, reach);
    for (const { roots, handles, anchored } of image.threads) {
      roots.forEach(reach);
      reach(handles);
      anchored.forEach(reach);
    }
    while (unscanned.length > 0) forEachSlot(copy, image.slotCounts, unscanned.pop(), reach);
    return { ...image, objects, idTable: table.buffer };
  }

  private idOf(object: number, table: Int32Array): number {
    const { words } = this.heap;
    const entry = object >> GRANULE_SHIFT;
    if (words[object + HEADER] & HAS_ID && table[entry] !== 0) return table[entry];
    table[entry] = ++words[LAST_OBJECT_ID];
    step('ids: entry written');
    // Last, or the death of this collector could leave the object with the id of a dead one.
    words[object + HEADER] |= HAS_ID;
    return table[entry];
  }

  /** When the ids could run out, they start again. */
  private tableWithRoomFor(newObjects: number): Int32Array<SharedArrayBuffer> {
    const { words, blockCount } = this.heap;
    const runsOut = words[LAST_OBJECT_ID] + newObjects > MOST_IDS;
    if (this.table && !runsOut) return this.table;
    this.table = new Int32Array(new SharedArrayBuffer(blockCount * BLOCK_GRANULES * 4));
    this.table[TABLE_NUMBER] = ++words[ID_TABLES];
    if (runsOut) words[LAST_OBJECT_ID] = 0;
    return this.table;
  }
}
