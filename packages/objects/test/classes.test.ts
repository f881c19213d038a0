import { readFile } from 'node:fs/promises';
import { inspect } from 'node:util';
import { parse } from 'acorn';
import { isShared, registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, startMutator, withCode } from '../../slideheap/test/support.js';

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

test('on such a thread, a member that only the class could answer throws', async () => {
  const heap = await openHeap();
  heap.root.square = new Square('tile');
  const thread = startMutator(heap, ({ heap }) =>
    [heap.root.square, heap.toJS(heap.root.square)].flatMap((square) =>
      [() => square.area, () => Object.assign(square, { area: 1 }), () => square.side].map((use) => {
        try {
          return use();
        } catch ({ message }) {
          return /"area".*"a square".*registerClass/.test(message);
        }
      }),
    ),
  );
  expect(await thread.next()).toEqual([true, true, 2, true, true, 2]);
});

test('an instance is refused if its copy would answer differently in silence', async () => {
  const heap = await openHeap();
  const instanceWith = (members) =>
    Object.assign(Object.create(Object.defineProperties({}, members)), { n: 1 });
  const method = { value: () => 1 };
  class Account {
    name = 'ann';
    #balance = 5;
    balance() {
      return this.#balance;
    }
  }
  class Registered extends Account {}
  registerClass(Registered);
  class Trunk {}
  registerClass(Trunk);
  class Keyed {
    [Symbol('state')] = 1;
    n = 1;
  }
  const refused = [
    [new (class Tile extends Square {})('t'), /"Tile" that inherits "area"/],
    [instanceWith({ toJSON: method }), /"toJSON"/],
    [instanceWith({ toString: method }), /"toString"/],
    [instanceWith({ valueOf: method }), /"valueOf"/],
    [instanceWith({ [Symbol.iterator]: method }), /Symbol\.iterator/],
    [Object.create({ retries: 3 }), /"retries"/],
    [Object.create(Object.defineProperties({}, { read: method })), /no state that can be seen/],
    [new Account(), /#balance.*encode/],
    [new Registered(), /#balance.*encode/],
    [new Keyed(), /hidden/],
    [Object.assign(new (class Branch extends Trunk {})(), { n: 1 }), /"Branch" that extends a registered/],
    [
      Object.setPrototypeOf(
        new Error(),
        Object.create(Error.prototype, { toString: { value: () => 'own' } }),
      ),
      /toString/,
    ],
    [new (class Stack extends Array {})(), /extends Array/],
    [new (class Cache extends Map {})(), /extends Map/],
    [new (class Day extends Date {})(), /extends Date.*encode/],
    [new (class Vector extends Float32Array {})(3), /extends Float32Array.*encode/],
    [new URL('https://example.com'), /"URL".*encode/],
    [Object.setPrototypeOf(new Error(), Object.create(Error.prototype, { toJSON: method })), /"toJSON"/],
  ];
  for (const [value, cause] of refused) {
    expect(() => heap.create({ value })).toThrow(withCode('ERR_NOT_SHAREABLE', cause));
    expect(() => heap.create({ value })).toThrow(/at value\.value\..*registerClass/);
  }
  expect(() => heap.create(Object.assign(new Map(), { unit: 'hits' }))).toThrow(/property "unit"/);
});

test('a plain data class becomes a plain object, whatever its text and its static members hold', async () => {
  const heap = await openHeap();
  class Swatch {
    static #made = 0;
    // #private = 1;
    colour = '; #fff;';
    id = ++Swatch.#made;
    describe() {
      return this.#name();
    }
    #name() {
      return this.colour;
    }
  }
  expect(heap.toJS(heap.create([new Swatch(), new (class Empty {})()]))).toStrictEqual([
    { colour: '; #fff;', id: 1 },
    {},
  ]);
});

test('a registered instance keeps the properties that are not enumerable', async () => {
  const heap = await openHeap();
  const shared = heap.create(Object.defineProperty(new Square('tile'), 'secret', { value: [7] }));
  for (const square of [shared, heap.toJS(shared)])
    expect([square.secret[0], ...Object.keys(square)]).toEqual([7, 'name', 'side']);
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
    [[class Day extends Date {}], /extends Date.*encode/],
    [[class Job extends Promise {}], /extends Promise/],
    [[Map], /is or extends Map/],
    [[class Half {}, { encode: String }], /together/],
    [[class Misspelt {}, { nmae: 'x' }], /no option "nmae"/],
    [[Object, { encode: String, decode: Object }], /shared as they are/],
  ];
  for (const [args, message] of attempts)
    expect(() => registerClass(...args)).toThrow(withCode('ERR_INVALID_ARGUMENT', message));
});

test('an Error keeps its type, message, stack, cause and code', async () => {
  const heap = await openHeap();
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
});

test('an Error keeps its own properties, and what its class says of it', async () => {
  const heap = await openHeap();
  class NotFound extends Error {}
  Object.assign(NotFound.prototype, { name: 'NotFound', status: 404 });
  const errors = [
    Object.defineProperty(Object.assign(new NotFound('gone'), { headers: { a: '1' } }), 'hidden', {
      value: 1,
    }),
    await readFile('/no/such/file').catch((error) => error),
    await readFile().catch((error) => error),
    new DOMException('stop', 'AbortError'),
    ...(globalThis.QuotaExceededError ? [new QuotaExceededError('too much', { quota: 5 })] : []),
    ...(globalThis.SuppressedError ? [new SuppressedError(1, 2, 'both')] : []),
  ];
  const keys = [
    'name',
    'message',
    'code',
    'stack',
    'status',
    'headers',
    'hidden',
    'errno',
    'path',
    'quota',
    'suppressed',
  ];
  const outline = (error) => [JSON.stringify(error), ...keys.map((key) => error[key])];
  for (const error of errors)
    for (const copy of [heap.create(error), heap.toJS(heap.create(error))])
      expect(outline(copy)).toEqual(outline(error));
  const withFunction = Object.assign(new TypeError('odd'), { request: () => {} });
  expect(() => heap.create(withFunction)).toThrow(
    withCode('ERR_NOT_SHAREABLE', /function, at value\.request/),
  );
});

test("an Error takes a logger's symbol for a while", async () => {
  const heap = await openHeap();
  const [error, seen] = [heap.create(new Error('no')), Symbol('seen')];
  const outline = () => [Object.hasOwn(error, seen), error[seen], Object.getOwnPropertySymbols(error)];
  error[seen] = 1;
  expect(outline()).toEqual([true, 1, [seen]]);
  delete error[seen];
  expect(outline()).toEqual([false, undefined, []]);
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
