/** Waits: their order, their fairness, their cancellation, and the deaths of those who are waited for. */
import type { Channel, Condition, Mutex } from '@slideheap/objects';
import { helped, type Move } from '../../schedules/script.js';
import { type Cases, first, second } from './moves.js';
import type { User } from './user.js';

/** Longer than a waiter's patience. */
const A_WHILE_MS = 5;

const mutexOf = (user: User): Mutex => user.target('mutex');
const conditionOf = (user: User): Condition => user.target('condition');
/** A channel of one place, whose calls are in no history. */
const lineOf = (user: User): Channel => user.target('line');

function expect(actual: unknown, expected: unknown): void {
  if (String(actual) !== String(expected)) throw new Error(`a wait gave ${actual}, and not ${expected}`);
}

function dawdle({ setting: { stage } }: User): void {
  for (const end = stage.now() + A_WHILE_MS; stage.now() < end; ) stage.nap();
}

const dying = (move: Move<User>): Move<User> => ({ ...move, fate: 'dies' });
const MAKE_LINE = first.does(({ heap }) =>
  heap.scope(() => Reflect.set(heap.root, 'line', heap.createChannel(1))),
);
const LOCK = first.does((user) => mutexOf(user).lock());

/** The second player has waited long in `wait`, and has tried again. */
function waitsLong(wait: (user: User) => unknown): Move<User>[] {
  return [second.does(wait, 'asleep'), first.does(dawdle), second.goesOn('claim: half staked')];
}

function markServed(user: User): void {
  mutexOf(user).withLock(() => Reflect.set(user.heap.root, 'isServed', true));
}

export const WAITS: Cases = {
  'a thread that has waited long gets the mutex before its owner can take it again': {
    moves: [
      LOCK,
      ...waitsLong(markServed),
      second.goesOn('asleep'),
      first.tries((user) => {
        mutexOf(user).unlock();
        mutexOf(user).withLock(() => expect(user.heap.root.isServed, true));
      }),
      second.goesOn(),
    ],
  },

  'a thread that polls the mutex passes a waiter by only once': {
    moves: [
      LOCK,
      ...waitsLong(markServed),
      second.goesOn('asleep'),
      first.does((user) => {
        mutexOf(user).unlock();
        expect(mutexOf(user).lock(0), 'acquired');
      }),
      second.goesOn('asleep'),
      first.does((user) => {
        mutexOf(user).unlock();
        expect(mutexOf(user).lock(0), 'timed-out');
      }),
      second.goesOn(),
      first.does((user) =>
        expect(
          mutexOf(user).withLock(() => 'acquired', { timeoutMs: 0 }),
          'acquired',
        ),
      ),
    ],
  },

  'a thread that has waited long gets the next value of a channel': {
    moves: [
      MAKE_LINE,
      ...waitsLong((user) => expect(lineOf(user).receive(1000).value, 'early')),
      second.goesOn('asleep'),
      first.tries((user) => {
        lineOf(user).send('early');
        expect(lineOf(user).receive(A_WHILE_MS).status, 'timed-out');
      }),
      second.goesOn(),
    ],
  },

  'a waiter dies with its claim staked, and the claim lapses': {
    moves: [
      LOCK,
      ...waitsLong(markServed),
      dying(second.goesOn('asleep')),
      helped(
        first.does((user) => {
          mutexOf(user).unlock();
          const start = user.setting.stage.now();
          markServed(user);
          expect(user.setting.stage.now() - start < 1000, true);
        }),
      ),
    ],
  },

  'the owner of a mutex dies while two tasks await it, and only the first is told': {
    moves: [
      LOCK,
      second.does(async (user) => {
        const take = (): Promise<string> =>
          mutexOf(user)
            .lockAsync()
            .finally(() => mutexOf(user).unlock());
        expect(await user.finish(Promise.all([take(), take()])), ['owner-died', 'acquired']);
      }, 'asleep'),
      first.diesIn(() => {}),
    ],
  },

  'a sender dies before it has woken the task that awaits its value': {
    moves: [
      MAKE_LINE,
      second.does(
        async (user) => expect((await user.finish(lineOf(user).receiveAsync())).value, 'last words'),
        'asleep',
      ),
      first.diesIn((user) => lineOf(user).send('last words'), 'channel: changed'),
    ],
  },

  "a thread's sends arrive in the order of its calls, blocking or not, without one that is aborted": {
    moves: [
      MAKE_LINE,
      first.tries(async (user) => {
        const [line, ending] = [lineOf(user), new AbortController()];
        const sends = ['lost', 'b', 'c'].map((value, i) => {
          if (i === 0) line.send('a');
          return line.sendAsync(value, i === 0 ? { signal: ending.signal } : {}).catch(String);
        });
        ending.abort('aborted');
        expect(line.receive().value, 'a');
        sends.push(line.sendAsync('d'));
        line.send('e');
        expect(await user.finish(Promise.all(sends)), ['aborted', 'sent', 'sent', 'sent']);
      }),
      second.tries((user) =>
        expect(
          [0, 1, 2, 3].map(() => lineOf(user).receive(1000).value),
          ['b', 'c', 'd', 'e'],
        ),
      ),
    ],
  },

  'a condition is notified between the release of its mutex and the sleep': {
    moves: [
      first.does(
        (user) =>
          mutexOf(user).withLock(() => expect(conditionOf(user).wait(mutexOf(user), 1000), 'notified')),
        'condition: released',
      ),
      second.does((user) => mutexOf(user).withLock(() => conditionOf(user).notify())),
      first.goesOn(),
    ],
  },

  'a notification ends one of three waits, and one for all ends the rest': {
    moves: [
      first.does(async (user) => {
        const [mutex, condition] = [mutexOf(user), conditionOf(user)];
        const ended: string[] = [];
        const waits = [0, 1, 2].map(() =>
          mutex.withLockAsync(async () => ended.push(await condition.waitAsync(mutex, 1000))),
        );
        await user.idle(10 * A_WHILE_MS);
        condition.notify();
        await user.finish(waits[0]);
        await user.idle(10 * A_WHILE_MS);
        expect(ended, ['notified']);
        condition.notifyAll();
        await user.finish(Promise.all(waits));
        expect(ended, Array(3).fill('notified'));
      }),
    ].map(helped),
  },

  'a thread notifies a condition, and dies with the mutex': {
    moves: [
      first.does(async (user) => {
        mutexOf(user).lock();
        expect(await user.finish(conditionOf(user).waitAsync(mutexOf(user))), 'owner-died');
        mutexOf(user).unlock();
      }, 'asleep'),
      second.diesIn((user) => {
        mutexOf(user).lock();
        conditionOf(user).notify();
      }),
    ],
  },
};
