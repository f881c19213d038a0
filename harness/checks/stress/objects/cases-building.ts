/** Collections run while a thread builds a value of many cells, to which nothing in the heap refers yet. */
import { isDeepStrictEqual } from 'node:util';
import { constant } from '@slideheap/objects';
import { collector, type Script } from '../../schedules/script.js';
import { type Cases, first } from './moves.js';
import type { User } from './user.js';

/** The builder answers a handshake at each allocation, so this many are enough for two collections. */
const ALLOCATIONS = 14;

function building(value: unknown): Script<User> {
  const inStep = [collector.goesOn(), first.goesOn('allocate: reserved')];
  return {
    alwaysInPieces: true,
    debug: true,
    moves: [
      first.does(({ heap }) => {
        heap.root.built = value;
        if (!isDeepStrictEqual(heap.toJS(heap.root.built), value)) throw new Error('a new value is damaged');
      }, 'allocate: reserved'),
      ...Array(ALLOCATIONS).fill(inStep).flat(),
      first.goesOn(),
      ...collector.finishes(),
      collector.verifies(),
    ],
  };
}

export const BUILDING: Cases = {
  'collections run while a string gets its pieces': building('some text '.repeat(100)),
  'collections run while an array gets its pages': building(Array.from(Array(1000).keys())),
  'collections run while a constant gets its shapes': building(
    constant(Array.from({ length: 40 }, (_, i) => ({ [`key ${i >> 1}`]: i }))),
  ),
  'collections run while a Set gets its pages': building(new Set(Array(300).keys())),
};
