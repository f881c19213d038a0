/** Threads wait for memory in a heap that has room for only one of their objects. */
import { isHeapFull, MIN_HEAP_BYTES } from '@slideheap/heap';
import type { Id } from './model.js';
import type { Player } from './player.js';
import { collector, first, helped, latecomer, type Move, type Script, second } from './script.js';

function hoard(p: Player): Id {
  return p.ballast(MIN_HEAP_BYTES * 0.625);
}

function hoardForGood(p: Player): void {
  p.root(hoard(p));
}

/** Whichever of two players comes second finds the heap truly full. */
function hoardIfRoom(p: Player): void {
  try {
    hoardForGood(p);
  } catch (error) {
    if (!isHeapFull(error)) throw error;
  }
}

const HEAP_TAKEN = first.does(hoardForGood);
const HEAP_FREED: Move[] = [first.does((p) => p.unroot()), ...collector.finishes(4)];

/** The second player is first in the queue, and has asked for its full collection. */
function secondQueues(action: (p: Player) => unknown): Move[] {
  return [helped(second.does(action, 'queue: first')), second.goesOn('asleep')];
}

export const QUEUE: Record<string, Script> = {
  'a thread that has waited long does not take what the first in the queue has had freed': {
    moves: [
      HEAP_TAKEN,
      ...secondQueues(hoardForGood),
      helped(latecomer.does(hoardIfRoom, 'queue: place drawn')),
      latecomer.goesOn('asleep'),
      ...HEAP_FREED,
      latecomer.goesOnIfItCan(),
      helped(second.goesOn()),
    ],
  },

  'a newcomer does not take what the first in the queue has had freed': {
    moves: [
      HEAP_TAKEN,
      helped(latecomer.does(() => {})),
      ...secondQueues(hoardForGood),
      ...HEAP_FREED,
      latecomer.tries(hoardIfRoom),
      helped(second.goesOn()),
    ],
  },

  'a thread that was slow to write its place goes ahead, and the other has another collection': {
    moves: [
      HEAP_TAKEN,
      helped(latecomer.does(() => {})),
      ...collector.finishes(),
      second.does(hoard, 'asleep'),
      latecomer.does(hoard, 'asleep'),
      ...collector.finishes(2),
      latecomer.goesOn('queue: place drawn'),
      second.goesOn('queue: first'),
      second.goesOn('asleep'),
      latecomer.goesOn('queue: first'),
      latecomer.goesOn('asleep'),
      ...HEAP_FREED,
      latecomer.goesOn(),
      helped(second.goesOn()),
    ],
  },

  'the first in the queue dies': {
    moves: [
      HEAP_TAKEN,
      helped(second.does(hoard, 'queue: first')),
      second.diesIn(() => {}, 'asleep'),
      first.does((p) => p.unroot()),
      helped(first.does(hoard)),
    ],
  },
};
