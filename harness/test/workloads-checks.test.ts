// @module-tag slow
/** A check that cannot fail proves nothing: each one here is shown the damage that it is for. */
import { type Field, type Mutator, NULL, type Ref } from 'slideheap';
import { describe, expect, test } from 'vitest';
import { find, firstKey, insert, remove, sizeOf } from '../workloads/btree.js';
import { cyclesWorkload, mailboxes, Shape, Vertex } from '../workloads/cycles.js';
import { mostlyOldWorkload, Row, table } from '../workloads/mostly-old.js';
import { Message, phasesWorkload, Queue, queues } from '../workloads/phases.js';
import { Cell, raceWorkload, slots } from '../workloads/race.js';
import { warehouseWorkload } from '../workloads/warehouse/index.js';
import { stockOf } from '../workloads/warehouse/ledger.js';
import {
  Customer,
  DISTRICTS,
  District,
  type DistrictRef,
  NO_CARRIER,
  Order,
  OrderLine,
  type OrderRef,
  Payment,
  type PaymentRef,
  Stock,
  sizesAt,
  Warehouse,
  type WarehouseRef,
  warehouses,
} from '../workloads/warehouse/schema.js';
import { newOrder, payment } from '../workloads/warehouse/transactions.js';
import type { Workload } from '../workloads/workload.js';
import { type LoadedWorkload, load } from './run-fixtures/in-process.js';

type Damage = [what: string, damage: (m: Mutator) => void, message: RegExp];

function bumpInt<T>(m: Mutator, object: Ref<NoInfer<T>>, field: Field<T, 'int32'>): void {
  m.setInt(object, field, m.getInt(object, field) + 1);
}

function bumpFloat<T>(m: Mutator, object: Ref<NoInfer<T>>, field: Field<T, 'float64'>): void {
  m.setFloat(object, field, m.getFloat(object, field) + 1);
}

async function damaged(workload: Workload, operations: number, damage: Damage[1]): Promise<LoadedWorkload> {
  const loaded = await load(workload);
  loaded.operate(operations);
  loaded.check();
  loaded.heap.mutate(damage);
  return loaded;
}

