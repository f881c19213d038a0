/** Transactions that change two records, beside lmdb-js's, and reads inside `heap.read`, beside plain ones. It needs `--expose-gc`. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { median } from '@slideheap/figures/statistics';
import { constant, createHeap } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { openLmdb } from './applications/stores.js';
import { customerOf } from './everyday.js';
import { collectJavaScript, type Round, requireSame } from './timing.js';

type Customer = ReturnType<typeof customerOf>;

const OPERATIONS = 40_000;
const OPERATIONS_IN_A_TURN = 20;
const TURNS = 7;

/** The median nanoseconds of each operation, given two random keys. They take turns, and the event loop turns as in a server. */
async function timeEach(
  keys: readonly string[],
  works: readonly ((from: string, to: string) => unknown)[],
): Promise<number[]> {
  const times = works.map((): number[] => []);
  for (let turn = 0; turn < TURNS; turn++)
    for (const [i, work] of works.entries()) {
      const random = createRandom(turn, 0);
      collectJavaScript();
      const start = performance.now();
      for (let done = 1; done <= OPERATIONS; done++) {
        work(keys[random(keys.length)], keys[random(keys.length)]);
        if (done % OPERATIONS_IN_A_TURN === 0) await nextTurn();
      }
      times[i].push(((performance.now() - start) * 1e6) / OPERATIONS);
    }
  return times.map(median);
}

export async function transfers(count: number): Promise<Round> {
  const path = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  const db = openLmdb(path);
  const heap = await createHeap();
  const [live, constants] = [0, 1].map(() => heap.create(new Map<string, Customer>()));
  const keys = Array.from({ length: count }, (_, id) => `customer:${id}`);
  db.transactionSync(() => keys.map((key, id) => db.putSync(key, customerOf(id))));
  for (const [id, key] of keys.entries()) {
    live.set(key, customerOf(id));
    constants.set(key, constant(customerOf(id)) as Customer);
  }

  const credited = (customer: Customer, amount: number): Customer => ({
    ...customer,
    balance: customer.balance + amount,
  });
  function moveLive(from: string, to: string): void {
    (live.get(from) as Customer).balance -= 1;
    (live.get(to) as Customer).balance += 1;
  }
  function moveConstants(from: string, to: string): void {
    constants.set(from, constant(credited(constants.get(from) as Customer, -1)) as Customer);
    constants.set(to, constant(credited(constants.get(to) as Customer, 1)) as Customer);
  }
  function moveInLmdb(from: string, to: string): void {
    db.putSync(from, credited(db.get(from), -1));
    db.putSync(to, credited(db.get(to), 1));
  }
  const [ofLive, ofConstants, ofLmdb] = await timeEach(keys, [
    (from, to) => heap.transaction(() => moveLive(from, to)),
    (from, to) => heap.transaction(() => moveConstants(from, to)),
    (from, to) => db.transactionSync(() => moveInLmdb(from, to)),
  ]);
  for (const records of [live, constants])
    requireSame(
      'the sum of some balances',
      ...([records, db].map((store) =>
        keys.slice(0, 999).reduce((sum, key) => sum + store.get(key).balance, 0),
      ) as [number, number]),
    );

  function look(records: Map<string, Customer>, key: string): number {
    const { name, balance, address, tags } = records.get(key) as Customer;
    return name.length + balance + address.zip + tags[1].length;
  }
  const [plain, inside, plainConstant, insideConstant] = await timeEach(
    keys,
    [live, constants].flatMap((records) => [
      (key: string) => look(records, key),
      (key: string) => heap.read(() => look(records, key)),
    ]),
  );
  await Promise.all([heap.close(), db.close()]);
  rmSync(path, { recursive: true });
  return {
    'a transaction on two records in lmdb-js, ns': ofLmdb,
    'on live objects / lmdb-js': ofLive / ofLmdb,
    'on constants / lmdb-js': ofConstants / ofLmdb,
    'a live record inside heap.read / plain': inside / plain,
    'a constant inside heap.read / plain': insideConstant / plainConstant,
  };
}
