import { expect, test } from 'vitest';
import { show } from '../checks/stress/objects/calls.js';
import { findViolation } from '../checks/stress/objects/linearizability.js';

const DIED = Symbol('died');

/** A history on one target, from rows of start, end, call and result. The record starts as `{ a: 1, b: '#1' }`. */
function historyOf(target, rows) {
  return rows.map(([start, end, [name, ...args], result], thread) => ({
    thread,
    target,
    name,
    args,
    start,
    ...(result === DIED ? { end: Infinity } : { end, result: show(result) }),
  }));
}

const write = (value) => ['write', 'a', value];
const READ = ['read', 'a'];
const ADD = ['addTo', 'a', 1];

test.each([
  [
    'a read within a write sees the old value',
    'record',
    [
      [1, 4, write(2), true],
      [2, 3, READ, 1],
    ],
  ],
  [
    'a read within a write sees the new value',
    'record',
    [
      [1, 4, write(2), true],
      [2, 3, READ, 2],
    ],
  ],
  [
    'two writes take effect against the order of their starts',
    'record',
    [
      [1, 4, write(2), true],
      [2, 3, write(3), true],
      [5, 6, READ, 2],
    ],
  ],
  [
    "a dead thread's write is never seen",
    'record',
    [
      [1, 0, write(2), DIED],
      [2, 3, READ, 1],
    ],
  ],
  [
    "a dead thread's write is seen late",
    'record',
    [
      [1, 0, write(2), DIED],
      [2, 3, READ, 1],
      [4, 5, READ, 2],
    ],
  ],
  [
    'two additions overlap',
    'record',
    [
      [1, 3, ADD, 3],
      [2, 4, ADD, 2],
    ],
  ],
  [
    'a full channel refuses a value',
    'channel',
    [
      [1, 2, ['send', 1, 0], 'sent'],
      [3, 6, ['send', 2, 0], 'sent'],
      [4, 5, ['send', 3, 0], 'timed-out'],
    ],
  ],
])('it accepts a history in which %s', (_, target, rows) => {
  expect(findViolation(historyOf(target, rows))).toBeUndefined();
});

test.each([
  [
    'a read after a write sees the old value',
    'record',
    [
      [1, 2, write(2), true],
      [3, 4, READ, 1],
    ],
  ],
  [
    'a read sees a write that has not begun',
    'record',
    [
      [1, 2, READ, 2],
      [3, 4, write(2), true],
    ],
  ],
  [
    'a write is seen, and then is not',
    'record',
    [
      [1, 6, write(2), true],
      [2, 3, READ, 2],
      [4, 5, READ, 1],
    ],
  ],
  [
    "a dead thread's write is seen, and then is not",
    'record',
    [
      [1, 0, write(2), DIED],
      [2, 3, READ, 2],
      [4, 5, READ, 1],
    ],
  ],
  [
    "a dead thread's addition counts twice",
    'record',
    [
      [1, 0, ADD, DIED],
      [2, 3, READ, 3],
    ],
  ],
  [
    'an addition is lost',
    'record',
    [
      [1, 3, ADD, 2],
      [2, 4, ADD, 2],
    ],
  ],
  [
    'two swaps of one value succeed',
    'record',
    [
      [1, 3, ['compareAndSwap', 'a', 1, 2], true],
      [2, 4, ['compareAndSwap', 'a', 1, 3], true],
    ],
  ],
  [
    'two threads pop one element',
    'short',
    [
      [1, 3, ['pop'], 2000],
      [2, 4, ['pop'], 2000],
    ],
  ],
  [
    'half of a splice is seen',
    'short',
    [
      [1, 4, ['splice', 0, 0, 7, 8], []],
      [2, 3, ['read', 'length'], 4],
    ],
  ],
  [
    'a hole has become undefined',
    'short',
    [
      [1, 2, ['remove', 0], true],
      [3, 4, ['contents'], [undefined, '#2', 2000]],
    ],
  ],
  [
    "a Map's keys are out of order",
    'map',
    [
      [
        1,
        2,
        ['contents'],
        [
          ['b', '#4'],
          ['a', 1],
        ],
      ],
    ],
  ],
  [
    'a channel reorders its values',
    'channel',
    [
      [1, 2, ['send', 1, 0], 'sent'],
      [3, 4, ['send', 2, 0], 'sent'],
      [5, 6, ['receive', 0], { status: 'received', value: 2 }],
    ],
  ],
  [
    'a ticket is redeemed twice',
    'a ticket',
    [
      [1, 3, ['redeem', '#1'], '#1'],
      [2, 4, ['redeem', '#1'], '#1'],
    ],
  ],
])('it rejects a history in which %s', (_, target, rows) => {
  expect(findViolation(historyOf(target, rows))).toContain(`the calls on ${target} are not linearizable`);
});
