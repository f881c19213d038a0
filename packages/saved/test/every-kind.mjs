// What fixtures/version-1.heap holds. That file is never written again, so this must not change either.
import { constant, registerClass } from 'slideheap';

class Point {
  x = 1;
  y = -2.5;
  get sum() {
    return this.x + this.y;
  }
}
class Body {
  hits = -7;
  mass = 0.25;
  next = null;
}
class Stack extends Array {}
class Registry extends Map {
  label = 'registry';
}
class Tags extends Set {}
class Refusal extends RangeError {
  code = 'REFUSED';
}
class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  toString() {
    return `${this.#cents} cents`;
  }
  static encode = (money) => ({ cents: money.#cents });
  static decode = ({ cents }) => new Money(cents);
}
for (const [name, type] of Object.entries({ Point, Stack, Registry, Tags, Refusal }))
  registerClass(type, name);
registerClass(Body, { name: 'Body', fields: { hits: 'int32', mass: 'float64', next: 'any' } });
registerClass(Money, { name: 'Money', encode: Money.encode, decode: Money.decode });

const withStack = (error) => Object.assign(error, { stack: `${error.name}: ${error.message}` });

function everyKind() {
  const ring = { name: 'ring' };
  ring.next = { previous: ring };
  const body = new Body();
  body.next = body;
  const buffer = Uint8Array.from({ length: 32 }, (_, i) => i).buffer;
  const loop = { list: [] };
  loop.list.push(loop);
  let deep = { end: true };
  for (let i = 0; i < 200; i++) deep = i % 2 ? { deep } : [deep];
  const sparse = [1];
  sparse[4] = 2;
  const views = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  const record = { id: 1, big: 2 ** 31, ratio: -0.5, count: -3n, at: new Date(7), tags: new Set(['a']) };
  return {
    primitives: [
      undefined,
      null,
      true,
      false,
      0,
      -0,
      -1,
      2 ** 29,
      -(2 ** 31),
      0.1,
      Number.NaN,
      -Infinity,
      0n,
      -(2n ** 70n),
    ],
    texts: ['', 'twice', 'twice', 'café', '€ and 😀', '\ud800', 'long '.repeat(100)],
    ring,
    sameRing: ring,
    empty: [{}, [], new Map(), new Set()],
    dictionary: Object.fromEntries(Array.from({ length: 140 }, (_, i) => [`key ${i}`, i])),
    wide: Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`key ${i}`, i])),
    bare: Object.assign(Object.create(null), { a: 1 }),
    long: Array(20).fill(0.5),
    sparse,
    withProperty: Object.assign([1], { note: 'extra' }),
    map: new Map([
      [ring, 'by object'],
      [1.5, 'by number'],
      [2n, 'by BigInt'],
      ['b', 1],
      ['a', 2],
      [undefined, null],
    ]),
    set: new Set(['z', 1, ring]),
    deep,
    dates: [new Date(1e12), new Date(Number.NaN)],
    regexp: /a\/b/giu,
    boxes: [Object(1), Object(0.5), Object('text'), Object(true), Object(1n)],
    errors: [withStack(new TypeError('wrong', { cause: ring })), withStack(new Refusal('no'))],
    instances: [new Point(), Stack.of(1, 2), new Registry([[1, 2]]), new Tags(['x']), body, new Money(250)],
    loneViews: [
      ...[...views, Float32Array, Float64Array].map((View) => View.of(1, 2)),
      BigInt64Array.of(-1n),
      BigUint64Array.of(1n),
    ],
    bytes: [Buffer.from('bytes'), new DataView(new ArrayBuffer(3)), new ArrayBuffer(2, { maxByteLength: 8 })],
    sharedBytes: [new Float64Array(buffer, 8, 2), buffer, new DataView(buffer, 1, 4)],
    constants: [
      constant([
        { ...record },
        { ...record, tags: new Map([['k', null]]) },
        new Point(),
        Uint8Array.of(1),
        Buffer.from('b'),
        undefined,
        true,
      ]),
      constant({ text: 'large '.repeat(1000) }),
      constant(loop),
    ],
  };
}

export function fill(heap) {
  heap.root.values = everyKind();
  const channel = heap.createChannel(3);
  channel.send(heap.root.values.ring);
  channel.send('last');
  channel.close();
  heap.root.live = { root: heap.root, mutex: heap.createMutex(), condition: heap.createCondition(), channel };
  heap.root.live.mutex.lock();
}
