/** A wholesale company's order processing, in the manner of SPECjbb and TPC-C. An operation is one transaction. */
import { type Mutator, NULL } from 'slideheap';
import type { Context, Workload } from '../workload.js';
import { auditCompany } from './audit.js';
import { populateCompany, populateWarehouse } from './populate.js';
import { items, sizesAt, warehouses } from './schema.js';
import { delivery, newOrder, orderStatus, payment, stockLevel } from './transactions.js';

/** Live bytes at scale 1, as measured. */
const ITEMS_BYTES = 12e6;
const WAREHOUSE_BYTES = 104e6;
/** What a warehouse takes at any scale, mostly in the roots of its indexes. */
const WAREHOUSE_BASE_BYTES = 20e3;

/** Warehouses are dealt out to threads in turn. If there are too few, threads share. */
function pickHome({ thread, threads, random }: Context, warehouseCount: number): number {
  if (warehouseCount <= threads) return thread % warehouseCount;
  return thread + threads * random(Math.ceil((warehouseCount - thread) / threads));
}

type Kind = 'new-order' | 'payment' | 'order-status' | 'delivery' | 'stock-level';

function pickKind(percent: number): Kind {
  if (percent < 45) return 'new-order';
  if (percent < 88) return 'payment';
  if (percent < 92) return 'order-status';
  return percent < 96 ? 'delivery' : 'stock-level';
}

export function warehouseWorkload(warehouseCount: number, scale: number, acyclic = false): Workload {
  const sizes = sizesAt(warehouseCount, scale, acyclic);
  return {
    liveBytes: scale * ITEMS_BYTES + warehouseCount * (WAREHOUSE_BASE_BYTES + scale * WAREHOUSE_BYTES),

    setup(m: Mutator, { random }: Context): void {
      populateCompany(m, sizes, random);
    },

    setupThread(m: Mutator, { thread, threads, random }: Context): void {
      for (let id = thread; id < warehouseCount; id += threads)
        m.scope(() => populateWarehouse(m, sizes, random, id));
    },

    operation(m: Mutator, context: Context): string {
      const { random } = context;
      const home = pickHome(context, warehouseCount);
      const kind = pickKind(random(100));
      if (kind === 'new-order') newOrder(m, sizes, random, home);
      else if (kind === 'payment') payment(m, sizes, random, home);
      else if (kind === 'order-status') orderStatus(m, sizes, random, home);
      else if (kind === 'delivery') delivery(m, random, home);
      else stockLevel(m, random, home);
      return kind;
    },

    check(m: Mutator): void {
      auditCompany(m, sizes);
    },

    teardown(m: Mutator): void {
      m.storeGlobal(warehouses, NULL);
      m.storeGlobal(items, NULL);
    },
  };
}
