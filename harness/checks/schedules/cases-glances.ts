/** A thread reads an object without entering the heap, and then wants to root it. */
import { PARENT_AND_CHILD } from './cases-races.js';
import { NONE } from './model.js';
import { step } from './scheduling.js';
import { collector, first, type Script, second } from './script.js';

export const GLANCES: Record<string, Script> = {
  'an object that was read outside is freed before it can be rooted': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.glance(0), 'anchor: from outside'),
      second.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(2),
      first.goesOn(),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 2 },
  },

  'an object that was read outside is dropped, and rooted just after a collection has started': {
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.glance(0), 'anchor: from outside'),
      second.does((p) => p.setGlobal(0, NONE)),
      collector.runsTo('handshake: start'),
      first.goesOn('glance: done'),
      ...collector.finishes(3),
      first.goesOn(),
      first.does((p) => p.unroot()),
      ...collector.finishes(2),
    ],
    shows: { freedByCount: 2 },
  },

  'a thread whose roots are in the snapshot reads an object that a running thread then drops': {
    collector: { view: 'snapshot' },
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => p.glance(0), 'glance: outside'),
      second.does((p) => {
        step('running');
        p.setGlobal(0, NONE);
      }, 'running'),
      collector.runsTo('asleep'),
      first.goesOn('anchor: from outside'),
      second.goesOn(),
      collector.runsTo('resume: posted'),
      first.goesOn('glance: done'),
      ...collector.finishes(),
      first.goesOn(),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 2 },
  },
};
