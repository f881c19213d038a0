/** The warehouse on V8's shared structs, on threads of its own. The process needs `--harmony-struct`. */
import { once } from 'node:events';
import { type MessagePort, Worker } from 'node:worker_threads';
import { createRandom } from '../workloads/random.js';
import { DISTRICTS, sizesAt } from '../workloads/warehouse/schema.js';
import { type Company, newCompany, StructWarehouse } from './baselines/struct-warehouse.js';
import type { Round } from './timing.js';
import { SCALE, timeEach } from './transactions.js';

export const STRUCT_THREAD = 'a warehouse of shared structs';

export async function structWarehouses(threads: number): Promise<Round> {
  const company = newCompany(sizesAt(threads, SCALE), createRandom(1, threads));
  const workers = Array.from(
    { length: threads },
    () => new Worker(new URL(import.meta.url), { workerData: STRUCT_THREAD }),
  );
  const askAll = (message: (home: number) => unknown): Promise<Round[]> =>
    Promise.all(
      workers.map(async (worker, home) => {
        worker.postMessage(message(home));
        return (await once(worker, 'message'))[0];
      }),
    );
  await askAll((home) => ({ company, home }));
  const timings = await askAll(() => 'start');
  return {
    perSecond: timings.reduce((sum, { perSecond }) => sum + perSecond, 0),
    longestUs: Math.max(...timings.map(({ longestUs }) => longestUs)),
  };
}

export async function serveStructWarehouse(port: MessagePort): Promise<void> {
  const [{ company, home }] = (await once(port, 'message')) as [{ company: Company; home: number }];
  const sizes = sizesAt(company.warehouses.length, SCALE);
  const warehouse = new StructWarehouse(company, sizes, createRandom(1, home), home);
  port.postMessage('loaded');
  await once(port, 'message');
  port.postMessage(timeEach(() => warehouse.transact()));
}

/** What a test compares: each district's checksum of retired payments, its lines, and its customers' balances. */
export function structBooks(): Round {
  const [sizes, random] = [sizesAt(1, 0.05), createRandom(1, 0)];
  const warehouse = new StructWarehouse(newCompany(sizes, random), sizes, random, 0);
  for (let i = 0; i < 20_000; i++) warehouse.transact();
  const books: Round = {};
  for (let id = 0; id < DISTRICTS; id++) {
    const { retiredChecksum, liveLines, customers } = warehouse.own.districts[id];
    const balances = Array.from(customers).reduce((sum, { balance }, i) => sum + balance * (i + 1), 0);
    books[id] = retiredChecksum + liveLines + balances;
  }
  return books;
}