describe('warehouse', () => {
  const SCALE = 0.005;
  const warehouse = (m: Mutator, id = 1): WarehouseRef => m.loadAt(m.loadGlobal(warehouses), id);
  const districtAt = (m: Mutator, warehouseId: number, id: number): DistrictRef =>
    m.loadAt(m.load(warehouse(m, warehouseId), Warehouse.districts), id);
  const district = (m: Mutator): DistrictRef => districtAt(m, 1, DISTRICTS - 1);
  const orders = (m: Mutator): Ref<'BTree'> => m.load(district(m), District.orders);
  const queue = (m: Mutator): Ref<'BTree'> => m.load(district(m), District.undelivered);
  const first = <R extends Ref>(m: Mutator, tree: Ref<'BTree'>): R => find<R>(m, tree, firstKey(m, tree));
  const delivered = (m: Mutator): OrderRef => first(m, orders(m));
  const waiting = (m: Mutator): OrderRef => first(m, queue(m));
  const lineOf = (m: Mutator, order: OrderRef): Ref<'OrderLine'> => m.loadAt(m.load(order, Order.lines), 0);

  const customer = (m: Mutator, id: number): Ref<'Customer'> =>
    m.loadAt(m.load(district(m), District.customers), id);

  function credit(m: Mutator, who: Ref<'Customer'>, amount: number): void {
    m.setFloat(who, Customer.paid, m.getFloat(who, Customer.paid) + amount);
    m.setFloat(who, Customer.balance, m.getFloat(who, Customer.balance) - amount);
  }

  function requeue(m: Mutator, count: number): void {
    for (let added = 0; added < count; added++) {
      const id = firstKey(m, queue(m)) - 1;
      insert(m, queue(m), id, find(m, orders(m), id));
    }
  }

  test.each<Damage>([
    [
      "a warehouse's year-to-date",
      (m) => bumpFloat(m, warehouse(m), Warehouse.yearToDate),
      /condition 1: .*year-to-date of the districts of warehouse 1/,
    ],
    [
      "a district's year-to-date",
      (m) => bumpFloat(m, district(m), District.yearToDate),
      /condition 1: .*year-to-date of the districts of warehouse 1/,
    ],
    [
      "a payment's amount",
      (m) => bumpInt(m, first<PaymentRef>(m, m.load(district(m), District.history)), Payment.amount),
      /condition 8: .*sum of the payments to warehouse 1/,
    ],
    [
      'the next order id',
      (m) => bumpInt(m, district(m), District.nextOrderId),
      /condition 2: .*next order id of district 9 of warehouse 1/,
    ],
    [
      'a gap in the undelivered ids',
      (m) => remove(m, queue(m), firstKey(m, queue(m)) + 1),
      /condition 3: .*undelivered ids .* are not contiguous/,
    ],
    ['an overlong queue', (m) => requeue(m, 7 - sizeOf(m, queue(m))), /7 undelivered orders, more than 6/],
    ['a queued order that is not on file', (m) => remove(m, orders(m), firstKey(m, queue(m))), /not on file/],
    ['a lost order', (m) => remove(m, orders(m), firstKey(m, orders(m))), /number of orders of district 9/],
    ["an order's id", (m) => bumpInt(m, delivered(m), Order.id), /id of an order/],
    [
      "an order's line count",
      (m) => bumpInt(m, delivered(m), Order.lineCount),
      /condition 6: .*line count of order/,
    ],
    [
      'a lost line',
      (m) => m.storeAt(m.load(waiting(m), Order.lines), 0, NULL),
      /condition 6: .*line count of order/,
    ],
    [
      "a district's line count",
      (m) => bumpInt(m, district(m), District.liveLines),
      /condition 4: .*line count of district/,
    ],
    [
      'a carrier on an undelivered order',
      (m) => m.setInt(waiting(m), Order.carrier, 1),
      /condition 5: .*is undelivered but has a carrier/,
    ],
    [
      'no carrier on a delivered order',
      (m) => m.setInt(delivered(m), Order.carrier, NO_CARRIER),
      /condition 5: .*is delivered but has no carrier/,
    ],
    [
      "a line's order",
      (m) => m.store(lineOf(m, waiting(m)), OrderLine.order, delivered(m)),
      /points at another order/,
    ],
    [
      "a line's delivery",
      (m) => bumpInt(m, lineOf(m, waiting(m)), OrderLine.delivered),
      /condition 7: .*disagrees with it about delivery/,
    ],
    [
      'what a customer has paid',
      (m) => credit(m, customer(m, 0), 1),
      /condition 10: the sum that customers have paid/,
    ],
    [
      'a payment credited to the wrong customer',
      (m) => [credit(m, customer(m, 0), 1), credit(m, customer(m, 1), -1)],
      /condition 10: a customer has been credited with another's payment/,
    ],
    [
      "a customer's deliveries",
      (m) => bumpInt(m, customer(m, 0), Customer.deliveries),
      /condition 11: .*district 9/,
    ],
    [
      "a customer's balance",
      (m) => bumpFloat(m, customer(m, 3), Customer.balance),
      /condition 12: .*customer 3 of district 9/,
    ],
    ["a line's amount", (m) => bumpInt(m, lineOf(m, delivered(m)), OrderLine.amount), /the total of order/],
    [
      "a payment in another district's history",
      (m) => bumpInt(m, first<PaymentRef>(m, m.load(district(m), District.history)), Payment.district),
      /condition 9: district 9 .* made to another district/,
    ],
    [
      'a delivery of the newest order',
      (m) => {
        const order: OrderRef = remove(m, queue(m), m.getInt(district(m), District.nextOrderId) - 1);
        m.setInt(order, Order.carrier, 1);
        for (let index = 0; index < m.getInt(order, Order.lineCount); index++)
          m.setInt(m.loadAt(m.load(order, Order.lines), index), OrderLine.delivered, 1);
      },
      /condition 2: the newest undelivered order of district 9/,
    ],
    ["a stock row's lines", (m) => bumpFloat(m, stockOf(m, 1, 0), Stock.lines), /lines taken from stock/],
  ])('notices %s', async (_what, damage, message) => {
    // No transaction runs, so that the queue has its first length of five.
    const { check } = await damaged(warehouseWorkload(2, SCALE), 0, damage);
    expect(check).toThrow(message);
  });

  type Change = (m: Mutator, row: Ref, by: number) => [row: Ref, by: number];

  test.each<[string, Field<unknown, 'float64'>, Change, RegExp]>([
    ['a payment raises the balance', Customer.balance, (_m, row, by) => [row, Math.abs(by)], /condition 12/],
    ['a delivery never bills', Customer.balance, (_m, row, by) => [row, Math.min(0, by)], /condition 12/],
    [
      "one district gets the others' payments",
      District.yearToDate,
      (m, _row, by) => [districtAt(m, 0, 0), by],
      /condition 9: the sum of the payments to district 0/,
    ],
  ])('notices transactions in which %s', async (_what, broken, change, message) => {
    const workload = warehouseWorkload(1, SCALE);
    const { heap, context, check } = await load(workload);
    const breaking = (m: Mutator): Mutator => {
      const setFloat = (row, field, value): void => {
        const added = value - m.getFloat(row, field);
        const [target, by] = field === broken ? change(m, row, added) : [row, added];
        m.setFloat(target, field, m.getFloat(target, field) + by);
      };
      return Object.assign(Object.create(m), { setFloat });
    };
    for (let done = 0; done < 500; done++) heap.mutate((m) => workload.operation(breaking(m), context));
    expect(check).toThrow(message);
  });

  test('has the stated sizes at scale 1', () => {
    expect(DISTRICTS).toBe(10);
    expect(sizesAt(1, 1)).toMatchObject({ items: 100_000, customers: 3000, undelivered: 900 });
  });

  test('rolls back 1% of orders, and takes 1% of lines and 15% of payments to another warehouse', {
    tags: 'slow',
  }, async () => {
    const COUNT = 5000;
    const sizes = sizesAt(2, SCALE);
    const { heap, context, check } = await load(warehouseWorkload(2, SCALE));
    let rolledBack = 0;
    for (let done = 0; done < COUNT; done++) {
      if (!heap.mutate((m: Mutator) => newOrder(m, sizes, context.random, 0))) rolledBack++;
      heap.mutate((m: Mutator) => payment(m, sizes, context.random, 0));
    }
    check();
    const lines = [0, 0];
    let remotePayments = 0;
    heap.mutate((m: Mutator) => {
      for (const id of [0, 1])
        for (let item = 0; item < sizes.items; item++)
          lines[id] += m.getFloat(stockOf(m, id, item), Stock.lines);
      for (let id = 0; id < DISTRICTS; id++) {
        const customers = m.load(districtAt(m, 1, id), District.customers);
        // Every customer starts with one payment.
        for (let at = 0; at < sizes.customers; at++)
          remotePayments += m.getInt(m.loadAt(customers, at), Customer.payments) - 1;
      }
    });
    expect(rolledBack / COUNT).toBeCloseTo(0.01, 2);
    expect(lines[1] / (lines[0] + lines[1])).toBeCloseTo(0.01, 2);
    expect(Math.abs(remotePayments / COUNT - 0.15)).toBeLessThan(0.02);
  });

  test('keeps a steady live size', async () => {
    const { heap, operate, check } = await load(warehouseWorkload(1, SCALE));
    const liveBytesAfter = async (operations: number): Promise<number> => {
      operate(operations);
      await heap.collect();
      return heap.stats().liveBytes;
    };
    const early = await liveBytesAfter(2000);
    expect((await liveBytesAfter(20_000)) / early).toBeCloseTo(1, 1);
    check();
  });
});

