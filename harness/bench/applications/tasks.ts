/** What the applications' workers do. Run by itself, with a port, it is the client of the HTTP cache. */
import { isMainThread } from 'node:worker_threads';
import type { Heap } from 'slideheap';
import { loadProducts, renderPage, requestPages } from './catalogue.js';
import { addDocuments, loadIndex, search } from './search.js';
import { ENTITIES, meet, simulate, simulateRows } from './simulation.js';
import { copiedStore, lmdbStore, type Store, sharedStore, type Way } from './stores.js';

export interface Opening {
  readonly way: Way;
  readonly data: 'products' | 'index';
  readonly path: string;
  readonly arrivals: Int32Array;
}

const opened = {} as { store: Store };

/** Each of the two workers gets one of these tasks, because neither ends before the other has begun. */
export function open({ way, data, path, arrivals }: Opening, heap: Heap): void {
  if (way === 'copies') opened.store = copiedStore(path, data === 'products' ? loadProducts : loadIndex);
  else opened.store = way === 'lmdb' ? lmdbStore(path) : sharedStore(heap);
  meet(arrivals);
}

export default function page(request: number): string {
  return renderPage(opened.store, request);
}

export function index(half: number): number {
  return (half === 0 ? addDocuments : search)(opened.store);
}

export function chase(
  { half, arrivals, rows }: { half: number; arrivals: Int32Array; rows?: Float64Array },
  heap: Heap,
): number {
  const [from, to] = [half, half + 1].map((edge) => (edge * ENTITIES) / 2);
  const sync = (): void => meet(arrivals);
  return rows ? simulateRows(rows, from, to, sync) : simulate(heap.root.entities.slice(from, to), sync);
}

if (isMainThread) await requestPages(Number(process.argv[2]));
