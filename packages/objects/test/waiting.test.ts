import { getEventListeners, once } from 'node:events';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { liveObjects, openHeap, runProcess, startMutator, withCode } from '../../slideheap/test/support.js';

async function holdMutexOnAnotherThread(heap) {
  const owner = startMutator(heap, async ({ heap, say }) => {
    say(heap.root.mutex.lock());
    await new Promise((resolve) => parentPort.once('message', resolve));
  });
  expect(await owner.next()).toBe('acquired');
  return owner.worker;
}

test('a mutex excludes blocking threads and asynchronous tasks alike', async () => {
  const heap = await openHeap();
  Object.assign(heap.root, { mutex: heap.createMutex(), count: 0 });
  const threads = [1, 2].map(() =>
    startMutator(heap, ({ heap }) => {
      for (let i = 0; i < 5000; i++) heap.root.mutex.withLock(() => heap.root.count++);
    }).next(),
  );
  const task = async () => {
    for (let i = 0; i < 200; i++) {
      await heap.root.mutex.withLockAsync(async () => {
        const { count } = heap.root;
        await new Promise(setImmediate);
        heap.root.count = count + 1;
      });
    }
  };
  await Promise.all([...threads, task(), task(), task()]);
  expect(heap.root.count).toBe(10_600);
});

test('a mutex times out, refuses wrong use, and tells the next taker that its owner died', async () => {
  const heap = await openHeap();
  const mutex = heap.createMutex();
  heap.root.mutex = mutex;
  let owner = await holdMutexOnAnotherThread(heap);
  expect([mutex.lock(0), mutex.lock(2), await mutex.lockAsync(2)]).toEqual(Array(3).fill('timed-out'));
  expect(() => mutex.withLock(() => {}, { timeoutMs: 1 })).toThrow(withCode('ERR_LOCK_TIMEOUT'));
  expect(() => mutex.unlock()).toThrow(withCode('ERR_INVALID_STATE'));
  expect(() => mutex.lock(-1)).toThrow(withCode('ERR_INVALID_ARGUMENT'));
  const waiting = mutex.lockAsync();
  await owner.terminate();
  expect(await waiting).toBe('owner-died');
  expect(() => mutex.lock()).toThrow(withCode('ERR_INVALID_STATE', /itself/));
  mutex.unlock();

  owner = await holdMutexOnAnotherThread(heap);
  await owner.terminate();
  expect(() => mutex.withLock(() => {})).toThrow(withCode('ERR_OWNER_DIED'));
  owner = await holdMutexOnAnotherThread(heap);
  await owner.terminate();
  const calls = [];
  for (let i = 0; i < 2; i++)
    mutex.withLock(() => calls.push('body'), { recover: () => calls.push('recover') });
  expect(calls).toEqual(['recover', 'body', 'body']);
});

test('a condition passes turns between a blocking thread and an asynchronous one', async () => {
  const heap = await openHeap();
  const [mutex, changed] = [heap.createMutex(), heap.createCondition()];
  Object.assign(heap.root, { mutex, changed, turn: 0 });
  const partner = startMutator(heap, ({ heap }) => {
    const { mutex, changed } = heap.root;
    mutex.withLock(() => {
      for (let i = 0; i < 300; i++) {
        while (heap.root.turn % 2 === 0) changed.wait(mutex);
        heap.root.turn++;
        changed.notify();
      }
    });
  });
  await mutex.withLockAsync(async () => {
    for (let i = 0; i < 300; i++) {
      while (heap.root.turn % 2 === 1) await changed.waitAsync(mutex);
      heap.root.turn++;
      changed.notifyAll();
    }
  });
  expect([await partner.next(), heap.root.turn]).toEqual([undefined, 600]);

  expect(() => changed.wait(mutex)).toThrow(withCode('ERR_INVALID_STATE'));
  expect(() => changed.wait({})).toThrow(withCode('ERR_INVALID_ARGUMENT'));
  mutex.lock();
  expect([changed.wait(mutex, 1), await changed.waitAsync(mutex, 1)]).toEqual(['timed-out', 'timed-out']);
  const waiting = changed.waitAsync(mutex);
  const owner = await holdMutexOnAnotherThread(heap);
  changed.notify();
  await owner.terminate();
  expect(await waiting).toBe('owner-died');
  mutex.unlock();
});

