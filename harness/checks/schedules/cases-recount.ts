/** What a recounting trace must leave behind for counting and trials to go on from, and what a trial must give back. */
import { dropChild, PARENT_AND_CHILD } from './cases-races.js';
import { ring } from './cases-traps.js';
import { NONE } from './model.js';
import type { Player } from './player.js';
import { collector, first, type Script } from './script.js';

const ADAPTIVE = { plan: 'age-oriented', cycles: 'adaptive' } as const;
/** More than a header can count. */
const MANY = 130;

function popularRing(p: Player): void {
  const hub = p.root(ring(p));
  const holder = p.array();
  for (let slot = 0; slot < MANY; slot++) p.store(holder, slot, hub);
  p.setGlobal(0, holder);
  p.unroot();
}

export const RECOUNT: Record<string, Script> = {
  'a recount starts a spilled count anew': {
    collector: ADAPTIVE,
    moves: [
      first.does(popularRing),
      ...collector.counts(),
      collector.recounts(),
      collector.verifies(),
      first.does((p) => {
        for (let slot = 1; slot < MANY; slot++) p.store(p.global(0), slot, NONE);
      }),
      collector.recounts(),
      collector.verifies(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.counts(2),
    ],
    shows: { freedByCount: 1, freedByCycle: 2 },
  },

  'a recount frees one waiting candidate, and another can be named again': {
    collector: ADAPTIVE,
    moves: [
      first.does((p) => {
        p.setGlobal(0, ring(p));
        p.setGlobal(1, ring(p));
        p.setGlobal(2, p.global(1));
      }),
      collector.recounts(),
      first.does((p) => {
        p.setGlobal(0, NONE);
        p.setGlobal(1, NONE);
      }),
      ...collector.counts(),
      collector.recounts(),
      collector.verifies(),
      first.does((p) => p.setGlobal(2, NONE)),
      ...collector.counts(2),
    ],
    shows: { freedByTrace: 2, freedByCycle: 2 },
  },

  'a cycle that only a root holds in a recount is tried later': {
    collector: ADAPTIVE,
    moves: [
      first.does((p) => p.root(ring(p))),
      collector.recounts(),
      collector.recounts(),
      first.does((p) => p.unroot()),
      ...collector.counts(2),
    ],
    shows: { freedByCycle: 2 },
  },

  'a change that a recount has seen is not counted again, and one behind its back is': {
    collector: ADAPTIVE,
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild),
      collector.runsTo('first: done'),
      first.does((p) => {
        const child = p.node(p.node());
        p.store(p.global(0), 0, child);
      }),
      collector.runsTo('fourth: done'),
      first.does((p) => p.setGlobal(1, p.global(0))),
      collector.recounts(),
      collector.verifies(),
      ...collector.counts(),
      collector.verifies(),
      first.does(dropChild),
      ...collector.counts(),
    ],
    shows: { freedByTrace: 1, freedByCount: 2 },
  },

  'a trial subtracts a spilled count, and adds it back': {
    collector: { candidateDelay: 0 },
    moves: [
      first.does(popularRing),
      collector.collectsAll(),
      collector.verifies(),
      first.does((p) => {
        p.store(p.load(p.global(0), 0), 1, p.global(0));
        p.setGlobal(0, NONE);
      }),
      collector.collectsAll(),
    ],
    shows: { freedByCycle: 3 },
  },

  'a trial without its filters goes through a root, and takes its last reference': {
    collector: { cycleFilters: 'none' },
    moves: [
      first.does((p) => ring(p, p.root(p.node()))),
      collector.collectsAll(),
      collector.verifies(),
      first.does((p) => p.unroot()),
      ...collector.finishes(),
    ],
    shows: { freedByCycle: 2, freedByCount: 1 },
  },

  'a trial that found nothing puts off the next, but not for good': {
    collector: { candidateDelay: 0 },
    moves: [
      first.does((p) => p.setGlobal(0, ring(p, ring(p, ring(p))))),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(9),
    ],
    shows: { freedByCycle: 6 },
  },
};
