import fc from 'fast-check';
import { constant, registerClass, struct } from 'slideheap';
import { expect, test } from 'vitest';
import {
  liveObjects,
  openHeap,
  raiseFlag,
  SEEDED,
  sharedWords,
  startMutator,
  withCode,
} from '../../slideheap/test/support.js';
import { anyValue, primitive, propertyKey, show } from './arbitraries.js';

const FAILURE = new Error('planned');

class Body {
  hits = 1;
  mass = 0.5;
  next = 'none';
}
registerClass(Body, { name: 'transactions Body', fields: { hits: 'int32', mass: 'float64', next: 'any' } });
class Registry extends Map {
  label = 'old';
}
registerClass(Registry, 'transactions Registry');
class Point {
  x = 1;
}
registerClass(Point, 'transactions Point');

function undone(heap, body) {
  expect(() =>
    heap.transaction(() => {
      body();
      throw FAILURE;
    }),
  ).toThrow(FAILURE);
}

const numbers = (length) => Array.from({ length }, (_, i) => i);

function everything(size) {
  return {
    record: { a: 0.5, b: 'text', c: { d: 1 } },
    dictionary: Object.fromEntries(numbers(size + 130).map((i) => [`k${i}`, i])),
    list: numbers(size),
    map: new Map(numbers(size).map((i) => [i, i + 0.5])),
    set: new Set(numbers(size)),
    registry: new Registry([[1, 2]]),
    point: new Point(),
    body: new Body(),
    date: new Date(5),
    floats: Float64Array.from(numbers(9)),
    buffer: Buffer.alloc(16, '0123456789abcdef'),
    view: new DataView(new ArrayBuffer(16)),
  };
}

const key = fc.oneof(fc.constantFrom('a', 'b', 'c', 'k0', 'k7', 'x', 'label'), propertyKey);
const index = fc.nat(12);
const value = fc.oneof(
  primitive,
  primitive,
  primitive.map((part) => ({ part })),
);
const holder = fc.constantFrom('record', 'dictionary', 'point');
const copyOf = (part) => structuredClone(part);
const step = (name, ...args) => fc.tuple(fc.constant(name), ...args);

/** Each changes shared data and native data alike. */
const CHANGES = {
  write: (data, name, key, value) => Reflect.set(data[name], key, copyOf(value)),
  remove: (data, name, key) => delete data[name][key],
  extra: (data, name, value) => Reflect.set(data[name], 'extra', copyOf(value)),
  element: ({ list }, i, value) => Reflect.set(list, i, copyOf(value)),
  hole: ({ list }, i) => delete list[i],
  resize: ({ list }, i) => Reflect.set(list, 'length', Math.max(0, list.length + i - 8)),
  end: ({ list }, name, value) =>
    list[name](...(name === 'push' || name === 'unshift' ? [copyOf(value)] : [])),
  splice: ({ list }, i, count, value) => list.splice(i, count % 3, copyOf(value)),
  fill: ({ list }, value) => list.fill(value, 1),
  sort: ({ list }) => list.sort((a, b) => (typeof a < typeof b ? -1 : Number(typeof a > typeof b))),
  set: (data, name, i, value) => data[name].set(i, copyOf(value)),
  grow: ({ map, set }, i) => numbers(i * 4).map((n) => [map.set(-n - i, n), set.add(-n - i)]),
  shrink: ({ map }, i) => [...map.keys()].slice(i).map((key) => map.delete(key)),
  add: ({ set }, i) => set.add(i),
  delete: (data, name, i) => data[name].delete(i),
  clear: (data, name) => data[name].clear(),
  fields: ({ body }, i, value) => Object.assign(body, { hits: i, mass: i / 4, next: copyOf(value) }),
  time: ({ date }, i) => date.setUTCDate(i),
  float: ({ floats }, i) => Reflect.set(floats, i, i / 3),
  floats: ({ floats }, name, i) =>
    floats[name](...({ fill: [i, 2], copyWithin: [1, i], set: [[i, 7], 3] }[name] ?? [])),
  bytes: ({ buffer }, name, i) =>
    buffer[name](
      ...({
        writeUInt32LE: [i, i],
        writeIntBE: [i, i, 3],
        writeDoubleBE: [i, i >> 1],
        write: ['é€', i],
        fill: [i],
        copy: [buffer, i, 2, 9],
      }[name] ?? []),
    ),
  data: ({ view }, i) => view.setInt32(i, -i),
};
const collection = fc.constantFrom('map', 'set', 'registry');
const change = fc.oneof(
  step('write', holder, key, value),
  step('remove', holder, key),
  step('extra', fc.constantFrom('list', 'registry'), value),
  step('element', index, value),
  step('hole', index),
  step('resize', index),
  step('end', fc.constantFrom('push', 'pop', 'shift', 'unshift', 'reverse'), value),
  step('splice', index, index, value),
  step('fill', primitive),
  step('sort'),
  step('set', fc.constantFrom('map', 'registry'), index, value),
  step('grow', index),
  step('shrink', index),
  step('add', index),
  step('delete', collection, index),
  step('clear', collection),
  step('fields', index, value),
  step('time', index),
  step('float', index),
  step('floats', fc.constantFrom('fill', 'copyWithin', 'set', 'reverse', 'sort'), index),
  step(
    'bytes',
    fc.constantFrom('writeUInt32LE', 'writeIntBE', 'writeDoubleBE', 'write', 'fill', 'copy', 'swap16'),
    index,
  ),
  step('data', index),
);