test('a channel delivers each value once, in order, and never holds more than its capacity', async () => {
  const heap = await openHeap();
  const channel = heap.createChannel(4);
  heap.root.channel = channel;
  const senders = [0, 1].map((id) =>
    startMutator(
      heap,
      async ({ heap, id }) => {
        const { channel } = heap.root;
        for (let n = 0; n < 1500; n++) {
          const outcome = id === 0 ? channel.send({ id, n }) : await channel.sendAsync({ id, n });
          if (outcome !== 'sent' || channel.size > 4) return 'wrong';
        }
        return 'sent all';
      },
      { id },
    ).next(),
  );
  const blocking = startMutator(heap, ({ heap }) =>
    Array.from(heap.root.channel, ({ id, n }) => [id, n]),
  ).next();
  const sent = Promise.all(senders).finally(() => channel.close());
  const mine = [];
  for await (const { id, n } of channel) mine.push([id, n]);
  expect(await sent).toEqual(['sent all', 'sent all']);
  const received = [mine, await blocking];
  for (const sender of [0, 1]) {
    const parts = received.map((list) => list.filter(([id]) => id === sender).map(([, n]) => n));
    for (const part of parts) expect(part).toEqual(part.toSorted((a, b) => a - b));
    expect(parts.flat().sort((a, b) => a - b)).toEqual([...Array(1500).keys()]);
  }
});

test('a channel times out at both ends, and drains after it is closed', async () => {
  const heap = await openHeap();
  const channel = heap.createChannel(1);
  const timedOut = { status: 'timed-out' };
  expect([channel.receive(0), await channel.receiveAsync(1)]).toEqual([timedOut, timedOut]);
  expect([channel.send(undefined), channel.send('x', 1), await channel.sendAsync('x', 1)]).toEqual([
    'sent',
    'timed-out',
    'timed-out',
  ]);
  const pending = channel.sendAsync('late');
  channel.close();
  expect([await pending, channel.closed, channel.capacity]).toEqual(['closed', true, 1]);
  expect([channel.receive(), channel.receive()]).toStrictEqual([
    { status: 'received', value: undefined },
    { status: 'closed' },
  ]);
  expect(() => heap.createChannel(0)).toThrow(withCode('ERR_INVALID_ARGUMENT'));
  heap.release(channel);
  expect(await liveObjects(heap)).toBe(0);
});

test('closing the heap ends every wait', async () => {
  const heap = await openHeap();
  Object.assign(heap.root, { channel: heap.createChannel(1), mutex: heap.createMutex() });
  heap.root.mutex.lock();
  const blocked = startMutator(heap, ({ heap, say }) => {
    const { channel } = heap.root;
    say('waiting');
    channel.receive();
  });
  await blocked.next();
  const waits = [heap.root.channel.receiveAsync(), heap.root.mutex.lockAsync()].map((wait) =>
    wait.catch((error) => error),
  );
  await heap.close();
  expect(await Promise.all([...waits, blocked.next()])).toEqual(Array(3).fill(withCode('ERR_HEAP_CLOSED')));
});

test('an asynchronous wait keeps the process alive, and only for as long as it lasts', async () => {
  const result = await runProcess(async (lib) => {
    const heap = await lib.createHeap();
    console.log((await heap.createChannel(1).receiveAsync(100)).status);
  });
  expect(result).toEqual({ status: 0, stdout: 'timed-out', stderr: '' });
});

test('withLock unlocks even if its body releases the handle', async () => {
  const heap = await openHeap();
  heap.root.mutex = heap.createMutex();
  heap.root.mutex.withLock(() => heap.release(heap.root.mutex));
  await heap.root.mutex.withLockAsync(async () => heap.release(heap.root.mutex));
  expect(heap.root.mutex.lock(0)).toBe('acquired');
});

test('a send that waits delivers the value as it was at the call', async () => {
  const channel = (await openHeap()).createChannel(1);
  const bytes = new Uint8Array([1]);
  channel.send('first');
  const sent = channel.sendAsync({ bytes });
  bytes[0] = 9;
  channel.receive();
  await sent;
  expect(channel.receive().value.bytes[0]).toBe(1);
});

test('many pending sends arrive in the order of their calls, and so do requests for a mutex', async () => {
  const heap = await openHeap();
  const [channel, mutex] = [heap.createChannel(4), heap.createMutex()];
  const { signal } = new AbortController();
  const numbers = [...Array(5000).keys()];
  Promise.all(numbers.map((n) => channel.sendAsync(n, { signal, timeoutMs: 50_000 }))).then(() =>
    channel.close(),
  );
  expect(getEventListeners(signal, 'abort').length).toBe(1);
  const [received, served] = [[], []];
  for await (const n of channel) received.push(n);
  await Promise.all(numbers.map((n) => mutex.withLockAsync(() => served.push(n))));
  expect([received, served, getEventListeners(signal, 'abort')]).toEqual([numbers, numbers, []]);
});

test('a wait behind others ends at its own time-out', async () => {
  const channel = (await openHeap()).createChannel(1);
  const patient = channel.receiveAsync();
  expect((await channel.receiveAsync({ timeoutMs: 5 })).status).toBe('timed-out');
  channel.send('late');
  expect((await patient).value).toBe('late');
});

