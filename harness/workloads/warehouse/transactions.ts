/** The five transactions. The order of their locks is in schema.ts. */
import { type Field, type Mutator, NULL, type Ref, Text } from 'slideheap';
import { scan, sizeOf } from '../btree.js';
import { between } from '../random.js';
import type { Random } from '../workload.js';
import { skewed, sometimesRemote } from './inputs.js';
import {
  deliverOldest,
  draftLine,
  draftOrder,
  enterOrder,
  enterPayment,
  retireOldestOrder,
  stockOf,
} from './ledger.js';
import {
  CARRIERS,
  Customer,
  type CustomerRef,
  DISTRICTS,
  District,
  type DistrictRef,
  Item,
  MAX_CUSTOMER_DATA,
  MAX_LINES,
  MIN_LINES,
  nameKey,
  Order,
  OrderLine,
  type OrderRef,
  Payment,
  type Sizes,
  Stock,
  Warehouse,
  type WarehouseRef,
  warehouses,
} from './schema.js';
import { Distinct, Middle } from './tallies.js';

const ROLLBACK_PERCENT = 1;
const REMOTE_LINE_PERCENT = 1;
const REMOTE_PAYMENT_PERCENT = 15;
const BY_NAME_PERCENT = 60;
const RECENT_ORDERS = 20;
/** Taxes and discounts are fractions of this. */
const WHOLE = 10_000;

const namesakes = new Middle<CustomerRef>();
const low = new Distinct();

function lock<T>(m: Mutator, row: Ref<NoInfer<T>>, guard: Field<T, 'lock'>): void {
  if (m.lock(row, guard) !== 'acquired') throw new Error('a thread died in the middle of a transaction');
}

function warehouseOf(m: Mutator, id: number): WarehouseRef {
  return m.loadAt(m.loadGlobal(warehouses), id);
}

function districtOf(m: Mutator, warehouseId: number, id: number): DistrictRef {
  return m.loadAt(m.load(warehouseOf(m, warehouseId), Warehouse.districts), id);
}

function customerById(m: Mutator, sizes: Sizes, random: Random, district: DistrictRef): CustomerRef {
  return m.loadAt(m.load(district, District.customers), skewed(random, sizes.customers));
}

/** Picks by id, or the middle one of those who share a last name. Neither index changes, so it needs no lock. */
function pickCustomer(m: Mutator, sizes: Sizes, random: Random, district: DistrictRef): CustomerRef {
  if (random(100) >= BY_NAME_PERCENT) return customerById(m, sizes, random, district);
  const name = skewed(random, sizes.lastNames);
  const index = m.load(district, District.customersByName);
  scan(m, index, nameKey(name, 0), nameKey(name + 1, 0) - 1, namesakes.add);
  return namesakes.take();
}

function takeFromStock(m: Mutator, home: number, line: Ref<'OrderLine'>): void {
  const supplier = m.getInt(line, OrderLine.supplier);
  const quantity = m.getInt(line, OrderLine.quantity);
  const stock = stockOf(m, supplier, m.getInt(m.load(line, OrderLine.item), Item.id));
  lock(m, stock, Stock.guard);
  const left = m.getInt(stock, Stock.quantity) - quantity;
  m.setInt(stock, Stock.quantity, left >= 10 ? left : left + 91);
  m.setFloat(stock, Stock.yearToDate, m.getFloat(stock, Stock.yearToDate) + quantity);
  m.setFloat(stock, Stock.lines, m.getFloat(stock, Stock.lines) + 1);
  if (supplier !== home) m.setInt(stock, Stock.remoteLines, m.getInt(stock, Stock.remoteLines) + 1);
  m.unlock(stock, Stock.guard);
}

/** Returns the price that the customer is quoted, with tax and discount, or 0 if the order was rolled back. */
export function newOrder(m: Mutator, sizes: Sizes, random: Random, home: number): number {
  const district = districtOf(m, home, random(DISTRICTS));
  const customer = customerById(m, sizes, random, district);
  const lineCount = between(random, MIN_LINES, MAX_LINES);
  const lastItemIsUnknown = random(100) < ROLLBACK_PERCENT;
  const order = draftOrder(m, customer, lineCount);
  let sum = 0;
  for (let index = 0; index < lineCount; index++) {
    // Nothing shared has changed yet, so to roll back is to drop the draft.
    if (lastItemIsUnknown && index === lineCount - 1) return 0;
    const supplier = sometimesRemote(random, home, sizes.warehouses, REMOTE_LINE_PERCENT);
    sum += draftLine(
      m,
      sizes,
      district,
      order,
      index,
      supplier,
      skewed(random, sizes.items),
      between(random, 1, 10),
    );
  }
  const tax = m.getInt(warehouseOf(m, home), Warehouse.tax) + m.getInt(district, District.tax);
  const discount = m.getInt(customer, Customer.discount);
  m.setInt(order, Order.total, sum);

  lock(m, district, District.guard);
  const lines = m.load(order, Order.lines);
  for (let index = 0; index < lineCount; index++) takeFromStock(m, home, m.loadAt(lines, index));
  m.setFloat(district, District.orderedLines, m.getFloat(district, District.orderedLines) + lineCount);
  enterOrder(m, district, order);
  // The mix orders more than it delivers, so a full queue ships its oldest order at once.
  if (sizeOf(m, m.load(district, District.undelivered)) > sizes.maxUndelivered)
    deliverOldest(m, district, CARRIERS);
  retireOldestOrder(m, district);
  m.unlock(district, District.guard);
  return Math.round(sum * (1 + tax / WHOLE) * (1 - discount / WHOLE));
}

