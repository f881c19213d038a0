import fc from 'fast-check';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, SEEDED } from '../../slideheap/test/support.js';
import { primitive, propertyKey, show, TYPED_ARRAYS } from './arbitraries.js';

const small = fc.oneof(
  fc.nat(5),
  primitive,
  fc.nat(3).map((id) => ({ id })),
);
const index = fc.oneof(
  fc.integer({ min: -4, max: 8 }),
  fc.constantFrom(undefined, 130, Number.NaN, '2', 1.5),
);
const position = fc.oneof(fc.nat(8), fc.nat(300));

function operation(name, ...args) {
  const [run] = args.splice(-1);
  return fc
    .tuple(...args)
    .map((values) => ({ run, values, toString: () => `${name}(${fc.stringify(values)})` }));
}

function method(name, ...args) {
  return operation(name, ...args, (target, ...values) => target[name](...values));
}

function spreading(name, ...args) {
  return operation(name, ...args, fc.array(small, { maxLength: 3 }), (target, ...values) =>
    target[name](...values.flat()),
  );
}

function attempt(run, target, values) {
  try {
    return run(target, ...structuredClone(values));
  } catch (error) {
    return `throws ${error.name}`;
  }
}

/** Runs the same operations on a native value and on a shared copy. Each result, and the value after it, must agree. */
async function agree(initial, operations, numRuns = 300) {
  const heap = await openHeap({ maxBytes: '4M' });
  fc.assert(
    fc.property(initial, fc.array(fc.oneof(...operations), { maxLength: 30, size: 'max' }), (start, steps) =>
      heap.scope(() => {
        const [native, shared] = [structuredClone(start), heap.create(start)];
        for (const { run, values } of steps)
          expect(show([attempt(run, shared, values), shared])).toEqual(
            show([attempt(run, native, values), native]),
          );
      }),
    ),
    { ...SEEDED, numRuns },
  );
  expect(await liveObjects(heap)).toBe(0);
}

function keysByLoop(target, change = () => {}) {
  const keys = [];
  for (const key in target) {
    keys.push(key);
    change();
  }
  return keys;
}

function onProperties(key) {
  return [
    operation('set', key, small, (target, name, value) => Reflect.set(target, name, value)),
    operation('get', key, (target, name) => target[name]),
    operation('in', key, (target, name) => [
      name in target,
      Object.hasOwn(target, name),
      'toString' in target,
    ]),
    operation('delete', key, (target, name) => delete target[name]),
    operation('describe', key, (target, name) => Object.getOwnPropertyDescriptor(target, name)),
    operation('define', key, small, (target, name, value) =>
      Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true }),
    ),
    operation('keys', (target) => [Reflect.ownKeys(target), keysByLoop(target), { ...target }]),
    operation('delete in a loop', key, (target, name) => keysByLoop(target, () => delete target[name])),
    operation('stringify', (target) => [
      JSON.stringify(target),
      Object.prototype.toString.call(target),
      Array.isArray(target),
    ]),
  ];
}

test('an object behaves like a native one', async () => {
  await agree(fc.array(fc.tuple(propertyKey, small)).map(Object.fromEntries), [
    ...onProperties(propertyKey),
    operation('assign many', fc.nat(70), (target, count) => {
      for (let i = 0; i < count; i++) target[`key${i}`] = i;
    }),
    operation('delete many', fc.nat(70), (target, count) =>
      Object.keys(target)
        .slice(0, count)
        .every((key) => delete target[key]),
    ),
    operation('destructure', ({ a, b = 5, ...rest }) => [a, b, rest]),
    operation('link', propertyKey, (target, key) => Reflect.set(target, key, target)),
    operation('inherit', (target) => Object.keys(Object.assign(Object.create(target), { a: 1 }))),
  ]);
});

const CALLING_METHODS =
  'forEach map filter flatMap some every find findIndex findLast findLastIndex reduce reduceRight'.split(' ');

/** Calls a method with a callback that changes the array on the way. Gives the result, and what each call was given. */
function callBack(list, name, kind, second) {
  const calls = [];
  const changes = [() => {}, () => list.pop(), () => list.push(calls.length), () => delete list[2]];
  const callback = function (...args) {
    calls.push([this, ...args.slice(0, -1), args.at(-1) === list]);
    changes[kind]();
    return calls.length % 3 === 0 ? [calls.length] : name === 'every';
  };
  return [second === undefined ? list[name](callback) : list[name](callback, second), calls];
}

