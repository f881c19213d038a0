/**
 * The workload on V8's shared structs, with one warehouse for each thread and the workload's locks. It draws the same random
 * numbers in the same order, and a test holds its books against those of the other baseline.
 */
import { between } from '../../workloads/random.js';
import { letters, skewed, sometimesRemote } from '../../workloads/warehouse/inputs.js';
import {
  CARRIERS,
  DISTRICTS,
  MAX_CUSTOMER_DATA,
  MAX_LINES,
  MIN_LINES,
  nameKey,
  type Sizes,
} from '../../workloads/warehouse/schema.js';
import { Distinct, Middle } from '../../workloads/warehouse/tallies.js';
import type { Random } from '../../workloads/workload.js';
import {
  type Customer,
  FIRST_PAYMENT,
  type Item,
  type Line,
  newAddress,
  newCustomer,
  newDistrict,
  newItem,
  newStock,
  type Order,
  type Payment,
  type Stock,
  WHOLE,
} from './rows.js';
import { insert, newTree, removeFirst, scan } from './struct-tree.js';
import {
  at,
  filled,
  harmony,
  type Mutex,
  type Paged,
  paged,
  type SharedArray,
  share,
  structType,
} from './structs.js';

type District = ReturnType<typeof newSharedDistrict>;

interface Warehouse {
  guard: Mutex;
  tax: number;
  name: string;
  address: object;
  yearToDate: number;
  stock: Paged<Stock & { guard: Mutex }>;
  districts: SharedArray<District>;
}

export interface Company {
  items: Paged<Item>;
  warehouses: SharedArray<Warehouse | null>;
}

const { Mutex: Guard } = harmony.Atomics;
const SharedLine = structType<Line>('order', 'item', 'note', 'supplier', 'quantity', 'amount', 'delivered');
const SharedOrder = structType<Order>('id', 'carrier', 'total', 'customer', 'lines');
const SharedPayment = structType<Payment>('amount', 'district', 'customer', 'note');

function newSharedDistrict(random: Random, id: number, home: number, customers: number) {
  return share({
    ...newDistrict(random, id, home * DISTRICTS + id),
    guard: new Guard(),
    customers: new harmony.SharedArray<Customer>(customers),
    byName: newTree<Customer>(),
    orders: newTree<Order>(),
    undelivered: newTree<Order>(),
    history: newTree<Payment>(),
  });
}

function newOrder(customer: Customer, lineCount: number): Order {
  const order = new SharedOrder();
  order.id = 0;
  order.carrier = 0;
  order.total = 0;
  order.customer = customer;
  order.lines = new harmony.SharedArray<Line>(lineCount) as Line[];
  return order;
}

function newPayment(amount: number, district: District, customer: Customer, note: string): Payment {
  const payment = new SharedPayment();
  payment.amount = amount;
  payment.district = district.rank;
  payment.customer = customer;
  payment.note = note;
  return payment;
}

function enterOrder(district: District, order: Order): void {
  order.id = district.nextOrderId++;
  insert(district.orders, order.id, order);
  insert(district.undelivered, order.id, order);
  order.customer.lastOrder = order;
  district.liveLines += order.lines.length;
}

function deliverOldest({ undelivered }: District, carrier: number): void {
  if (undelivered.size === 0) return;
  const order = removeFirst(undelivered);
  const { lines, customer } = order;
  order.carrier = carrier;
  for (let i = 0; i < lines.length; i++) lines[i].delivered = true;
  customer.balance += order.total;
  customer.deliveries++;
}

function retireOldestOrder(district: District): void {
  const order = removeFirst(district.orders);
  const { customer } = order;
  customer.retiredOrders += order.total;
  if (customer.lastOrder === order) customer.lastOrder = null;
  district.liveLines -= order.lines.length;
}

export function newCompany(sizes: Sizes, random: Random): Company {
  const items = paged(sizes.items, (id) => share(newItem(random, id)));
  return share({ items, warehouses: filled<Warehouse | null>(sizes.warehouses, () => null) });
}

