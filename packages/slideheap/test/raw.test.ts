import fc from 'fast-check';
import { arrayOf, globalSlot, isReference, NULL, ref, struct, Text, tagInt, untagInt } from 'slideheap';
import { describe, expect, test } from 'vitest';
import { liveObjects, openHeap, runProcess, SEEDED, startMutator, withCode } from './support.js';

const Item = struct('Item', {
  id: 'int32',
  price: 'float64',
  name: Text,
  next: ref('Item'),
  extra: 'any',
  guard: 'lock',
});
const Items = arrayOf(Item);
const head = globalSlot('head', Item);

describe.each([false, true])('with debug: %s', (debug) => {
  test('a struct keeps its first values, and starts the rest as zero in a cell that was used before', async () => {
    const heap = await openHeap({ debug, maxBytes: '4M' });
    heap.mutate((m) => {
      for (let i = 0; i < 300_000; i++) {
        const item = Item.new(m, { id: -7, price: 0.1, name: Text.new(m, 'bolt'), extra: tagInt(5) });
        if (i % 50_000 > 0) continue;
        expect([
          m.getInt(item, Item.id),
          m.getFloat(item, Item.price),
          m.text(m.load(item, Item.name)),
        ]).toEqual([-7, 0.1, 'bolt']);
        expect(untagInt(m.load(item, Item.extra))).toBe(5);
        const blank = Item.new(m);
        expect([m.getInt(blank, Item.id), m.getFloat(blank, Item.price), m.load(blank, Item.name)]).toEqual([
          0,
          0,
          NULL,
        ]);
      }
    });
    expect(await liveObjects(heap)).toBe(0);
  });

  test('any string comes back exactly', async () => {
    const heap = await openHeap({ debug });
    const units = fc
      .array(fc.oneof(fc.nat(255), fc.nat(0xffff)))
      .map((codes) => String.fromCharCode(...codes));
    fc.assert(
      fc.property(fc.oneof(units, fc.string()), fc.constantFrom(1, 2, 3000), (part, times) => {
        const text = part.repeat(times);
        return heap.mutate((m) => m.text(Text.new(m, text))) === text;
      }),
      { ...SEEDED, numRuns: 300 },
    );
    expect(await liveObjects(heap)).toBe(0);
  });

  test('so does one of any length that is wide only at its end, and its neighbours stay whole', async () => {
    const heap = await openHeap({ debug });
    const texts = Array.from({ length: 1100 }, (_, i) =>
      Array.from({ length: i * (i > 1050 ? 8 : 1) }, (_, at) => String.fromCharCode((at * 7 + i) % 256)).join(
        '',
      ),
    ).flatMap((text) => [text, `${text}\u0100`]);
    const held = heap.mutate((m) => texts.map((text) => m.hold(Text.new(m, text))));
    await heap.collect();
    await heap.verify();
    expect(heap.mutate((m) => held.filter(({ ref }, i) => m.text(ref) !== texts[i]).length)).toBe(0);
  });

  test.each([
    ['any', (m, a, i) => untagInt(m.loadAt(a, i)), (m, a, i, v) => m.storeAt(a, i, tagInt(v))],
    ['int32', (m, a, i) => m.getIntAt(a, i), (m, a, i, v) => m.setIntAt(a, i, v)],
    ['float64', (m, a, i) => m.getFloatAt(a, i), (m, a, i, v) => m.setFloatAt(a, i, v)],
    ['uint8', (m, a, i) => m.bytes(a)[i], (m, a, i, v) => m.bytes(a).fill(v, i, i + 1)],
  ])('an array of %s copies like a JavaScript array', async (kind, get, set) => {
    const heap = await openHeap({ debug });
    const lengths = fc.oneof(
      fc.nat(300),
      fc.constantFrom(127, 128, 129, 256, 1022, 1023, 2045, 2046, 4093, 4094, 9000),
    );
    fc.assert(
      fc.property(lengths, fc.nat(), fc.nat(), fc.nat(), (length, a, b, c) => {
        const [start, at] = [a % (length + 1), b % (length + 1)];
        const count = c % (length - Math.max(start, at) + 1);
        const model = Array.from({ length }, (_, i) => (i * 7) % 251);
        heap.mutate((m) => {
          const array = arrayOf(kind).new(m, length);
          for (const [i, value] of model.entries()) set(m, array, i, value);
          m.copy(array, start, array, at, count);
          expect(Array.from({ length: m.length(array) }, (_, i) => get(m, array, i))).toEqual(
            model.copyWithin(at, start, start + count),
          );
        });
      }),
      SEEDED,
    );
    expect(await liveObjects(heap)).toBe(0);
  });

  test('a new array is zero, in memory that was used before', async () => {
    const heap = await openHeap({ debug, maxBytes: '4M' });
    heap.mutate((m) => {
      for (let i = 0; i < 2000; i++) {
        const bytes = m.bytes(arrayOf('uint8').new(m, i % 2 ? 100 + i : 9000 + i * 20));
        expect(bytes.some((byte) => byte !== 0)).toBe(false);
        bytes.fill(255);
      }
    });
  });

  test('roots, handles and globals keep objects alive, and nothing else does', async () => {
    const heap = await openHeap({ debug });
    const handles = heap.mutate((m) => {
      m.storeGlobal(head, Item.new(m, { id: 1 }));
      m.root(Item.new(m));
      return Array.from({ length: 300 }, (_, id) => m.hold(Item.new(m, { id })));
    });
    // Three arrays hold the 300 handles.
    expect(await liveObjects(heap)).toBe(1 + 300 + 3);
    expect(heap.mutate((m) => handles.map((handle) => m.getInt(handle.ref, Item.id)))).toEqual([
      ...handles.keys(),
    ]);
    for (const handle of [...handles, handles[0]]) handle.release();
    expect(() => handles[0].ref).toThrow(withCode('ERR_HANDLE_RELEASED'));
    expect(await liveObjects(heap)).toBe(1);
  });

  test('compare-and-swap, locks and atomic adds lose no update between threads', async () => {
    const heap = await openHeap({ debug, maxBytes: '4M' });
    const work = ({ lib, heap }) => {
      const Counter = lib.struct('Counter', {
        boxed: lib.ref('Counter'),
        guard: 'lock',
        locked: 'int32',
        added: 'int32',
      });
      const counter = lib.globalSlot('counter', Counter);
      return heap.mutate((m) => {
        m.compareAndSwapGlobal(counter, lib.NULL, Counter.new(m));
        const shared = m.loadGlobal(counter);
        for (let i = 0; i < 20_000; i++) {
          const box = Counter.new(m);
          let seen = lib.NULL;
          do {
            seen = m.load(shared, Counter.boxed);
            m.setInt(box, Counter.added, seen === lib.NULL ? 1 : m.getInt(seen, Counter.added) + 1);
          } while (!m.compareAndSwap(shared, Counter.boxed, seen, box));
          m.lock(shared, Counter.guard);
          m.setInt(shared, Counter.locked, m.getInt(shared, Counter.locked) + 1);
          m.unlock(shared, Counter.guard);
          m.addInt(shared, Counter.added, 1);
        }
        return 'done';
      });
    };
    expect(await Promise.all([1, 2, 3].map(() => startMutator(heap, work).next()))).toEqual([
      'done',
      'done',
      'done',
    ]);
    const Counter = struct('Counter', {
      boxed: ref('Counter'),
      guard: 'lock',
      locked: 'int32',
      added: 'int32',
    });
    heap.mutate((m) => {
      const shared = m.loadGlobal(globalSlot('counter', Counter));
      const boxed = m.getInt(m.load(shared, Counter.boxed), Counter.added);
      expect([boxed, m.getInt(shared, Counter.locked), m.getInt(shared, Counter.added)]).toEqual([
        60_000, 60_000, 60_000,
      ]);
    });
    expect(await liveObjects(heap)).toBe(2);
  });

  test('wrong use gets a coded error, and leaves the heap whole', async () => {
    const heap = await openHeap({ debug });
    const escaped = heap.mutate((m) => {
      const item = m.root(Item.new(m));
      const items = m.root(Items.new(m, 3));
      m.lock(item, Item.guard);
      const attempts = [
        ['ERR_BAD_REFERENCE', () => m.store(NULL, Item.next, item)],
        ['ERR_BAD_REFERENCE', () => m.setInt(NULL, Item.id, 1)],
        ['ERR_BAD_REFERENCE', () => m.setFloat(NULL, Item.price, 1)],
        ['ERR_BAD_REFERENCE', () => m.lock(NULL, Item.guard)],
        ['ERR_BAD_REFERENCE', () => m.loadAt(NULL, 0)],
        ['ERR_BAD_REFERENCE', () => m.text(NULL)],
        ...[-1, 3, 0.5, Number.NaN, 2 ** 32, '1'].map((index) => [
          'ERR_OUT_OF_RANGE',
          () => m.storeAt(items, index, item),
        ]),
        ...[-1, 1.5, 2 ** 31, undefined].map((length) => ['ERR_OUT_OF_RANGE', () => Items.new(m, length)]),
        ['ERR_OUT_OF_RANGE', () => m.copy(items, 1, items, 0, 3)],
        ['ERR_OUT_OF_RANGE', () => m.unroot(3)],
        ['ERR_TYPE_MISMATCH', () => m.copy(items, 0, arrayOf('int32').new(m, 3), 0, 3)],
        ['ERR_TYPE_MISMATCH', () => struct('Item', { id: 'float64' }).new(m)],
        ['ERR_INVALID_ARGUMENT', () => Text.new(m, 5)],
        ['ERR_INVALID_ARGUMENT', () => m.loadGlobal('head')],
        ['ERR_INVALID_ARGUMENT', () => m.lock(item, Item.guard, -1)],
        ['ERR_INVALID_STATE', () => m.lock(item, Item.guard)],
        ['ERR_INVALID_STATE', () => m.unlock(Item.new(m), Item.guard)],
        ['ERR_INVALID_STATE', () => m.blocking(() => Item.new(m))],
        ['ERR_TOO_MANY_ROOTS', () => m.scope(() => Array.from({ length: 4095 }, () => m.root(item)))],
      ];
      for (const [code, attempt] of attempts) expect(attempt, String(attempt)).toThrow(withCode(code));
      return { m, item };
    });
    const { m, item } = escaped;
    for (const attempt of [
      () => Item.new(m),
      () => m.store(item, Item.next, NULL),
      () => m.root(item),
      () => m.safepoint(),
    ])
      expect(attempt).toThrow(withCode('ERR_INVALID_STATE'));
    expect(() => heap.mutate(async () => {})).toThrow(withCode('ERR_INVALID_ARGUMENT', /synchronous/));
    expect(await liveObjects(heap)).toBe(0);
  });
});

