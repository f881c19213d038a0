/** The changes to a district's books that loading and transactions share. The caller has the district to itself. */
import { type Mutator, NULL, type Ref } from 'slideheap';
import { firstKey, insert, remove, sizeOf } from '../btree.js';
import {
  Customer,
  type CustomerRef,
  District,
  type DistrictRef,
  Item,
  items,
  Order,
  OrderLine,
  OrderLines,
  type OrderRef,
  Payment,
  type PaymentRef,
  type Sizes,
  Stock,
  Warehouse,
  warehouses,
} from './schema.js';

export function stockOf(m: Mutator, warehouseId: number, itemId: number): Ref<'Stock'> {
  return m.loadAt(m.load(m.loadAt(m.loadGlobal(warehouses), warehouseId), Warehouse.stock), itemId);
}

/** Returns a rooted order that has room for its lines, and is in no index yet. */
export function draftOrder(m: Mutator, customer: CustomerRef, lineCount: number): OrderRef {
  return m.root(Order.new(m, { customer, lineCount, lines: OrderLines.new(m, lineCount) }));
}

/** Adds a line to a draft, and returns its amount. */
export function draftLine(
  m: Mutator,
  sizes: Sizes,
  district: DistrictRef,
  order: OrderRef,
  index: number,
  supplier: number,
  itemId: number,
  quantity: number,
): number {
  const item = m.loadAt(m.loadGlobal(items), itemId);
  const note = m.loadAt(m.load(stockOf(m, supplier, itemId), Stock.notes), m.getInt(district, District.id));
  const amount = quantity * m.getInt(item, Item.price);
  const line = OrderLine.new(m, {
    order: sizes.acyclic ? NULL : order,
    item,
    note,
    supplier,
    quantity,
    amount,
  });
  m.storeAt(m.load(order, Order.lines), index, line);
  return amount;
}

/** Gives a draft the next id, and queues it for delivery. */
export function enterOrder(m: Mutator, district: DistrictRef, order: OrderRef): void {
  const id = m.getInt(district, District.nextOrderId);
  m.setInt(district, District.nextOrderId, id + 1);
  m.setInt(order, Order.id, id);
  insert(m, m.load(district, District.orders), id, order);
  insert(m, m.load(district, District.undelivered), id, order);
  m.store(m.load(order, Order.customer), Customer.lastOrder, order);
  const lines = m.getInt(district, District.liveLines) + m.getInt(order, Order.lineCount);
  m.setInt(district, District.liveLines, lines);
}

/** Delivers the oldest undelivered order, if there is one, and bills its customer. */
export function deliverOldest(m: Mutator, district: DistrictRef, carrier: number): void {
  const undelivered = m.load(district, District.undelivered);
  if (sizeOf(m, undelivered) === 0) return;
  const order = remove<OrderRef>(m, undelivered, firstKey(m, undelivered));
  m.setInt(order, Order.carrier, carrier);
  const lines = m.load(order, Order.lines);
  for (let index = m.length(lines) - 1; index >= 0; index--)
    m.setInt(m.loadAt(lines, index), OrderLine.delivered, 1);
  const customer = m.load(order, Order.customer);
  m.setFloat(
    customer,
    Customer.balance,
    m.getFloat(customer, Customer.balance) + m.getInt(order, Order.total),
  );
  m.setInt(customer, Customer.deliveries, m.getInt(customer, Customer.deliveries) + 1);
}

/** Drops the oldest order. It and its lines point at each other, so they become a garbage cycle. */
export function retireOldestOrder(m: Mutator, district: DistrictRef): void {
  const orders = m.load(district, District.orders);
  const order = remove<OrderRef>(m, orders, firstKey(m, orders));
  const customer = m.load(order, Order.customer);
  const retired = m.getFloat(customer, Customer.retiredOrders) + m.getInt(order, Order.total);
  m.setFloat(customer, Customer.retiredOrders, retired);
  if (m.load(customer, Customer.lastOrder) === order) m.store(customer, Customer.lastOrder, NULL);
  const lines = m.getInt(district, District.liveLines) - m.getInt(order, Order.lineCount);
  m.setInt(district, District.liveLines, lines);
}

/**
 * Adds to a sum that changes if an amount moves from one customer to another. A retired payment leaves this behind,
 * and not a sum in its customer's row, because that row may be under another district's lock.
 */
export function addToChecksum(m: Mutator, checksum: number, customer: CustomerRef, amount: number): number {
  return (checksum + Math.imul(amount, m.getInt(customer, Customer.account))) | 0;
}

function retireOldestPayment(m: Mutator, district: DistrictRef): void {
  const history = m.load(district, District.history);
  const payment = remove<PaymentRef>(m, history, firstKey(m, history));
  const amount = m.getInt(payment, Payment.amount);
  const checksum = m.getInt(district, District.retiredChecksum);
  m.setFloat(district, District.retiredPayments, m.getFloat(district, District.retiredPayments) + amount);
  m.setInt(
    district,
    District.retiredChecksum,
    addToChecksum(m, checksum, m.load(payment, Payment.customer), amount),
  );
}

/** Credits a payment's customer and the district, and retires the oldest payment from a full history. */
export function enterPayment(m: Mutator, sizes: Sizes, district: DistrictRef, payment: PaymentRef): void {
  const amount = m.getInt(payment, Payment.amount);
  const customer = m.load(payment, Payment.customer);
  m.setFloat(customer, Customer.balance, m.getFloat(customer, Customer.balance) - amount);
  m.setFloat(customer, Customer.paid, m.getFloat(customer, Customer.paid) + amount);
  m.setInt(customer, Customer.payments, m.getInt(customer, Customer.payments) + 1);
  m.setFloat(district, District.yearToDate, m.getFloat(district, District.yearToDate) + amount);

  const history = m.load(district, District.history);
  const id = m.getInt(district, District.nextPaymentId);
  m.setInt(district, District.nextPaymentId, id + 1);
  insert(m, history, id, payment);
  if (sizeOf(m, history) > sizes.customers) retireOldestPayment(m, district);
}