test.each(['mutex', 'channel'])(
  'a thread that takes a %s again at once does not starve a task of another',
  async (kind) => {
    const heap = await openHeap();
    const { mutex, channel } = Object.assign(heap.root, {
      mutex: heap.createMutex(),
      channel: heap.createChannel(1),
    });
    const hog = startMutator(
      heap,
      ({ heap, say, kind }) => {
        const { mutex, channel } = heap.root;
        const work = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
        say('started');
        while (!heap.root.isOver)
          if (kind === 'mutex') mutex.withLock(work);
          else if (channel.send('hog') === 'sent' && work()) channel.receive(0);
      },
      { kind },
    );
    await hog.next();
    for (let i = 0; i < 5; i++) {
      if (kind === 'mutex') await mutex.withLockAsync(() => {});
      else expect([await channel.sendAsync('task'), channel.receive().value]).toEqual(['sent', 'task']);
    }
    heap.root.isOver = true;
    expect(await hog.next()).toBeUndefined();
  },
);

test('an aborted wait rejects with the reason, takes nothing and holds nothing', async () => {
  const heap = await openHeap();
  const [full, empty, mutex] = [heap.createChannel(1), heap.createChannel(1), heap.createMutex()];
  const ending = new AbortController();
  const options = { signal: ending.signal };
  full.send('first');
  mutex.lock();
  const waitAll = () =>
    Promise.all(
      [
        full.sendAsync('x', options),
        empty.receiveAsync(options),
        mutex.lockAsync(options),
        mutex.withLockAsync(() => 'ran', options),
      ].map((wait) => wait.catch((reason) => reason)),
    );
  const waits = waitAll();
  full.receive();
  empty.send('kept');
  mutex.unlock();
  ending.abort('enough');
  expect([await waits, await waitAll()]).toEqual(Array(2).fill(Array(4).fill('enough')));
  expect([full.size, empty.size, mutex.lock(0)]).toEqual([0, 1, 'acquired']);
  for (const wrong of [ending.signal, { timeout: 1 }, { signal: ending }, '5'])
    await expect(empty.receiveAsync(wrong)).rejects.toEqual(withCode('ERR_INVALID_ARGUMENT'));
});

test('an aborted wait for a condition leaves the mutex with its caller', async () => {
  const heap = await openHeap();
  const [mutex, condition] = [heap.createMutex(), heap.createCondition()];
  const guarded = mutex.withLockAsync(() => condition.waitAsync(mutex, { signal: AbortSignal.timeout(1) }));
  await expect(guarded).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(mutex.lock(0)).toBe('acquired');
});

test('ending an iterator, or destroying a stream that is made from one, takes no value', async () => {
  const channel = (await openHeap()).createChannel(4);
  const iterator = channel[Symbol.asyncIterator]();
  const pending = [iterator.next(), iterator.next()];
  await iterator.return();
  for (const error of [undefined, new Error('gone')]) {
    const stream = Readable.from(channel)
      .on('error', () => {})
      .resume();
    await new Promise(setImmediate);
    await once(stream.destroy(error), 'close').catch(() => {});
  }
  channel.send('job');
  expect(await Promise.all([...pending, iterator.next()])).toEqual(Array(3).fill({ done: true }));
  expect((await channel.receiveAsync()).value).toBe('job');
});

test('withLock unlocks after a stack overflow', async () => {
  const heap = await openHeap();
  const mutexes = Array.from({ length: 20_000 }, () => heap.createMutex());
  const walk = (depth) => mutexes[depth].withLock(() => walk(depth + 1));
  expect(() => walk(0)).toThrow(RangeError);
  expect(mutexes.filter((mutex) => mutex.lock(0) !== 'acquired')).toEqual([]);
});

test('withLock and withLockAsync take a time-out as a number, and refuse what they would ignore', async () => {
  const mutex = (await openHeap()).createMutex();
  expect(() => mutex.withLock(() => {}, { signal: AbortSignal.abort() })).toThrow(
    withCode('ERR_INVALID_ARGUMENT'),
  );
  mutex.lock();
  const outcomes = [1, { timeout: 1 }, AbortSignal.abort()].map((options) =>
    mutex.withLockAsync(() => {}, options).catch(({ code }) => code),
  );
  expect(await Promise.all(outcomes)).toEqual([
    'ERR_LOCK_TIMEOUT',
    'ERR_INVALID_ARGUMENT',
    'ERR_INVALID_ARGUMENT',
  ]);
});

test('a receiver ends in peace if its channel is closed just before the heap', async () => {
  const heap = await openHeap();
  const channel = heap.createChannel(1);
  const waiting = channel.receiveAsync();
  channel.close();
  await heap.close();
  expect(await waiting).toEqual({ status: 'closed' });
});

test('a wait outlasts the scope that it began in', async () => {
  const heap = await openHeap();
  heap.scope(() => Reflect.set(heap.root, 'channel', heap.createChannel(1)));
  const sends = [0, 1, 2].flatMap((n) =>
    heap.scope(() => [heap.root.channel.sendAsync({ inner: heap.create({ n }) })]),
  );
  for (const n of [0, 1, 2]) expect((await heap.root.channel.receiveAsync()).value.inner.n).toBe(n);
  expect(await Promise.all(sends)).toEqual(Array(3).fill('sent'));
});
