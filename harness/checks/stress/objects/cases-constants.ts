/** A constant is replaced and freed while a thread reads it. */
import { isDeepStrictEqual } from 'node:util';
import { constant } from '@slideheap/objects';
import { collector, type Script } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, second } from './moves.js';
import type { User } from './user.js';

/** More than the freed cells that lie before the one that a case is after. */
const MANY = 64;

/** The first player stands at `label` in a read of a constant that it has read before. Others then take that one's cells. */
function replacedWhileRead(id: number, label: string, debug: boolean): Script<User> {
  const reuse = (user: User): void => {
    user.heap.root.others = Array.from({ length: MANY }, (_, i) => user.valueFor(`=${id + 4 * (i + 1)}`));
  };
  return {
    debug,
    moves: [
      ...bothHold('record'),
      second.does(calls('record', 'write', 'a', `=${id}`)),
      ...collector.finishes(2),
      first.does(calls('record', 'read', 'a')),
      first.does(calls('record', 'read', 'a'), label),
      second.does(calls('record', 'write', 'a', 0)),
      ...collector.finishes(2),
      second.does(reuse),
      first.goesOn(),
    ],
  };
}

/** It is heavy enough for its copy to be given again. */
function heavy(mark: number): readonly number[] {
  return constant(Array<number>(3000).fill(mark));
}

function readsHeavy(mark: number, copies: unknown[]): (user: User) => void {
  return ({ heap }) => {
    copies.push(heap.root.heavy);
    if (!isDeepStrictEqual(copies.at(-1), heavy(mark)))
      throw new Error('a constant was read as an earlier one');
  };
}

function takesAnAddress(): Script<User> {
  const copies: unknown[] = [];
  return {
    debug: false,
    moves: [1, 2, 3].flatMap((mark) => [
      first.does(({ heap }) => Reflect.set(heap.root, 'heavy', heavy(mark))),
      first.does(readsHeavy(mark, copies)),
      first.does(({ heap }) => Reflect.deleteProperty(heap.root, 'heavy')),
      ...collector.finishes(2),
    ]),
  };
}

export const CONSTANTS: Cases = {
  'a small constant is freed while it is read from outside': replacedWhileRead(
    100,
    'packed: shapes read',
    false,
  ),
  'a large constant is freed while it is unpacked': replacedWhileRead(101, 'constant: held', true),
  'a constant takes the address of one whose copy a thread still has': takesAnAddress(),
};
