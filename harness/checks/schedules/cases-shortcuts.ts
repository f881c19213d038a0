/** The two ways in which the collector spares itself work: birth stamps, and objects that it leaves uncounted. */
import { dropChild, PARENT_AND_CHILD } from './cases-races.js';
import { NONE } from './model.js';
import { collector, first, type Move, type Script, second } from './script.js';

const DEFAULT = { plan: 'age-oriented' } as const;

/** Global 0 refers to a node whose first slot refers to an uncounted leaf. */
const UNCOUNTED_LEAF: readonly Move[] = [
  first.does((p) => p.setGlobal(0, p.node(p.leaf()))),
  ...collector.finishes(2),
  collector.uncounts(),
];

/** `first` is still in a store to a new node when `second` has answered the first handshake, and changes that node too. */
function twoViewsOfNewNode(stampsUsedUp: boolean): Script {
  return {
    strict: false,
    stampsUsedUp,
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.setGlobal(1, p.node(p.load(p.global(0), 0)))),
      collector.runsTo('snoop: done'),
      first.does((p) => p.store(p.global(1), 1, p.global(0)), 'store: dirty'),
      collector.goesOn(),
      second.does((p) => p.store(p.global(1), 0, NONE)),
      first.goesOn(),
      ...collector.finishes(2),
      collector.verifies(),
      first.does((p) => p.store(p.global(1), 1, NONE)),
      first.does((p) => p.copy(p.array(), 0, 1)),
      ...collector.finishes(2),
      collector.verifies(),
    ],
  };
}

export const SHORTCUTS: Record<string, Script> = {
  'a new object is clean to one thread, and still dirty to another': twoViewsOfNewNode(false),
  'the birth stamps are used up, so the collector clears each new object': twoViewsOfNewNode(true),

  'a thread that has yet to answer changes an object with the next birth stamp': {
    moves: [
      ...PARENT_AND_CHILD,
      collector.runsTo('snoop: done'),
      first.does((p) => {
        p.store(p.global(0), 1, NONE);
        p.store(p.global(1), 0, NONE);
      }, 'store: dirty'),
      collector.goesOn(),
      second.does((p) => p.setGlobal(1, p.node(p.load(p.global(0), 0)))),
      first.goesOn(),
      ...collector.finishes(2),
      collector.verifies(),
    ],
  },

  'an uncounted leaf moves to a new node, outlives its counted reference, and goes in time': {
    collector: DEFAULT,
    moves: [
      ...UNCOUNTED_LEAF,
      first.does((p) => p.setGlobal(1, p.node(p.load(p.global(0), 0)))),
      first.does(dropChild),
      ...collector.counts(2),
      collector.verifies(),
      first.does((p) => p.setGlobal(1, NONE)),
      ...collector.counts(17),
    ],
    shows: { freedByTrace: 1, freedByCount: 1 },
  },

  'a leaf that only a root holds stays counted': {
    collector: DEFAULT,
    moves: [
      first.does((p) => p.root(p.leaf())),
      ...collector.finishes(2),
      collector.uncounts(),
      collector.verifies(),
      first.does((p) => {
        p.setGlobal(0, p.top());
        p.unroot();
      }),
      ...collector.counts(2),
    ],
  },

  'a full collection frees an uncounted leaf, whose cell is counted again': {
    collector: DEFAULT,
    debug: false,
    moves: [
      ...UNCOUNTED_LEAF,
      first.does(dropChild),
      ...collector.counts(),
      collector.collectsAll(),
      collector.uncounts(),
      first.does((p) => p.setGlobal(1, p.node(p.leaf()))),
      ...collector.counts(2),
      collector.verifies(),
    ],
    shows: { freedByTrace: 1 },
  },

  'the collector dies while a leaf is uncounted': {
    collector: DEFAULT,
    moves: [
      ...UNCOUNTED_LEAF,
      first.does((p) => p.setGlobal(1, p.load(p.global(0), 0))),
      ...collector.counts(),
      collector.diesAt('first: done'),
      ...collector.finishes(),
      first.does(dropChild),
      ...collector.counts(2),
      collector.verifies(),
    ],
  },
};
