/** Whole applications on a pool of two workers. Each gives the processor time of all threads, loading included, and the peak of resident memory. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { createHeap, type Heap } from 'slideheap';
import { createPool } from 'slideheap/piscina';
import { processorMs, type Round } from '../timing.js';
import { loadProducts } from './catalogue.js';
import { loadIndex } from './search.js';
import { layOut, newEntities, simulate } from './simulation.js';
import { lmdbStore, sharedStore, type Way } from './stores.js';
import type { Opening } from './tasks.js';

const TASKS = new URL('bench-applications.js', import.meta.url);

function newPool(heap: Heap | undefined): Piscina {
  const options = { filename: TASKS.href, minThreads: 2, maxThreads: 2, atomics: 'disabled' } as const;
  return heap ? createPool(heap, options) : new Piscina(options);
}

function newArrivals(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

async function onBoth(pool: Piscina, name: string, task: (half: number) => unknown): Promise<number> {
  const [one, other] = await Promise.all([0, 1].map((half) => pool.run(task(half), { name })));
  return one + other;
}

/** `application` gives a sum of what it has read, which is the same in every way. */
async function measure(application: () => Promise<number>): Promise<Round> {
  let checksum = 0;
  const start = performance.now();
  const cpuMs = await processorMs(async () => {
    checksum = await application();
  });
  return { cpuMs, ms: performance.now() - start, megabytes: process.resourceUsage().maxRSS / 1024, checksum };
}

function withStore(way: Way, data: Opening['data'], use: (pool: Piscina) => Promise<number>): Promise<Round> {
  const path = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  process.on('exit', () => rmSync(path, { recursive: true }));
  return measure(async () => {
    const heap = way === 'slideheap' ? await createHeap() : undefined;
    if (heap) heap.root.records = new Map();
    const store = heap ? sharedStore(heap) : way === 'lmdb' ? lmdbStore(path) : undefined;
    store?.batch(() => (data === 'products' ? loadProducts : loadIndex)(store));
    const [pool, arrivals] = [newPool(heap), newArrivals()];
    await onBoth(pool, 'open', () => ({ way, data, path, arrivals }) satisfies Opening);
    return use(pool).finally(() => pool.destroy());
  });
}

export function cache(way: Way): Promise<Round> {
  return withStore(way, 'products', async (pool) => {
    let served = 0;
    const server = createServer(async (request, response) => {
      response.end(await pool.run(Number(request.url?.slice(1))));
      served++;
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await once(fork(TASKS, [String((server.address() as AddressInfo).port)]), 'exit');
    server.close();
    return served;
  });
}

export function index(way: Way): Promise<Round> {
  return withStore(way, 'index', (pool) => onBoth(pool, 'index', (half) => half));
}

/** `'rows'` is a SharedArrayBuffer that is laid out by hand, and `'native'` is ordinary objects on one thread. */
export function simulation(way: 'slideheap' | 'rows' | 'native'): Promise<Round> {
  return measure(async () => {
    if (way === 'native') return simulate(newEntities(), () => {});
    const heap = way === 'slideheap' ? await createHeap() : undefined;
    if (heap) heap.root.entities = newEntities();
    const [pool, arrivals, rows] = [newPool(heap), newArrivals(), heap ? undefined : layOut(newEntities())];
    return onBoth(pool, 'chase', (half) => ({ half, arrivals, rows })).finally(() => pool.destroy());
  });
}
