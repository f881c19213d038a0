/** Snapshots, while the threads run on and the collector dies. The referee holds each id to one object. */
import { NONE } from './model.js';
import { collector, first, type Move, type Script, second } from './script.js';

/** An object has an id and dies, and a new one takes its cell. A neighbour lives on. */
const CELL_IS_USED_AGAIN: Move[] = [
  first.does((p) => p.setGlobal(0, p.node())),
  first.does((p) => p.setGlobal(1, p.node())),
  collector.takesSnapshot(),
  first.does((p) => p.setGlobal(0, NONE)),
  collector.collectsAll(),
  collector.collectsAll(),
  first.does((p) => p.setGlobal(0, p.node())),
];

export const IDS: Record<string, Script> = {
  'ids: a new object lies where one with an id has died': {
    debug: false,
    moves: [...CELL_IS_USED_AGAIN, collector.takesSnapshot(), ...collector.finishes()],
    shows: { 'ids: cell used again': 1, 'ids: kept': 1 },
  },

  'ids: the collector dies while it gives an id to an object in a used cell': {
    debug: false,
    moves: [
      ...CELL_IS_USED_AGAIN,
      { ...collector.diesAt('ids: entry written'), takesSnapshot: true },
      ...collector.finishes(),
      collector.takesSnapshot(),
      ...collector.finishes(),
    ],
    shows: { 'ids: cell used again': 1, 'ids: kept': 1 },
  },

  'ids: threads change and drop objects while those are given ids': {
    moves: [
      first.does((p) => p.setGlobal(0, p.node(p.node(p.node())))),
      ...collector.finishes(),
      { ...collector.runsTo('ids: entry written'), takesSnapshot: true },
      first.does((p) => p.store(p.global(0), 1, p.node())),
      second.does((p) => p.store(p.global(0), 0, NONE)),
      collector.takesSnapshot(),
      collector.collectsAll(),
      collector.takesSnapshot(),
      ...collector.finishes(),
    ],
    shows: { 'ids: kept': 1 },
  },
};
