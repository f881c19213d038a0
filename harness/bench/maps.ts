/** A Map of records under string keys: ours, JavaScript's own, and two packages that serialise into shared memory. */
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { parentPort, Worker } from 'node:worker_threads';
import { attachHeap, createHeap, type HeapDescriptor } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { timed } from './timing.js';

interface Row {
  readonly id: number;
  readonly name: string;
  readonly tags: readonly string[];
  readonly score: number;
}

interface Store {
  set(key: string, row: Row): unknown;
  get(key: string): Row | undefined;
}

const ROWS = 20_000;
const MANY_ROWS = 1_000_000;
const WARM_UP_MS = 300;
const MEASURE_MS = 700;
/** The packages are sized once, with room to spare, so that neither grows nor chains. */
const PACKAGE_SLOTS = ROWS * 4;
const KEY_CHARACTERS = 16;
const ROW_CHARACTERS = 96;

const require = createRequire(import.meta.url);

function keyOf(id: number): string {
  return `user:${id}`;
}

function rowOf(id: number): Row {
  return { id, name: `Name ${id}`, tags: ['member', `group ${id % 100}`], score: id * 0.25 + 0.1 };
}

const STORES = {
  native: async (): Promise<() => Store> => () => new Map<string, Row>(),

  async slideheap(): Promise<() => Store> {
    const heap = await createHeap();
    let last: object = heap.create({});
    return () => {
      heap.release(last);
      last = heap.create(new Map());
      return last as Store;
    };
  },

  async sharedmap(): Promise<() => Store> {
    const SharedMap = require('sharedmap');
    return () => {
      const map = new SharedMap(PACKAGE_SLOTS, KEY_CHARACTERS, ROW_CHARACTERS);
      return { set: (key, row) => map.set(key, JSON.stringify(row)), get: (key) => JSON.parse(map.get(key)) };
    };
  },

  async 'shared-memory-datastructures'(): Promise<() => Store> {
    const { ShareableMap } = require('shared-memory-datastructures');
    return () => new ShareableMap(PACKAGE_SLOTS, KEY_CHARACTERS + ROW_CHARACTERS);
  },
};
export type StoreName = keyof typeof STORES;

/** `pass` returns how long its measured part took. */
function nanosecondsPerRow(pass: () => number): number {
  const meanFor = (ms: number): number => {
    let [total, passes] = [0, 0];
    for (; total < ms || passes < 2; passes++) total += pass();
    return (total * 1e6) / (passes * ROWS);
  };
  meanFor(WARM_UP_MS);
  return meanFor(MEASURE_MS);
}

const KEYS = Array.from({ length: ROWS }, (_, id) => keyOf(id));

function fill(store: Store, rows: readonly Row[]): void {
  for (let id = 0; id < ROWS; id++) store.set(KEYS[id], rows[id]);
}

export async function insert(name: StoreName): Promise<number> {
  const create = await STORES[name]();
  const rows = KEYS.map((_, id) => rowOf(id));
  return nanosecondsPerRow(() => {
    const store = create();
    return timed(() => fill(store, rows));
  });
}

/** Every key once, in a fixed random order. */
function timeReads(read: (key: string) => number): number {
  const random = createRandom(1, 0);
  const keys = KEYS.map((key) => ({ key, order: random(2 ** 30) }))
    .sort((a, b) => a.order - b.order)
    .map(({ key }) => key);
  const expected = KEYS.reduce((sum, _, id) => sum + rowOf(id).score, 0);
  return nanosecondsPerRow(() =>
    timed(() => {
      let sum = 0;
      for (let i = 0; i < ROWS; i++) sum += read(keys[i]);
      if (!(Math.abs(sum - expected) < 1)) throw new Error(`the scores add up to ${sum}, not ${expected}`);
    }),
  );
}

function filled(store: Store): Store {
  fill(
    store,
    KEYS.map((_, id) => rowOf(id)),
  );
  return store;
}

export async function get(name: StoreName): Promise<number> {
  const store = filled((await STORES[name]())());
  return timeReads((key) => (store.get(key) as Row).score);
}

/** Each read makes a handle and releases it. */
export async function getInScope(): Promise<number> {
  const heap = await createHeap();
  const store = filled(heap.create(new Map<string, Row>()));
  return timeReads((key) => heap.scope(() => (store.get(key) as Row).score));
}

/** Milliseconds from sending `message` to a worker that is up and waiting, until it has read a record. */
async function timeHandOver(message: () => unknown): Promise<number> {
  const worker = new Worker(new URL(import.meta.url));
  await once(worker, 'message');
  const start = performance.now();
  worker.postMessage(message());
  const [name] = await once(worker, 'message');
  const ms = performance.now() - start;
  await worker.terminate();
  if (name !== rowOf(MANY_ROWS - 1).name) throw new Error(`the worker read ${name}`);
  return ms;
}

export async function handOver(shared: boolean): Promise<number> {
  const heap = shared ? await createHeap({ maxBytes: '1G' }) : undefined;
  const rows = heap?.create(new Map()) ?? new Map();
  for (let id = 0; id < MANY_ROWS; id++) rows.set(keyOf(id), rowOf(id));
  if (heap) heap.root.rows = rows;
  await heap?.collect();
  return timeHandOver(() => heap?.descriptor ?? rows);
}

export function receiveRows(): void {
  parentPort?.on('message', async (message: Map<string, Row> | HeapDescriptor) => {
    const rows = message instanceof Map ? message : (await attachHeap(message)).root.rows;
    parentPort?.postMessage(rows.get(keyOf(MANY_ROWS - 1)).name);
  });
  parentPort?.postMessage('ready');
}
