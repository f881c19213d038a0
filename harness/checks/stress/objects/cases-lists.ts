/**
 * A reader without a lock meets a writer. To read an element of a store, it loads the head, the version, the start, the
 * end and the slot, and then the head and the version again.
 */
import { collector, helped, type Move } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, firstLoads, second } from './moves.js';
import { checkPile, replaceInPile, sortPile } from './pile.js';
import { copy } from './surveys.js';
import type { User } from './user.js';

/** The first player is about to load the slot of the long list's first element. */
const READER_BEFORE_SLOT = [first.does(calls('long', 'read', 0), 'cell: load'), ...firstLoads(4)];

/** The second player has changed the version, and will patch the list so that its first slot is vacated. */
const WRITER_BEFORE_PATCH = [
  second.does(calls('long', 'splice', 2, 1), 'cell: commit'),
  second.goesOn('cell: load'),
];

/** The patch is in effect and written into the store, whose bounds are still the old ones. */
const PATCH_WRITTEN: Move<User>[] = [second.goesOn('patch: in effect'), second.goesOn('cell: commit')];

/** The first player is about to load the end, and then the slots of a run, which `slice` reads by other code. */
const READER_BEFORE_RUN = [first.does(calls('long', 'slice', 0, 1), 'safepoint'), ...firstLoads(4)];

/** The first player's copy has anchored the long list, has read its bounds, and is at the second element. */
const COPY_BEGUN = [
  first.does((user) => copy(user, 'long'), 'anchor: snooped'),
  first.goesOn('anchor: snooped'),
];

function halfWrittenPatches(what: string, reader: readonly Move<User>[]): Cases {
  const halfWritten = [...bothHold('long'), ...WRITER_BEFORE_PATCH, ...reader, ...PATCH_WRITTEN];
  return {
    [`the reader of ${what} ends while a patch is half written`]: { moves: [...halfWritten, first.goesOn()] },
    [`a patch gives the head back between the last two loads of the reader of ${what}`]: {
      moves: [...halfWritten, ...firstLoads(2), second.goesOn(), first.goesOn()],
    },
  };
}

const IN_ONE_PIECE: Cases = {
  'a list gains an element at its start, and the old first is replaced, under a reader': {
    moves: [
      ...bothHold('long'),
      ...READER_BEFORE_SLOT,
      second.does(calls('long', 'unshift', 1)),
      second.does(calls('long', 'write', 1, 2)),
      first.goesOn(),
    ],
  },

  'a reader begins in the middle of a shift, whose slot is then vacated': {
    moves: [
      ...bothHold('long'),
      second.does(calls('long', 'shift'), 'cell: commit'),
      second.goesOn('cell: commit'),
      ...READER_BEFORE_SLOT,
      second.goesOn(),
      first.goesOn(),
    ],
  },

  'a patch comes and goes under a reader': {
    moves: [
      ...bothHold('long'),
      ...WRITER_BEFORE_PATCH,
      ...READER_BEFORE_SLOT,
      second.goesOn(),
      first.goesOn(),
    ],
  },

  ...halfWrittenPatches('an element', READER_BEFORE_SLOT),
  ...halfWrittenPatches('a run', READER_BEFORE_RUN),

  'a writer dies with its patch in effect, which is read, collected and then finished': {
    moves: [
      ...bothHold('long'),
      second.diesIn(calls('long', 'splice', 2, 1), 'patch: in effect'),
      ...[0, 1, 2].map((index) => first.does(calls('long', 'read', index))),
      ...collector.finishes(2),
      helped(first.does(calls('long', 'push', 1))),
    ],
  },

  'a list is spliced while it is being copied': {
    moves: [
      ...bothHold('long'),
      ...COPY_BEGUN,
      second.does(calls('long', 'splice', 5, 0, 1)),
      first.goesOn(),
    ],
  },

  'a copy comes to a slot that was popped, and then written by a push that never took effect': {
    moves: [
      ...bothHold('long'),
      ...COPY_BEGUN,
      second.does(calls('long', 'pop')),
      second.does(calls('long', 'push', 7), 'cell: commit'),
      second.diesIn(() => {}, 'cell: commit'),
      helped(first.goesOn()),
    ],
  },

  'a copy begins in the middle of a fill': {
    moves: [
      ...bothHold('long'),
      second.does(calls('long', 'fill', 7, 2, 5), 'store: start'),
      second.goesOn('store: start'),
      first.tries((user) => copy(user, 'long')),
      second.goesOn(),
      first.goesOn(),
    ],
    strict: true,
  },

  'an element is replaced and freed while its list is being sorted': {
    debug: true,
    moves: [
      ...bothHold('pile'),
      first.does(sortPile, 'sort: compared'),
      second.does((user) => replaceInPile(user, 'text 9')),
      ...collector.finishes(2),
      first.goesOn(),
      first.does((user) => checkPile(user, 'text 9')),
    ],
  },

  "a record's values leave their inline slots under a reader": {
    moves: [
      ...bothHold('record'),
      first.does(calls('record', 'read', 'a')),
      first.does(calls('record', 'read', 'a'), 'cell: load'),
      ...firstLoads(1),
      second.does(calls('record', 'write', 'c', 0)),
      first.goesOn(),
    ],
  },

  'a writer dies after it has deleted a key, and before it has counted that': {
    moves: [
      ...bothHold('map'),
      second.does(calls('map', 'delete', 'a'), 'store: dirty'),
      second.diesIn(() => {}, 'cell: load'),
      first.does(calls('map', 'has', 'a')),
      first.does(calls('map', 'read', 'size')),
    ],
  },
};

/** A list in pages is read by other code, in as many loads. */
export const LISTS: Cases = Object.fromEntries(
  Object.entries(IN_ONE_PIECE).flatMap(([name, script]) => [
    [name, script],
    [`${name}, in pages`, { ...script, alwaysInPieces: true }],
  ]),
);
