/** One thread's dead handle holds more than half of the heap, and another needs as much. `ERR_HEAP_FULL` is mostly a failure. */
import { MIN_HEAP_BYTES } from '@slideheap/heap';
import type { Mutex } from '@slideheap/objects';
import { codeOf } from '../../../run/errors.js';
import { step } from '../../schedules/scheduling.js';
import { collector, helped, type Script } from '../../schedules/script.js';
import { FURNISHED } from '../../schedules/stage.js';
import { type Cases, calls, first, second } from './moves.js';
import type { User } from './user.js';

const LONGEST_WAIT_MS = 60_000;
/** A thread has less than this to hear an alarm. */
const TOO_LONG_MS = 2500;
/** Several collections take less than this. */
const A_WHILE_MS = 100;

function hoard({ heap }: User): void {
  heap.create(new Uint8Array(MIN_HEAP_BYTES * 0.55));
}

function hoardInVain(user: User): void {
  try {
    hoard(user);
  } catch (error) {
    if (codeOf(error) === 'ERR_HEAP_FULL') return;
    throw error;
  }
  throw new Error('two hoards fit in the heap');
}

/** The second player needs the room while the first is busy in its own code, for a while. */
const ALARM_WHILE_BUSY = [
  helped(second.does(hoard, 'room: alarm raised')),
  first.does(({ heap, setting: { stage } }) => {
    step('busy');
    stage.sleep(stage.words, FURNISHED, stage.words[FURNISHED], A_WHILE_MS);
    return 'record' in heap.root;
  }, 'busy'),
];

/** The other blocks that the cases use are taken first, so that none lies in the middle of the room. */
const WARM_UP = [first, second].flatMap(({ does }) => [
  does(calls('channel', 'send', 1, 0)),
  does(calls('channel', 'receive', 0)),
]);

const ALARM_RAISED = [...WARM_UP, first.does(hoard), helped(second.does(hoard, 'room: alarm raised'))];

/** The first player is in `wait` when the second, which ends with a message in the channel, needs the room. */
function alarmDuring(wait: (user: User) => unknown): Script<User> {
  const hoardAndSend = (user: User): void => {
    hoard(user);
    user.call('channel', 'send', 1, 0);
  };
  return {
    debug: false,
    moves: [
      ...WARM_UP,
      first.does(hoard),
      first.does(wait, 'asleep'),
      helped(second.does(hoardAndSend, 'room: alarm raised')),
    ],
  };
}

export const ROOM: Cases = {
  'a thread needs the room that its own dead handle holds': {
    debug: false,
    moves: [first.does(hoard), helped(first.does(hoard))],
  },

  'a thread that waits for a channel hears the alarm': alarmDuring(
    calls('channel', 'receive', LONGEST_WAIT_MS),
  ),

  'a thread that waits for a mutex hears the alarm': {
    debug: false,
    moves: [
      ...WARM_UP,
      second.does((user) => user.fetch<Mutex>('mutex').lock()),
      first.does(hoard),
      first.does((user) => user.fetch<Mutex>('mutex').withLock(() => {}), 'asleep'),
      helped(
        second.does((user) => {
          hoard(user);
          user.target<Mutex>('mutex').unlock();
        }, 'room: alarm raised'),
      ),
    ],
  },

  'a thread that waits in its event loop hears the alarm': alarmDuring(async (user) => {
    while (!user.setting.stage.isGone(2)) await user.idle(1);
  }),

  'a thread hears the alarm between two reads, and then gives way': {
    debug: false,
    moves: [
      ...ALARM_RAISED,
      second.goesOn('asleep'),
      first.does(calls('channel', 'read', 'size')),
      ...collector.finishes(2),
      first.tries(hoard),
      helped(second.goesOn()),
    ],
  },

  'a thread had no handle at one alarm, and is waited for at the next': {
    debug: false,
    moves: [
      first.does(() => {}),
      second.does((user) => user.fetch('record')),
      first.does(hoard, 'leave'),
      helped(second.does(hoardInVain)),
      first.goesOn(),
      ...ALARM_WHILE_BUSY,
    ],
  },

  'a thread that was waited for in vain is not waited for again, until it has heard': {
    debug: false,
    moves: [
      ...WARM_UP,
      first.does(hoard),
      helped(second.does(hoardInVain, 'room: alarm raised')),
      second.goesOn('asleep'),
      first.does(({ setting: { stage } }) => {
        for (const end = stage.now() + TOO_LONG_MS; stage.now() < end; ) stage.nap();
      }),
      helped(second.goesOn()),
      helped(
        second.does((user) => {
          const start = user.setting.stage.now();
          hoardInVain(user);
          if (user.setting.stage.now() - start > A_WHILE_MS)
            throw new Error('a deaf thread was waited for again');
        }),
      ),
      helped(first.does(hoard)),
      ...ALARM_WHILE_BUSY,
    ],
  },

  'the thread that has raised the alarm dies': {
    debug: false,
    moves: [...ALARM_RAISED, second.diesIn(() => {}, 'asleep'), helped(first.does(hoard))],
  },

  'a thread that has heard the alarm dies before it answers': {
    debug: false,
    moves: [
      ...ALARM_RAISED,
      first.diesIn(calls('channel', 'read', 'size'), 'room: heard'),
      helped(second.goesOn()),
    ],
  },
};