test('a transaction makes all of its changes or none, to every kind of container, and a nested one only its own', async () => {
  const heap = await openHeap({ debug: true });
  const parts = fc.array(fc.tuple(fc.array(change, { maxLength: 8 }), fc.boolean()), { maxLength: 4 });
  const apply = (data, changes) => changes.map(([name, ...args]) => CHANGES[name](data, ...args));
  const state = (data) =>
    [show(data), data.registry.extra, numbers(13).map((i) => data.map.get(i))].map((part) => show(part));
  fc.assert(
    fc.property(fc.constantFrom(0, 3, 16, 300), parts, parts, (size, lost, kept) =>
      heap.scope(() => {
        const model = everything(size);
        const shared = heap.create(model);
        const runAll = (all) => {
          for (const [changes, fails] of all)
            if (fails) undone(heap, () => apply(shared, changes));
            else heap.transaction(() => apply(shared, changes));
        };
        undone(heap, () => runAll(lost));
        expect(state(shared)).toEqual(state(model));
        heap.transaction(() => runAll(kept));
        for (const [changes, fails] of kept) if (!fails) apply(model, changes);
        expect(state(shared)).toEqual(state(model));
      }),
    ),
    { ...SEEDED, numRuns: 60 },
  );
  expect(await liveObjects(heap)).toBe(0);
});

test('an undo brings back the very objects, and leaves those that were made meanwhile whole', async () => {
  const heap = await openHeap();
  fc.assert(
    fc.property(anyValue, (plain) => {
      heap.root.kept = heap.create({ plain });
      const { kept } = heap.root;
      let made = null;
      undone(heap, () => {
        delete heap.root.kept;
        heap.root.other = heap.create({ plain });
        made = heap.root.other;
      });
      expect([heap.root.kept === kept, 'other' in heap.root, show(made)]).toEqual([
        true,
        false,
        show({ plain }),
      ]);
    }),
    { ...SEEDED, numRuns: 30 },
  );
});

test('it returns what its function does, sees its own writes, and covers atomic updates and tickets', async () => {
  const heap = await openHeap();
  const data = heap.create({ n: 1, body: new Body(), map: new Map(), list: [1] });
  const ticket = heap.ticket(data);
  const before = heap.toJS(data);
  undone(heap, () => {
    for (const [target, key] of [
      [data, 'n'],
      [data.body, 'hits'],
      [data.body, 'mass'],
      [data.map, 'n'],
      [data.list, 0],
    ])
      heap.add(target, key, 2);
    heap.compareAndSwap(data.body, 'next', 'none', constant({ a: 1 }));
    data.map.getOrInsert('new', []);
    expect([heap.redeem(ticket).n, heap.read(() => heap.toJS(data).body.next)]).toEqual([3, { a: 1 }]);
  });
  expect(heap.toJS(heap.redeem(ticket))).toEqual(before);
  expect(heap.transaction(() => ++data.n)).toBe(2);
});

