/** Builds the company's first state. */
import { type Mutator, type Ref, Text } from 'slideheap';
import { createTree, insert } from '../btree.js';
import { between } from '../random.js';
import type { Random } from '../workload.js';
import { digits, lastName, letters, skewed } from './inputs.js';
import { deliverOldest, draftLine, draftOrder, enterOrder, enterPayment } from './ledger.js';
import {
  Address,
  CARRIERS,
  Customer,
  type CustomerRef,
  Customers,
  DISTRICTS,
  District,
  type DistrictRef,
  Districts,
  Item,
  Items,
  items,
  MAX_CUSTOMER_DATA,
  MAX_LINES,
  MIN_LINES,
  nameKey,
  Order,
  Payment,
  type Sizes,
  Stock,
  Stocks,
  Texts,
  Warehouse,
  Warehouses,
  warehouses,
} from './schema.js';

const FIRST_PAYMENT = 1000;

/** Rooted, because the next field of the same row allocates too. */
function rootedText(m: Mutator, text: string): Ref<'Text'> {
  return m.root(Text.new(m, text));
}

function rootedAddress(m: Mutator, random: Random): Ref<'Address'> {
  return m.root(
    Address.new(m, {
      street: rootedText(m, letters(random, 20, 40)),
      city: rootedText(m, letters(random, 10, 20)),
      state: rootedText(m, letters(random, 2, 2)),
      zip: rootedText(m, digits(random, 9)),
    }),
  );
}

/** Calls `body` with each id below `count`, and pops the roots that it pushes. */
function forEachId(m: Mutator, count: number, body: (id: number) => void): void {
  for (let id = 0; id < count; id++) m.scope(() => body(id));
}

/** Creates the items, and an empty place for each warehouse. */
export function populateCompany(m: Mutator, sizes: Sizes, random: Random): void {
  m.storeGlobal(warehouses, Warehouses.new(m, sizes.warehouses));
  const all = Items.new(m, sizes.items);
  m.storeGlobal(items, all);
  forEachId(m, sizes.items, (id) => {
    const name = rootedText(m, letters(random, 14, 24));
    const data = rootedText(m, letters(random, 26, 50));
    m.storeAt(all, id, Item.new(m, { id, price: between(random, 100, 10_000), name, data }));
  });
}

function newStock(m: Mutator, random: Random): Ref<'Stock'> {
  const notes = m.root(Texts.new(m, DISTRICTS));
  for (let id = 0; id < DISTRICTS; id++) m.storeAt(notes, id, Text.new(m, letters(random, 24, 24)));
  return Stock.new(m, {
    quantity: between(random, 10, 100),
    notes,
    data: Text.new(m, letters(random, 26, 50)),
  });
}

function addCustomer(m: Mutator, sizes: Sizes, random: Random, district: DistrictRef, id: number): void {
  // The first customers take the names in turn, so that a search by name always finds somebody.
  const name = id < sizes.lastNames ? id : skewed(random, sizes.lastNames);
  const rank = m.getInt(district, District.rank);
  const customer = Customer.new(m, {
    id,
    account: rank * sizes.customers + id + 1,
    badCredit: random(10) === 0 ? 1 : 0,
    discount: random(5000),
    firstName: rootedText(m, letters(random, 8, 16)),
    lastName: rootedText(m, lastName(name)),
    phone: rootedText(m, digits(random, 8) + digits(random, 8)),
    address: rootedAddress(m, random),
    data: rootedText(m, letters(random, 300, MAX_CUSTOMER_DATA)),
  });
  m.storeAt(m.load(district, District.customers), id, customer);
  insert(m, m.load(district, District.customersByName), nameKey(name, id), customer);
  const note = Text.new(m, letters(random, 12, 24));
  enterPayment(m, sizes, district, Payment.new(m, { amount: FIRST_PAYMENT, district: rank, customer, note }));
}

function addOrder(
  m: Mutator,
  sizes: Sizes,
  random: Random,
  warehouseId: number,
  district: DistrictRef,
  customer: CustomerRef,
): void {
  const lineCount = between(random, MIN_LINES, MAX_LINES);
  const order = draftOrder(m, customer, lineCount);
  let total = 0;
  for (let index = 0; index < lineCount; index++)
    total += draftLine(
      m,
      sizes,
      district,
      order,
      index,
      warehouseId,
      random(sizes.items),
      between(random, 1, 10),
    );
  m.setInt(order, Order.total, total);
  enterOrder(m, district, order);
}

function newDistrict(m: Mutator, sizes: Sizes, random: Random, warehouseId: number, id: number): DistrictRef {
  const customers = m.root(Customers.new(m, sizes.customers));
  const district = m.root(
    District.new(m, {
      id,
      rank: warehouseId * DISTRICTS + id,
      tax: random(2000),
      name: rootedText(m, letters(random, 6, 10)),
      address: rootedAddress(m, random),
      customers,
      customersByName: m.root(createTree(m)),
      orders: m.root(createTree(m)),
      undelivered: m.root(createTree(m)),
      history: m.root(createTree(m)),
    }),
  );
  forEachId(m, sizes.customers, (customerId) => addCustomer(m, sizes, random, district, customerId));
  forEachId(m, sizes.customers, (orderId) => {
    addOrder(m, sizes, random, warehouseId, district, m.loadAt(customers, orderId));
    if (orderId >= sizes.undelivered) deliverOldest(m, district, between(random, 1, CARRIERS));
  });
  return district;
}

export function populateWarehouse(m: Mutator, sizes: Sizes, random: Random, id: number): void {
  const stock = m.root(Stocks.new(m, sizes.items));
  const districts = m.root(Districts.new(m, DISTRICTS));
  const warehouse = Warehouse.new(m, {
    id,
    tax: random(2000),
    yearToDate: DISTRICTS * sizes.customers * FIRST_PAYMENT,
    name: rootedText(m, letters(random, 6, 10)),
    address: rootedAddress(m, random),
    stock,
    districts,
  });
  m.storeAt(m.loadGlobal(warehouses), id, warehouse);
  forEachId(m, sizes.items, (itemId) => m.storeAt(stock, itemId, newStock(m, random)));
  forEachId(m, DISTRICTS, (at) => m.storeAt(districts, at, newDistrict(m, sizes, random, id, at)));
}
