/** Everyday work on nested records in a Map, as a server does it: ours beside lmdb-js. It needs `--expose-gc`. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { constant, createHeap } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { openLmdb } from './applications/stores.js';
import { collectJavaScript, type Round, timed } from './timing.js';

interface Customer {
  id: number;
  name: string;
  balance: number;
  active: boolean;
  address: { street: string; city: string; zip: number };
  tags: string[];
}

interface Store {
  get(key: string): Customer | undefined;
  set(key: string, customer: Customer): unknown;
  values(): Iterable<Customer>;
}

interface Side {
  readonly store: Store;
  /** Runs the operations of one turn, in whatever the side has for a batch of reads, or of writes. */
  batch(operations: () => void, { scoped, writes }: Manner): void;
  copy(key: string): Customer;
  /** Adds to a record's balance. */
  credit(key: string, amount: number): void;
  bytes(): Promise<number>;
  close(): Promise<void>;
}

interface Manner {
  readonly scoped: boolean;
  readonly writes: boolean;
}

const RECORDS = 200_000;
const OPERATIONS_IN_A_TURN = 20;
const CITIES = ['Lisbon', 'Osaka', 'Quito', 'Tromsø', 'Accra'];

export function customerOf(id: number): Customer {
  return {
    id,
    name: `Customer number ${id}`,
    balance: id * 1.25 + 0.1,
    active: id % 3 !== 0,
    address: { street: `${id % 977} Long Street`, city: CITIES[id % 5], zip: 10_000 + (id % 9000) },
    tags: [`tier${id % 4}`, `group${id % 50}`],
  };
}

async function slideheap(memoryOrder: 'auto' | 'strict'): Promise<Side> {
  const heap = await createHeap<{ store: Map<string, Customer> }>({ maxBytes: '1G', memoryOrder });
  heap.root.store = new Map();
  const { store } = heap.root;
  return {
    store,
    batch: (operations, { scoped }) => (scoped ? heap.scope(operations) : operations()),
    copy: (key) => heap.toJS(store.get(key) as Customer),
    credit(key, amount) {
      (store.get(key) as Customer).balance += amount;
    },
    async bytes() {
      await heap.collect();
      return heap.stats().liveBytes;
    },
    close: () => heap.close(),
  };
}

function replaceWithCredit(store: Store, key: string, amount: number): void {
  const customer = store.get(key) as Customer;
  store.set(key, { ...customer, balance: customer.balance + amount });
}

async function constants(): Promise<Side> {
  const { store: records, bytes, close } = await slideheap('auto');
  const store: Store = {
    get: (key) => records.get(key),
    set: (key, customer) => records.set(key, constant(customer) as Customer),
    values: () => records.values(),
  };
  return {
    store,
    batch: (operations) => operations(),
    copy: (key) => records.get(key) as Customer,
    credit: (key, amount) => replaceWithCredit(store, key, amount),
    bytes,
    close,
  };
}

/** It has one transaction for the writes of a turn. */
async function lmdb(): Promise<Side> {
  const path = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  const db = openLmdb(path);
  const store: Store = {
    get: (key) => db.get(key),
    set: (key, customer) => db.putSync(key, customer),
    values: () => db.getRange().map(({ value }: { value: Customer }) => value),
  };
  return {
    store,
    batch: (operations, { writes }) => (writes ? db.transactionSync(operations) : operations()),
    copy: (key) => db.get(key),
    credit: (key, amount) => replaceWithCredit(store, key, amount),
    async bytes() {
      const { pageSize, treeLeafPageCount, treeBranchPageCount } = db.getStats();
      return pageSize * (treeLeafPageCount + treeBranchPageCount);
    },
    async close() {
      await db.close();
      rmSync(path, { recursive: true });
    },
  };
}

const SIDES = { slideheap: () => slideheap('auto'), strict: () => slideheap('strict'), constants, lmdb };

/** The rows that are nanoseconds for each operation. */
export const EVERYDAY_ROWS = [
  'insert',
  'readInScope',
  'readNoScope',
  'copyOut',
  'update',
  'replace',
  'scan',
  'stringify',
] as const;

/** `checksum` adds up all that was read, and so is the same for every side. */
export async function everyday(name: keyof typeof SIDES): Promise<Round> {
  const { store, batch, copy, credit, bytes, close } = await SIDES[name]();
  const keys = Array.from({ length: RECORDS }, (_, id) => `customer:${id}`);
  const random = createRandom(1, 0);
  const picks = keys.map(() => random(RECORDS));
  const round: Round = {};
  let checksum = 0;

  /** Returns the longest turn, in milliseconds. */
  async function measure(row: string, count: number, manner: Manner, work: (i: number) => void) {
    collectJavaScript();
    const start = performance.now();
    let [turnStart, longest] = [start, 0];
    for (let first = 0; first < count; first += OPERATIONS_IN_A_TURN) {
      batch(() => {
        for (let i = first; i < first + OPERATIONS_IN_A_TURN; i++) work(i % RECORDS);
      }, manner);
      await nextTurn();
      const now = performance.now();
      longest = Math.max(longest, now - turnStart);
      turnStart = now;
    }
    round[row] = ((turnStart - start) * 1e6) / count;
    return longest;
  }

  function read(i: number): void {
    const { name, balance, address, tags } = store.get(keys[picks[i]]) as Customer;
    checksum += name.length + balance + address.zip + tags[1].length;
  }

  const [reading, writing] = [false, true].map((writes) => ({ scoped: !writes, writes }));
  await measure('insert', RECORDS, writing, (i) => store.set(keys[i], customerOf(i)));
  round.bytesPerRecord = (await bytes()) / RECORDS;
  await measure('readInScope', RECORDS * 2, reading, read);
  await measure('copyOut', RECORDS, reading, (i) => {
    checksum += copy(keys[picks[i]]).address.zip;
  });
  await measure('stringify', RECORDS / 2, reading, (i) => {
    checksum += JSON.stringify(store.get(keys[picks[i]])).length;
  });
  await measure('update', RECORDS, { scoped: true, writes: true }, (i) => credit(keys[picks[i]], 0.5));
  await measure('replace', RECORDS, writing, (i) => store.set(keys[picks[i]], customerOf(i)));
  const scan = (): void => {
    for (const customer of store.values()) checksum += customer.balance;
  };
  round.scan = (timed(() => batch(scan, reading)) * 1e6) / RECORDS;
  round.worstTurnMs = await measure('readNoScope', RECORDS * 3, { scoped: false, writes: false }, read);
  await close();
  return { ...round, checksum };
}
