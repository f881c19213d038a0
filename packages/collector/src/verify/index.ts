/**
 * Checks a stopped heap from scratch. It shares the layout's constants with the collector, and none of its logic.
 *
 *     Nothing live is freed    Every root, slot and log entry refers to an object.
 *     Counts are exact         An object's count is the number of slots that refer to it in the last view,
 *                              unless it is stuck or uncounted, or the plan keeps no counts.
 *     No young one is lost     Without counts, a new object that an old one held in that view is an early arrival.
 *     Nothing can leak         In that view, every object is reached from a global, a new or an uncounted object, the
 *                              zero-count table or a candidate: the places where the collector will look.
 *                              A trace looks everywhere.
 *     The allocator agrees     Block states, bitmaps and accounts tell the same story.
 */
import {
  type Algorithm,
  anchoredBy,
  BLOCK_GRANULES,
  BUFFER_MASK,
  COUNT_SHIFT,
  GLOBALS,
  GRANULE_SHIFT,
  GRAY,
  HANDLES,
  HEADER,
  type HeapMemory,
  hasTrials,
  IN_TABLE,
  keepsCounts,
  keepsLog,
  PROGRESS,
  ROOT_DEPTH,
  ROOTS,
  recordOf,
  SPILLED,
  STATE,
  STUCK,
  slotsInUse,
  THREAD_ID,
  TRANSACTION_ID,
  tracesYoung,
  VACANT,
  WHITE,
} from '@slideheap/heap';
import { IntStack } from '../int-stack.js';
import { Graph } from './graph.js';
import { BUFFERED, FINDABLE, fault, Inventory, LISTED, REACHABLE, YOUNG } from './inventory.js';

/** What the collector keeps outside the heap. */
export interface PrivateTables {
  readonly zeroCountTable: Int32Array;
  readonly buffers: readonly { readonly tag: number; readonly objects: Int32Array }[];
  readonly spilledCounts: Int32Array;
  readonly earlyArrivals: Int32Array;
  isUncounted(object: number): boolean;
}

export interface Verdict {
  readonly objects: number;
  readonly bytes: number;
  readonly reachableObjects: number;
}

const PROGRESS_EVERY = 0xffff;

/** Notes `fact` of all that the seeds reach, and returns the number of those objects. */
function flood(
  heap: HeapMemory,
  inventory: Inventory,
  fact: number,
  seed: (reach: (object: number) => void) => void,
  expand: (object: number, reach: (child: number) => void) => void,
): number {
  const pending = new IntStack();
  const reach = (object: number): void => {
    if (inventory.note(object, fact)) pending.push(object);
  };
  seed(reach);
  expand(GLOBALS, reach);
  let reached = 0;
  while (pending.length > 0) {
    expand(pending.pop(), reach);
    if ((++reached & PROGRESS_EVERY) === 0) Atomics.add(heap.words, PROGRESS, 1);
  }
  return reached;
}

function forEachRoot(heap: HeapMemory, inventory: Inventory, visit: (object: number) => void): void {
  const { words } = heap;
  const check = (root: number): void => {
    if (root <= 0) return;
    if (!inventory.exists(root)) throw fault(`a thread has the root ${root}, which is freed or is no object`);
    visit(root);
  };
  anchoredBy(heap, TRANSACTION_ID).forEach(check);
  for (const slot of slotsInUse(heap)) {
    const record = recordOf(heap, slot);
    if (words[record + STATE] === VACANT) continue;
    const stack = words.subarray(record + ROOTS, record + ROOTS + words[record + ROOT_DEPTH]);
    [...stack, words[record + HANDLES], ...anchoredBy(heap, words[record + THREAD_ID])].forEach(check);
  }
}

function checkTables({ words }: HeapMemory, inventory: Inventory, tables: PrivateTables): void {
  for (const object of tables.zeroCountTable) {
    if (!inventory.exists(object) || !inventory.note(object, LISTED))
      throw fault(`the zero-count table names ${object} twice, or after it was freed`);
  }
  for (const { tag, objects } of tables.buffers) {
    for (const object of objects) {
      if (!inventory.exists(object)) throw fault(`a candidate buffer names ${object}, which is freed`);
      if ((words[object + HEADER] & BUFFER_MASK) === tag && !inventory.note(object, BUFFERED))
        throw fault(`a candidate buffer names ${object} twice`);
    }
  }
  inventory.forEachObject((object) => {
    const header = words[object + HEADER];
    if (header & (GRAY | WHITE)) throw fault(`a trial left its marks on object ${object}`);
    if (((header & IN_TABLE) !== 0) !== inventory.has(object, LISTED))
      throw fault(`object ${object} and the zero-count table disagree`);
    if (((header & BUFFER_MASK) !== 0) !== inventory.has(object, BUFFERED))
      throw fault(`object ${object} and the candidate buffers disagree`);
  });
}

