import { inspect, isDeepStrictEqual } from 'node:util';
import { isShared, registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  memoryOrder,
  openHeap,
  runProcess,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';

class Body {
  x = 0.5;
  hits = 0;
  next = null;
  get double() {
    return this.x * 2;
  }
  move(by) {
    this.x += by;
    return this;
  }
}
class Ship extends Body {
  name = 'ship';
}
registerClass(Body, { fields: { x: 'float64', hits: 'int32', next: 'any' } });
registerClass(Ship, { fields: { name: 'any' } });

const body = (fields) => Object.assign(new Body(), fields);

test('a shared instance answers as a native one does', async () => {
  const heap = await openHeap({ debug: true });
  const make = () => Object.assign(new Ship(), { next: body({ next: { list: [1] } }) });
  const [native, shared] = [make(), heap.create(make())];
  const looks = [
    (ship) => ship.move(1).double,
    (ship) => [
      ship instanceof Body,
      Object.getPrototypeOf(ship) === Ship.prototype,
      Object.is(ship.next, ship.next),
    ],
    (ship) => [Object.keys(ship), Reflect.ownKeys(ship), { ...ship.next, next: 0 }, 'x' in ship],
    (ship) => JSON.stringify(ship),
    (ship) => inspect([ship], { depth: 4 }),
  ];
  for (const look of looks) expect(look(shared)).toEqual(look(native));
  expect([isShared(shared), isShared(native), isDeepStrictEqual(heap.toJS(shared), native)]).toEqual([
    true,
    false,
    true,
  ]);
  shared.next.next = shared;
  const copy = heap.toJS(shared);
  expect([shared.next.next === shared, copy.next.next === copy, isShared(copy)]).toEqual([true, true, false]);
});

test('what does not fit a field, and a field that is not declared, get errors', async () => {
  const heap = await openHeap();
  const shared = heap.create(new Body());
  for (const [key, value] of [
    ['hits', 1.5],
    ['hits', 2 ** 31],
    ['hits', '1'],
    ['x', undefined],
    ['x', 1n],
  ]) {
    expect(() => Reflect.set(shared, key, value)).toThrow(
      withCode('ERR_TYPE_MISMATCH', RegExp(`"${key}" of "Body"`)),
    );
    expect(() => heap.create({ all: [body({ [key]: value })] })).toThrow(
      withCode('ERR_TYPE_MISMATCH', /at value\.all\[0\]/),
    );
  }
  expect(() => heap.create(body({ colour: 'red' }))).toThrow(
    withCode('ERR_TYPE_MISMATCH', /"colour" of "Body"/),
  );
  expect(() => Object.assign(shared, { colour: 'red' })).toThrow(TypeError);
  expect(() => heap.add(shared, 'colour', 1)).toThrow(withCode('ERR_TYPE_MISMATCH', /no field "colour"/));
  shared.hits = 2 ** 31 - 1;
  expect(() => heap.add(shared, 'hits', 1)).toThrow(withCode('ERR_TYPE_MISMATCH', /not 2147483648/));
  expect({ ...shared }).toEqual({ x: 0.5, hits: 2 ** 31 - 1, next: null });
});

test.each([
  [class Listed extends Map {}, { fields: { x: 'int32' } }, /extends Map/],
  [class Typo {}, { fields: { x: 'float' } }, /must be 'int32', 'float64' or 'any', not "float"/],
  [class Both {}, { fields: {}, encode: String, decode: String }, /either fields/],
  [Object.freeze(class Closed {}.prototype).constructor, { fields: {} }, /is frozen/],
  [Body, { fields: { x: 'int32' } }, /with other fields/],
])('a wrong declaration is refused: %o', (Class, options, message) => {
  expect(() => registerClass(Class, options)).toThrow(withCode('ERR_INVALID_ARGUMENT', message));
});

test('a thread that lacks the class reads the fields, and one that disagrees gets an error', async () => {
  const heap = await openHeap();
  heap.root.body = body({ hits: 3 });
  const look = ({ heap, lib, fields }) => {
    class Body {
      x = 1;
    }
    const attempt = (use) => {
      try {
        return heap.scope(use);
      } catch ({ code }) {
        return code;
      }
    };
    if (fields !== null) lib.registerClass(Body, { fields });
    return [() => ({ ...heap.root.body }), () => heap.root.body.double, () => heap.toJS(heap.root.body).hits]
      .map(attempt)
      .concat(fields ? attempt(() => heap.create(new Body()).x) : []);
  };
  const outcomes = await Promise.all(
    [null, { x: 'float64' }, undefined].map((fields) => startMutator(heap, look, { fields }).next()),
  );
  expect(outcomes).toEqual([
    [{ x: 0.5, hits: 3, next: null }, 'ERR_INVALID_STATE', 3],
    Array(4).fill('ERR_TYPE_MISMATCH'),
    Array(3).fill('ERR_TYPE_MISMATCH'),
  ]);
});

test('add and compareAndSwap lose no update between threads', async () => {
  const heap = await openHeap();
  heap.root.body = body({ next: 0.25 });
  const count = ({ heap }) => {
    const { body } = heap.root;
    for (let i = 0; i < 3000; i++) {
      heap.add(body, 'x', 1);
      heap.add(body, 'next', 1);
      for (let seen = body.hits; !heap.compareAndSwap(body, 'hits', seen, seen + 1); ) seen = body.hits;
    }
  };
  await Promise.all([0, 1].map(() => startMutator(heap, count).next()));
  expect({ ...heap.root.body }).toEqual({ x: 6000.5, hits: 6000, next: 6000.25 });
});

test('a released instance throws, and so does one of a closed heap', async () => {
  const heap = await openHeap();
  const [kept, released] = [
    heap.create(body({ next: new Body() })),
    heap.scope(() => [heap.create(new Body())])[0],
  ];
  const uses = (shared) => [() => shared.x, () => shared.next, () => Reflect.set(shared, 'hits', 1)];
  for (const use of uses(released)) expect(use).toThrow(withCode('ERR_HANDLE_RELEASED'));
  heap.release(kept.next);
  expect(kept.next.x).toBe(0.5);
  await heap.close();
  for (const use of uses(kept)) expect(use).toThrow(withCode('ERR_HEAP_CLOSED'));
});

test('a link that has been followed keeps nothing alive once it is changed', async () => {
  const heap = await openHeap();
  const head = heap.create(new Body());
  const follow = () => {
    head.next = body({ next: body({ next: new Date(1) }) });
    head.next.next.next.setTime(2);
    return head.next.next.next.getTime();
  };
  expect(follow()).toBe(2);
  head.next = null;
  expect(await liveObjects(heap)).toBe(1);
});

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'a queue runs for good in a small heap, no field becomes code, and numbers allocate nothing, with flags %j',
  { tags: 'slow' },
  async (flags) => {
    const outcome = await runProcess(
      async ({ createHeap, registerClass }, { memoryOrder }) => {
        const odd = '"];globalThis.hasRun=1;//';
        class Link {
          [odd] = 0.5;
          next = null;
        }
        registerClass(Link, { fields: { [odd]: 'float64', next: 'any' } });
        const heap = await createHeap({ maxBytes: '4M', memoryOrder });
        let link = heap.create(new Link());
        for (let i = 0; i < 3000; i++) {
          link.next = Object.assign(new Link(), { next: new Uint8Array(8000) });
          link = link.next.next && link.next;
        }
        await heap.collect();
        const before = heap.stats().allocatedBytes;
        for (let i = 0; i < 10_000; i++) link[odd] += 1;
        await heap.collect();
        console.log(link[odd], heap.stats().allocatedBytes - before, globalThis.hasRun);
      },
      { flags, data: { memoryOrder } },
    );
    expect(outcome).toEqual({ status: 0, stdout: '10000.5 0 undefined', stderr: '' });
  },
);

test('a thread that has declared fields gets an error for an instance that was stored without', async () => {
  const heap = await openHeap();
  await startMutator(heap, ({ heap, lib }) => {
    class Body {}
    lib.registerClass(Body);
    heap.root.body = new Body();
  }).next();
  expect(() => heap.root.body).toThrow(withCode('ERR_TYPE_MISMATCH', /stored without/));
  delete heap.root.body;
  expect(await liveObjects(heap)).toBe(0);
});
