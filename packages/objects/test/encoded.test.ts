import { inspect } from 'node:util';
import { isShared, registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, startMutator, withCode } from '../../slideheap/test/support.js';

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  valueOf() {
    return this.#cents;
  }
}

class Wrapper {
  constructor(content) {
    this.content = content;
  }
}

let onDecode = () => {};
registerClass(Money, { encode: Number, decode: (cents) => new Money(onDecode() ?? cents) });
registerClass(Wrapper, { encode: ({ content }) => content, decode: (content) => new Wrapper(content) });
registerClass(URL, { name: 'url', encode: (url) => url.href, decode: (href) => new URL(href) });

const READS = {
  create: (heap, value) => heap.create(value),
  property: (heap, value) => heap.create({ value }).value,
  descriptor: (heap, value) => Object.getOwnPropertyDescriptor(heap.create({ value }), 'value').value,
  element: (heap, value) => heap.create([value])[0],
  iteration: (heap, value) => [...heap.create([value])][0],
  slice: (heap, value) => heap.create([value]).slice()[0],
  pop: (heap, value) => heap.create([value]).pop(),
  splice: (heap, value) => heap.create([value]).splice(0)[0],
  sort: (heap, value) => heap.create([new Money(9), value]).sort((a, b) => a - b)[0],
  get: (heap, value) => heap.create(new Map([[1, value]])).get(1),
  entries: (heap, value) => [...heap.create(new Map([0, 1].map((key) => [key, value])))][1][1],
  getOrInsert: (heap, value) => heap.create(new Map()).getOrInsert(1, value),
  toJS: (heap, value) => heap.toJS(heap.create({ map: new Map([[1, [value]]]) })).map.get(1)[0],
  'toJS of many': (heap, value) => heap.toJS(Array.from({ length: 200 }, () => ({ value }))).at(-1).value,
  receive(heap, value) {
    const channel = heap.createChannel(1);
    channel.send(value);
    return channel.receive().value;
  },
};

test.each(Object.keys(READS))('%s gives a decoded instance, and decode may use the heap', async (name) => {
  const heap = await openHeap({ debug: true });
  onDecode = () => void heap.add(heap.root, 'decoded', 1);
  const money = heap.scope(() => READS[name](heap, new Money(5)));
  onDecode = () => {};
  expect([money instanceof Money, +money, isShared(money), heap.root.decoded > 0]).toEqual([
    true,
    5,
    false,
    true,
  ]);
  delete heap.root.decoded;
  expect(await liveObjects(heap)).toBe(0);
});

test('what encode gives may hold cycles and further encoded instances, and is neither frozen nor joined to the rest', async () => {
  const heap = await openHeap();
  const content = { links: new Map([['home', new Wrapper([new URL('https://example.com/')])]]) };
  content.self = content;
  const wrapper = new Wrapper(content);
  heap.root.one = wrapper;
  heap.root.both = { wrapper, again: wrapper };
  const copy = heap.toJS(heap.root.both);
  for (const { content } of [heap.root.one, copy.wrapper])
    expect([content.self === content, content.links.get('home').content[0].host]).toEqual([
      true,
      'example.com',
    ]);
  expect([copy.again === copy.wrapper, Object.isFrozen(content)]).toEqual([true, false]);
  expect(inspect(heap.root.both)).toBe(inspect({ wrapper, again: wrapper }));
  const joined = heap.create({ content, wrapper });
  joined.content.more = 1;
  expect('more' in joined.wrapper.content).toBe(false);
});

test('an encoded instance has no identity, so it is refused as a key and in a search', async () => {
  const heap = await openHeap();
  const money = new Money(1);
  const { list, map, set } = heap.create({ list: [money], map: new Map(), set: new Set() });
  for (const attempt of [
    () => list.indexOf(list[0]),
    () => list.includes(money),
    () => heap.compareAndSwap(list, 0, money, 1),
    () => map.get(money),
    () => map.set(money, 1),
    () => set.add(money),
  ])
    expect(attempt).toThrow(withCode('ERR_INVALID_ARGUMENT', /encode/));
  expect(() => heap.create(new Set([money]))).toThrow(
    withCode('ERR_NOT_SHAREABLE', /as a key, at value\.values\(\)\[0\]/),
  );
});

test('what encode gives is refused with its path', async () => {
  const heap = await openHeap();
  const circle = new Wrapper();
  circle.content = [circle];
  for (const [value, message] of [
    [new Wrapper({ owner: heap.root }), /shared object, at encode\(value\.value\)\.owner/],
    [new Wrapper(() => {}), /function, at encode\(value\.value\)/],
    [circle, /leads back/],
  ])
    expect(() => heap.create({ value })).toThrow(withCode('ERR_NOT_SHAREABLE', message));
});

test('a thread that lacks the class is told so, loses nothing, and can still print', async () => {
  const heap = await openHeap();
  heap.root.list = [new URL('https://example.com/')];
  const thread = startMutator(heap, ({ heap }) => {
    try {
      return heap.root.list.pop();
    } catch ({ message }) {
      return [message, require('node:util').inspect(heap.root.list)];
    }
  });
  expect(await thread.next()).toEqual([
    expect.stringMatching(/"url".*registerClass/),
    "[ 'https://example.com/' ]",
  ]);
});