test('an array behaves like a native one', async () => {
  const isEven = (value) => typeof value === 'number' && value % 2 === 0;
  const rank = (value) => (typeof value === 'number' && value < 10 ? value : 10);
  await agree(fc.oneof(fc.array(small), fc.sparseArray(small, { maxLength: 8 })), [
    ...onProperties(fc.oneof(position, fc.constantFrom('extra', '-1', '01'))),
    ...['pop', 'shift', 'reverse', 'toReversed', 'flat'].map((name) => method(name)),
    ...['push', 'unshift', 'concat'].map((name) => spreading(name)),
    ...['at', 'splice', 'slice'].map((name) => method(name, index)),
    ...['indexOf', 'lastIndexOf', 'includes'].map((name) => method(name, primitive)),
    ...['map', 'filter', 'find', 'findLastIndex', 'some', 'every'].map((name) =>
      operation(name, (list) => list[name](isEven)),
    ),
    ...['indexOf', 'lastIndexOf', 'includes'].map((name) => method(name, primitive, index)),
    ...['keys', 'values', 'entries'].map((name) => operation(name, (list) => [...list[name]()])),
    operation('call back', fc.constantFrom(...CALLING_METHODS), fc.nat(3), small, callBack),
    operation('toSorted', (list) => list.toSorted((a, b) => rank(a) - rank(b))),
    method('slice', index, index),
    method('join', primitive),
    method('toString'),
    spreading('toSpliced', index, index),
    spreading('splice', index, index),
    method('splice'),
    method('fill', small, index, index),
    method('copyWithin', index, index, index),
    method('with', index, small),
    method('join'),
    operation('sort', (list) => list.sort((a, b) => rank(a) - rank(b))),
    operation('length', fc.oneof(position, index), (list, length) => Reflect.set(list, 'length', length)),
    operation('delete length', (list) => Reflect.deleteProperty(list, 'length')),
    operation('unshift many', fc.nat(100), (list, count) =>
      Array.from({ length: count }, (_, i) => list.unshift(i)),
    ),
    operation('push many', fc.nat(200), (list, count) => list.push(...Array(count).keys())),
    operation('drain', fc.nat(200), fc.constantFrom('pop', 'shift'), (list, count, name) =>
      Array.from({ length: count }, () => list[name]()),
    ),
    operation('destructure', ([first, ...rest]) => [first, rest]),
    operation('change in a loop', (list) =>
      Array.from(list, (value, i) => [value, i % 3 ? list.pop() : list.push(i)]),
    ),
  ]);
});

const tableKey = fc.oneof(fc.nat(40), primitive);

function onTable(add) {
  return [
    ...['has', 'delete'].map((name) => method(name, tableKey)),
    method('clear'),
    operation('add', tableKey, small, add),
    operation('touch', tableKey, fc.nat(20), (table, key, times) =>
      Array.from({ length: times }, () => [table.delete(key), add(table, key, 1).size]),
    ),
    operation('add itself', (table) => add(table, table, 1).has(table)),
    operation('add an object', (table) => add(table, { fresh: true }, 2).has({ fresh: true })),
    operation('add many', fc.nat(150), (table, count) =>
      Array.from({ length: count }, (_, i) => add(table, i, i).size),
    ),
    operation('delete many', fc.nat(150), (table, count) =>
      [...table.keys()].slice(0, count).map((key) => table.delete(key)),
    ),
    operation('list', (table) => [
      [...table.keys()],
      [...table.values()],
      [...table.entries()],
      String(table),
      JSON.stringify(table),
    ]),
    operation('forEach', (table) => {
      const calls = [];
      table.forEach(function (...args) {
        this.push(args);
      }, calls);
      return calls;
    }),
    operation('change in a loop', fc.array(fc.tuple(fc.nat(4), fc.nat(60))), (table, changes) => {
      const keys = table.keys();
      const met = changes.map(([kind, count]) => {
        if (kind === 0) for (let i = 0; i < count; i++) add(table, i, i);
        else if (kind === 1) for (let i = 0; i < count; i++) table.delete(i);
        else if (kind === 2 && count < 10) table.clear();
        return keys.next();
      });
      return [met, [...keys], add(table, 'late', 0).size, keys.next()];
    }),
  ];
}

test('a Map behaves like a native one', async () => {
  const initial = fc.array(fc.tuple(tableKey, small)).map((entries) => new Map(entries));
  await agree(initial, [
    ...onTable((map, key, value) => map.set(key, value)),
    method('get', tableKey),
    operation('getOrInsert', tableKey, small, (map, key, value) =>
      map.getOrInsert ? map.getOrInsert(key, value) : (map.has(key) ? map : map.set(key, value)).get(key),
    ),
    operation('get often', tableKey, (map, key) => Array.from({ length: 70 }, () => map.get(key)).at(-1)),
  ]);
});

test('a Set behaves like a native one', async () => {
  await agree(
    fc.array(tableKey).map((members) => new Set(members)),
    onTable((set, key) => set.add(key)),
  );
});

test('a Date behaves like a native one', async () => {
  const names = Object.getOwnPropertyNames(Date.prototype).filter(
    (name) => name !== 'constructor' && !name.startsWith('toLocale'),
  );
  await agree(
    fc.date(),
    [
      ...names.map((name) =>
        name.startsWith('set') ? method(name, fc.oneof(fc.nat(3000), index)) : method(name),
      ),
      operation('convert', (date) => [
        +date,
        `${date}`,
        JSON.stringify(date),
        new Date(date),
        structuredClone(date),
      ]),
    ],
    100,
  );
});

