/** An object gets its anchor, or is read without one, while the collector works. */
import type { Value } from '@slideheap/mutator';
import { step } from '../../schedules/scheduling.js';
import { collector, helped } from '../../schedules/script.js';
import { handleOf } from './host.js';
import { bothHold, type Cases, calls, first, firstLoads, second } from './moves.js';
import { copy } from './surveys.js';
import type { User } from './user.js';

/** More than the freed cells that lie before the one that a case is after. */
const MANY = 64;

/** Takes item 1 from the record, and holds it by a raw root alone until it wraps it. */
function rootThenWrap(user: User): void {
  user.call('record', 'read', 'b');
  user.call('record', 'write', 'b', 0);
  const { address } = handleOf(user.hands.held.get('#1') as object);
  user.entrance.mutate((m) => {
    m.root(address as Value);
    user.release('#1');
    m.blocking(() => step('rooted'));
    user.wrap('#1', address);
  });
}

const ONLY_A_HANDLE = [
  ...bothHold('record'),
  first.does(calls('record', 'read', 'b')),
  second.does(calls('record', 'write', 'b', 0)),
  ...collector.finishes(2),
  collector.collectsAll(),
  first.does(calls('#1', 'addTo', 'a', 1)),
];

export const ANCHORS: Cases = {
  'only a handle holds an object': { moves: ONLY_A_HANDLE },
  'only a handle holds an object in a snapshot': { collector: { view: 'snapshot' }, moves: ONLY_A_HANDLE },

  'an object passes from a root to an anchor after the anchors were read': {
    moves: [
      first.does(rootThenWrap, 'rooted'),
      ...collector.finishes(2),
      collector.runsTo('third: done'),
      collector.runsTo('handshake: start'),
      first.goesOn(),
      ...collector.finishes(2),
    ],
  },

  'a wrapped object is dropped, and its thread lets go of dead handles': {
    moves: [
      first.does(rootThenWrap),
      first.does((user) => user.hands.drop('#1')),
      first.does((user) => user.relieve()),
      ...collector.finishes(3),
    ],
  },

  'a child gets an anchor that the collector has passed, and its parent loses one that it has not': {
    moves: [
      first.does((user) => {
        user.create('#10');
        user.fetch('record');
        user.create('#11');
        user.call('#11', 'write', 'b', '#12');
        user.release('#10');
      }),
      ...collector.finishes(2),
      collector.runsTo('anchors: read'),
      first.does(calls('#11', 'read', 'b')),
      first.does((user) => user.release('#11')),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 1 },
  },

  'an object is freed between its reading and its anchor': {
    moves: [
      ...bothHold('record'),
      first.does(calls('record', 'read', 'b'), 'anchor: from outside'),
      second.does(calls('record', 'write', 'b', 0)),
      ...collector.finishes(2),
      first.goesOn(),
    ],
  },

  'a stopped thread reads an object that a running thread then drops, and goes on after the anchors were read':
    {
      collector: { view: 'snapshot' },
      moves: [
        ...bothHold('record'),
        second.does(
          (user) =>
            user.entrance.mutate(() => {
              step('running');
              user.call('record', 'write', 'b', 0);
            }),
          'running',
        ),
        collector.runsTo('asleep'),
        first.does(calls('record', 'read', 'b'), 'anchor: from outside'),
        second.goesOn(),
        collector.runsTo('resume: posted'),
        first.goesOn(),
        ...collector.finishes(2),
      ],
    },

  'a string is found from outside, and its cell becomes another string': {
    debug: false,
    moves: [
      first.does(calls('record', 'write', 'a', 'the old text')),
      ...bothHold('record'),
      first.does(calls('record', 'read', 'a'), 'read: found'),
      second.does(calls('record', 'write', 'a', 0)),
      ...collector.finishes(2),
      second.does(({ heap }) => heap.create(Array(MANY).fill('another text'))),
      first.goesOn(),
    ],
  },

  "a store is freed under a reader, and becomes one that holds an object in the reader's hand": {
    debug: false,
    moves: [
      first.does(calls('record', 'write', 'c', 0)),
      ...bothHold('record'),
      first.does(calls('record', 'read', 'b')),
      first.does(calls('record', 'read', 'a'), 'cell: load'),
      ...firstLoads(1),
      second.does(calls('record', 'read', 'b')),
      second.does(calls('record', 'write', 'd', 0)),
      second.does((user) => {
        user.heap.root.many = Array.from({ length: MANY }, () => ({ a: user.valueFor('#1'), b: 0 }));
      }),
      ...collector.finishes(2),
      // Each gets a store of the old one's size. The long key keeps the shape's text out of the cells of that size.
      second.does(({ heap }) => {
        for (const object of heap.root.many as object[]) Reflect.set(object, 'c'.repeat(MANY), 0);
      }),
      first.goesOn(),
    ],
  },

  'two threads find the same vacant chunk': {
    moves: [
      first.does((user) => copy(user, 'record'), 'anchor: chunk found'),
      second.does(calls('map', 'get', 'b')),
      first.goesOn(),
      second.does((user) => user.settle()),
    ],
  },

  'a thread dies with the only handle of an object': {
    moves: [first.diesIn((user) => user.create('#10')), ...collector.finishes(2)],
  },

  'a thread releases a handle after it has detached, and another has its chunk': {
    moves: [
      first.does((user) => user.fetch('record')),
      helped(first.does((user) => user.leave())),
      second.does((user) => user.create('#10')),
      first.does(({ heap, hands }) => heap.release(hands.held.get('record') as object)),
      ...collector.finishes(2),
    ],
  },
};