test('a lock times out while another thread holds it', async () => {
  const heap = await openHeap();
  const item = heap.mutate((m) => {
    m.storeGlobal(head, Item.new(m));
    m.lock(m.loadGlobal(head), Item.guard);
    return m.loadGlobal(head);
  });
  const waiter = startMutator(heap, ({ heap, item, guard }) => heap.mutate((m) => m.lock(item, guard, 5)), {
    item,
    guard: Item.guard,
  });
  expect(await waiter.next()).toBe('timed-out');
});

test('allocation works with the root stack full, and roots its arguments', async () => {
  const heap = await openHeap({ debug: true, maxBytes: '4M' });
  heap.mutate((m) => {
    for (let i = 0; i < 4096; i++) m.root(NULL);
    for (let i = 0; i < 200_000; i++) {
      const item = Item.new(m, { next: Item.new(m, { id: i }) });
      if (m.getInt(m.load(item, Item.next), Item.id) !== i) throw new Error(`lost at ${i}`);
    }
  });
  expect(heap.stats().collections).toBeGreaterThan(2);
});

test('is tells types apart, by a declaration or by a forward name', async () => {
  const heap = await openHeap();
  heap.mutate((m) => {
    const item = Item.new(m);
    expect([Item, ref('Item'), Items, Text, ref('Unknown')].map((type) => m.is(item, type))).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
    expect([m.is(NULL, Item), m.is(tagInt(item), Item)]).toEqual([false, false]);
  });
});

