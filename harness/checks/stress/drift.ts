/** Caches whose values change in size, and collections that grow. Neither may find the heap full before it is. */
import type { Heap } from 'slideheap';
import { codeOf } from '../../run/errors.js';
import type { Random } from '../../workloads/workload.js';

/** The share of the heap that the caches hold throughout, and that a collection must reach. */
export const LIVE_SHARE = 0.7;
const LARGEST = 2 ** 16;
/** About what an entry takes beside its contents: a header, a record, and its part of the table. */
const ENTRY_BYTES = 80;

interface Stage {
  /** The size of the next value, in bytes. */
  size(random: Random): number;
  /** How much is stored in this stage, as a multiple of the cache's size. */
  readonly turnover: number;
}

interface Drift {
  readonly stages: readonly Stage[];
  /** One in so many of the first values of each stage stays for good. */
  readonly survivorOdds?: number;
}

function steps(from: number, to: number): Stage[] {
  const count = Math.ceil(Math.abs(Math.log(to / from)) / Math.log(1.15));
  return Array.from({ length: count + 1 }, (_, i) => ({
    size: () => Math.round(from * (to / from) ** (i / count)),
    turnover: 0.25,
  }));
}

function jumps(...sizes: number[]): Stage[] {
  return sizes.map((size) => ({ size: () => size, turnover: 1.5 }));
}

export const DRIFTS: Record<string, Drift> = {
  'values that grow': { stages: steps(200, LARGEST) },
  'values that shrink': { stages: steps(LARGEST, 200) },
  'sizes that jump': { stages: jumps(200, LARGEST, 500, 8200, 40_000) },
  'survivors of each size': { stages: jumps(200, 1000, 8200, LARGEST), survivorOdds: 30 },
  'all sizes at once': {
    stages: [{ size: (random) => Math.round(2 ** (5 + random(1100) / 100)), turnover: 6 }],
  },
};

type Value = string | Uint8Array | { readonly body: string };

function valueFor(key: number, size: number): Value {
  if (key % 4 === 3) return new Uint8Array(size).fill(key);
  const text = key % 4 === 0 ? String(key).padStart(size >> 1, '\u4e2d') : String(key).padStart(size, 'x');
  return key % 4 === 1 ? { body: text } : text;
}

function check(value: Value, key: number, size: number): void {
  const expected = valueFor(key, size);
  const contents = (each: Value): string =>
    typeof each === 'string' ? each : 'body' in each ? each.body : `${each.length} ${each[0]} ${each.at(-1)}`;
  if (contents(value) !== contents(expected)) throw new Error(`the value of key ${key} has changed`);
}

/** Keeps a cache of `budget` bytes, with random eviction, under `heap.root[name]`. It stays there. */
export function runDrift(heap: Heap, drift: string, name: string, budget: number, random: Random): void {
  const { stages, survivorOdds } = DRIFTS[drift];
  heap.root[name] = new Map();
  const cache: Map<number, Value> = heap.root[name];
  const evictable: [key: number, size: number][] = [];
  let [held, key] = [0, 0];
  for (const stage of stages) {
    for (let stored = 0; stored < budget * stage.turnover; key++) {
      const size = stage.size(random);
      for (held += size + ENTRY_BYTES; held > budget; ) {
        const at = random(evictable.length);
        const [victim, itsSize] = evictable[at];
        evictable[at] = evictable[evictable.length - 1];
        evictable.pop();
        heap.scope(() => check(cache.get(victim) as Value, victim, itsSize));
        cache.delete(victim);
        held -= itsSize + ENTRY_BYTES;
      }
      cache.set(key, valueFor(key, size));
      if (!survivorOdds || stored > budget || random(survivorOdds) > 0) evictable.push([key, size]);
      stored += size + ENTRY_BYTES;
    }
  }
}

/** Each makes a collection, and a function that adds its next item. */
export const GROWERS: Record<string, (heap: Heap) => (item: number) => void> = {
  Map(heap: Heap) {
    heap.root.grown = new Map();
    const { grown } = heap.root;
    return (item) => grown.set(item, item);
  },
  Set(heap: Heap) {
    heap.root.grown = new Set();
    const { grown } = heap.root;
    return (item) => grown.add(`key ${item}`);
  },
  array(heap: Heap) {
    heap.root.grown = [];
    const { grown } = heap.root;
    return (item) => grown.push(item, item, item, item);
  },
};

/** Grows a collection until the heap is full. It stays there. */
export function grow(heap: Heap, collection: string): void {
  const add = GROWERS[collection](heap);
  try {
    for (let item = 0; ; item++) add(item);
  } catch (error) {
    if (codeOf(error) !== 'ERR_HEAP_FULL') throw error;
  }
}
