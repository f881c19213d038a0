/**
 * The consistency checks, for when no transaction is running.
 *
 * A numbered condition is the one of TPC-C's clause 3.3.2. TPC-C keeps every row, and we retire old orders and
 * payments, so conditions 8 to 12 also take in the sums that retired rows leave behind.
 */
import { type Mutator, NULL } from 'slideheap';
import { find, MAX_KEY, MIN_KEY, scan } from '../btree.js';
import { expectEqual } from '../workload.js';
import { addToChecksum } from './ledger.js';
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
class Totals {
  paidByCustomers = 0;
  paidToWarehouses = 0;
  checksumOfCustomers = 0;
  checksumOfPayments = 0;
  linesOrdered = 0;
  linesSupplied = 0;
}

function condition(number: number, what: string): string {
  return `TPC-C condition ${number}: ${what}`;
}

function auditOrder(m: Mutator, sizes: Sizes, order: OrderRef, waiting: boolean, where: string): void {
  if ((m.getInt(order, Order.carrier) === NO_CARRIER) !== waiting) {
    const fault = waiting ? 'is undelivered but has a carrier' : 'is delivered but has no carrier';
    throw new Error(condition(5, `${where} ${fault}`));
  }
  const lines = m.load(order, Order.lines);
  let count = 0;
  let total = 0;
  for (let index = 0; index < m.length(lines); index++) {
    const line = m.loadAt(lines, index);
    if (line === NULL) continue;
    if (m.load(line, OrderLine.order) !== (sizes.acyclic ? NULL : order))
      throw new Error(`a line of ${where} points at another order`);
    if ((m.getInt(line, OrderLine.delivered) === 0) !== waiting)
      throw new Error(condition(7, `a line of ${where} disagrees with it about delivery`));
    count++;
    total += m.getInt(line, OrderLine.amount);
  }
  expectEqual(m.getInt(order, Order.lineCount), count, condition(6, `the line count of ${where}`));
  expectEqual(m.getInt(order, Order.total), total, `the total of ${where}`);
}

/** Returns the ids of the undelivered orders, in order. */
function auditQueue(m: Mutator, sizes: Sizes, district: DistrictRef, where: string): number[] {
  const ids: number[] = [];
  scan(m, m.load(district, District.undelivered), MIN_KEY, MAX_KEY, (order: OrderRef, id: number) => {
    if (find(m, m.load(district, District.orders), id) !== order)
      throw new Error(`undelivered order ${id} of ${where} is not on file`);
    if (ids.length > 0 && id !== ids[0] + ids.length)
      throw new Error(condition(3, `the undelivered ids of ${where} are not contiguous at ${id}`));
    ids.push(id);
    m.safepoint();
  });
  if (ids.length > sizes.maxUndelivered)
    throw new Error(`${where} has ${ids.length} undelivered orders, more than ${sizes.maxUndelivered}`);
  return ids;
}

/** Returns the sum of each customer's delivered orders that are on file, by the customer's id. */
function auditOrders(
  m: Mutator,
  sizes: Sizes,
  district: DistrictRef,
  queue: readonly number[],
  where: string,
): Float64Array {
  const delivered = new Float64Array(sizes.customers);
  const waiting = new Set(queue);
  let highest = -1;
  let count = 0;
  let lines = 0;
  scan(m, m.load(district, District.orders), MIN_KEY, MAX_KEY, (order: OrderRef, id: number) => {
    expectEqual(m.getInt(order, Order.id), id, `the id of an order of ${where}`);
    auditOrder(m, sizes, order, waiting.has(id), `order ${id} of ${where}`);
    if (!waiting.has(id))
      delivered[m.getInt(m.load(order, Order.customer), Customer.id)] += m.getInt(order, Order.total);
    lines += m.getInt(order, Order.lineCount);
    highest = id;
    count++;
    m.safepoint();
  });
  const next = m.getInt(district, District.nextOrderId);
  expectEqual(next, highest + 1, condition(2, `the next order id of ${where}`));
  expectEqual(queue.at(-1) ?? highest, highest, condition(2, `the newest undelivered order of ${where}`));
  expectEqual(count, sizes.customers, `the number of orders of ${where}`);
  expectEqual(m.getInt(district, District.liveLines), lines, condition(4, `the line count of ${where}`));
  return delivered;
}

