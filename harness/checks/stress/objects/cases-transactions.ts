/** Transactions that meet plain readers and writers, `heap.read`, the collector and death. */
import { collector, helped, type Move } from '../../schedules/script.js';
import { readAll, readTogether, transact, transactAsync, useOwnKey } from './bookkeeping.js';
import type { Plan, Step } from './books.js';
import { bothHold, type Cases, first, firstLoads, second } from './moves.js';
import type { Cell } from './special-values.js';
import type { User } from './user.js';
import type { Token } from './world.js';

type Action = (user: User) => unknown;
type Offering = Map<Token, Token> & { getOrInsert(key: Token, value: Token): Token };

const commits =
  (...steps: Plan['steps']): Action =>
  (user) =>
    transact(user, { steps });
const fails =
  (...steps: Plan['steps']): Action =>
  (user) =>
    transact(user, { steps, fails: true });
const reads =
  (...steps: Step[]): Action =>
  (user) =>
    readTogether(user, ...steps);

/** Makes plain reads, which no history holds, and throws unless they give what is expected. */
function finds<T extends object>(target: string, look: (shared: T) => unknown, expected: unknown): Action {
  return (user) => {
    const found = look(user.target<T>(target));
    user.hands.endCall();
    if (found !== expected)
      throw new Error(`a plain read of the ${target} gave ${String(found)}, not ${String(expected)}`);
  };
}

const HOLD_TWO = [...bothHold('record'), ...bothHold('map')];
const TWO_WRITES: Step[] = [
  ['record', 'write', 'a', 2],
  ['map', 'set', 'a', 2],
];
const TWO_READS: Step[] = [
  ['record', 'read', 'a'],
  ['map', 'get', 'a'],
];
/** Each takes out the only reference to an item. */
const REMOVALS: Step[] = [
  ['record', 'write', 'b', 0],
  ['map', 'delete', 'b'],
  ['short', 'shift'],
  ['short', 'shift'],
  ['long', 'fill', 0],
  ['struct', 'write', 'b', 0],
];

/** The second player gets to the end of its function, and the first then reads plainly as far as the load of an element. */
function underAnUndo(read: Action, loads: number): Move<User>[] {
  return [
    ...bothHold('short'),
    first.does(read, 'cell: load'),
    ...firstLoads(loads - 1),
    second.does(fails(['short', 'shift']), 'undo: announced'),
    first.goesOn('cell: load'),
    second.goesOn(),
    first.goesOn(),
  ];
}

/** The struct's slot is written plainly, with the very value that the transaction wrote, and is then put right for the books. */
const writesSlot: Action = (user) => {
  user.target<Cell>('struct').a = 2;
  user.hands.endCall();
};
const findsSlot: Action = (user) => {
  finds<Cell>('struct', ({ a }) => a, 2)(user);
  user.target<Cell>('struct').a = 1;
};

function addsProperty(user: User): void {
  try {
    user.heap.transaction(() => {
      Reflect.set(user.target('short'), 'note', 1);
      throw user;
    });
  } catch (error) {
    if (error !== user) throw error;
  }
}

