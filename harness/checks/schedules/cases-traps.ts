/** Where the papers' figures, taken at their word, would free a live object or leak a dead one. */
import { dropChild, PARENT_AND_CHILD, publishRoot, takeChild } from './cases-races.js';
import { type Id, NONE } from './model.js';
import type { Player } from './player.js';
import { step } from './scheduling.js';
import { collector, first, latecomer, type Script, second } from './script.js';

/** Two nodes that refer to each other. One refers to `extra` too. */
export function ring(p: Player, extra: Id = NONE): Id {
  const one = p.node(NONE, extra);
  const other = p.node(one);
  p.store(one, 0, other);
  return other;
}

export const TRAPS: Record<string, Script> = {
  'a store to an object that is already dirty is snooped too': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('second: done'),
      second.does((p) => p.setGlobal(2, NONE)),
      first.does(publishRoot),
      ...collector.finishes(2),
    ],
    shows: { zeroCountTable: 1 },
  },

  'a copy logs a clean slice, and is snooped in a dirty one': {
    strict: false,
    moves: [
      first.does((p) => {
        const array = p.root(p.array());
        p.store(array, 127, p.node());
      }),
      ...collector.finishes(),
      first.does((p) => {
        p.copy(p.top(), 127, 128);
        p.copy(p.top(), 127, 129);
      }),
      collector.verifies(),
      first.does((p) => [128, 129].map((slot) => p.store(p.top(), slot, NONE))),
      ...collector.finishes(),
      first.does((p) => p.store(p.top(), 0, NONE)),
      collector.runsTo('first: done'),
      first.does((p) => {
        p.store(p.top(), 129, NONE);
        p.copy(p.top(), 127, 128);
        p.store(p.top(), 127, NONE);
      }),
      ...collector.finishes(2),
    ],
  },

  'a local object without a count reaches each next zero-count table': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      ...collector.finishes(4),
      first.does((p) => p.unroot()),
      ...collector.finishes(),
    ],
    shows: { zeroCountTable: 4, freedByCount: 1 },
  },

  'a dead object that is dirty keeps its cell for as long as its log entry': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('second: done'),
      first.does((p) => {
        p.store(p.top(), 0, NONE);
        p.unroot();
      }),
      ...collector.finishes(),
      collector.verifies(),
      second.does((p) => p.setGlobal(1, p.node(p.global(0)))),
      ...collector.finishes(2),
    ],
    shows: { zeroCountTable: 1, freedByCount: 1 },
  },

  'a dead array is dirty in a later slice only': {
    moves: [
      first.does((p) => p.root(p.array())),
      ...collector.finishes(2),
      collector.runsTo('second: done'),
      first.does((p) => {
        p.store(p.top(), 128, NONE);
        p.unroot();
      }),
      ...collector.finishes(),
      collector.verifies(),
      ...collector.finishes(),
    ],
    shows: { zeroCountTable: 3, freedByCount: 1 },
  },

  'an old cycle that only a root holds dies without a decrement': {
    moves: [
      first.does((p) => p.setGlobal(0, ring(p))),
      collector.collectsAll(),
      collector.collectsAll(),
      first.does((p) => {
        p.root(p.global(0));
        p.setGlobal(0, NONE);
      }),
      collector.collectsAll(),
      first.does((p) => p.unroot()),
      collector.collectsAll(),
    ],
    shows: { freedByCycle: 2 },
  },

  'a young cycle that only a root holds dies without a decrement': {
    moves: [
      first.does((p) => p.root(ring(p))),
      ...collector.finishes(4),
      first.does((p) => p.unroot()),
      collector.collectsAll(),
    ],
    shows: { freedByCycle: 2 },
  },

  'an object in the zero-count table closes a cycle on itself': {
    moves: [
      first.does((p) => p.root(p.node())),
      ...collector.finishes(2),
      first.does((p) => {
        p.store(p.top(), 0, p.top());
        p.unroot();
      }),
      collector.collectsAll(),
    ],
    shows: { freedByCycle: 1 },
  },

  'two members of a dead cycle sit in different candidate buffers': {
    moves: [
      first.does((p) => {
        p.setGlobal(0, ring(p));
        p.setGlobal(1, p.load(p.global(0), 0));
      }),
      collector.collectsAll(),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(0, NONE)),
      // Garbage of the acyclic kind, which pays for the last trial, so that each cycle has one.
      second.does((p) => Array.from({ length: 10 }, () => p.leaf())),
      ...collector.finishes(),
      first.does((p) => p.setGlobal(1, NONE)),
      ...collector.finishes(9),
    ],
    shows: { freedByCycle: 2 },
  },

  'a dead cycle lets go of an acyclic object, and of a live one': {
    moves: [
      first.does((p) => {
        ring(p, p.leaf());
        p.setGlobal(0, p.node());
        ring(p, p.global(0));
      }),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(),
    ],
    shows: { freedByCycle: 5, freedByCount: 1 },
  },

  'a candidate is freed by its count, and its cell is used again': {
    moves: [
      first.does((p) => p.setGlobal(0, p.node(p.node()))),
      first.does((p) => p.setGlobal(1, p.node())),
      ...collector.finishes(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(),
      second.does((p) => p.root(p.node(p.node()))),
      collector.collectsAll(),
    ],
    shows: { freedByCount: 2 },
  },

  'a new object that no slot ever held is freed': {
    moves: [first.does((p) => p.node(p.leaf())), ...collector.finishes()],
    shows: { freedByCount: 2 },
  },

  'a new object is in the view before the collector knows of it': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild),
      collector.runsTo('first: done'),
      first.does((p) => {
        const child = p.node();
        p.store(p.global(0), 0, child);
      }),
      ...collector.finishes(),
      first.does(dropChild),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 2 },
  },

  'a thread that attaches in mid-cycle starts out snooping': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild, 'load'),
      latecomer.does(() => {}, 'asleep'),
      collector.runsTo('asleep'),
      latecomer.goesOn(),
      latecomer.does((p) => p.root(p.load(p.global(0), 0))),
      first.goesOn(),
      collector.runsTo('third: done'),
      latecomer.does(publishRoot),
      ...collector.finishes(2),
    ],
    shows: { zeroCountTable: 1 },
  },

  'a thread that detaches hands over its log and its new objects': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => {
        const child = p.node();
        p.store(p.global(0), 0, child);
      }),
      first.detaches(),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 1 },
  },

  'a thread dies between its snoop and its write': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('second: done'),
      first.diesIn(publishRoot, 'store: snooped'),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 1 },
  },

  'a thread dies between closing a log entry and pointing at it': {
    moves: [
      ...PARENT_AND_CHILD,
      first.diesIn(dropChild, 'log: closed'),
      second.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(2),
    ],
    shows: { duplicateEntries: 1, freedByCount: 2 },
  },

  'an entry that nothing points at does not outlive its object': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('third: done'),
      first.diesIn((p) => p.store(p.top(), 0, NONE), 'log: closed'),
      ...collector.finishes(),
      collector.verifies(),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 1 },
  },

  'a thread dies with a large object half made': {
    moves: [first.diesIn((p) => p.ballast(200_000), 'large: formatted'), ...collector.finishes(2)],
  },

  'a thread dies with a medium object half made': {
    moves: [first.diesIn((p) => p.array('large array'), 'gap: size written'), ...collector.finishes(2)],
  },

  'a thread passes over a gap in which a freed object has left its size': {
    debug: false,
    moves: [
      first.does((p) => {
        p.setGlobal(0, p.ballast(2100));
        p.setGlobal(1, p.ballast(2100));
      }),
      ...collector.finishes(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(),
      first.does((p) => p.setGlobal(0, p.ballast(3000))),
      collector.verifies(),
    ],
  },

  'a gap is used up after a thread has seen it, and before it takes the block': {
    debug: false,
    moves: [
      first.does((p) => p.setGlobal(0, p.ballast(2100))),
      ...collector.finishes(),
      second.does((p) => p.safepoint()),
      collector.runsTo('first: posted'),
      first.does((p) => p.setGlobal(1, p.ballast(9000)), 'gap: block found'),
      second.does((p) => p.setGlobal(2, p.ballast(9000))),
      first.goesOn(),
      ...collector.finishes(2),
    ],
  },

  'a thread takes a sparse block that the collector is about to open': {
    debug: false,
    moves: [
      first.does((p) => p.setGlobal(0, p.node())),
      ...collector.finishes(2),
      second.does((p) => p.setGlobal(1, p.ballast(300_000))),
      collector.runsTo('open: seen'),
      first.does((p) => p.setGlobal(2, p.node())),
      ...collector.finishes(),
      first.does((p) => p.setGlobal(3, p.node())),
      ...collector.finishes(2),
      collector.verifies(),
    ],
  },

  'a thread dies in the middle of its answer': {
    moves: [
      first.does((p) => p.setGlobal(0, p.node())),
      collector.runsTo('first: posted'),
      first.diesIn(() => {}, 'close run: top written'),
      ...collector.finishes(2),
    ],
  },

  'a thread dies with a lock, and the waiter is told': {
    moves: [
      ...PARENT_AND_CHILD,
      first.diesIn((p) => p.lock(p.global(0))),
      second.does((p) => step(p.lock(p.global(0))), 'asleep'),
      ...collector.finishes(),
      second.goesOn('owner-died'),
      second.goesOn(),
      ...collector.finishes(),
    ],
  },
};
