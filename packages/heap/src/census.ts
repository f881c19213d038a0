import { sleep } from '@slideheap/sync';
import { KNOWN_BYTES, KNOWN_OBJECTS } from './accounts.js';
import { blockOf, CELL_WORDS, SIZE_CLASSES } from './blocks.js';
import { ACCOUNTS_VERSION, SLOT_FRONTIER } from './control.js';
import { type HeapMemory, recordOf } from './memory.js';
import { MAX_NAME_LENGTH, PENDING_OBJECTS, PENDING_WORDS, RUN_LIMIT, RUN_WORDS, RUNS } from './threads.js';
import type { ThreadSlot } from './units.js';

/** A collector that died in the middle of a change leaves it to its successor, if it has one. */
const MAX_ATTEMPTS = 1000;

export function slotsInUse(heap: HeapMemory): ThreadSlot[] {
  return Array.from({ length: Atomics.load(heap.words, SLOT_FRONTIER) }, (_, slot) => slot as ThreadSlot);
}

/** A slot's part of `HeapMemory.threadNames`. */
export function nameUnitsOf({ threadNames }: HeapMemory, slot: ThreadSlot): Uint16Array {
  return threadNames.subarray(slot * (1 + MAX_NAME_LENGTH), (slot + 1) * (1 + MAX_NAME_LENGTH));
}

export function threadNameOf(heap: HeapMemory, slot: ThreadSlot): string {
  const units = nameUnitsOf(heap, slot);
  return String.fromCharCode(...units.subarray(1, 1 + units[0]));
}

function addPendingObjects(heap: HeapMemory, accounts: Float64Array): void {
  const { words } = heap;
  for (const slot of slotsInUse(heap)) {
    const record = recordOf(heap, slot);
    let objects = words[record + PENDING_OBJECTS] + words[record + PENDING_OBJECTS + 1];
    let size = words[record + PENDING_WORDS] + words[record + PENDING_WORDS + 1];
    for (let sizeClass = 0; sizeClass < SIZE_CLASSES; sizeClass++) {
      const run = record + RUNS + sizeClass * RUN_WORDS;
      const cursor = words[run];
      const unused = words[run + RUN_LIMIT] - cursor;
      // A cursor and a limit of different runs are in different blocks, or in the wrong order.
      if (unused <= 0 || blockOf(cursor) !== blockOf(cursor + unused - 1)) continue;
      objects -= Math.floor(unused / CELL_WORDS[sizeClass]);
      size -= unused;
    }
    accounts[KNOWN_OBJECTS] += Math.max(0, objects);
    accounts[KNOWN_BYTES] += Math.max(0, size) * 4;
  }
}

/**
 * A copy of the accounts in which the known objects include those that the collector has not seen yet.
 * It is exact while no thread allocates, and otherwise off by at most a block for each thread.
 */
export function takeCensus(heap: HeapMemory): Float64Array {
  for (let attempt = 0; ; attempt++) {
    const version = Atomics.load(heap.words, ACCOUNTS_VERSION);
    const last = attempt === MAX_ATTEMPTS;
    if (version & 1 && !last) {
      sleep(heap.words, ACCOUNTS_VERSION, version, 0.1);
      continue;
    }
    const accounts = heap.accounts.slice();
    addPendingObjects(heap, accounts);
    if (last || Atomics.load(heap.words, ACCOUNTS_VERSION) === version) return accounts;
  }
}
