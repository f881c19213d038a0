/** The collector dies where it leaves most in disorder, and a successor takes over. */
import { dropChild, PARENT_AND_CHILD } from './cases-races.js';
import { ring } from './cases-traps.js';
import { NONE } from './model.js';
import { step } from './scheduling.js';
import { collector, first, helped, latecomer, type Move, type Script, second } from './script.js';

const MOST_OF_THE_HEAP = 3_000_000;
const LARGE_BYTES = 200_000;
/** It runs on into the next block. */
const MEDIUM_BYTES = 20_000;

const RECOVERS: Move[] = [...collector.finishes(), collector.verifies()];

/** The first player has read a ring outside the heap. Half of it is freed when the collector dies. */
function anchorsHalfOfARing(half: 'one' | 'the other'): Script {
  return {
    collector: { candidateDelay: 0 },
    moves: [
      first.does((p) => p.setGlobal(0, ring(p))),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(1, half === 'one' ? p.global(0) : p.load(p.global(0), 0))),
      collector.collectsAll(),
      first.does((p) => p.glance(1), 'anchor: from outside'),
      second.does((p) => {
        p.setGlobal(0, NONE);
        p.setGlobal(1, NONE);
      }),
      { ...collector.runsTo('free'), full: true },
      collector.diesAt('free'),
      first.goesOn('anchor: tentative'),
      ...RECOVERS,
    ],
  };
}

export const RECOVERY: Record<string, Script> = {
  'a tentative anchor leads the successor to one half of a ring that is half freed':
    anchorsHalfOfARing('one'),
  'a tentative anchor leads the successor to the other half': anchorsHalfOfARing('the other'),

  'the collector dies while it holds an idle thread': {
    moves: [
      ...PARENT_AND_CHILD,
      collector.diesAt('first: suspended'),
      ...RECOVERS,
      first.does((p) => p.node()),
    ],
  },

  'the collector dies with a thread half admitted': {
    moves: [
      latecomer.does((p) => p.setGlobal(0, p.node()), 'asleep'),
      collector.diesAt('attach: named'),
      ...RECOVERS,
      helped(latecomer.goesOn()),
      ...collector.finishes(),
    ],
  },

  'only an anchor holds an object while the successor takes over': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.glance(0), 'glance: done'),
      second.does((p) => p.setGlobal(0, NONE)),
      collector.diesAt('snoop: done'),
      ...RECOVERS,
    ],
  },

  'one thread unlinks an object after an idle one has answered the stop of a recovery': {
    collector: { view: 'stop-the-world' },
    moves: [
      ...PARENT_AND_CHILD,
      collector.diesAt('handshake: start'),
      collector.runsTo('resume: done'),
      second.does((p) => {
        step('running');
        dropChild(p);
      }, 'running'),
      collector.runsTo('asleep'),
      second.goesOn(),
      ...RECOVERS,
    ],
    shows: { freedByTrace: 1 },
  },

  'the collector dies with objects gray, and their counts lowered': {
    collector: { candidateDelay: 0 },
    moves: [
      first.does((p) => p.setGlobal(0, ring(p, ring(p)))),
      ...['first: done', 'fourth: done'].map((label) => ({ ...collector.runsTo(label), full: true })),
      ...Array(5).fill(collector.runsTo('phase: done')),
      collector.diesAt('phase: done'),
      ...RECOVERS,
    ],
  },

  'the collector dies with a log that the threads go on adding to': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.store(p.global(0), 0, p.node())),
      collector.diesAt('clear: counts'),
      second.does((p) => p.store(p.global(0), 1, p.node())),
      ...RECOVERS,
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(2),
    ],
  },

  'the collector dies when a large object has left the bitmap, and still has its blocks': {
    moves: [
      first.does((p) => p.setGlobal(0, p.ballast(LARGE_BYTES))),
      ...collector.finishes(2),
      first.does((p) => p.glance(0), 'anchor: from outside'),
      second.does((p) => p.setGlobal(0, NONE)),
      collector.runsTo('free'),
      collector.diesAt('merge: bitmaps merged'),
      first.goesOn('anchor: tentative'),
      ...RECOVERS,
    ],
  },

  'the collector dies while it adopts objects that run on into other blocks': {
    moves: [
      first.does((p) => p.setGlobal(0, p.ballast(MEDIUM_BYTES))),
      ...collector.finishes(),
      first.does((p) => {
        for (const slot of [1, 2]) p.setGlobal(slot, p.ballast(MEDIUM_BYTES));
      }),
      collector.diesAt('adopt: spill written'),
      collector.diesAt('adopt: objects known'),
      ...RECOVERS,
    ],
  },

  'the collector dies when it has handed blocks back, and has told nobody': {
    debug: false,
    moves: [
      first.does((p) => p.setGlobal(0, p.ballast(MOST_OF_THE_HEAP))),
      helped(second.does((p) => p.ballast(MOST_OF_THE_HEAP), 'queue: first')),
      second.goesOn('asleep'),
      first.does((p) => p.setGlobal(0, NONE)),
      collector.runsTo('free'),
      collector.diesAt('publish: merged'),
      ...collector.finishes(),
      helped(second.goesOn()),
    ],
  },

  'a thread holds up the stop of a recovery, and the others run meanwhile': {
    moves: [
      ...PARENT_AND_CHILD,
      collector.diesAt('snoop: done'),
      collector.runsTo('resume: done'),
      first.does((p) => p.store(p.global(0), 1, NONE), 'store: start'),
      collector.runsTo('resume: posted'),
      second.does((p) => p.setGlobal(1, p.node())),
      first.goesOn(),
      ...RECOVERS,
    ],
  },
};
