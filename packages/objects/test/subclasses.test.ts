import { inspect } from 'node:util';
import { registerClass } from 'slideheap';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, startMutator } from '../../slideheap/test/support.js';

class Defaulting extends Map {
  get(key) {
    return super.get(key) ?? 0;
  }
}

class Tally extends Defaulting {
  unit = 'hits';

  count(key) {
    return super.set(key, this.get(key) + 1);
  }

  get total() {
    return [...this.values()].reduce((a, b) => a + b, 0);
  }
}

class Tags extends Set {
  add(tag) {
    return super.add(tag.toLowerCase());
  }
}

class Stack extends Array {
  limit = 3;

  push(value) {
    if (this.length === this.limit) super.shift();
    return super.push(value);
  }

  get top() {
    return this.at(-1);
  }
}
for (const Class of [Tally, Tags, Stack]) registerClass(Class);

function visitsItself(collection) {
  const seen = [];
  collection.forEach((_value, _key, itself) => void seen.push(itself === collection));
  return seen;
}

const PROGRAMS = [
  [
    Tally,
    (x) => [
      x.count('a').count('a').count('b') === x,
      x.get('z'),
      x.total,
      x.size,
      x.delete('b'),
      Reflect.set(x, 'unit', 'views'),
    ],
  ],
  [
    Tags,
    (x) => [
      x.add('A').add('a').add('B') === x,
      x.has('a'),
      x.size,
      x.delete('b'),
      Reflect.set(x, 'owner', 'ann'),
    ],
  ],
  [
    Stack,
    (x) => [
      [4, 3, 2, 1].map((n) => x.push(n)),
      x.sort() === x,
      x.top,
      [x.map((n) => n * 2), x.filter(Boolean), x.slice(1), x.splice(0, 1), x.toSorted()].map((list) =>
        inspect(list),
      ),
      Array.isArray(x),
      x.splice(0).length,
      x.push(9),
    ],
  ],
];

test.each(PROGRAMS)('a subclass behaves as its native instances do: %o', async (Class, program) => {
  const heap = await openHeap({ debug: true });
  const outline = (x) => [
    x instanceof Class,
    [...x],
    Object.entries(x),
    inspect(x),
    JSON.stringify(x),
    visitsItself(x),
  ];
  heap.scope(() => {
    const [native, shared] = [new Class(), heap.create(new Class())];
    expect(program(shared)).toEqual(program(native));
    for (const copy of [shared, heap.toJS(shared), heap.create(native)])
      expect(outline(copy)).toEqual(outline(native));
  });
  expect(await liveObjects(heap)).toBe(0);
});

test('threads share its entries and its properties, and one that lacks the class gets no wrong answer', async () => {
  const heap = await openHeap();
  heap.root.tally = new Tally([['a', 1]]);
  const thread = startMutator(heap, ({ heap }) => {
    const { tally } = heap.root;
    heap.add(tally, 'a', 1);
    tally.getOrInsert('b', 5);
    tally.unit = 'views';
    try {
      return tally.get('z');
    } catch ({ message }) {
      return [tally instanceof Map, tally.size, message];
    }
  });
  expect(await thread.next()).toEqual([true, 2, expect.stringMatching(/"get".*"Tally".*registerClass/)]);
  expect([heap.root.tally.total, heap.root.tally.unit]).toEqual([7, 'views']);
});

test("a Set's method refuses a Map, and the reverse", async () => {
  const heap = await openHeap();
  const pairs = heap.create([
    [new Map([[1, 1]]), new Set([1])],
    [new Tally([[1, 1]]), new Tags(['a'])],
  ]);
  for (const [map, set] of pairs) {
    for (const name of ['has', 'delete', 'clear', 'forEach', 'keys', 'values', 'entries']) {
      expect(() => map[name].call(set, String), name).toThrow(TypeError);
      expect(() => set[name].call(map, String), name).toThrow(TypeError);
    }
    expect(() => Reflect.get(Object.getPrototypeOf(map), 'size', set)).toThrow(TypeError);
    expect([map.size, set.size]).toEqual([1, 1]);
  }
});