export function payment(m: Mutator, sizes: Sizes, random: Random, home: number): void {
  const warehouse = warehouseOf(m, home);
  const district = districtOf(m, home, random(DISTRICTS));
  const customersWarehouse = sometimesRemote(random, home, sizes.warehouses, REMOTE_PAYMENT_PERCENT);
  const customersDistrict =
    customersWarehouse === home ? district : districtOf(m, customersWarehouse, random(DISTRICTS));
  const customer = pickCustomer(m, sizes, random, customersDistrict);
  const amount = between(random, 100, 500_000);
  const place = `${m.text(m.load(warehouse, Warehouse.name))}    ${m.text(m.load(district, District.name))}`;
  const rank = m.getInt(district, District.rank);
  const row = m.root(Payment.new(m, { amount, district: rank, customer, note: Text.new(m, place) }));

  const homeIsFirst = rank < m.getInt(customersDistrict, District.rank);
  const first = homeIsFirst ? district : customersDistrict;
  const second = homeIsFirst ? customersDistrict : district;
  lock(m, first, District.guard);
  if (second !== first) lock(m, second, District.guard);
  enterPayment(m, sizes, district, row);
  if (m.getInt(customer, Customer.badCredit)) {
    const data = `${place} ${amount}|${m.text(m.load(customer, Customer.data))}`;
    m.store(customer, Customer.data, Text.new(m, data.slice(0, MAX_CUSTOMER_DATA)));
  }
  lock(m, warehouse, Warehouse.guard);
  m.setFloat(warehouse, Warehouse.yearToDate, m.getFloat(warehouse, Warehouse.yearToDate) + amount);
  m.unlock(warehouse, Warehouse.guard);
  if (second !== first) m.unlock(second, District.guard);
  m.unlock(first, District.guard);
}

/** Returns what a customer would be told about their last order. */
export function orderStatus(m: Mutator, sizes: Sizes, random: Random, home: number): string {
  const district = districtOf(m, home, random(DISTRICTS));
  const customer = pickCustomer(m, sizes, random, district);
  let status = `${m.text(m.load(customer, Customer.firstName))} ${m.text(m.load(customer, Customer.lastName))}`;
  lock(m, district, District.guard);
  status += `, balance ${m.getFloat(customer, Customer.balance)}`;
  const order = m.load(customer, Customer.lastOrder);
  for (let index = 0; order !== NULL && index < m.getInt(order, Order.lineCount); index++) {
    const line = m.loadAt(m.load(order, Order.lines), index);
    const name = m.text(m.load(m.load(line, OrderLine.item), Item.name));
    const state = m.getInt(line, OrderLine.delivered) ? 'delivered' : 'waiting';
    status += `\n${m.getInt(line, OrderLine.quantity)} ${name} ${state}`;
  }
  m.unlock(district, District.guard);
  return status;
}

/** Delivers the oldest waiting order of each district. */
export function delivery(m: Mutator, random: Random, home: number): void {
  const carrier = between(random, 1, CARRIERS);
  for (let id = 0; id < DISTRICTS; id++) {
    const district = districtOf(m, home, id);
    lock(m, district, District.guard);
    deliverOldest(m, district, carrier);
    m.unlock(district, District.guard);
  }
}

/** Counts the items of a district's recent orders that are running low. It reads quantities without their locks. */
export function stockLevel(m: Mutator, random: Random, home: number): number {
  const district = districtOf(m, home, random(DISTRICTS));
  const stock = m.load(warehouseOf(m, home), Warehouse.stock);
  const threshold = between(random, 10, 20);
  lock(m, district, District.guard);
  const next = m.getInt(district, District.nextOrderId);
  scan(m, m.load(district, District.orders), next - RECENT_ORDERS, next - 1, (order: OrderRef) => {
    const lines = m.load(order, Order.lines);
    for (let index = m.length(lines) - 1; index >= 0; index--) {
      const itemId = m.getInt(m.load(m.loadAt(lines, index), OrderLine.item), Item.id);
      if (m.getInt(m.loadAt(stock, itemId), Stock.quantity) < threshold) low.add(itemId);
    }
  });
  m.unlock(district, District.guard);
  return low.take();
}
