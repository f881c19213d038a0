/** Graphs that cross between the owners of blocks. The seed chooses the sizes of the queues, and how the threads take turns. */
import { type Id, NONE } from './model.js';
import type { Player } from './player.js';
import { collector, first, type Move, type Script, second } from './script.js';

const CHAINS = 8;
const SLOTS = Array.from({ length: CHAINS }, (_, slot) => slot);

/** Puts a node of this player's block before each chain of the array in global 0. Each also holds the hub, in global 1. */
function lengthen(p: Player): void {
  for (const slot of SLOTS) {
    const node = p.node(p.load(p.global(0), slot), p.global(1));
    p.store(p.global(0), slot, node);
  }
}

function dropAll(p: Player): void {
  for (const global of [0, 1]) p.setGlobal(global, NONE);
}

/** Chains that hop between two players' blocks. Every other one is cut short, so both blocks hold first nodes. */
const WEB: Move[] = [
  first.does((p) => {
    p.setGlobal(0, p.array());
    p.setGlobal(1, p.leaf());
    lengthen(p);
  }),
  second.does(lengthen),
  first.does((p) => {
    lengthen(p);
    const next = (slot: number): Id => p.load(p.load(p.global(0), slot), 0);
    for (const slot of SLOTS) if (slot % 2 === 0) p.store(p.global(0), slot, next(slot));
  }),
];

function webUnder(choice: Script['collector'], collectorThreads: number): Script {
  return {
    collector: choice,
    collectorThreads,
    moves: [
      ...WEB,
      ...collector.finishes(2),
      collector.verifies(),
      first.does(dropAll),
      collector.collectsAll(),
    ],
    shows: { 'crew: out of work': 1 },
  };
}

export const CREW: Record<string, Script> = {
  'crew: two owners count a web, and release it': webUnder({ plan: 'rc' }, 2),
  'crew: three owners trace a young web, and release it': webUnder({ plan: 'age-oriented' }, 3),
  'crew: three owners trace a young web without counts': webUnder({ plan: 'generational' }, 3),
  'crew: four owners trace a web, and sweep it': webUnder({ plan: 'mark-sweep' }, 4),

  'crew: three owners recount a web that roots hold': {
    collector: { cycles: 'adaptive' },
    collectorThreads: 3,
    moves: [
      ...WEB,
      first.does((p) => p.root(p.load(p.global(0), 1))),
      second.does((p) => p.root(p.load(p.global(0), 0))),
      collector.recounts(),
      collector.verifies(),
      first.does(dropAll),
      ...collector.counts(),
      collector.verifies(),
    ],
  },

  'crew: references to a hub are bundled, and then taken away one by one': {
    collector: { plan: 'age-oriented' },
    collectorThreads: 4,
    moves: [
      second.does((p) => p.setGlobal(1, p.node())),
      ...[0, 2].map((global) =>
        (global === 0 ? first : second).does((p) => {
          p.setGlobal(global, p.array());
          for (let slot = 0; slot < 70; slot++) p.store(p.global(global), slot, p.global(1));
        }),
      ),
      ...collector.finishes(),
      collector.verifies(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(),
      collector.verifies(),
    ],
  },

  'crew: a hub has just one bundle of references, in one trace after another': {
    collector: { plan: 'mark-sweep' },
    collectorThreads: 4,
    moves: [
      second.does((p) => p.setGlobal(1, p.node())),
      first.does((p) => {
        p.setGlobal(0, p.array());
        for (let slot = 0; slot < 64; slot++) p.store(p.global(0), slot, p.global(1));
        p.setGlobal(1, NONE);
      }),
      ...collector.finishes(3),
    ],
  },

  'crew: the coordinator dies as it changes a count, and its helpers stop where they are': {
    collectorThreads: 3,
    moves: [
      ...WEB,
      ...collector.finishes(),
      first.does(dropAll),
      collector.runsTo('fourth: done'),
      collector.diesAt('crew: count read'),
      ...collector.finishes(),
      collector.verifies(),
    ],
    shows: { 'collector killed': 1 },
  },
};
