import { once } from 'node:events';
import { arrayOf, globalSlot, struct, Text } from 'slideheap';
import { describe, expect, test } from 'vitest';
import {
  algorithm,
  isInMatrix,
  liveObjects,
  openHeap,
  PERMISSION,
  raiseFlag,
  runProcess,
  sharedWords,
  startMutator,
  withCode,
} from './support.js';

const Vault = struct('Vault', { guard: 'lock', next: 'any' });
const vault = globalSlot('vault', Vault);

/** Stays inside `mutate`, without a safepoint, until the flag is raised. */
function lag({ heap, say, flag }) {
  heap.mutate(() => {
    say('lagging');
    Atomics.wait(flag, 0, 0);
  });
  return 'back';
}

function allocateForEver({ lib, heap, say }) {
  heap.mutate((m) => {
    say('working');
    for (;;) lib.arrayOf('any').new(m, 100);
  });
}

describe('a thread that dies', () => {
  async function diesWithLock(fate, place) {
    const heap = await openHeap({ maxBytes: place === 'low' ? '16M' : '4G' });
    const object = heap.mutate((m) => {
      if (place !== 'low') for (let i = 0; i < 3; i++) m.root(arrayOf('uint8').new(m, 2 ** 30));
      m.storeGlobal(vault, Vault.new(m));
      return m.loadGlobal(vault);
    });
    expect(object * 4 > 2 ** 31).toBe(place !== 'low');
    const flag = sharedWords();
    const owner = startMutator(
      heap,
      ({ lib, heap, say, object, guard, fate, flag }) => {
        setImmediate(() => {
          heap.mutate((m) => {
            m.hold(m.root(lib.Text.new(m, 'held')));
            say(m.lock(object, guard));
            Atomics.wait(flag, 0, 0);
            if (fate === 'throws') throw new Error('planned');
            if (fate === 'exits') process.exit(0);
          });
          void heap.close();
        });
        return 'started';
      },
      { object, guard: Vault.guard, fate, flag },
    );
    expect([await owner.next(), await owner.next()]).toEqual(['started', 'acquired']);
    const waiter = startMutator(
      heap,
      ({ heap, say, object, guard }) =>
        heap.mutate((m) => {
          say(m.lock(object, guard, 0));
          const outcome = m.lock(object, guard);
          m.unlock(object, guard);
          return outcome;
        }),
      { object, guard: Vault.guard },
    );
    expect(await waiter.next()).toBe('timed-out');
    if (fate === 'is terminated') await owner.worker.terminate();
    else raiseFlag(flag);
    expect(await waiter.next()).toBe('owner-died');
    expect(heap.mutate((m) => m.lock(object, Vault.guard))).toBe('acquired');
    expect(await liveObjects(heap)).toBe(1);
  }

  test.each(['is terminated', 'throws', 'exits', 'detaches'])(
    'and %s with a lock gives up all that it held',
    (fate) => diesWithLock(fate, 'low'),
  );

  test.skipIf(isInMatrix)('with a lock above 2 GiB does so too', { tags: 'slow' }, () =>
    diesWithLock('is terminated', 'high'),
  );

  test('in a handshake lets the collection go on', async () => {
    const heap = await openHeap({ stallTimeoutMs: 1000 });
    const laggard = startMutator(heap, lag, { flag: sharedWords() });
    await laggard.next();
    const collected = heap.collect().catch(() => {});
    await once(process, 'warning');
    await laggard.worker.terminate();
    await collected;
    expect(await liveObjects(heap)).toBe(0);
    expect(heap.stats().threads).toBe(1);
  });
});

test('a caught stack overflow, at any depth of any operation, leaves the heap whole', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '8M' });
  const rounds = isInMatrix ? 300 : 1500;
  const thread = startMutator(
    heap,
    ({ lib, heap, rounds }) => {
      const Slots = lib.arrayOf('any');
      const table = lib.globalSlot('table', Slots);
      heap.mutate((m) => m.storeGlobal(table, Slots.new(m, 1000)));
      let overflows = 0;
      const operate = (m) => {
        const loop = m.root(Slots.new(m, overflows % 7 === 0 ? 5000 : 40));
        m.storeAt(loop, 0, loop);
        m.blocking(() => {});
        m.storeAt(m.loadGlobal(table), overflows % 100, loop);
      };
      // On the way back up, each frame has a little more room than the last, so the overflow strikes one call later.
      const dive = () => {
        try {
          dive();
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
          overflows++;
          heap.mutate(operate);
        }
      };
      for (let round = 0; round < rounds; round++) dive();
      heap.mutate((m) => m.storeGlobal(table, lib.NULL));
      return overflows;
    },
    { rounds },
  );
  expect(await thread.next()).toBeGreaterThan(2 * rounds);
  expect(await liveObjects(heap)).toBe(0);
});

