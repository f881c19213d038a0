/** What the directed cases of the objects level are made of. The first player fills the root before its first move. */
import { collector, type Move, movesOf, type Script } from '../../schedules/script.js';
import type { User } from './user.js';
import type { Token } from './world.js';

export type Cases = Record<string, Script<User>>;
type Action = (user: User) => unknown;

export const [first, second] = [1, 2].map(movesOf<User>);

export function calls(target: string, name: string, ...args: Token[]): Action {
  return (user) => user.call(target, name, ...args);
}

/** Both players take a container in hand, and all that is in the heap grows old. */
export function bothHold(container: string): Move<User>[] {
  return [
    ...[first, second].map(({ does }) => does((user) => user.fetch(container))),
    ...collector.finishes(2),
  ];
}

/** The first player goes on through this many of its loads, and stops before the next. */
export function firstLoads(count: number): Move<User>[] {
  return Array(count).fill(first.goesOn('cell: load'));
}
