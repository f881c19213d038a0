/** The delicate steps of the collectors that trace, of the views that stop, and of a trial without its filters. */
import { dropChild, PARENT_AND_CHILD, takeChild } from './cases-races.js';
import { ring } from './cases-traps.js';
import { NONE } from './model.js';
import { step } from './scheduling.js';
import { collector, first, type Script, second } from './script.js';

/** A sticky-marks collection, which may be a whole trace, meets a young object that is not adopted yet. A young one follows. */
function earlyArrivalWithoutCounts(traces: boolean): Script {
  return {
    collector: { plan: 'generational' },
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild),
      collector.runsTo('first: done'),
      first.does((p) => {
        const child = p.node(p.node());
        p.store(p.global(0), 0, child);
      }),
      traces ? collector.recounts() : collector.counts()[0],
      ...collector.counts(),
      collector.verifies(),
      first.does(dropChild),
      collector.recounts(),
    ],
    shows: { freedByTrace: 3 },
  };
}

export const TRACING: Record<string, Script> = {
  'a young object is in a view before it is adopted, and no later change shows it': {
    collector: { plan: 'age-oriented' },
    moves: [
      ...PARENT_AND_CHILD,
      first.does(dropChild),
      collector.runsTo('first: done'),
      first.does((p) => {
        const child = p.node(p.node());
        p.store(p.global(0), 0, child);
      }),
      ...collector.finishes(2),
      collector.verifies(),
      first.does(dropChild),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 3 },
  },

  'a young trace without counts meets an object that is not adopted yet': earlyArrivalWithoutCounts(false),
  'a whole trace without counts meets an object that is not adopted yet': earlyArrivalWithoutCounts(true),

  'only the log shows that an old object holds a young one, and old garbage waits for a whole trace': {
    collector: { plan: 'generational' },
    moves: [
      ...PARENT_AND_CHILD,
      first.does((p) => {
        const child = p.node(p.node());
        p.store(p.global(0), 0, child);
        ring(p);
      }),
      ...collector.counts(2),
      collector.verifies(),
      collector.recounts(),
    ],
    shows: { freedByTrace: 3, 'none after none': 1, 'trace after none': 1 },
  },

  'a young cycle is swept, and one that a root has promoted is tried': {
    collector: { plan: 'age-oriented' },
    moves: [
      first.does((p) => {
        ring(p);
        p.root(ring(p));
      }),
      ...collector.finishes(),
      first.does((p) => p.unroot()),
      collector.collectsAll(),
    ],
    shows: { freedByTrace: 2, freedByCycle: 2 },
  },

  'a dead array that is dirty in a later slice is not swept before its log entry is gone': {
    collector: { plan: 'mark-sweep' },
    moves: [
      first.does((p) => p.root(p.array('large array'))),
      collector.runsTo('second: done'),
      first.does((p) => {
        p.store(p.top(), 4199, NONE);
        p.unroot();
      }),
      ...collector.finishes(),
      collector.verifies(),
      ...collector.finishes(),
    ],
    shows: { freedByTrace: 1 },
  },

  'a reference moves behind the trace, which finds it in the log': {
    collector: { plan: 'mark-sweep' },
    moves: [
      ...PARENT_AND_CHILD,
      collector.runsTo('fourth: done'),
      first.does(takeChild),
      ...collector.finishes(),
      first.does((p) => p.unroot()),
      ...collector.finishes(),
    ],
    shows: { freedByTrace: 1 },
  },

  'a stuck count outlasts its references, and a backup trace restores it': {
    collector: { cycles: 'backup-trace' },
    moves: [
      first.does((p) => {
        const hub = p.node();
        p.setGlobal(0, hub);
        p.setGlobal(1, p.node(hub, hub));
        p.setGlobal(2, p.node(p.global(0)));
      }),
      ...collector.finishes(),
      first.does((p) => {
        p.setGlobal(1, NONE);
        p.setGlobal(2, NONE);
      }),
      ...collector.finishes(),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(0, NONE)),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 3 },
  },

  'one thread unlinks an object after an idle one has answered the stop': {
    collector: { view: 'stop-the-world' },
    moves: [
      ...PARENT_AND_CHILD,
      second.does((p) => {
        step('running');
        dropChild(p);
      }, 'running'),
      collector.runsTo('asleep'),
      second.goesOn(),
      ...collector.finishes(),
    ],
    shows: { freedByCount: 1 },
  },

  'a scan without early blackening whitens a live cycle, and must take that back': {
    collector: { cycleFilters: ['acyclic', 'known-live'], candidateDelay: 0 },
    moves: [
      first.does((p) => {
        p.setGlobal(0, ring(p));
        p.setGlobal(1, p.load(p.global(0), 0));
      }),
      collector.collectsAll(),
      first.does((p) => p.setGlobal(1, NONE)),
      collector.collectsAll(),
    ],
    shows: { traced: 4 },
  },
};
