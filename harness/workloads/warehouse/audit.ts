/** The consistency checks, for when no transaction is running. */
import { type Mutator, NULL } from 'slideheap';
import { find, MAX_KEY, MIN_KEY, scan } from '../btree.js';
import { expectEqual } from '../workload.js';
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
  type Sizes,
  Stock,
  Warehouse,
  type WarehouseRef,
  warehouses,
} from './schema.js';

/** Sums that remote lines and payments spread over warehouses, so that they agree only for the whole company. */
interface Totals {
  paidByCustomers: number;
  paidToWarehouses: number;
  linesOrdered: number;
  linesSupplied: number;
}

/** Returns the number of lines. */
function auditOrder(m: Mutator, sizes: Sizes, order: OrderRef, waiting: boolean, where: string): number {
  if ((m.getInt(order, Order.carrier) === NO_CARRIER) !== waiting)
    throw new Error(
      `${where} ${waiting ? 'is undelivered but has a carrier' : 'is delivered but has no carrier'}`,
    );
  const lines = m.load(order, Order.lines);
  let count = 0;
  for (let index = 0; index < m.length(lines); index++) {
    const line = m.loadAt(lines, index);
    if (line === NULL) continue;
    if (m.load(line, OrderLine.order) !== (sizes.acyclic ? NULL : order))
      throw new Error(`a line of ${where} points at another order`);
    if ((m.getInt(line, OrderLine.delivered) === 0) !== waiting)
      throw new Error(`a line of ${where} disagrees with it about delivery`);
    count++;
  }
  expectEqual(m.getInt(order, Order.lineCount), count, `the line count of ${where}`);
  return count;
}

function auditOrders(m: Mutator, sizes: Sizes, district: DistrictRef, where: string): void {
  const orders = m.load(district, District.orders);
  const undelivered = m.load(district, District.undelivered);
  const waiting: number[] = [];
  scan(m, undelivered, MIN_KEY, MAX_KEY, (order: OrderRef, id: number) => {
    if (find(m, orders, id) !== order) throw new Error(`undelivered order ${id} of ${where} is not on file`);
    if (waiting.length > 0 && id !== waiting[0] + waiting.length)
      throw new Error(`the undelivered ids of ${where} are not contiguous at ${id}`);
    waiting.push(id);
    m.safepoint();
  });
  if (waiting.length > sizes.maxUndelivered)
    throw new Error(`${where} has ${waiting.length} undelivered orders, more than ${sizes.maxUndelivered}`);

  let highest = -1;
  let count = 0;
  let lines = 0;
  scan(m, orders, MIN_KEY, MAX_KEY, (order: OrderRef, id: number) => {
    expectEqual(m.getInt(order, Order.id), id, `the id of an order of ${where}`);
    lines += auditOrder(m, sizes, order, find(m, undelivered, id) !== NULL, `order ${id} of ${where}`);
    highest = id;
    count++;
    m.safepoint();
  });
  expectEqual(m.getInt(district, District.nextOrderId), highest + 1, `the next order id of ${where}`);
  expectEqual(count, sizes.customers, `the number of orders of ${where}`);
  expectEqual(m.getInt(district, District.liveLines), lines, `the line count of ${where}`);
}

function sumPayments(m: Mutator, district: DistrictRef): number {
  let sum = m.getFloat(district, District.retiredPayments);
  scan(m, m.load(district, District.history), MIN_KEY, MAX_KEY, (payment: PaymentRef) => {
    sum += m.getInt(payment, Payment.amount);
    m.safepoint();
  });
  return sum;
}

function auditWarehouse(m: Mutator, sizes: Sizes, warehouse: WarehouseRef, totals: Totals): void {
  const where = `warehouse ${m.getInt(warehouse, Warehouse.id)}`;
  let ofDistricts = 0;
  let ofPayments = 0;
  for (let id = 0; id < DISTRICTS; id++) {
    const district = m.loadAt(m.load(warehouse, Warehouse.districts), id);
    auditOrders(m, sizes, district, `district ${id} of ${where}`);
    ofDistricts += m.getFloat(district, District.yearToDate);
    ofPayments += sumPayments(m, district);
    totals.linesOrdered += m.getFloat(district, District.orderedLines);
    const customers = m.load(district, District.customers);
    for (let at = 0; at < sizes.customers; at++)
      totals.paidByCustomers += m.getFloat(m.loadAt(customers, at), Customer.paid);
  }
  const yearToDate = m.getFloat(warehouse, Warehouse.yearToDate);
  expectEqual(ofDistricts, yearToDate, `the year-to-date of the districts of ${where}`);
  expectEqual(ofPayments, yearToDate, `the sum of the payments to ${where}`);
  totals.paidToWarehouses += yearToDate;
  for (let at = 0; at < sizes.items; at++) {
    totals.linesSupplied += m.getFloat(m.loadAt(m.load(warehouse, Warehouse.stock), at), Stock.lines);
    m.safepoint();
  }
}

export function auditCompany(m: Mutator, sizes: Sizes): void {
  const totals: Totals = { paidByCustomers: 0, paidToWarehouses: 0, linesOrdered: 0, linesSupplied: 0 };
  for (let id = 0; id < sizes.warehouses; id++)
    auditWarehouse(m, sizes, m.loadAt(m.loadGlobal(warehouses), id), totals);
  expectEqual(totals.paidByCustomers, totals.paidToWarehouses, 'the sum that customers have paid');
  expectEqual(totals.linesSupplied, totals.linesOrdered, 'the number of lines taken from stock');
}