test('a thread that reaches no safepoint is named, others run on, and all recovers when it returns', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '128M', stallTimeoutMs: 400 });
  const flag = sharedWords();
  const laggard = startMutator(heap, lag, { flag, name: 'slow <one>' });
  await laggard.next();
  const warned = once(process, 'warning');
  const worker = startMutator(heap, allocateForEver);
  await worker.next();
  const timeout = withCode('ERR_COLLECTOR_TIMEOUT', /"slow <one>"/);
  expect(await worker.next()).toEqual(timeout);
  // At a stop, the others wait for it.
  if (algorithm.view === 'sliding') expect(heap.stats().liveBytes).toBeGreaterThan(120 * 2 ** 20);
  expect((await warned)[0]).toEqual(withCode('SLIDEHEAP_SLOW_THREAD', /"slow <one>"/));
  await expect(heap.collect()).rejects.toEqual(timeout);
  raiseFlag(flag);
  expect(await laggard.next()).toBe('back');
  expect(await liveObjects(heap)).toBe(0);
  expect(heap.mutate((m) => m.text(Text.new(m, 'again')))).toBe('again');
});

test('verify gives up on such a thread, and lets the stopped ones go on', async () => {
  const heap = await openHeap({ stallTimeoutMs: 400 });
  const flag = sharedWords();
  const laggard = startMutator(heap, lag, { flag });
  await laggard.next();
  await expect(heap.verify()).rejects.toEqual(withCode('ERR_COLLECTOR_TIMEOUT', /"helper"/));
  expect(heap.mutate((m) => m.text(Text.new(m, 'still running')))).toBe('still running');
  raiseFlag(flag);
  await laggard.next();
  expect(await liveObjects(heap)).toBe(0);
});

test('a thread in blocking holds up nothing, and keeps its roots', async () => {
  const heap = await openHeap({ debug: true });
  const flag = sharedWords();
  const thread = startMutator(
    heap,
    ({ lib, heap, say, flag }) =>
      heap.mutate((m) => {
        const text = m.root(lib.Text.new(m, 'rooted'));
        say('blocking');
        m.blocking(() => Atomics.wait(flag, 0, 0));
        return m.text(text);
      }),
    { flag },
  );
  await thread.next();
  for (let i = 0; i < 3; i++) expect(await liveObjects(heap)).toBe(1);
  raiseFlag(flag);
  expect(await thread.next()).toBe('rooted');
});

test.skipIf(isInMatrix)('when the collector cannot start, createHeap says why', async () => {
  const result = await runProcess(
    (lib) => lib.createHeap().catch((error) => console.log(error.code, error.message)),
    { flags: [PERMISSION, '--allow-fs-read=*', '--no-warnings'] },
  );
  expect(result).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^ERR_COLLECTOR_FAILED .*could not start.*--allow-worker/),
    stderr: '',
  });
});

test('close ends the threads that work, that wait for memory, and that wait for a lock', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const object = heap.mutate((m) => {
    m.storeGlobal(vault, Vault.new(m));
    m.lock(m.loadGlobal(vault), Vault.guard);
    return m.loadGlobal(vault);
  });
  const flag = sharedWords();
  const laggard = startMutator(heap, lag, { flag });
  await laggard.next();
  const threads = [
    startMutator(heap, ({ heap, say }) =>
      heap.mutate((m) => {
        for (say('polling'); ; ) m.safepoint();
      }),
    ),
    startMutator(
      heap,
      ({ heap, say, object, guard }) =>
        heap.mutate((m) => {
          say('locking');
          m.lock(object, guard);
        }),
      { object, guard: Vault.guard },
    ),
  ];
  await Promise.all(threads.map(({ next }) => next()));
  // It comes last, for it starts a collection, and no thread can enter while a stop waits for the laggard.
  threads.push(startMutator(heap, allocateForEver));
  await threads.at(-1).next();
  await heap.close();
  for (const { next } of threads) expect(await next()).toEqual(withCode('ERR_HEAP_CLOSED'));
  raiseFlag(flag);
  expect(await laggard.next()).toBe('back');
});