function checkCounts(
  { words }: HeapMemory,
  inventory: Inventory,
  graph: Graph,
  tables: PrivateTables,
  sticky: boolean,
): void {
  const references = new Int32Array(inventory.blocks * BLOCK_GRANULES);
  const tally = (child: number): void => {
    references[child >> GRANULE_SHIFT]++;
  };
  graph.forEachChildInView(GLOBALS, tally);
  inventory.forEachObject((object) => graph.forEachChildInView(object, tally));
  inventory.forEachObject((object) => {
    const header = words[object + HEADER];
    const count =
      (header >>> COUNT_SHIFT) + (header & SPILLED ? tables.spilledCounts[object >> GRANULE_SHIFT] : 0);
    const expected = references[object >> GRANULE_SHIFT];
    if (count === 0 && !inventory.has(object, YOUNG | LISTED) && expected === 0)
      throw fault(`object ${object} has no count and is in no table, so counting would leak it`);
    if (tables.isUncounted(object)) {
      if (count > 0 && !inventory.has(object, YOUNG | LISTED)) return;
      throw fault(`object ${object} is uncounted, but may yet be freed by its count`);
    }
    if (sticky && count === STUCK) return;
    if (count !== expected || (sticky && count > STUCK))
      throw fault(`object ${object} has count ${count}, but ${expected} slots refer to it`);
  });
}

function checkEarlyArrivals(inventory: Inventory, graph: Graph, tables: PrivateTables): void {
  const known = new Set(tables.earlyArrivals);
  const check = (object: number): void =>
    graph.forEachChildInView(object, (child) => {
      if (inventory.has(child, YOUNG) && !known.has(child))
        throw fault(
          `no log entry shows that object ${object} holds the new object ${child}, which would be swept`,
        );
    });
  check(GLOBALS);
  inventory.forEachObject(check);
}

function checkNoLeak(heap: HeapMemory, inventory: Inventory, graph: Graph, tables: PrivateTables): void {
  const seed = (reach: (object: number) => void): void =>
    inventory.forEachObject((object) => {
      if (inventory.has(object, YOUNG | LISTED | BUFFERED) || tables.isUncounted(object)) reach(object);
    });
  flood(heap, inventory, FINDABLE, seed, (object, reach) => graph.forEachChildInView(object, reach));
  inventory.forEachObject((object) => {
    if (!inventory.has(object, FINDABLE))
      throw fault(`the collector has lost track of object ${object}, which would leak`);
  });
}

/** Throws `ERR_HEAP_CORRUPT` at the first fault. Every thread must have answered a stop. */
export function verifyHeap(heap: HeapMemory, algorithm: Algorithm, tables: PrivateTables): Verdict {
  const inventory = new Inventory(heap);
  const graph = new Graph(heap, inventory, keepsLog(algorithm));
  graph.checkObject(GLOBALS, Infinity);
  inventory.forEachObject((object, room) => graph.checkObject(object, room));
  graph.checkLog();
  const reachableObjects = flood(
    heap,
    inventory,
    REACHABLE,
    (reach) => forEachRoot(heap, inventory, reach),
    (object, reach) => graph.forEachChild(object, reach),
  );
  // The collector will read the slots of garbage too, when it counts or frees them.
  inventory.forEachObject((object) => {
    if (!inventory.has(object, REACHABLE)) graph.forEachChild(object, () => {});
  });
  checkTables(heap, inventory, tables);
  if (keepsCounts(algorithm))
    checkCounts(heap, inventory, graph, tables, algorithm.cycles === 'backup-trace');
  else if (tracesYoung(algorithm)) checkEarlyArrivals(inventory, graph, tables);
  if (hasTrials(algorithm)) checkNoLeak(heap, inventory, graph, tables);
  return { objects: inventory.objects, bytes: inventory.bytes, reachableObjects };
}
