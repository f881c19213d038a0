import { inspect } from 'node:util';
import { parse } from 'acorn';
import { isShared, registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  openHeap,
  startMutator,
  watchWarnings,
  withCode,
} from '../../slideheap/test/support.js';

class Shape {
  constructor(name) {
    this.name = name;
  }

  describe() {
    return `${this.name} of ${this.area}`;
  }
}

class Square extends Shape {
  side = 2;

  get area() {
    return this.side ** 2;
  }

  set area(area) {
    this.side = Math.sqrt(area);
  }

  get corners() {
    return 4;
  }

  describe() {
    return `a ${super.describe()}`;
  }

  *[Symbol.iterator]() {
    yield this.side;
  }
}

class HttpError extends RangeError {
  name = 'HttpError';
  status = 404;
}

registerClass(Square, 'a square');
registerClass(HttpError);

test('an instance keeps its methods, accessors and instanceof, in the heap, through a channel and out again', async () => {
  const heap = await openHeap({ debug: true });
  heap.scope(() => {
    const channel = heap.createChannel(1);
    channel.send([new Square('tile')]);
    const [shared] = channel.receive().value;
    for (const square of [heap.toJS(shared), heap.toJS({ shared }).shared, shared]) {
      square.area = 9;
      expect([square instanceof Square, square instanceof Shape, square.constructor]).toEqual([
        true,
        true,
        Square,
      ]);
      expect([square.describe(), ...square, Object.keys(square)]).toEqual([
        'a tile of 9',
        3,
        ['name', 'side'],
      ]);
      expect(() => Object.assign(square, { corners: 5 })).toThrow(TypeError);
    }
    expect([heap.add(shared, 'side', 1), shared.area, inspect(shared)]).toEqual([
      4,
      16,
      "Square { name: 'tile', side: 4 }",
    ]);
  });
  expect(await liveObjects(heap)).toBe(0);
});

test('an instance keeps its class however many properties it has, gains and loses', async () => {
  const heap = await openHeap({ debug: true });
  for (const size of [0, 1, 2, 7, 8, 35, 36, 200]) {
    const entries = Array.from({ length: size }, (_, i) => [`k${i}`, { i }]);
    heap.root.square = Object.setPrototypeOf(Object.fromEntries(entries), Square.prototype);
    heap.scope(() => {
      const { square } = heap.root;
      expect(Object.entries(square)).toEqual(entries);
      Object.assign(square, { self: square, area: 25 });
      delete square.k0;
    });
    const copy = heap.toJS(heap.root).square;
    expect([copy.self === copy, copy.area, Object.keys(copy).length]).toEqual([
      true,
      25,
      Math.max(size - 1, 0) + 2,
    ]);
  }
  delete heap.root.square;
  expect(await liveObjects(heap)).toBe(0);
});

test('a thread that has not registered the name reads a plain object, until it does', async () => {
  const heap = await openHeap();
  Object.assign(heap.root, { square: new Square('tile'), error: new HttpError('gone') });
  const thread = startMutator(heap, ({ heap, lib }) => {
    const { square, error } = heap.root;
    const before = [square.constructor.name, heap.toJS(square), error.constructor.name, error.status];
    lib.registerClass(
      class {
        twice() {
          return this.side * 2;
        }
      },
      'a square',
    );
    return [...before, square.twice()];
  });
  expect(await thread.next()).toEqual(['Object', { name: 'tile', side: 2 }, 'RangeError', 404, 4]);
});

