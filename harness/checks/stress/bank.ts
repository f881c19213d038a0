/**
 * What free threads do in the `bank` suite: they move money between places of every kind, in transactions. Some of those
 * throw, and threads die in the middle of others. The total must hold in every `heap.read`, and at the end.
 */
import { type Heap, registerClass } from 'slideheap';
import { expectEqual, type Random } from '../../workloads/workload.js';

class Safe {
  coins = 0;
  notes = 0;
  envelope: { amount: number } | null = null;
}
registerClass(Safe, { name: 'Bank.Safe', fields: { coins: 'int32', notes: 'float64', envelope: 'any' } });

interface Books {
  accounts: Map<number, { balance: number }>;
  /** Money on its way, the oldest first. */
  cheques: { amount: number }[];
  /** Its keys come and go. */
  deposits: Record<string, number>;
  safes: Safe[];
  tills: Int32Array;
}

export interface Bank {
  /** Its key `visits` is changed outside transactions, by additions that no undo may erase. */
  bank: Books & { visits: number; transfers: number };
}

const PLACES = 8;
const OPENING_BALANCE = 1000;
const TOTAL = PLACES * OPENING_BALANCE;
const MOST_CHEQUES = 100;
const REFUSAL = new Error('a planned refusal');

export function createBank(heap: Heap<Bank>): void {
  const places = Array.from({ length: PLACES }, (_, i) => i);
  heap.scope(() => {
    heap.root.bank = {
      accounts: new Map(places.map((id) => [id, { balance: OPENING_BALANCE }])),
      cheques: [],
      deposits: {},
      safes: places.map(() => new Safe()),
      tills: new Int32Array(PLACES),
      visits: 0,
      transfers: 0,
    };
  });
}

function totalOf({ accounts, cheques, deposits, safes, tills }: Books): number {
  const amounts = [
    ...[...accounts.values()].map(({ balance }) => balance),
    ...cheques.map(({ amount }) => amount),
    ...Object.values(deposits),
    ...safes.map(({ coins, notes, envelope }) => coins + notes + (envelope?.amount ?? 0)),
    ...tills,
  ];
  return amounts.reduce((sum, amount) => sum + amount, 0);
}

/** Each takes all the money out of a place, and puts `amount` there. */
const EXCHANGES: readonly ((books: Books, place: number, amount: number) => number)[] = [
  ({ accounts }, place, amount) => {
    const { balance = 0 } = accounts.get(place) ?? {};
    accounts.delete(place);
    if (amount > 0) accounts.set(place, { balance: amount });
    return balance;
  },
  ({ cheques }, place, amount) => {
    cheques.push({ amount });
    return cheques.length > MOST_CHEQUES || place % 2 === 0
      ? cheques.splice(place % cheques.length, 1)[0].amount
      : 0;
  },
  ({ deposits }, place, amount) => {
    const before = deposits[`box ${place}`] ?? 0;
    delete deposits[`box ${place}`];
    if (amount > 0) deposits[`box ${place}`] = amount;
    return before;
  },
  ({ safes }, place, amount) => {
    const safe = safes[place];
    const before = safe.coins + safe.notes + (safe.envelope?.amount ?? 0);
    safe.coins = amount >> 1;
    safe.notes = 0.5;
    safe.envelope = { amount: amount - safe.coins - safe.notes };
    return before;
  },
  ({ tills }, place, amount) => {
    const before = tills[place];
    tills[place] = amount;
    return before;
  },
];

export class Teller {
  /** `mayDie` is called in the middle of transactions and reads. `onVisit` is told of each addition that has returned. */
  constructor(
    private readonly heap: Heap<Bank>,
    private readonly random: Random,
    private readonly mayDie: () => void,
    private readonly onVisit: () => void,
  ) {}

  operate(): void {
    const { heap } = this;
    const { bank } = heap.root;
    const choice = this.random(16);
    if (choice < 12) this.transfer(0);
    else if (choice === 12)
      expectEqual(
        heap.read(() => this.audit()),
        TOTAL,
        "the bank's total",
      );
    else {
      heap.add(bank, 'visits', 1);
      this.onVisit();
    }
  }

  private audit(): number {
    const { bank } = this.heap.root;
    this.mayDie();
    return totalOf(this.random(2) === 0 ? bank : this.heap.toJS(bank));
  }

  /** Carries money from place to place, and back to a safe. */
  private transfer(depth: number): void {
    const { heap, random } = this;
    try {
      heap.transaction(() => {
        const { bank } = heap.root;
        let carried = 0;
        bank.transfers++;
        for (let left = 1 + random(3); left > 0; left--) {
          carried = EXCHANGES[random(EXCHANGES.length)](bank, random(PLACES), carried);
          this.mayDie();
          if (depth === 0 && random(8) === 0) this.transfer(depth + 1);
          if (random(12) === 0) throw REFUSAL;
        }
        heap.add(bank.safes[random(PLACES)], 'coins', carried);
      });
    } catch (error) {
      if (error !== REFUSAL) throw error;
    }
  }
}

/** Checks the bank by plain reads, and drops it. The threads have seen `visits` additions return, and each of `deaths` may have made one more. */
export function endBank(heap: Heap<Bank>, visits: number, deaths: number): void {
  heap.scope(() => {
    const { bank } = heap.root;
    expectEqual(totalOf(bank), TOTAL, "the bank's last total");
    if (bank.visits < visits || bank.visits > visits + deaths)
      throw new Error(`the bank has counted ${bank.visits} of ${visits} visits, after ${deaths} deaths`);
    Reflect.deleteProperty(heap.root, 'bank');
  });
}