const CASES: Cases = {
  'a plain write meets a transaction that is then undone': {
    moves: [
      ...HOLD_TWO,
      second.does(fails(['map', 'set', 'c', 1], ['map', 'set', 'd', 1]), 'undo: announced'),
      first.tries((user) => useOwnKey(user, 'map', 0.5)),
      second.goesOn(),
      first.goesOn(),
    ],
  },
  'a plain getOrInsert meets a key that a transaction has set, and is then undone': {
    moves: [
      ...HOLD_TWO,
      second.does(fails(['map', 'set', 'c', 'undone']), 'undo: announced'),
      first.tries(finds<Offering>('map', (map) => map.getOrInsert('c', 'mine'), 'mine')),
      second.goesOn(),
      first.goesOn(),
      first.does(finds<Offering>('map', (map) => map.delete('c'), true)),
    ],
  },
  'a plain writer sleeps on a lock that a transaction then keeps': {
    moves: [
      ...HOLD_TWO,
      second.does(fails(['map', 'set', 'c', 1], ['map', 'set', 'd', 1]), 'journal: noted'),
      first.tries((user) => useOwnKey(user, 'map', 0.5)),
      second.goesOn('undo: announced'),
      first.goesOnIfItCan(),
      second.goesOn(),
      first.goesOn(),
    ],
  },
  "a plain write of a struct's slot meets a transaction that is then undone": {
    moves: [
      ...bothHold('struct'),
      second.does(fails(['struct', 'write', 'a', 2]), 'undo: announced'),
      first.tries(writesSlot),
      second.goesOn(),
      first.goesOn(),
      first.does(findsSlot),
    ],
  },
  "a plain write of an array's property meets the transaction that gave the array its first": {
    moves: [
      ...bothHold('short'),
      second.does(addsProperty, 'undo: announced'),
      first.tries((user) => Reflect.set(user.target('short'), 'mine', 1)),
      second.goesOn(),
      first.goesOn(),
      first.does(finds<Record<string, Token>>('short', (list) => `${list.mine} ${list.note}`, '1 undefined')),
      first.does((user) => Reflect.deleteProperty(user.target('short'), 'mine')),
    ],
  },
  'a plain reader loads a slot that a transaction has vacated, and an undo fills it again': {
    moves: underAnUndo(
      finds<Token[]>('short', (list) => list[0] !== undefined, true),
      2,
    ),
  },
  'a plain reader does the same inside the heap': {
    moves: [
      ...bothHold('short'),
      // An undo has disturbed the reader, so its first try, from outside, does not count.
      second.does(fails(['record', 'write', 'a', 2])),
      first.does(
        finds<Token[]>('short', (list) => list[0] !== undefined, true),
        'enter: running',
      ),
      ...firstLoads(2),
      second.does(fails(['short', 'shift']), 'undo: announced'),
      first.goesOn('cell: load'),
      second.goesOn(),
      first.goesOn(),
    ],
  },
  'a transaction comes between two reads': {
    moves: [
      ...HOLD_TWO,
      first.does(reads(...TWO_READS), 'stamp: check'),
      second.does(commits(...TWO_WRITES)),
      first.goesOn(),
    ],
  },
  'a transaction comes into a copy': {
    moves: [
      ...HOLD_TWO,
      first.does(reads(['record', 'read', 'a'], ['map', 'contents']), 'enter: running'),
      second.does(commits(...TWO_WRITES)),
      first.goesOn(),
    ],
  },
  'a transaction comes between a read and that of a field': {
    strict: false,
    moves: [
      ...HOLD_TWO,
      ...bothHold('struct'),
      first.does(reads(['record', 'read', 'a'], ['struct', 'read', 'count']), 'stamp: check'),
      second.does(commits(TWO_WRITES[0], ['struct', 'write', 'count', 2])),
      first.goesOn(),
    ],
  },
  'a reader comes in the middle of a transaction, and another transaction comes while it shares the gate': {
    moves: [
      ...HOLD_TWO,
      second.does(commits(['record', 'write', 'a', 3], ['map', 'set', 'a', 3]), 'transaction: ran'),
      first.tries(reads(...TWO_READS)),
      second.goesOn(),
      first.goesOn('stamp: check'),
      second.tries(commits(...TWO_WRITES)),
      first.goesOn(),
      second.goesOn(),
    ],
  },
  'a reader begins to share the gate just before a transaction takes it': {
    moves: [
      ...HOLD_TWO,
      second.does(commits(['record', 'write', 'a', 3]), 'transaction: ran'),
      first.tries(reads(...TWO_READS)),
      second.goesOn(),
      second.does(commits(...TWO_WRITES), 'gate: free'),
      first.goesOn('stamp: check'),
      second.goesOnIfItCan(),
      first.goesOn(),
      second.goesOn(),
    ],
  },
  'a reader dies while it shares the gate': {
    moves: [
      ...HOLD_TWO,
      second.does(commits(...TWO_WRITES), 'transaction: ran'),
      first.tries(reads(...TWO_READS)),
      second.goesOn(),
      first.diesIn(() => {}, 'stamp: check'),
      helped(second.does(commits(['record', 'write', 'a', 3]))),
    ],
  },
  'a transaction awaits the end of another': {
    moves: [
      ...HOLD_TWO,
      second.does(fails(...TWO_WRITES), 'undo: announced'),
      first.tries((user) => transactAsync(user, { steps: [...TWO_READS, ...TWO_WRITES] })),
      second.goesOn(),
      first.goesOn(),
    ],
  },
  'collections pass while only the journal holds what a transaction has taken out': {
    moves: [
      ...HOLD_TWO,
      second.diesIn(commits(...REMOVALS), 'transaction: ran'),
      ...collector.finishes(3),
      collector.verifies(),
      first.does(readAll),
    ],
  },
  'only a plain reader is left after a death in a transaction': {
    moves: [
      ...HOLD_TWO,
      second.diesIn(commits(...TWO_WRITES), 'transaction: ran'),
      ...collector.finishes(),
      first.does(finds<Record<string, Token>>('record', ({ a }) => a, 1)),
    ],
  },
  'only a writer of a number is left after a death in a transaction': {
    moves: [
      ...bothHold('struct'),
      second.diesIn(commits(['struct', 'write', 'count', 2]), 'transaction: ran'),
      ...collector.finishes(),
      first.does((user) => Object.assign(user.target('struct'), { count: 3 })),
      first.does(finds<Cell>('struct', ({ count }) => count, 3)),
      first.does((user) => Object.assign(user.target('struct'), { count: 0 })),
    ],
  },
  'a thread dies while it clears the journal of a transaction that has taken effect': {
    moves: [
      ...HOLD_TWO,
      second.does(commits(...REMOVALS), 'journal: popped'),
      second.goesOn('journal: popped'),
      second.diesIn(() => {}, 'journal: popped'),
      helped(first.does(readAll)),
    ],
  },
  'a thread dies with a chunk of the journal that it has not linked': {
    moves: [
      ...HOLD_TWO,
      second.does(commits(...TWO_WRITES)),
      second.diesIn(commits(...REMOVALS), 'journal: chunk taken'),
      helped(first.does(readAll)),
    ],
  },
  'a thread dies in an undo': {
    moves: [
      ...HOLD_TWO,
      second.does(fails(...REMOVALS), 'undo: restored'),
      ...Array(3).fill(second.goesOn('undo: restored')),
      second.diesIn(() => {}, 'undo: restored'),
      helped(first.does(readAll)),
    ],
  },
  'a table that a transaction has changed is due for a compaction': {
    alwaysInPieces: true,
    moves: [
      ...bothHold('map'),
      second.does(commits(['map', 'set', 'c', 1])),
      second.does(fails(['map', 'delete', 'a'], ['map', 'set', 'e', 1], ['map', 'set', 'a', 2])),
      first.does(
        reads(['map', 'contents'], ['map', 'get', 'a'], ['map', 'get', 'c'], ['map', 'read', 'size']),
      ),
    ],
  },
  'a key is deleted and set again in a transaction that is undone': {
    moves: [
      ...bothHold('map'),
      second.does(fails(['map', 'delete', 'a'], ['map', 'set', 'a', 2])),
      first.does(reads(['map', 'get', 'a'], ['map', 'contents'])),
    ],
  },
  'a double is written over in a transaction that is undone': {
    strict: false,
    moves: [
      ...HOLD_TWO,
      second.does(commits(['record', 'write', 'a', 0.5])),
      second.does(
        fails(['record', 'write', 'a', 1.5], ['struct', 'write', 'sum', 2], ['struct', 'addTo', 'count', 1]),
      ),
      first.does(readAll),
    ],
  },
};

export const TRANSACTIONS: Cases = Object.fromEntries(
  Object.entries(CASES).map(([name, script]) => [name, { ...script, keepsBooks: true }]),
);
