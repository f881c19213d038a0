/** The warehouse's rows as plain objects, for the baselines. They take the workload's random numbers, in its order. */
import { between } from '../../workloads/random.js';
import { digits, lastName, letters } from '../../workloads/warehouse/inputs.js';
import { DISTRICTS, MAX_CUSTOMER_DATA } from '../../workloads/warehouse/schema.js';
import type { Random } from '../../workloads/workload.js';

export type Item = ReturnType<typeof newItem>;
export type Stock = ReturnType<typeof newStock>;
export type Customer = ReturnType<typeof newCustomer>;

export interface Line {
  order: Order;
  item: Item;
  note: string;
  supplier: number;
  quantity: number;
  amount: number;
  delivered: boolean;
}

export interface Order {
  id: number;
  carrier: number;
  total: number;
  customer: Customer;
  lines: Line[];
}

export interface Payment {
  amount: number;
  district: number;
  customer: Customer;
  note: string;
}

export const FIRST_PAYMENT = 1000;
export const WHOLE = 10_000;

export function newItem(random: Random, id: number) {
  return {
    id,
    name: letters(random, 14, 24),
    data: letters(random, 26, 50),
    price: between(random, 100, 10_000),
  };
}

export function newStock(random: Random) {
  const notes = Array.from({ length: DISTRICTS }, () => letters(random, 24, 24));
  return {
    notes,
    quantity: between(random, 10, 100),
    data: letters(random, 26, 50),
    remoteLines: 0,
    lines: 0,
    yearToDate: 0,
  };
}

export function newAddress(random: Random): object {
  return {
    street: letters(random, 20, 40),
    city: letters(random, 10, 20),
    state: letters(random, 2, 2),
    zip: digits(random, 9),
  };
}

export function newCustomer(random: Random, name: number, account: number) {
  return {
    account,
    badCredit: random(10) === 0,
    discount: random(5000),
    firstName: letters(random, 8, 16),
    lastName: lastName(name),
    phone: digits(random, 8) + digits(random, 8),
    address: newAddress(random),
    data: letters(random, 300, MAX_CUSTOMER_DATA),
    payments: 0,
    deliveries: 0,
    balance: 0,
    paid: 0,
    retiredOrders: 0,
    lastOrder: null as unknown,
  };
}

export function newDistrict(random: Random, id: number, rank: number) {
  return {
    id,
    rank,
    tax: random(2000),
    name: letters(random, 6, 10),
    address: newAddress(random),
    nextOrderId: 0,
    nextPaymentId: 0,
    liveLines: 0,
    orderedLines: 0,
    yearToDate: 0,
    retiredPayments: 0,
    retiredChecksum: 0,
  };
}
