/** Updates of fields that race, and the links that the facades of structs remember. */
import { codeOf } from '../../../run/errors.js';
import { collector } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, second } from './moves.js';
import type { Cell } from './special-values.js';
import type { User } from './user.js';

const FOLLOWS = [...bothHold('struct'), first.does(calls('struct', 'read', 'b'))];

function writesAfterRelease(user: User): void {
  const cell = user.hands.held.get('struct') as Cell;
  user.release('struct');
  try {
    cell.count = 7;
  } catch (error) {
    if (codeOf(error) === 'ERR_HANDLE_RELEASED') return;
  }
  throw new Error('a released struct has taken a write');
}

function racing(key: string): Cases[string] {
  return {
    moves: [
      ...bothHold('struct'),
      first.does(calls('struct', 'addTo', key, 1), 'number: changed'),
      second.does(calls('struct', 'addTo', key, 1)),
      first.goesOn(),
    ],
  };
}

export const FIELDS: Cases = {
  'two threads add to an integer field': racing('count'),
  'two threads add to a double field': racing('sum'),
  'two threads add to a slot': {
    moves: [
      ...bothHold('struct'),
      first.does(calls('struct', 'addTo', 'a', 1), 'field: read'),
      second.tries(calls('struct', 'addTo', 'a', 1)),
      first.goesOn(),
      second.goesOn(),
    ],
  },
  'a struct is released': { strict: false, moves: [...bothHold('struct'), first.does(writesAfterRelease)] },
  'a link is changed by another thread': {
    strict: false,
    moves: [
      ...FOLLOWS,
      second.does(calls('struct', 'write', 'b', '#20')),
      first.does(calls('struct', 'read', 'b')),
    ],
  },
  "a link's target is released": {
    strict: false,
    moves: [...FOLLOWS, first.does((user) => user.release('#5')), first.does(calls('struct', 'read', 'b'))],
  },
  "a link's target is dropped, and then met through the link in the turn of an alarm": {
    strict: false,
    moves: [
      ...FOLLOWS,
      // That parts the two handles, which would otherwise live and die together.
      first.does((user) => user.settle()),
      first.does(calls('struct', 'read', 'b')),
      first.does((user) => user.hands.drop('#5')),
      first.does((user) => user.turn()),
      first.does((user) => {
        user.call('struct', 'read', 'b');
        user.hands.drop('#5');
        user.sureToBeReached = ['#5'];
        user.relieve();
        user.collectHandles();
        user.call('struct', 'read', 'b');
        user.sureToBeReached = [];
      }),
    ],
  },
  "a link's target is unlinked by another thread, and its handle dropped": {
    strict: false,
    moves: [
      ...FOLLOWS,
      first.does((user) => user.hands.drop('#5')),
      second.does(calls('struct', 'write', 'b', 0)),
      first.does((user) => user.turn()),
      first.does((user) => {
        user.relieve();
        user.hands.checkAnchors();
      }),
      ...collector.finishes(2),
    ],
  },
};