describe('race', () => {
  function everyCell(damage: (m: Mutator, cell: Ref<'Cell'>, slot: number) => void): Damage[1] {
    return (m: Mutator): void => {
      const all = m.loadGlobal(slots);
      for (let slot = 0; slot < m.length(all); slot++) damage(m, m.loadAt(all, slot), slot);
    };
  }

  test.each<Damage>([
    ['a changed checksum', everyCell((m, cell) => bumpInt(m, cell, Cell.checksum)), /checksum of a cell is/],
    ['a changed field', everyCell((m, cell) => bumpInt(m, cell, Cell.serial)), /checksum of a cell is/],
    [
      'a changed twin',
      everyCell((m, cell) => bumpInt(m, m.load(cell, Cell.twin), Cell.thread)),
      /checksum of a cell is/,
    ],
    [
      'a slot whose cell was used again as a twin',
      everyCell((m, cell, slot) => m.storeAt(m.loadGlobal(slots), slot, m.load(cell, Cell.twin))),
      /checksum of a cell is/,
    ],
    [
      "a twin that was used again as another cell's",
      everyCell((m, cell) => m.store(cell, Cell.twin, m.load(m.loadAt(m.loadGlobal(slots), 0), Cell.twin))),
      /checksum of a cell's twin is/,
    ],
  ])('notices %s, at the end and while it runs', async (_what, damage, message) => {
    const { check, operate } = await damaged(raceWorkload(), 0, damage);
    expect(check).toThrow(message);
    expect(() => operate(1)).toThrow(message);
  });

  test('notices a held cell that turns into another good one', async () => {
    const workload = raceWorkload();
    const { heap, context } = await load(workload);
    const operate = (m: Mutator): void => {
      const [held, other] = [0, 1].map((slot) => m.root(m.loadAt(m.loadGlobal(slots), slot)));
      let draws = 0;
      // The first draw picks slot 0 to hold. By the second, its memory has been "used again".
      const random = (bound: number): number => {
        if (++draws === 1) return 0;
        for (const field of [Cell.thread, Cell.serial, Cell.checksum, Cell.twinChecksum])
          m.setInt(held, field, m.getInt(other, field));
        m.store(held, Cell.twin, m.load(other, Cell.twin));
        return context.random(bound);
      };
      workload.operation(m, { ...context, random });
    };
    expect(() => heap.mutate(operate)).toThrow(/checksum of a held cell/);
  });
});

