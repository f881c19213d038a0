/** One measurement each, of one figure or of several. Every sample runs in a process of its own, so none inherits another's compiled code or heap. */
import { createHeap, NULL, struct } from 'slideheap';
import { cache, index, simulation } from './applications/index.js';
import {
  mallocForest,
  nativeForest,
  objectsForest,
  sharedStructForest,
  stackForest,
} from './baselines/trees.js';
import { arrays, longValues } from './bulk.js';
import { document } from './documents.js';
import { everyday } from './everyday.js';
import { loopsOverFields } from './fields.js';
import { pagedCollections, restart, wholeCollections } from './lasting.js';
import { get, getInScope, handOver, insert } from './maps.js';
import { idleCollections } from './parallel.js';
import { pool } from './pool.js';
import { openFile, parseFile, writeSavedFiles } from './saved.js';
import { CALLS, dirtyStore, storeCounting, storePlainly, withoutHeap } from './stores.js';
import { structBooks, structWarehouses } from './structs.js';
import type { Round } from './timing.js';
import { LARGE, nativeWarehouse, timeEach, traceCost } from './transactions.js';
import { transfers } from './transfers.js';
import { heapTrees, SMALL_TREE_DEPTH, timeForest } from './trees.js';
import { values } from './values.js';
import { waits } from './waits.js';

const CROWD_TYPES = 200;
const CROWD_OBJECTS = 2000;

/** First uses many types, and runs `rehearse` on a heap that stays open, so that V8 cannot specialise on one of either. */
async function crowded(rehearse: () => Promise<number>, sample = rehearse): Promise<number> {
  await rehearse();
  const heap = await createHeap();
  heap.mutate((m) => {
    for (let i = 0; i < CROWD_TYPES; i++) {
      const type = struct(`Crowd ${i}`, { link: 'any', [`field ${i}`]: 'any' });
      for (let n = 0; n < CROWD_OBJECTS; n++) m.store(type.new(m), type.link, NULL);
    }
  });
  await heap.collect();
  return sample();
}

export const SAMPLES = {
  plainStore: (): number => withoutHeap(storePlainly),
  countingStore: (): number => withoutHeap(storeCounting),
  dirtyStore: (): Promise<number> => dirtyStore(),
  plainLongLoop: (): number => withoutHeap(storePlainly, CALLS.long),
  dirtyLongLoop: (): Promise<number> => dirtyStore(CALLS.long),
  heapTrees: (): Promise<number> => heapTrees(),
  nativeTrees: (): number => timeForest(nativeForest()),
  structTrees: (): number => timeForest(sharedStructForest()),
  mallocTrees: (): number => timeForest(mallocForest()),
  stackTrees: (): number => timeForest(stackForest()),
  nativeSmallTrees: (): number => timeForest(nativeForest(), SMALL_TREE_DEPTH),
  objectTrees: async (): Promise<number> => timeForest(await objectsForest(), SMALL_TREE_DEPTH),
  nativeWarehouse: (): Round => ({ ...timeEach(nativeWarehouse()) }),
  oneStructWarehouse: (): Promise<Round> => structWarehouses(1),
  twoStructWarehouses: (): Promise<Round> => structWarehouses(2),
  structBooks,
  nativeLongest: (): number => timeEach(nativeWarehouse(LARGE.scale), LARGE.seconds).longestUs,
  /** The longest of transactions that do nothing, on a thread that has no heap. */
  noiseFloor: (): number => timeEach(() => {}, LARGE.seconds).longestUs,
  traceCost,
  heapEveryday: (): Promise<Round> => everyday('slideheap'),
  strictEveryday: (): Promise<Round> => everyday('strict'),
  constantsEveryday: (): Promise<Round> => everyday('constants'),
  sharedFields: (): Promise<Round> => loopsOverFields(true),
  nativeFields: (): Promise<Round> => loopsOverFields(false),
  'cache on slideheap': (): Promise<Round> => cache('slideheap'),
  'cache on lmdb-js': (): Promise<Round> => cache('lmdb'),
  'cache on copies': (): Promise<Round> => cache('copies'),
  'index on slideheap': (): Promise<Round> => index('slideheap'),
  'index on lmdb-js': (): Promise<Round> => index('lmdb'),
  'index on copies': (): Promise<Round> => index('copies'),
  'simulation on slideheap': (): Promise<Round> => simulation('slideheap'),
  'simulation on rows': (): Promise<Round> => simulation('rows'),
  'simulation on one thread': (): Promise<Round> => simulation('native'),
  lmdbEveryday: (): Promise<Round> => everyday('lmdb'),
  integerArrays: (): Promise<Round> => arrays(0),
  doubleArrays: (): Promise<Round> => arrays(0.5),
  longValues,
  values,
  pool,
  waits,
  document,
  fewTransfers: (): Promise<Round> => transfers(1000),
  manyTransfers: (): Promise<Round> => transfers(200_000),
  writeSavedFiles,
  parseFile,
  openFile,
  restart,
  idleCollections,
  wholeCollections,
  pagedCollections,
  nativeGet: (): Promise<number> => get('native'),
  heapGet: (): Promise<number> => get('slideheap'),
  getInScope,
  sharedmapGet: (): Promise<number> => get('sharedmap'),
  structuresGet: (): Promise<number> => get('shared-memory-datastructures'),
  heapInsert: (): Promise<number> => insert('slideheap'),
  sharedmapInsert: (): Promise<number> => insert('sharedmap'),
  structuresInsert: (): Promise<number> => insert('shared-memory-datastructures'),
  attach: (): Promise<number> => handOver(true),
  postMessage: (): Promise<number> => handOver(false),
  crowdedStore: (): Promise<number> => crowded(dirtyStore),
  crowdedTrees: (): Promise<number> => crowded(() => heapTrees(12), heapTrees),
  crowdedGet: (): Promise<number> => crowded(() => get('slideheap')),
};