test('a Uint8Array behaves like a native one', async () => {
  await agree(fc.uint8Array(), [
    operation('set', fc.nat(12), fc.integer({ min: -300, max: 300 }), (bytes, i, value) =>
      Reflect.set(bytes, i, value),
    ),
    operation('get', fc.integer({ min: -1, max: 12 }), (bytes, i) => [
      bytes[i],
      i in bytes,
      bytes.length,
      bytes.byteLength,
    ]),
    ...['reverse', 'sort', 'toSorted', 'join', 'toString'].map((name) => method(name)),
    ...['at', 'indexOf', 'lastIndexOf'].map((name) => method(name, index)),
    ...['indexOf', 'lastIndexOf', 'includes'].map((name) => method(name, fc.nat(3), index)),
    ...['slice', 'subarray'].map((name) => method(name, index, index)),
    // V8's own `fill` ignores the end if the start is undefined.
    method('fill', fc.nat(300), fc.integer({ min: -4, max: 8 }), index),
    method('copyWithin', index, index, index),
    method('set', fc.uint8Array({ maxLength: 4 }), fc.nat(8)),
    operation('write through a subarray', index, (bytes, start) => [
      Reflect.set(bytes.subarray(start).fill(9, 1), 0, 7),
    ]),
    operation('map', (bytes) => bytes.map((byte) => byte * 2)),
    operation('convert', (bytes) => [
      Buffer.from(bytes).toString('hex'),
      new Uint8Array(bytes),
      JSON.stringify(bytes),
      [...bytes.entries()],
    ]),
  ]);
});

test('every other typed array behaves like a native one', async () => {
  const initial = fc
    .tuple(fc.constantFrom(...TYPED_ARRAYS), fc.uint8Array({ minLength: 48, maxLength: 48 }))
    .map(([View, bytes]) => new View(bytes.buffer));
  const element = fc.oneof(fc.double(), fc.integer(), fc.bigInt(), fc.constantFrom('7', true));
  const source = fc.oneof(
    fc.array(element, { maxLength: 3 }),
    fc.float32Array({ maxLength: 3 }),
    fc.bigInt64Array({ maxLength: 3 }),
  );
  await agree(initial, [
    operation('set', fc.nat(5), element, (array, i, value) => Reflect.set(array, i, value)),
    operation('get', fc.nat(50), (array, i) => [
      array[i],
      array.length,
      array.byteLength,
      array.BYTES_PER_ELEMENT,
    ]),
    ...['reverse', 'sort', 'join'].map((name) => method(name)),
    method('indexOf', element),
    method('slice', index, index),
    method('fill', element, fc.nat(4), index),
    method('copyWithin', index, index, index),
    // A native one has written the elements before the one that it refuses.
    operation('set', source, fc.nat(8), (array, values, at) =>
      array.set(ArrayBuffer.isView(values) ? values : new array.constructor(values), at),
    ),
    operation('set from itself', fc.nat(2), (array, at) => array.set(array.subarray(1, 4), at)),
    operation('subarray', index, (array, start) => [...array.subarray(start).reverse()]),
    operation('write in a callback', (array) =>
      array.every((value, i, same) => Reflect.set(same, i + 1, value)),
    ),
    operation('filter what a callback has written', (array) =>
      array.filter((_, i, same) => Reflect.set(same, i + 1, same[0])),
    ),
    operation('callbacks', (array) => [
      array.filter((value) => value > 0),
      array.findLast((value) => value > 0),
      array.reduce((sum, value, i, same) => `${sum}${value}${i}${same === array}`),
    ]),
  ]);
});

test('a DataView behaves like a native one', async () => {
  const value = fc.oneof(fc.double(), fc.integer(), fc.bigInt());
  await agree(
    fc.uint8Array({ minLength: 9 }).map((bytes) => new DataView(bytes.buffer)),
    Object.getOwnPropertyNames(DataView.prototype)
      .filter((name) => /^[gs]et/.test(name))
      .map((name) => method(name, fc.nat(12), ...(name.startsWith('set') ? [value] : []), fc.boolean())),
    100,
  );
});

test('what a shared object cannot be is an error, and never a silent change to one thread', async () => {
  const heap = await openHeap();
  const { object, map, date, bytes, pattern, buffer } = heap.create({
    pattern: /x/,
    buffer: new ArrayBuffer(1, { maxByteLength: 2 }),
    object: {},
    map: new Map(),
    date: new Date(),
    bytes: new Uint8Array(1),
  });
  const attempts = [
    () => Object.freeze(object),
    () => Object.setPrototypeOf(object, null),
    () => Object.defineProperty(object, 'x', { get: () => 1 }),
    () => Object.defineProperty(object, 'x', { value: 1 }),
    ...[map, date, bytes, pattern, buffer].map((facade) => () => Object.assign(facade, { extra: 1 })),
    () => bytes.buffer,
    () => buffer.resize(2),
  ];
  for (const attempt of attempts) expect(attempt, String(attempt)).toThrow(TypeError);
  expect(() => structuredClone(object)).toThrow(/could not be cloned/);
});