test('a plain value whose assignment was undone can be assigned again, once', async () => {
  const heap = await openHeap();
  const [order, nested, date] = [{ lines: [{ id: 1 }] }, { id: 2 }, new Date()];
  const list = heap.create([]);
  heap.root.holder = { nested };
  undone(heap, () => list.push(order, date, { nested }));
  expect([list.includes(order), list.includes(date)]).toEqual([false, false]);
  heap.transaction(() => list.push(order));
  expect(heap.toJS(list)).toEqual([order]);
  for (const again of [order, nested])
    expect(() => list.push(again)).toThrow(withCode('ERR_ALREADY_ASSIGNED'));
});

test('a transaction that fills the heap is undone, and so is one in a heap that is full', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  heap.root.map = new Map(numbers(5000).map((i) => [i, `text ${i}`]));
  heap.root.list = numbers(5000);
  const { map, list } = heap.root;
  const before = JSON.stringify([[...map], list]);
  const fill = () => {
    for (;;) heap.root.chain = { next: heap.root.chain };
  };
  const empty = () => {
    for (let i = 0; i < 5000; i += 2) map.delete(i);
    list.length = 10;
  };
  expect(() => heap.transaction(() => [empty(), fill()])).toThrow(withCode('ERR_HEAP_FULL'));
  expect([JSON.stringify([[...map], list]), heap.root.chain]).toEqual([before, undefined]);
  expect(fill).toThrow(withCode('ERR_HEAP_FULL'));
  undone(heap, empty);
  expect(JSON.stringify([[...map], list])).toBe(before);
  await heap.verify();
});

test('one that changes more than the journal holds is refused, and gives the room back', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const body = heap.create(new Body());
  const count = () => {
    for (;;) body.hits++;
  };
  for (let i = 0; i < 2; i++)
    expect(() => heap.transaction(count)).toThrow(withCode('ERR_HEAP_FULL', /Split it/));
  expect([body.hits, heap.create(numbers(2000).map(() => ({}))).filter(Boolean).length]).toEqual([1, 2000]);
});

test('a Map that takes 70% of the heap can evict and insert in transactions for ever', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const map = heap.create(new Map());
  let size = 0;
  do {
    for (const end = size + 2000; size < end; size++) map.set(size, size);
    await heap.collect();
  } while (heap.stats().liveBytes < 0.7 * heap.stats().maxBytes);
  for (let i = 0; i < 3 * size; i++) {
    const replace = () => [map.delete(i), map.set(size + i, i)];
    if (i % 1000 === 0) undone(heap, replace);
    heap.transaction(replace);
  }
  expect(
    [...map.keys()].join() ===
      numbers(size)
        .map((i) => i + 3 * size)
        .join(),
  ).toBe(true);
});

test('what cannot be undone throws at once, in a transaction and in a read', async () => {
  const heap = await openHeap();
  const [mutex, condition, channel] = [heap.createMutex(), heap.createCondition(), heap.createChannel(2)];
  const calls = [
    ...['lock', 'lockAsync', 'unlock'].map((name) => () => mutex[name]()),
    ...['withLock', 'withLockAsync'].map((name) => () => mutex[name](() => {})),
    ...['wait', 'waitAsync'].map((name) => () => condition[name](mutex, 0)),
    ...['send', 'sendAsync', 'receive', 'receiveAsync', 'close'].map((name) => () => channel[name](0)),
    () => heap.mutate(() => {}),
    () => heap.transactionAsync(() => {}),
  ];
  for (const call of calls) {
    expect(() => heap.transaction(call)).toThrow(withCode('ERR_INVALID_STATE', /inside a transaction/));
    expect(() => heap.read(call)).toThrow(withCode('ERR_INVALID_STATE', /inside heap.read/));
  }
  const write = () => Object.assign(heap.root, { n: 1 });
  for (const body of [
    async () => write(),
    () => Promise.resolve(write()),
    function* () {
      yield write();
    },
    'no function',
  ]) {
    expect(() => heap.transaction(body)).toThrow(withCode('ERR_INVALID_ARGUMENT'));
    await expect(heap.transactionAsync(body)).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
  }
  expect(() => heap.read(() => Promise.resolve())).toThrow(withCode('ERR_INVALID_ARGUMENT'));
  expect(() => heap.mutate(() => heap.transaction(write))).toThrow(
    withCode('ERR_INVALID_STATE', /raw level/),
  );
  expect([
    heap.root.n,
    channel.size,
    channel.closed,
    mutex.withLock(() => heap.transaction(() => 'ran')),
  ]).toEqual([undefined, 0, false, 'ran']);
});