test('a class that is not registered is dropped, even if its parent is, and #private fields are not copied', async () => {
  const heap = await openHeap();
  class Tile extends Square {}
  class Account {
    #balance = 5;
    balance() {
      return this.#balance;
    }
  }
  registerClass(Account);
  expect(Object.getPrototypeOf(heap.create(new Tile('t')))).toBe(Object.prototype);
  expect(() => heap.create(new Account()).balance()).toThrow(/#balance/);
});

test('registerClass names what is wrong', () => {
  registerClass(Square, 'a square');
  const attempts = [
    [[{}], /takes a class/],
    [[() => {}], /takes a class/],
    [[(() => class {})()], /name of a class/],
    [[class {}, 'x'.repeat(201)], /name of a class/],
    [[class {}, 'a square'], /Another class/],
    [[Square, 'another name'], /already, as "a square"/],
    [[class Stack extends Array {}], /extends Array/],
    [[class Cache extends class extends Map {} {}], /extends Map/],
  ];
  for (const [args, message] of attempts)
    expect(() => registerClass(...args)).toThrow(withCode('ERR_INVALID_ARGUMENT', message));
});

test('an Error keeps its type, message, stack, cause and code', async () => {
  const heap = await openHeap();
  const warnings = watchWarnings();
  const order = heap.create({ id: 1 });
  for (const Type of [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError]) {
    const error = Object.assign(new Type('no', { cause: new Error('why', { cause: order }) }), {
      code: 'E_NO',
    });
    const shared = heap.create(error);
    for (const copy of [shared, heap.toJS(shared)]) {
      expect([copy.constructor, String(copy), copy.stack, copy.cause.cause.id]).toEqual([
        Type,
        String(error),
        error.stack,
        1,
      ]);
      expect([Object.prototype.toString.call(copy), JSON.stringify(copy)]).toEqual([
        '[object Error]',
        '{"code":"E_NO"}',
      ]);
    }
    expect([shared.cause.cause === order, inspect(shared)]).toEqual([true, inspect(error)]);
  }
  expect(Object.getOwnPropertyNames(heap.toJS(heap.create(new Error())))).toEqual(['stack']);
  expect(heap.toJS(heap.create(new AggregateError([1, 2], 'all'))).errors).toEqual([1, 2]);
  expect(String(heap.create(AbortSignal.abort().reason))).toMatch(/^AbortError: .*aborted/);
  const copy = heap.toJS(heap.create(new HttpError('gone')));
  expect([copy instanceof HttpError, String(copy), copy.status]).toEqual([true, 'HttpError: gone', 404]);
  expect(await warnings()).toEqual([]);

  const foreign = Object.assign(new TypeError('odd'), { request: () => {} });
  expect(Object.keys(heap.create(foreign))).toEqual([]);
  expect(await warnings()).toEqual([withCode('SLIDEHEAP_ERROR_PROPERTIES', /"request".*register/)]);
});

test('the properties of an Error are enumerable where they were, and a tag does not hide that it is one', async () => {
  const heap = await openHeap();
  const invalid = Object.assign(new HttpError('bad'), { errors: ['name'], cause: 'input' });
  const shared = heap.create(invalid);
  expect([shared, heap.toJS(shared)].map((error) => JSON.stringify(error))).toEqual(
    Array(2).fill(JSON.stringify(invalid)),
  );
  expect(Object.keys(Object.assign(heap.create(new Error()), { errors: [] }))).toEqual(['errors']);
  class Tagged extends AggregateError {
    get [Symbol.toStringTag]() {
      return 'Tagged';
    }
  }
  Tagged.prototype.name = 'Tagged';
  expect(heap.create(new Tagged([1], 'many')).errors).toEqual([1]);
});

test("a parser's syntax tree can be stored, and its regular expression works on any thread", async () => {
  const heap = await openHeap();
  const tree = parse('/^a+\\/$/giu; 10n', { ecmaVersion: 'latest' });
  heap.root.tree = tree;
  expect(heap.toJS(heap.root.tree)).toStrictEqual(structuredClone(tree));
  const pattern = heap.root.tree.body[0].expression.value;
  heap.root.linked = pattern;
  expect([isShared(pattern), heap.root.linked === pattern]).toEqual([true, true]);
  expect(await startMutator(heap, ({ heap }) => 'AA/'.replace(heap.root.linked, '$&!')).next()).toBe('AA/!');
});

test('a long boxed string and a long pattern are read whole', async () => {
  const heap = await openHeap();
  const text = 'é'.repeat(200_000);
  const [box, pattern, big] = heap.create([
    Object(text),
    new RegExp(text.slice(0, 5000)),
    Object(10n ** 3000n),
  ]);
  expect([box.valueOf() === text, pattern.source.length, big.valueOf() === 10n ** 3000n]).toEqual([
    true,
    5000,
    true,
  ]);
});
