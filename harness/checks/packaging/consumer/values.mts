// Only compiled. Each expected error is a call that would throw, and the rest are programs that run.
import { type Constant, constant, type Heap, registerClass, type SharedBytes } from 'slideheap';

interface Root {
  user: {
    name: string;
    visits: number;
    likes?: number;
    cents: bigint;
    either: number | string;
    loose: unknown;
  };
  counts: Map<string, number>;
  names: Map<string, string>;
  totals: Record<string, number>;
  list: number[];
  words: string[];
  seen: Set<number>;
  floats: Float64Array;
  bytes: SharedBytes;
}

export function addsWhereItCan(heap: Heap<Root>, untyped: Heap): number {
  const { user, counts, names, totals, list, words, seen, floats } = heap.root;
  for (const key of ['visits', 'likes', 'either', 'loose'] as const) heap.add(user, key, 1);
  const cents: bigint = heap.add(user, 'cents', 1n);
  untyped.add(untyped.root, 'anything', cents);
  untyped.add(untyped.root.anything, 'more', 1);
  // @ts-expect-error: a name is a string
  heap.add(user, 'name', 1);
  // @ts-expect-error: a BigInt takes no number
  heap.add(user, 'cents', 1);
  // @ts-expect-error: nor a number a BigInt
  heap.add(user, 'visits', 1n);
  // @ts-expect-error: there is no such key
  heap.add(user, 'vists', 1);
  // @ts-expect-error: this Map holds strings
  heap.add(names, 'ann', 1);
  // @ts-expect-error: this Map's keys are strings
  heap.add(counts, 7, 1);
  // @ts-expect-error: so does this array
  heap.add(words, 0, 1);
  // @ts-expect-error: a length is no place
  heap.add(list, 'length', 1);
  // @ts-expect-error: a Set has none
  heap.add(seen, 'size', 1);
  // @ts-expect-error: a typed array needs Atomics
  heap.add(floats, 0, 1);
  heap.compareAndSwap(list, 0, 1, 2);
  return heap.add(counts, 'ann', 1) + heap.add(totals, 'ann', 1) + heap.add(list, 0, 1);
}

export function addsInGenericCode<K, N extends number, Payload>(
  heap: Heap,
  map: Map<K, N>,
  key: K,
  record: { hits: N; misses: number; payload: Payload },
): number {
  heap.compareAndSwap(record, 'misses', 1, 2);
  return heap.add(map, key, 1) + heap.add(record, 'hits', 1) + heap.add(record, 'misses', 1);
}

export function takesSynchronousFunctions<R>(heap: Heap, body: () => R): R {
  const mutex = heap.createMutex();
  // @ts-expect-error: its handles would be released at the first await
  heap.scope(async () => {});
  // @ts-expect-error: that is what withLockAsync is for
  mutex.withLock(() => Promise.resolve(1), { timeoutMs: 1 });
  const count: number = heap.scope(() => heap.root.count) + heap.scope<number>(() => 1);
  heap.scope(() => {
    if (count > 0) throw new Error('never returns');
  });
  return mutex.withLock(() => heap.scope(body), { timeoutMs: 1 });
}

export function decodesThroughAView(heap: Heap<Root>): string {
  heap.root.bytes = new Uint8Array(4);
  heap.root.bytes[0] = heap.root.bytes.length;
  // @ts-expect-error: shared bytes are not native ones
  new TextDecoder().decode(heap.root.bytes);
  const floats: Float64Array = heap.view(heap.root.floats);
  const bytes: Uint8Array = heap.view(heap.root.bytes);
  return new TextDecoder().decode(bytes) + floats[0];
}

registerClass(class Account {}, 'account');
registerClass(URL, { encode: (url) => url.href, decode: (href) => new URL(href) });
// @ts-expect-error: decode gives an instance
registerClass(URL, { encode: (url) => url.href, decode: (href) => href });

export function copiesBytesOut(heap: Heap<Root>): string {
  return new TextDecoder().decode(heap.toJS(heap.root.bytes));
}

class Cents {
  private constructor(readonly amount: number) {}
  static of = (amount: number): Cents => new Cents(amount);
}
registerClass(Cents, { decode: (amount) => Cents.of(amount), encode: (cents) => cents.amount });

class Secret {
  #code = 1;
  reveal(): number {
    return this.#code;
  }
}

export function constantsAreReadOnly(): Constant<{ tags: string[] }> {
  const value = constant({
    tags: ['a'],
    byId: new Map([[1, { n: 1 }]]),
    when: new Date(),
    secret: new Secret(),
  });
  const kept: [Date, Secret, number | undefined] = [value.when, value.secret, value.byId.get(1)?.n];
  // @ts-expect-error: its arrays are read-only
  value.tags.push(String(kept));
  // @ts-expect-error: so are its Maps
  value.byId.clear();
  // @ts-expect-error: and their values
  for (const entry of value.byId.values()) entry.n++;
  // @ts-expect-error: there is no such type of field
  registerClass(Secret, { fields: { x: 'float32' } });
  return value;
}

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export function constantsOfAnyShape(
  json: Json,
  error: Error,
): [Constant<Json>, readonly [number, string], Error] {
  // @ts-expect-error: a record that looks like an Error is read-only too
  constant({ name: 'a', message: 'b', tags: [1] }).tags.push(2);
  return [constant(json), constant<[number, string]>([1, 'a']), constant(error)];
}