test('every write throws inside heap.read, and changes nothing, while every read works', async () => {
  const heap = await openHeap();
  const shared = heap.create(everything(16));
  const before = show(shared);
  fc.assert(
    fc.property(change, ([name, ...args]) => {
      const model = everything(16);
      CHANGES[name](model, ...args);
      fc.pre(
        JSON.stringify(show(model), (_, part) => (typeof part === 'bigint' ? `${part}n` : part)) !==
          JSON.stringify(before),
      );
      expect(() => heap.read(() => CHANGES[name](shared, ...args))).toThrow(
        withCode('ERR_INVALID_STATE', /heap.transaction/),
      );
    }),
    { ...SEEDED, numRuns: 150 },
  );
  const look = () => [
    show(shared),
    shared.buffer.readUInt8(1),
    shared.map.getOrInsert(1, 0),
    heap.toJS([shared.point]),
  ];
  expect(heap.read(look)).toEqual([before, 49, 1.5, [new Point()]]);
  expect(() => heap.read(() => heap.transaction(() => {}))).toThrow(withCode('ERR_INVALID_STATE'));
});

test('native code sees the time of a Date as the undo has left it', async () => {
  const heap = await openHeap();
  const date = heap.create(new Date(1));
  undone(heap, () => [date.setTime(2), date.setTime(3)]);
  expect(new Date(date).getTime()).toBe(1);
});

test('a raw struct that is wrapped is covered', async () => {
  const heap = await openHeap();
  const Pair = struct('transactions Pair', { n: 'int32', other: 'any' });
  const pair = heap.mutate((m) => heap.wrap(Pair.new(m, { n: 1 })));
  undone(heap, () => Object.assign(pair, { n: -2, other: 'text' }));
  expect({ ...pair }).toEqual({ n: 1, other: null });
});

/** Starts a thread that stays in the middle of a transaction until the flag is raised, and then commits it or throws. */
async function holdTransaction(heap, fails = false) {
  const flag = sharedWords();
  const thread = startMutator(
    heap,
    ({ heap, say, flag, fails }) =>
      heap.transaction(() => {
        heap.root.account.balance -= 10;
        say('half done');
        Atomics.wait(flag, 0, 0);
        if (fails) throw new Error('planned');
        heap.root.paid = 10;
      }),
    { flag, fails },
  );
  expect(await thread.next()).toBe('half done');
  return { ...thread, goOn: () => raiseFlag(flag) };
}

test('asynchronous transactions leave the event loop free, keep their order, and can be given up', async () => {
  const heap = await openHeap();
  heap.root.account = { balance: 100 };
  const other = await holdTransaction(heap);
  const served = [];
  const ending = new AbortController();
  const run = (name, options) => heap.transactionAsync(() => served.push([name, heap.root.paid]), options);
  // The first is followed by a blocking one, while the second has its turn already.
  const all = [
    run('first').then(() => heap.transaction(() => {})),
    run('aborted', { signal: ending.signal }),
    run('second'),
    run('third'),
  ];
  await expect(run('late', 5)).rejects.toEqual(withCode('ERR_LOCK_TIMEOUT'));
  ending.abort(FAILURE);
  await expect(all[1]).rejects.toBe(FAILURE);
  other.goOn();
  await Promise.allSettled(all);
  expect(served).toEqual(['first', 'second', 'third'].map((name) => [name, 10]));
});

test('a thread that dies in a transaction leaves nothing of it, even to plain readers', async () => {
  const heap = await openHeap();
  heap.root.account = { balance: 100 };
  const { worker } = await holdTransaction(heap);
  expect(heap.root.account.balance).toBe(90);
  await worker.terminate();
  await expect.poll(() => heap.root.account.balance, { timeout: 20_000 }).toBe(100);
  await (await holdTransaction(heap)).worker.terminate();
  expect(heap.read(() => heap.root.account.balance)).toBe(100);
});

