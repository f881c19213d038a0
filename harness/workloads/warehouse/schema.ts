/**
 * The rows of a wholesale company. Ids count from 0. Money is in whole cents, so sums of doubles are exact.
 *
 * A district's lock guards the district, its indexes, and its customers, orders and history. A warehouse's
 * lock guards its year-to-date, and a stock row's lock guards that row. A transaction takes district locks
 * first, in order of `District.rank`, and then one other lock at a time: so no waits form a circle.
 */
import { arrayOf, globalSlot, type Ref, ref, struct, Text } from 'slideheap';
import { BTree } from '../btree.js';

export const Item = struct('Item', { id: 'int32', price: 'int32', name: Text, data: Text });
export const Items = arrayOf(Item);

export const Texts = arrayOf(Text);
export const Stock = struct('Stock', {
  guard: 'lock',
  quantity: 'int32',
  remoteLines: 'int32',
  lines: 'float64',
  yearToDate: 'float64',
  /** The shipping note for each district. */
  notes: Texts,
  data: Text,
});
export const Stocks = arrayOf(Stock);

export const Address = struct('Address', { street: Text, city: Text, state: Text, zip: Text });

export const Customer = struct('Customer', {
  id: 'int32',
  /** Its place among the customers of all warehouses, from 1. */
  account: 'int32',
  badCredit: 'int32',
  /** In hundredths of a percent, as taxes are. */
  discount: 'int32',
  payments: 'int32',
  deliveries: 'int32',
  balance: 'float64',
  paid: 'float64',
  /** The sum of the totals of this customer's orders that have retired. */
  retiredOrders: 'float64',
  firstName: Text,
  lastName: Text,
  phone: Text,
  address: Address,
  data: Text,
  /** `NULL` once that order has retired. */
  lastOrder: ref('Order'),
});
export const Customers = arrayOf(Customer);

export const OrderLine = struct('OrderLine', {
  order: ref('Order'),
  item: Item,
  note: Text,
  supplier: 'int32',
  quantity: 'int32',
  amount: 'int32',
  delivered: 'int32',
});
export const OrderLines = arrayOf(OrderLine);

export const NO_CARRIER = 0;
export const CARRIERS = 10;
export const Order = struct('Order', {
  id: 'int32',
  carrier: 'int32',
  lineCount: 'int32',
  /** The sum of its lines' amounts, which delivery bills. */
  total: 'int32',
  customer: Customer,
  lines: OrderLines,
});

export const Payment = struct('Payment', {
  amount: 'int32',
  /** The rank of the district that it was made to. */
  district: 'int32',
  customer: Customer,
  note: Text,
});

export const District = struct('District', {
  guard: 'lock',
  id: 'int32',
  /** Its place among the districts of all warehouses. */
  rank: 'int32',
  tax: 'int32',
  nextOrderId: 'int32',
  nextPaymentId: 'int32',
  /** The lines of the orders in `orders`. */
  liveLines: 'int32',
  /** The lines that new-order transactions have ever committed. */
  orderedLines: 'float64',
  yearToDate: 'float64',
  /** The sum of the payments that have left `history`. */
  retiredPayments: 'float64',
  /** Who made those payments: see `addToChecksum`. */
  retiredChecksum: 'int32',
  name: Text,
  address: Address,
  customers: Customers,
  /** Customers by `nameKey`. */
  customersByName: BTree,
  /** Orders by id. */
  orders: BTree,
  undelivered: BTree,
  /** Payments by id. */
  history: BTree,
});
export const Districts = arrayOf(District);

export const Warehouse = struct('Warehouse', {
  guard: 'lock',
  id: 'int32',
  tax: 'int32',
  yearToDate: 'float64',
  name: Text,
  address: Address,
  stock: Stocks,
  districts: Districts,
});
export const Warehouses = arrayOf(Warehouse);

export const items = globalSlot('warehouse.items', Items);
export const warehouses = globalSlot('warehouse.warehouses', Warehouses);

export type CustomerRef = Ref<'Customer'>;
export type DistrictRef = Ref<'District'>;
export type OrderRef = Ref<'Order'>;
export type PaymentRef = Ref<'Payment'>;
export type WarehouseRef = Ref<'Warehouse'>;

export const DISTRICTS = 10;
export const MIN_LINES = 5;
export const MAX_LINES = 15;
export const MAX_CUSTOMER_DATA = 500;

/** How many rows there are. */
export interface Sizes {
  /** Lines do not point at their order, so no garbage is cyclic. */
  readonly acyclic: boolean;
  readonly warehouses: number;
  readonly items: number;
  /** In a district. It keeps as many orders, and as many payments. */
  readonly customers: number;
  readonly lastNames: number;
  readonly undelivered: number;
  readonly maxUndelivered: number;
}

export function sizesAt(warehouseCount: number, scale: number, acyclic = false): Sizes {
  const customers = Math.round(3000 * scale);
  return {
    acyclic,
    warehouses: warehouseCount,
    items: Math.round(100_000 * scale),
    customers,
    lastNames: Math.min(1000, customers),
    undelivered: Math.round(900 * scale),
    maxUndelivered: Math.round(1200 * scale),
  };
}

const CUSTOMER_ID_BITS = 20;

/** Orders customers by the number of their last name, then by id. */
export function nameKey(lastName: number, customerId: number): number {
  return (lastName << CUSTOMER_ID_BITS) + customerId;
}
