/** Races for one key. And a table in pages gets more buckets, in a new store that shares its entries with the old one. */
import { collector, helped, type Move } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, firstLoads, second } from './moves.js';
import type { User } from './user.js';

function secondSets(...keys: string[]): Move<User>[] {
  return keys.map((key) => second.does(calls('map', 'set', key, 1)));
}

export const TABLES: Cases = {
  'two threads find a key missing, and each offers a value for it': {
    moves: [
      ...bothHold('map'),
      first.does(calls('map', 'getOrInsert', 'c', '#10'), 'entry: missing'),
      second.does(calls('map', 'getOrInsert', 'c', '#11')),
      first.goesOn(),
    ],
  },

  'a thread offers a value for a key while another is about to store its own': {
    moves: [
      ...bothHold('map'),
      first.does(calls('map', 'getOrInsert', 'c', '#10'), 'entry: looked up'),
      second.tries(calls('map', 'getOrInsert', 'c', '#11')),
      first.goesOn(),
      second.goesOn(),
    ],
  },

  'a table in pages grows under a reader, and the key that it seeks is then replaced': {
    alwaysInPieces: true,
    moves: [
      ...bothHold('map'),
      first.does(calls('map', 'get', 'a'), 'cell: load'),
      ...firstLoads(1),
      ...secondSets('c', 'd', 'e', 'f'),
      second.does(calls('map', 'delete', 'a')),
      ...secondSets('a'),
      ...collector.finishes(2),
      first.goesOn(),
    ],
  },

  'a table in pages grows after a writer has died in a deletion': {
    alwaysInPieces: true,
    moves: [
      ...bothHold('map'),
      ...secondSets('c', 'd', 'e', 'f', 'g', 'h'),
      second.does(calls('map', 'delete', 'b'), 'cell: commit'),
      second.goesOn('cell: commit'),
      second.diesIn(() => {}, 'cell: commit'),
      ...['i', 'j'].map((key) => helped(first.does(calls('map', 'set', key, 1)))),
      first.does(calls('map', 'read', 'size')),
    ],
  },
};