function auditDistrict(m: Mutator, sizes: Sizes, district: DistrictRef, totals: Totals, where: string): void {
  const queue = auditQueue(m, sizes, district, where);
  const delivered = auditOrders(m, sizes, district, queue, where);
  let deliveries = 0;
  for (let id = 0; id < sizes.customers; id++) {
    const customer = m.loadAt(m.load(district, District.customers), id);
    const paid = m.getFloat(customer, Customer.paid);
    expectEqual(
      m.getFloat(customer, Customer.balance),
      delivered[id] + m.getFloat(customer, Customer.retiredOrders) - paid,
      condition(12, `the balance of customer ${id} of ${where}`),
    );
    deliveries += m.getInt(customer, Customer.deliveries);
    totals.paidByCustomers += paid;
    totals.checksumOfCustomers = addToChecksum(m, totals.checksumOfCustomers, customer, paid);
  }
  const shipped = m.getInt(district, District.nextOrderId) - queue.length;
  expectEqual(deliveries, shipped, condition(11, `the number of deliveries to the customers of ${where}`));
  totals.linesOrdered += m.getFloat(district, District.orderedLines);
}

/** Returns the sum of all the payments that the district has had. */
function auditPayments(m: Mutator, district: DistrictRef, totals: Totals, where: string): number {
  let sum = m.getFloat(district, District.retiredPayments);
  let checksum = m.getInt(district, District.retiredChecksum);
  scan(m, m.load(district, District.history), MIN_KEY, MAX_KEY, (payment: PaymentRef) => {
    if (m.getInt(payment, Payment.district) !== m.getInt(district, District.rank))
      throw new Error(condition(9, `${where} has a payment that was made to another district`));
    const amount = m.getInt(payment, Payment.amount);
    sum += amount;
    checksum = addToChecksum(m, checksum, m.load(payment, Payment.customer), amount);
    m.safepoint();
  });
  totals.checksumOfPayments = (totals.checksumOfPayments + checksum) | 0;
  return sum;
}

function auditWarehouse(m: Mutator, sizes: Sizes, warehouse: WarehouseRef, totals: Totals): void {
  const where = `warehouse ${m.getInt(warehouse, Warehouse.id)}`;
  const books = Array.from({ length: DISTRICTS }, (_, id) => {
    const district = m.loadAt(m.load(warehouse, Warehouse.districts), id);
    const name = `district ${id} of ${where}`;
    auditDistrict(m, sizes, district, totals, name);
    const payments = auditPayments(m, district, totals, name);
    return { name, payments, booked: m.getFloat(district, District.yearToDate) };
  });
  const sumOf = (key: 'payments' | 'booked'): number => books.reduce((sum, book) => sum + book[key], 0);
  const yearToDate = m.getFloat(warehouse, Warehouse.yearToDate);
  expectEqual(sumOf('booked'), yearToDate, condition(1, `the year-to-date of the districts of ${where}`));
  expectEqual(sumOf('payments'), yearToDate, condition(8, `the sum of the payments to ${where}`));
  for (const { name, payments, booked } of books)
    expectEqual(payments, booked, condition(9, `the sum of the payments to ${name}`));
  totals.paidToWarehouses += yearToDate;
  for (let at = 0; at < sizes.items; at++) {
    totals.linesSupplied += m.getFloat(m.loadAt(m.load(warehouse, Warehouse.stock), at), Stock.lines);
    m.safepoint();
  }
}

export function auditCompany(m: Mutator, sizes: Sizes): void {
  const totals = new Totals();
  for (let id = 0; id < sizes.warehouses; id++)
    auditWarehouse(m, sizes, m.loadAt(m.loadGlobal(warehouses), id), totals);
  // Given condition 12, condition 10 holds when what each customer has paid is the sum of their payments.
  expectEqual(
    totals.paidByCustomers,
    totals.paidToWarehouses,
    condition(10, 'the sum that customers have paid'),
  );
  if (totals.checksumOfCustomers !== totals.checksumOfPayments)
    throw new Error(condition(10, "a customer has been credited with another's payment"));
  expectEqual(totals.linesSupplied, totals.linesOrdered, 'the number of lines taken from stock');
}