describe('cycles', () => {
  const shape = (m: Mutator): Ref<'Shape'> => m.loadAt(m.loadGlobal(mailboxes), 0);
  const vertex = (m: Mutator): Ref<'Vertex'> => m.load(shape(m), Shape.first);

  test.each<Damage>([
    ['a changed mark', (m) => bumpInt(m, vertex(m), Vertex.mark), /mark of a vertex/],
    ['a wrong back pointer', (m) => m.store(vertex(m), Vertex.back, vertex(m)), /back pointer/],
    ['a lost vertex', (m) => m.store(shape(m), Shape.first, NULL), /lost a vertex/],
  ])('notices %s', async (_what, damage, message) => {
    const { check } = await damaged(cyclesWorkload(), 100, damage);
    expect(check).toThrow(message);
  });
});

test.each([
  ['key', Row.key],
  ['checksum', Row.version],
])('mostly-old finds a row with a wrong %s', async (what, field) => {
  const { check } = await damaged(mostlyOldWorkload(100), 50, (m) =>
    bumpInt(m, m.loadAt(m.loadGlobal(table), 99), field),
  );
  expect(check).toThrow(`the ${what} of a row`);
});

describe('phases', () => {
  const archive = (m: Mutator): Ref<'Queue'> => m.loadAt(m.loadGlobal(queues), 1);
  const oldest = (m: Mutator): Ref<'Message'> => m.load(archive(m), Queue.oldest);

  test.each<Damage>([
    ['a changed number', (m) => bumpInt(m, oldest(m), Message.number), /checksum of a receipt/],
    ['a changed payload', (m) => m.setIntAt(m.load(oldest(m), Message.payload), 16, -1), /a payload/],
    ['a lost message', (m) => m.store(oldest(m), Message.next, NULL), /length of a queue/],
    [
      "another's receipt",
      (m) => m.store(oldest(m), Message.receipt, m.load(m.load(oldest(m), Message.next), Message.receipt)),
      /message of a receipt/,
    ],
  ])('notices %s', async (_what, damage, message) => {
    const { check } = await damaged(phasesWorkload(20, 1), 100, damage);
    expect(check).toThrow(message);
  });

  test('its archive grows tenfold, and falls again', async () => {
    const { heap, operate } = await load(phasesWorkload(20, 1));
    const lengths = [400, 180, 400, 1].map((operations) => {
      operate(operations);
      return heap.mutate((m) => m.getInt(archive(m), Queue.length));
    });
    expect(lengths).toEqual([20, 200, 200, 20]);
  });
});
