/** What each call should do, if calls came one at a time. */
import { BOOKS, follow, OWN, type Plan, type Step, withoutOwn } from './books.js';
import { type AtomicSteps, type Call, perform, show } from './calls.js';
import { CHANNEL_CAPACITY, CONTAINERS, isItemToken, mapValues, type Token } from './world.js';

class ModelChannel {
  constructor(
    readonly values: Token[] = [],
    public closed = false,
  ) {}

  get size(): number {
    return this.values.length;
  }

  send(value: Token): string {
    if (this.closed) return 'closed';
    if (this.size === CHANNEL_CAPACITY) return 'timed-out';
    this.values.push(value);
    return 'sent';
  }

  receive(): object {
    if (this.size > 0) return { status: 'received', value: this.values.shift() };
    return { status: this.closed ? 'closed' : 'timed-out' };
  }

  close(): void {
    this.closed = true;
  }
}

class ModelTicket {
  constructor(public isRedeemed = false) {}

  /** `item` is the one that the ticket was issued for. */
  redeem(item: Token): Token {
    if (this.isRedeemed) return 'ERR_BAD_TICKET';
    this.isRedeemed = true;
    return item;
  }
}

function valueAt(target: object, key: unknown): unknown {
  return target instanceof Map ? target.get(key) : Reflect.get(target, key as string);
}

function put(target: object, key: unknown, value: unknown): void {
  if (target instanceof Map) target.set(key, value);
  else Reflect.set(target, key as string, value);
}

const STEPS: AtomicSteps = {
  add(target, key, amount) {
    const before = valueAt(target, key);
    if (before !== undefined && typeof before !== 'number') return 'ERR_TYPE_MISMATCH';
    put(target, key, (before ?? 0) + amount);
    return valueAt(target, key);
  },
  compareAndSwap(target, key, expected, value) {
    if (valueAt(target, key) !== expected) return false;
    put(target, key, value);
    return true;
  },
  getOrInsert(target, key, value) {
    if (!(target as Map<unknown, unknown>).has(key)) put(target, key, value);
    return valueAt(target, key);
  },
};

class ModelBooks {
  constructor(public containers: Record<string, object>) {}

  static first(): ModelBooks {
    const { record, map, ...others } = CONTAINERS;
    const rest = Object.entries(others).map(([name, make]) => [name, make()]);
    return new ModelBooks({
      ...Object.fromEntries(rest),
      record: { ...record(), [OWN]: 0 },
      map: map().set(OWN, 0),
    });
  }

  copy(): ModelBooks {
    return new ModelBooks(
      mapValues(this.containers, (container) => copyOf(container as object)) as Record<string, object>,
    );
  }

  transaction(body: () => void): void {
    const before = this.copy();
    try {
      body();
    } catch (error) {
      this.containers = before.containers;
      throw error;
    }
  }

  call([target, name, ...args]: Step): string {
    const container = this.containers[target];
    return show(name === 'contents' ? withoutOwn(container) : perform(container, name, args, STEPS));
  }
}

export function initialState(target: string): object {
  if (target === BOOKS) return ModelBooks.first();
  if (target.startsWith(`${OWN} `)) return { [OWN]: 0 };
  if (Object.hasOwn(CONTAINERS, target)) return CONTAINERS[target as keyof typeof CONTAINERS]();
  if (target === 'channel') return new ModelChannel();
  return isItemToken(target) ? { a: 0 } : new ModelTicket();
}

export function copyOf(state: object): object {
  if (state instanceof ModelChannel) return new ModelChannel([...state.values], state.closed);
  if (state instanceof ModelBooks) return state.copy();
  if (state instanceof ModelTicket) return new ModelTicket(state.isRedeemed);
  return mapValues(state, (value) => value);
}

/** Makes the call on `state`, and tells whether that gives the result that was recorded. */
export function agrees(state: object, { name, args, plan, result }: Call): boolean {
  const expected = show(
    state instanceof ModelBooks ? follow(plan as Plan, state) : perform(state, name, args, STEPS),
  );
  return result === undefined || result === expected;
}