/** One thread's part. Every thread must have been constructed before any transacts. */
export class StructWarehouse {
  readonly own: Warehouse;
  private readonly namesakes = new Middle<Customer>();
  private readonly low = new Distinct();

  constructor(
    private readonly company: Company,
    private readonly sizes: Sizes,
    private readonly random: Random,
    private readonly home: number,
  ) {
    this.own = share({
      guard: new Guard(),
      tax: random(2000),
      name: letters(random, 6, 10),
      address: newAddress(random),
      yearToDate: DISTRICTS * sizes.customers * FIRST_PAYMENT,
      stock: paged(sizes.items, () => share({ ...newStock(random), guard: new Guard() })),
      districts: new harmony.SharedArray<District>(DISTRICTS),
    });
    company.warehouses[home] = this.own;
    for (let id = 0; id < DISTRICTS; id++)
      this.own.districts[id] = this.populate(newSharedDistrict(random, id, home, sizes.customers));
  }

  transact(): unknown {
    const draw = this.random(100);
    if (draw < 45) return this.order();
    if (draw < 88) return this.pay();
    if (draw < 92) return this.orderStatus();
    return draw < 96 ? this.deliver() : this.stockLevel();
  }

  private populate(district: District): District {
    const { sizes, random } = this;
    for (let id = 0; id < sizes.customers; id++) {
      const name = id < sizes.lastNames ? id : skewed(random, sizes.lastNames);
      const customer = share(newCustomer(random, name, district.rank * sizes.customers + id + 1));
      district.customers[id] = customer;
      insert(district.byName, nameKey(name, id), customer);
      this.enterPayment(district, newPayment(FIRST_PAYMENT, district, customer, letters(random, 12, 24)));
    }
    for (let id = 0; id < sizes.customers; id++) {
      const order = newOrder(district.customers[id], between(random, MIN_LINES, MAX_LINES));
      for (let i = 0; i < order.lines.length; i++)
        order.total += this.draftLine(district, order, i, this.home, random(sizes.items));
      enterOrder(district, order);
      if (id >= sizes.undelivered) deliverOldest(district, between(random, 1, CARRIERS));
    }
    return district;
  }

  private warehouse(id: number): Warehouse {
    return this.company.warehouses[id] as Warehouse;
  }

  private draftLine(
    district: District,
    order: Order,
    index: number,
    supplier: number,
    itemId: number,
  ): number {
    const item = at(this.company.items, itemId);
    const quantity = between(this.random, 1, 10);
    const amount = quantity * item.price;
    const line = new SharedLine();
    line.order = order;
    line.item = item;
    line.note = at(this.warehouse(supplier).stock, itemId).notes[district.id];
    line.supplier = supplier;
    line.quantity = quantity;
    line.amount = amount;
    line.delivered = false;
    order.lines[index] = line;
    return amount;
  }

  private takeFromStock({ supplier, item, quantity }: Line): void {
    const stock = at(this.warehouse(supplier).stock, item.id);
    Guard.lock(stock.guard, () => {
      const left = stock.quantity - quantity;
      stock.quantity = left >= 10 ? left : left + 91;
      stock.yearToDate += quantity;
      stock.lines++;
      if (supplier !== this.home) stock.remoteLines++;
    });
  }

  private enterPayment(district: District, payment: Payment): void {
    const { customer, amount } = payment;
    const { history } = district;
    customer.balance -= amount;
    customer.paid += amount;
    customer.payments++;
    district.yearToDate += amount;
    insert(history, district.nextPaymentId++, payment);
    if (history.size <= this.sizes.customers) return;
    const { amount: oldAmount, customer: payer } = removeFirst(history);
    district.retiredPayments += oldAmount;
    district.retiredChecksum = (district.retiredChecksum + Math.imul(oldAmount, payer.account)) | 0;
  }