test('tagged integers cover 30 bits, and are never references', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: -(2 ** 29), max: 2 ** 29 - 1 }),
      (n) => untagInt(tagInt(n)) === n && !isReference(tagInt(n)),
    ),
    SEEDED,
  );
  for (const wrong of [2 ** 29, -(2 ** 29) - 1, 0.5, Number.NaN, '1', 1n])
    expect(() => tagInt(wrong)).toThrow(withCode('ERR_OUT_OF_RANGE'));
  expect(() => untagInt(NULL)).toThrow(withCode('ERR_TYPE_MISMATCH'));
});

test('wrong declarations are refused by name', () => {
  const wide = Object.fromEntries(Array.from({ length: 129 }, (_, i) => [`f${i}`, 'any']));
  const attempts = [
    [() => struct('', {}), /name/],
    [() => struct('Text', {}), /built-in/],
    [() => struct('A', { new: 'int32' }), /"new"/],
    [() => struct('A', { x: 'int64' }), /"x".*"int64"/],
    [() => struct('A', wide), /129.*128/],
    [() => struct('A'), /fields/],
    [() => arrayOf('lock'), /"lock"/],
    [() => globalSlot('g', 'int32'), /"int32"/],
  ];
  for (const [attempt, message] of attempts)
    expect(attempt).toThrow(withCode('ERR_INVALID_ARGUMENT', message));
});

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'odd field names stay text, with flags %j',
  async (flags) => {
    const { stdout, stderr } = await runProcess(
      async (lib) => {
        const name = '"]; throw 1; //\n\\';
        const Odd = lib.struct(name, {
          [name]: 'int32',
          toString: 'float64',
          valueOf: 'float64',
          link: 'any',
        });
        const heap = await lib.createHeap();
        heap.mutate((m) => {
          const odd = Odd.new(m, { [name]: 3, valueOf: 1.5, link: Odd.new(m) });
          const fields = [
            m.getInt(odd, Odd[name]),
            m.getFloat(odd, Odd.toString),
            m.getFloat(odd, Odd.valueOf),
          ];
          console.log(...fields, m.is(m.load(odd, Odd.link), Odd));
        });
        await heap.verify();
      },
      { flags },
    );
    expect({ stdout, stderr }).toEqual({ stdout: '3 0 1.5 true', stderr: '' });
  },
);
