/**
 * One warehouse of the workload on V8's own objects, for one thread and so without locks. It draws the same random
 * numbers in the same order, and a test holds its books against the heap's.
 */
import { between } from '../../workloads/random.js';
import { letters, skewed } from '../../workloads/warehouse/inputs.js';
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
import { IndexTree } from './index-tree.js';
import {
  type Customer,
  FIRST_PAYMENT,
  type Item,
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

type District = ReturnType<typeof newIndexedDistrict>;

function newIndexedDistrict(random: Random, id: number) {
  return {
    ...newDistrict(random, id, id),
    customers: [] as Customer[],
    byName: new IndexTree<Customer>(),
    orders: new IndexTree<Order>(),
    undelivered: new IndexTree<Order>(),
    history: new IndexTree<Payment>(),
  };
}

export class NativeWarehouse {
  readonly districts: District[];
  yearToDate: number;
  private readonly items: Item[];
  private readonly stock: Stock[];
  private readonly tax: number;
  private readonly name: string;
  private readonly namesakes = new Middle<Customer>();
  private readonly low = new Distinct();

  constructor(
    private readonly sizes: Sizes,
    private readonly random: Random,
  ) {
    this.items = Array.from({ length: sizes.items }, (_, id) => newItem(random, id));
    this.tax = random(2000);
    this.name = letters(random, 6, 10);
    newAddress(random);
    this.yearToDate = DISTRICTS * sizes.customers * FIRST_PAYMENT;
    this.stock = Array.from({ length: sizes.items }, () => newStock(random));
    this.districts = Array.from({ length: DISTRICTS }, (_, id) =>
      this.populate(newIndexedDistrict(random, id)),
    );
  }

  transact(): unknown {
    const draw = this.random(100);
    if (draw < 45) return this.newOrder();
    if (draw < 88) return this.payment();
    if (draw < 92) return this.orderStatus();
    return draw < 96 ? this.delivery() : this.stockLevel();
  }

  private populate(district: District): District {
    const { sizes, random } = this;
    for (let id = 0; id < sizes.customers; id++) {
      const name = id < sizes.lastNames ? id : skewed(random, sizes.lastNames);
      const customer = newCustomer(random, name, district.id * sizes.customers + id + 1);
      district.customers.push(customer);
      district.byName.insert(nameKey(name, id), customer);
      this.enterPayment(district, {
        amount: FIRST_PAYMENT,
        district: district.id,
        customer,
        note: letters(random, 12, 24),
      });
    }
    for (const [id, customer] of district.customers.entries()) {
      const order: Order = {
        id: 0,
        carrier: 0,
        total: 0,
        customer,
        lines: Array(between(random, MIN_LINES, MAX_LINES)),
      };
      for (let i = 0; i < order.lines.length; i++)
        order.total += this.draftLine(district, order, i, random(sizes.items));
      this.enterOrder(district, order);
      if (id >= sizes.undelivered) this.deliverOldest(district, between(random, 1, CARRIERS));
    }
    return district;
  }

  private draftLine(district: District, order: Order, index: number, itemId: number): number {
    const item = this.items[itemId];
    const quantity = between(this.random, 1, 10);
    const amount = quantity * item.price;
    order.lines[index] = {
      order,
      item,
      note: this.stock[itemId].notes[district.id],
      supplier: 0,
      quantity,
      amount,
      delivered: false,
    };
    return amount;
  }

  private enterOrder(district: District, order: Order): void {
    order.id = district.nextOrderId++;
    district.orders.insert(order.id, order);
    district.undelivered.insert(order.id, order);
    order.customer.lastOrder = order;
    district.liveLines += order.lines.length;
  }

  private deliverOldest({ undelivered }: District, carrier: number): void {
    if (undelivered.size === 0) return;
    const order = undelivered.removeFirst();
    order.carrier = carrier;
    for (const line of order.lines) line.delivered = true;
    order.customer.balance += order.total;
    order.customer.deliveries++;
  }

  private enterPayment(district: District, payment: Payment): void {
    const { customer, amount } = payment;
    customer.balance -= amount;
    customer.paid += amount;
    customer.payments++;
    district.yearToDate += amount;
    district.history.insert(district.nextPaymentId++, payment);
    if (district.history.size <= this.sizes.customers) return;
    const retired = district.history.removeFirst();
    district.retiredPayments += retired.amount;
    district.retiredChecksum =
      (district.retiredChecksum + Math.imul(retired.amount, retired.customer.account)) | 0;
  }

  private pickDistrict(): District {
    return this.districts[this.random(DISTRICTS)];
  }

  private pickCustomer(district: District): Customer {
    const { sizes, random } = this;
    if (random(100) >= 60) return district.customers[skewed(random, sizes.customers)];
    const name = skewed(random, sizes.lastNames);
    district.byName.scan(nameKey(name, 0), nameKey(name + 1, 0) - 1, this.namesakes.add);
    return this.namesakes.take();
  }

  private newOrder(): number {
    const { sizes, random } = this;
    const district = this.pickDistrict();
    const customer = district.customers[skewed(random, sizes.customers)];
    const lineCount = between(random, MIN_LINES, MAX_LINES);
    const rollsBack = random(100) < 1;
    const order: Order = { id: 0, carrier: 0, total: 0, customer, lines: Array(lineCount) };
    let sum = 0;
    for (let i = 0; i < lineCount; i++) {
      if (rollsBack && i === lineCount - 1) return 0;
      sum += this.draftLine(district, order, i, skewed(random, sizes.items));
    }
    order.total = sum;
    for (const { item, quantity } of order.lines) {
      const stock = this.stock[item.id];
      stock.quantity += stock.quantity - quantity >= 10 ? -quantity : 91 - quantity;
      stock.yearToDate += quantity;
      stock.lines++;
    }
    district.orderedLines += lineCount;
    this.enterOrder(district, order);
    if (district.undelivered.size > sizes.maxUndelivered) this.deliverOldest(district, CARRIERS);
    const retired = district.orders.removeFirst();
    retired.customer.retiredOrders += retired.total;
    if (retired.customer.lastOrder === retired) retired.customer.lastOrder = null;
    district.liveLines -= retired.lines.length;
    return Math.round(sum * (1 + (this.tax + district.tax) / WHOLE) * (1 - customer.discount / WHOLE));
  }

  private payment(): void {
    const district = this.pickDistrict();
    const customer = this.pickCustomer(district);
    const amount = between(this.random, 100, 500_000);
    const note = `${this.name}    ${district.name}`;
    this.enterPayment(district, { amount, district: district.id, customer, note });
    if (customer.badCredit) customer.data = `${note} ${amount}|${customer.data}`.slice(0, MAX_CUSTOMER_DATA);
    this.yearToDate += amount;
  }

  private orderStatus(): string {
    const customer = this.pickCustomer(this.pickDistrict());
    let status = `${customer.firstName} ${customer.lastName}, balance ${customer.balance}`;
    for (const { quantity, item, delivered } of (customer.lastOrder as Order | null)?.lines ?? [])
      status += `\n${quantity} ${item.name} ${delivered ? 'delivered' : 'waiting'}`;
    return status;
  }

  private delivery(): void {
    const carrier = between(this.random, 1, CARRIERS);
    for (const district of this.districts) this.deliverOldest(district, carrier);
  }

  private stockLevel(): number {
    const { orders, nextOrderId } = this.pickDistrict();
    const threshold = between(this.random, 10, 20);
    const { low } = this;
    orders.scan(nextOrderId - 20, nextOrderId - 1, ({ lines }) => {
      for (const { item } of lines) if (this.stock[item.id].quantity < threshold) low.add(item.id);
    });
    return low.take();
  }
}
