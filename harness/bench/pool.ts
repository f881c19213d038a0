/** The processor time of a pool's task, on all threads, beside that of a plain piscina pool with the same options. */
import { median } from '@slideheap/figures/statistics';
import { Piscina } from 'piscina';
import { createHeap } from 'slideheap';
import { createPool } from 'slideheap/piscina';
import { processorMs, type Round } from './timing.js';

const IN_FLIGHT = 16;
const TURNS = 7;
const ROWS = Array.from({ length: 200 }, (_, id) => ({ id, name: `row ${id}`, tags: ['a', 'b'] }));

/** Microseconds for each task. */
async function cost(pool: Piscina, tasks: number, page: () => object): Promise<number> {
  let n = 0;
  const lane = async (): Promise<void> => {
    while (n < tasks) await pool.run({ n: n++, page: page() });
  };
  return ((await processorMs(() => Promise.all(Array.from({ length: IN_FLIGHT }, lane)))) * 1000) / tasks;
}

async function compare(atomics: 'disabled' | 'sync'): Promise<Round> {
  const heap = await createHeap();
  const options = {
    filename: new URL('bench-task.js', import.meta.url).href,
    minThreads: 2,
    maxThreads: 2,
    atomics,
  };
  const [plain, ours] = [new Piscina(options), createPool(heap, options)];
  const small = { views: 0 };
  const pages = Array.from({ length: 10_000 }, () => heap.create(small));
  let next = 0;
  const turns: number[][] = [];
  for (let turn = 0; turn <= TURNS; turn++) {
    const base = await cost(plain, pages.length, () => small);
    turns.push([
      base,
      (await cost(ours, pages.length, () => small)) / base,
      (await cost(ours, pages.length, () => pages[0])) / base,
      (await cost(ours, pages.length, () => pages[next++ % pages.length])) / base,
      (await cost(ours, 500, () => ROWS)) / (await cost(plain, 500, () => ROWS)),
    ]);
  }
  await Promise.all([plain.destroy(), ours.destroy()]);
  await heap.close();
  const names = [
    "piscina's task, µs",
    'a plain argument / piscina',
    'one shared object / piscina',
    'a different shared object each time / piscina',
    '200 plain records / piscina',
  ];
  // The first turn warms up.
  return Object.fromEntries(
    names.map((name, i) => [`atomics ${atomics}: ${name}`, median(turns.slice(1).map((turn) => turn[i]))]),
  );
}

export async function pool(): Promise<Round> {
  return { ...(await compare('disabled')), ...(await compare('sync')) };
}
