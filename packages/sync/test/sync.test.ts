import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { sharedWords, startThread, temporaryFolder } from '../../slideheap/test/support.js';
import { arriveAtBarrier, lock, lockOwner, tryLock, unlock, waitForCondition } from '../src/index.js';

function party(id, dead = []) {
  return { id, isAlive: (other) => !dead.includes(other), checkWaiting() {} };
}

function runThreads(count, body, words) {
  const outfile = join(temporaryFolder(), 'sync.mjs');
  buildSync({
    entryPoints: [join(import.meta.dirname, '../src/index.ts')],
    bundle: true,
    format: 'esm',
    outfile,
  });
  const withParty = `(context) => (${body})({ ...context, me: { id: context.id, isAlive: () => true, checkWaiting() {} } })`;
  return Promise.all(
    Array.from({ length: count }, (_, i) =>
      startThread(pathToFileURL(outfile), withParty, { words, id: i + 1 }).next(),
    ),
  );
}

test('a lock admits one thread at a time', async () => {
  const words = sharedWords();
  await runThreads(
    4,
    ({ lib, words, me }) => {
      lib.arriveAtBarrier(words, 2, 4);
      for (let i = 0; i < 100_000; i++) {
        lib.lock(words, 0, me);
        words[1]++;
        lib.unlock(words, 0, me);
      }
    },
    words,
  );
  expect([words[0], words[1]]).toEqual([0, 400_000]);
});

test('a lock times out, refuses a stranger, and tells only the first taker of a death', () => {
  const words = sharedWords();
  expect([tryLock(words, 0, party(1)), tryLock(words, 0, party(2))]).toEqual([true, false]);
  expect([lock(words, 0, party(2), 1), unlock(words, 0, party(2)), lockOwner(words, 0)]).toEqual([
    'timed-out',
    false,
    1,
  ]);
  expect([lock(words, 0, party(2, [1])), unlock(words, 0, party(2)), lock(words, 0, party(3, [1]))]).toEqual([
    'owner-died',
    true,
    'acquired',
  ]);
});

test('a condition hands turns round without losing one', async () => {
  const words = sharedWords();
  const outcomes = await runThreads(
    3,
    ({ lib, words, me }) => {
      lib.lock(words, 0, me);
      for (let round = 0; round < 1000; round++) {
        while (words[2] % 3 !== me.id - 1) lib.waitForCondition(words, 1, 0, me);
        words[2]++;
        lib.notifyCondition(words, 1);
      }
      return lib.unlock(words, 0, me);
    },
    words,
  );
  expect([outcomes, words[2]]).toEqual([[true, true, true], 3000]);
});

test('a wait for a condition needs the lock, and has it again after a time-out', () => {
  const words = sharedWords();
  expect(() => waitForCondition(words, 1, 0, party(1), 1)).toThrow(/must hold the lock/);
  lock(words, 0, party(1));
  expect([waitForCondition(words, 1, 0, party(1), 1), lockOwner(words, 0)]).toEqual(['timed-out', 1]);
});

test('no thread passes a barrier before all have arrived, round after round', async () => {
  const early = await runThreads(
    4,
    ({ lib, words }) => {
      let early = 0;
      for (let round = 1; round <= 500; round++) {
        Atomics.add(words, 1, 1);
        lib.arriveAtBarrier(words, 0, 4);
        if (Atomics.load(words, 1) < round * 4) early++;
      }
      return early;
    },
    sharedWords(),
  );
  expect(early).toEqual([0, 0, 0, 0]);
});

test('a thread whose time runs out withdraws from the barrier', () => {
  const words = sharedWords();
  expect([arriveAtBarrier(words, 0, 2, 1), arriveAtBarrier(words, 0, 2, 1)]).toEqual([false, false]);
});
