/** The races that Levanoni and Petrank describe, each forced to happen. */
import { NONE } from './model.js';
import type { Player } from './player.js';
import { step } from './scheduling.js';
import { collector, first, type Move, type Script, second } from './script.js';

/** Global 0 refers to a node whose first slot refers to another. Both are counted and clean. */
export const PARENT_AND_CHILD: readonly Move[] = [
  first.does((p) => p.setGlobal(0, p.node(p.node()))),
  ...collector.finishes(3),
];

export function dropChild(p: Player): void {
  p.store(p.global(0), 0, NONE);
}

/** Leaves the parent's second slot referring to the child too. */
function shareChild(p: Player): void {
  const parent = p.global(0);
  p.store(parent, 1, p.load(parent, 0));
}

function touchParent(p: Player): void {
  p.store(p.global(0), 1, NONE);
}

/** Takes the child out of its parent, and keeps it in a root. */
export function takeChild(p: Player): void {
  p.root(p.load(p.global(0), 0));
  dropChild(p);
}

export function publishRoot(p: Player): void {
  p.setGlobal(1, p.top());
  p.unroot();
}

export const RACES: Record<string, Script> = {
  'two threads log one object, and only one entry counts': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.setGlobal(1, p.load(p.global(0), 0))),
      ...collector.finishes(),
      first.does(dropChild, 'log: still clean'),
      second.does(dropChild),
      first.goesOn(),
      ...collector.finishes(2),
    ],
    shows: { duplicateEntries: 1 },
  },

  'a thread copies a value that another has just stored, and its second look discards the copy': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild, 'log: copy'),
      second.does(shareChild),
      first.goesOn(),
      ...collector.finishes(2),
    ],
  },

  'a reference moves from a slot that is not yet in the view to one that is': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('second: done'),
      first.does(publishRoot),
      ...collector.finishes(2),
    ],
    shows: { zeroCountTable: 1 },
  },

  'a reference moves into a new object, which is never logged': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('second: done'),
      first.does((p) => {
        const child = p.top();
        p.unroot();
        p.root(p.node(child));
      }),
      ...collector.finishes(2),
    ],
    shows: { zeroCountTable: 1 },
  },

  'a reference passes to a thread whose roots are already marked': {
    moves: [
      ...PARENT_AND_CHILD,
      second.does(takeChild),
      collector.runsTo('third: done'),
      second.does((p) => {
        step('running');
        p.setGlobal(1, p.top());
        p.unroot();
      }, 'running'),
      collector.runsTo('asleep'),
      second.goesOn(),
      first.does((p) => {
        p.root(p.global(1));
        p.setGlobal(1, NONE);
      }),
      ...collector.finishes(2),
    ],
  },

  'the collector clears a mark that a thread has just set, and reinforces it': {
    moves: [
      ...PARENT_AND_CHILD,
      collector.runsTo('snoop: done'),
      second.does(shareChild, 'log: still clean'),
      collector.runsTo('asleep'),
      first.does(dropChild, 'log: closed'),
      second.goesOn(),
      collector.runsTo('clear: counts'),
      first.goesOn(),
      ...collector.finishes(3),
    ],
    shows: { reinforced: 1 },
  },

  'a store relies on a dirty mark that the collector then clears': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(shareChild),
      collector.runsTo('first: done'),
      first.does(dropChild, 'store: dirty'),
      collector.runsTo('asleep'),
      second.does(touchParent),
      first.goesOn(),
      ...collector.finishes(3),
    ],
    shows: { freedByCount: 1 },
  },

  'two entries for one object disagree, and the third handshake settles which is the view': {
    moves: [
      first.does((p) => p.setGlobal(0, p.node())),
      first.does((p) => p.setGlobal(1, p.node())),
      ...collector.finishes(3),
      first.does(touchParent),
      collector.runsTo('first: done'),
      first.does((p) => p.store(p.global(0), 0, p.global(1)), 'store: dirty'),
      collector.goesOn(),
      second.does(touchParent, 'log: copied'),
      first.goesOn(),
      collector.goesOn(),
      first.does(touchParent, 'log: still clean'),
      second.goesOn(),
      collector.goesOn(),
      first.goesOn(),
      ...collector.finishes(2),
      first.does(dropChild),
      ...collector.finishes(2),
    ],
    shows: { duplicateEntries: 1 },
  },

  'an object changes while the collector reads it': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(shareChild),
      collector.runsTo('view: slot'),
      first.does(dropChild),
      second.does(touchParent),
      ...collector.finishes(3),
    ],
    shows: { freedByCount: 1 },
  },

  'a thread takes a block while the collector is about to merge it': {
    moves: [
      first.does((p) => p.setGlobal(0, p.node(p.node()))),
      ...collector.finishes(2),
      first.does(dropChild),
      collector.runsTo('free'),
      collector.runsTo('merge: seen'),
      second.does((p) => p.setGlobal(1, p.node())),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 1 },
  },

  'a thread enters while the collector answers for it': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does(takeChild),
      collector.runsTo('fourth: suspended'),
      first.does((p) => p.setGlobal(1, p.top()), 'asleep'),
      collector.runsTo('fourth: done'),
      first.goesOn(),
      ...collector.finishes(2),
    ],
  },
};
