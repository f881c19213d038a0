/** What it costs a heap to last: a restart of its collector, and collections that lie in pages. */
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type CollectionReport, createHeap } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { customerOf } from './everyday.js';
import { type Round, timed } from './timing.js';

const LIVE_BYTES = 250e6;
const ITEMS = 1_000_000;

/** The main thread keeps changing records while its collector is terminated and replaced. */
export async function restart(): Promise<Round> {
  const started = once(process, 'worker');
  const heap = await createHeap({ maxBytes: '1G' });
  const [collector] = await started;
  heap.root.customers = new Map();
  const { customers } = heap.root;
  let count = 0;
  while (heap.stats().liveBytes < LIVE_BYTES) {
    for (const end = count + 20_000; count < end; count++) customers.set(count, customerOf(count));
    await heap.collect();
  }
  const { liveObjects } = heap.stats();

  let recovery: CollectionReport | undefined;
  subscribe('slideheap:collection', (report) => {
    if ((report as CollectionReport).reason === 'restart') recovery = report as CollectionReport;
  });
  process.removeAllListeners('warning');
  const start = performance.now();
  void collector.terminate();
  let longestMs = 0;
  for (let key = 0; recovery === undefined; key = (key + 1) % count) {
    longestMs = Math.max(
      longestMs,
      timed(() => heap.scope(() => customers.get(key).balance++)),
    );
    await nextTurn();
  }
  return {
    'restart: objects alive, millions': liveObjects / 1e6,
    'restart: from the death to the end of the recovery, ms': performance.now() - start,
    'restart: the recovery alone, ms': recovery.ms,
    'restart: longest write meanwhile, ms': longestMs,
  };
}

/** A million items are in one piece in the large heap, and in pages in the small one. */
async function useCollections(arrayHeap: string, mapHeap: string): Promise<Round> {
  const [one, other] = [await createHeap({ maxBytes: arrayHeap }), await createHeap({ maxBytes: mapHeap })];
  const [list, map] = [one.create<number[]>([]), other.create(new Map<number, number>())];
  const random = createRandom(1, 0);
  const each = (body: (item: number) => unknown): number =>
    (timed(() => {
      for (let item = 0; item < ITEMS; item++) body(item);
    }) *
      1e6) /
    ITEMS;
  return {
    push: each((item) => list.push(item)),
    'an element': each(() => list[random(ITEMS)]),
    set: each((item) => map.set(item, item)),
    get: each(() => map.get(random(ITEMS))),
  };
}

export const wholeCollections = (): Promise<Round> => useCollections('1G', '1G');
export const pagedCollections = (): Promise<Round> => useCollections('8M', '48M');
