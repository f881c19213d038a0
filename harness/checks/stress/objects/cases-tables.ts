/** Races for one key. And a table in pages gets more buckets in a store that shares its entries, or is compacted in place. */
import { collector, helped, type Move } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, firstLoads, second } from './moves.js';
import { copy, iterate } from './surveys.js';
import type { User } from './user.js';

function secondSets(...keys: string[]): Move<User>[] {
  return keys.map((key) => second.does(calls('map', 'set', key, 1)));
}

function secondCompacts(key: string): Move<User>[] {
  return [second.does(calls('map', 'set', key, 1), 'compaction: buckets cleared'), second.goesOn()];
}

/** The Map has lost its first key of four. With an odd number left, a schedule compacts it in place at the next insertion. */
const READY_TO_COMPACT = [
  ...bothHold('map'),
  ...secondSets('c', 'd'),
  second.does(calls('map', 'delete', 'a')),
];
/** The first player has found the last key's bucket, and is about to load that key. */
const READER_BEFORE_KEY = [first.does(calls('map', 'get', 'd'), 'cell: load'), ...firstLoads(3)];

const AFTER_A_DEATH = {
  reads: calls('map', 'get', 'd'),
  counts: calls('map', 'read', 'size'),
  iterates: (user: User) => iterate(user, 'map'),
  copies: (user: User) => copy(user, 'map'),
  writes: calls('map', 'set', 'b', 2),
  deletes: calls('map', 'delete', 'b'),
};

const DEATHS_IN_A_COMPACTION: Cases = Object.fromEntries(
  ['entry copied', 'buckets cleared'].flatMap((point) =>
    Object.entries(AFTER_A_DEATH).map(([verb, action]) => [
      `a writer dies in a compaction, at "${point}", and the next thread ${verb}`,
      {
        alwaysInPieces: true,
        moves: [
          ...READY_TO_COMPACT,
          second.diesIn(calls('map', 'set', 'e', 1), `compaction: ${point}`),
          helped(first.does(action)),
        ],
      },
    ]),
  ),
);

/** The first player's iterator stands before one of its loads: in its first step, which enters the heap, or in a later one. */
const UNDER_AN_ITERATOR: Cases = Object.fromEntries(
  [5, 6, 7, 22, 23, 24].map((loads) => [
    `a table is compacted under an iterator, after ${loads} loads`,
    {
      alwaysInPieces: true,
      moves: [
        ...READY_TO_COMPACT,
        first.does((user) => iterate(user, 'map'), 'cell: load'),
        ...firstLoads(loads),
        ...secondCompacts('e'),
        first.goesOn(),
      ],
    },
  ]),
);

export const TABLES: Cases = {
  ...UNDER_AN_ITERATOR,
  ...DEATHS_IN_A_COMPACTION,

  'a table is compacted under a reader': {
    alwaysInPieces: true,
    moves: [...READY_TO_COMPACT, ...READER_BEFORE_KEY, ...secondCompacts('e'), first.goesOn()],
  },

  'a table gets a wider store, and is then compacted, under a reader of the old store': {
    alwaysInPieces: true,
    moves: [
      ...bothHold('map'),
      ...secondSets('c', 'd'),
      ...READER_BEFORE_KEY,
      ...secondSets('e', 'f'),
      second.does(calls('map', 'delete', 'a')),
      ...secondCompacts('g'),
      first.goesOn(),
    ],
  },

  "a writer dies in the compaction of an object's table, and the next thread lists its keys": {
    alwaysInPieces: true,
    moves: [
      ...bothHold('record'),
      second.does(calls('record', 'remove', 'a')),
      ...['c', 'd', 'e'].map((key) => second.does(calls('record', 'write', key, 1))),
      second.does(calls('record', 'remove', 'b')),
      second.does(calls('record', 'write', 'f', 1), 'compaction: entry copied'),
      second.diesIn(() => {}, 'compaction: entry copied'),
      helped(first.does((user) => iterate(user, 'record'))),
    ],
  },

  'a reader comes in the middle of a compaction': {
    alwaysInPieces: true,
    moves: [
      ...READY_TO_COMPACT,
      second.does(calls('map', 'set', 'e', 1), 'compaction: buckets cleared'),
      first.tries(calls('map', 'get', 'd')),
      second.goesOn(),
      first.goesOn(),
    ],
  },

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