test('a thread that closes the heap in a transaction leaves nothing of it', async () => {
  const heap = await openHeap();
  const thread = startMutator(heap, ({ heap }) =>
    heap.transaction(() => {
      heap.root.n = 1;
      heap.close();
    }),
  );
  expect([await thread.next(), heap.root.n]).toEqual([withCode('ERR_HEAP_CLOSED'), undefined]);
});

test('a caught overflow of the stack, at any depth, leaves each transaction whole or undone', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap();
  heap.root.data = { count: 0, list: [], map: new Map() };
  const thread = startMutator(heap, ({ heap }) => {
    const { data } = heap.root;
    const change = () => {
      data.list.push(data.count);
      heap.transaction(() => data.map.set(data.count++, {}));
    };
    let [committed, failed] = [0, 0];
    const dive = () => {
      try {
        dive();
      } catch {}
      if (committed === 50) return;
      try {
        heap.transaction(change);
        committed++;
      } catch {
        failed++;
      }
    };
    for (let round = 0; round < 3; round++, committed = 0) dive();
    return failed;
  });
  expect(await thread.next()).toBeGreaterThan(10);
  const { data } = heap.root;
  expect(heap.read(() => [data.count, data.list.length, data.map.size])).toEqual([150, 150, 150]);
});

test('readers see no transaction half done, and neither they nor other writers starve beside a busy one', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap();
  heap.root.data = { left: { n: 0 }, right: new Float64Array(1), date: new Date(0), visits: 0 };
  const writer = startMutator(heap, ({ heap, say }) => {
    const { data } = heap.root;
    for (let n = 1; ; n++)
      try {
        heap.transaction(() => {
          data.left.n = n;
          data.turn = n;
          // It holds the gate, and the lock of `data`, nearly all the time.
          for (let i = 0; i < 20; i++) data.right[0] = n;
          data.date.setTime(n);
          if (n === 1) say('writing');
          if (n % 3 === 0) throw n;
        });
      } catch (error) {
        if (error !== n) throw error;
      }
  });
  await writer.next();
  const { data } = heap.root;
  const torn = [];
  const check = () => {
    const all = [
      data.left.n,
      data.right[0],
      data.date.getTime(),
      data.right.slice()[0],
      heap.toJS(data).left.n,
    ];
    if (all.some((n) => n !== all[0] || n % 3 === 0)) torn.push(all);
  };
  for (let i = 0; i < 300; i++) {
    heap.read(check);
    heap.read(() => {
      try {
        check();
      } catch {}
    });
    heap.transaction(check);
    await heap.transactionAsync(check);
    data.visits++;
  }
  await writer.worker.terminate();
  expect([torn, data.visits]).toEqual([[], 300]);
});

test('readers that hold transactions off do not hold each other up', async () => {
  const heap = await openHeap();
  heap.root.bytes = new Uint8Array(4);
  const flag = sharedWords();
  const reader = startMutator(
    heap,
    ({ heap, say, flag }) =>
      heap.read(() => {
        // A read in bulk cannot be checked afterwards, and so shares the gate.
        say(heap.root.bytes.slice().length);
        Atomics.wait(flag, 0, 0);
      }),
    { flag },
  );
  expect([await reader.next(), heap.read(() => heap.root.bytes.slice().length)]).toEqual([4, 4]);
  await expect(heap.transactionAsync(() => {}, 5)).rejects.toEqual(withCode('ERR_LOCK_TIMEOUT'));
  raiseFlag(flag);
  expect(await heap.transactionAsync(() => 'ran')).toBe('ran');
});

test('a transaction gets the memory that the dropped handles of a writer hold, while that writer waits for it', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '8M' });
  heap.root.data = { n: 0 };
  const flag = sharedWords();
  const writer = startMutator(
    heap,
    ({ heap, say, flag }) => {
      heap.create(new Uint8Array(5 * 2 ** 20));
      say('holding');
      Atomics.wait(flag, 0, 0);
      heap.root.data.n += 1;
    },
    { flag },
  );
  await writer.next();
  heap.transaction(() => {
    heap.root.data.other = 1;
    raiseFlag(flag);
    heap.root.data.bytes = new Uint8Array(5 * 2 ** 20);
  });
  expect([await writer.next(), heap.root.data.n]).toEqual([undefined, 1]);
});