  private pickDistrict(warehouse = this.own): District {
    return warehouse.districts[this.random(DISTRICTS)];
  }

  private pickCustomer({ customers, byName }: District): Customer {
    const { sizes, random, namesakes } = this;
    if (random(100) >= 60) return customers[skewed(random, sizes.customers)];
    const name = skewed(random, sizes.lastNames);
    scan(byName, nameKey(name, 0), nameKey(name + 1, 0) - 1, namesakes.add);
    return namesakes.take();
  }

  private order(): number {
    const { sizes, random, home } = this;
    const district = this.pickDistrict();
    const customer = district.customers[skewed(random, sizes.customers)];
    const lineCount = between(random, MIN_LINES, MAX_LINES);
    const rollsBack = random(100) < 1;
    const order = newOrder(customer, lineCount);
    let sum = 0;
    for (let i = 0; i < lineCount; i++) {
      if (rollsBack && i === lineCount - 1) return 0;
      const supplier = sometimesRemote(random, home, sizes.warehouses, 1);
      sum += this.draftLine(district, order, i, supplier, skewed(random, sizes.items));
    }
    order.total = sum;
    Guard.lock(district.guard, () => {
      const { lines } = order;
      for (let i = 0; i < lineCount; i++) this.takeFromStock(lines[i]);
      district.orderedLines += lineCount;
      enterOrder(district, order);
      if (district.undelivered.size > sizes.maxUndelivered) deliverOldest(district, CARRIERS);
      retireOldestOrder(district);
    });
    return Math.round(sum * (1 + (this.own.tax + district.tax) / WHOLE) * (1 - customer.discount / WHOLE));
  }

  private pay(): void {
    const { own, random, home } = this;
    const district = this.pickDistrict();
    const elsewhere = sometimesRemote(random, home, this.sizes.warehouses, 15);
    const other = elsewhere === home ? district : this.pickDistrict(this.warehouse(elsewhere));
    const customer = this.pickCustomer(other);
    const amount = between(random, 100, 500_000);
    const note = `${own.name}    ${district.name}`;
    const payment = newPayment(amount, district, customer, note);
    const book = (): void => {
      this.enterPayment(district, payment);
      if (customer.badCredit)
        customer.data = `${note} ${amount}|${customer.data}`.slice(0, MAX_CUSTOMER_DATA);
      Guard.lock(own.guard, () => {
        own.yearToDate += amount;
      });
    };
    if (other === district) Guard.lock(district.guard, book);
    else if (district.rank < other.rank) Guard.lock(district.guard, () => Guard.lock(other.guard, book));
    else Guard.lock(other.guard, () => Guard.lock(district.guard, book));
  }

  private orderStatus(): string {
    const district = this.pickDistrict();
    const customer = this.pickCustomer(district);
    return Guard.lock(district.guard, () => {
      let status = `${customer.firstName} ${customer.lastName}, balance ${customer.balance}`;
      const lines = (customer.lastOrder as Order | null)?.lines;
      for (let i = 0; lines && i < lines.length; i++)
        status += `\n${lines[i].quantity} ${lines[i].item.name} ${lines[i].delivered ? 'delivered' : 'waiting'}`;
      return status;
    });
  }

  private deliver(): void {
    const carrier = between(this.random, 1, CARRIERS);
    for (let id = 0; id < DISTRICTS; id++) {
      const district = this.own.districts[id];
      Guard.lock(district.guard, () => deliverOldest(district, carrier));
    }
  }

  private stockLevel(): number {
    const { low } = this;
    const { stock } = this.own;
    const district = this.pickDistrict();
    const threshold = between(this.random, 10, 20);
    Guard.lock(district.guard, () =>
      scan(district.orders, district.nextOrderId - 20, district.nextOrderId - 1, ({ lines }) => {
        for (let i = 0; i < lines.length; i++) {
          const { id } = lines[i].item;
          if (at(stock, id).quantity < threshold) low.add(id);
        }
      }),
    );
    return low.take();
  }
}
