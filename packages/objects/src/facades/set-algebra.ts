/**
 * `union` and its kin, by the steps of the ECMAScript specification. So each goes through the smaller of two sets where
 * it can, and a result is a native Set.
 */

/** What the steps need of the receiver. */
export interface Members extends Iterable<unknown> {
  readonly size: number;
  has(value: unknown): boolean;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return Object(value) === value;
}

/** The specification's Set Record: the argument's `size`, `has` and `keys`, each read once. */
class Other {
  readonly size: number;
  private readonly test: unknown;
  private readonly list: unknown;

  constructor(private readonly set: unknown) {
    if (!isObject(set)) throw new TypeError('The argument must be a Set, or have size, has and keys.');
    this.size = Math.trunc(+(set.size as number));
    if (Number.isNaN(this.size)) throw new TypeError("The argument's size must be a number.");
    if (this.size < 0) throw new RangeError("The argument's size must not be negative.");
    this.test = methodOf(set, 'has');
    this.list = methodOf(set, 'keys');
  }

  has(value: unknown): boolean {
    return Boolean(Reflect.apply(this.test as () => unknown, this.set, [value]));
  }

  /** Calls `keys` and reads its `next` at once. A loop that ends early closes the iterator. */
  keys(): Iterable<unknown> {
    const iterator: unknown = Reflect.apply(this.list as () => unknown, this.set, []);
    if (!isObject(iterator)) throw new TypeError("The argument's keys() must return an iterator.");
    const { next } = iterator;
    const relay = {
      next: (): IteratorResult<unknown> => Reflect.apply(next as () => IteratorResult<unknown>, iterator, []),
      return(): IteratorResult<unknown> {
        const close = iterator.return;
        return close === undefined || close === null
          ? { done: true, value: undefined }
          : Reflect.apply(close as () => IteratorResult<unknown>, iterator, []);
      },
    };
    return { [Symbol.iterator]: () => relay };
  }
}

function methodOf(set: Record<string, unknown>, name: string): unknown {
  const method = set[name];
  if (typeof method !== 'function') throw new TypeError(`The argument's ${name} must be a function.`);
  return method;
}

function some(values: Iterable<unknown>, test: (value: unknown) => boolean): boolean {
  for (const value of values) if (test(value)) return true;
  return false;
}

function copyOf(values: Iterable<unknown>): Set<unknown> {
  return new Set(values);
}

const STEPS: Record<string, (set: Members, other: Other) => Set<unknown> | boolean> = {
  union(set, other) {
    const keys = other.keys();
    const result = copyOf(set);
    for (const value of keys) result.add(value);
    return result;
  },

  intersection(set, other) {
    const [listed, asked] = set.size <= other.size ? [set, other] : [other.keys(), set];
    const result = new Set();
    for (const value of listed) if (asked.has(value)) result.add(value);
    return result;
  },

  difference(set, other) {
    const result = copyOf(set);
    if (result.size > other.size) for (const value of other.keys()) result.delete(value);
    else for (const value of result) if (other.has(value)) result.delete(value);
    return result;
  },

  symmetricDifference(set, other) {
    const keys = other.keys();
    const result = copyOf(set);
    for (const value of keys) {
      if (set.has(value)) result.delete(value);
      else result.add(value);
    }
    return result;
  },

  isSubsetOf: (set, other) => set.size <= other.size && !some(set, (value) => !other.has(value)),
  isSupersetOf: (set, other) => set.size >= other.size && !some(other.keys(), (value) => !set.has(value)),

  isDisjointFrom: (set, other) =>
    set.size <= other.size
      ? !some(set, (value) => other.has(value))
      : !some(other.keys(), (value) => set.has(value)),
};

/** The methods, by their names. `membersOf` throws for a receiver that is not a shared Set. */
export function setAlgebra(membersOf: (receiver: unknown) => Members): [string, unknown][] {
  return Object.entries(STEPS).map(([name, steps]) => [
    name,
    {
      [name](this: unknown, other: unknown): unknown {
        return steps(membersOf(this), new Other(other));
      },
    }[name],
  ]);
}
