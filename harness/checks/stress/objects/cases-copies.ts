/** Copies in and out that last longer than a collection. */
import { isDeepStrictEqual } from 'node:util';
import { LONG_COPY_BYTES } from '@slideheap/mutator';
import { collector, type Script } from '../../schedules/script.js';
import { type Cases, first, second } from './moves.js';
import type { User } from './user.js';

/** A thread reads it from outside the heap, so whole collections can pass meanwhile. */
const LONG_TEXT = 'long '.repeat(LONG_COPY_BYTES / 4);
/** A shape has a copier of its own after fewer copies than this. */
const MANY_COPIES = 120;

interface Box<Part> {
  part: Part | null;
}

/** The first player copies a part out, and stands in its long text while the second changes it and the heap is collected. */
function copyWhile<Part>(
  make: () => Part,
  change: (part: Part, box: Box<Part>) => unknown,
  prepare = (_user: User, _part: Part): void => {},
): Script<User> {
  const boxOf = ({ heap }: User): Box<Part> => heap.root.box as Box<Part>;
  let expected: unknown;
  return {
    debug: true,
    moves: [
      first.does((user) => {
        user.heap.root.box = { part: make() };
        user.heap.scope(() => prepare(user, boxOf(user).part as Part));
        expected = user.heap.toJS(user.fetch('box'));
      }),
      ...collector.finishes(2),
      first.does((user) => {
        if (!isDeepStrictEqual(user.heap.toJS(boxOf(user)), expected)) throw new Error('a copy is damaged');
      }, 'leave'),
      second.does((user) => user.heap.scope(() => void change(boxOf(user).part as Part, boxOf(user)))),
      ...collector.finishes(2),
      first.goesOn(),
    ],
  };
}

/** Makes an object whose shape no other has, and lets go of it. */
function useShape({ heap }: User): void {
  heap.release(heap.create({ rare: 1 }));
}

export const COPIES: Cases = {
  'an object is dropped while it is being copied': copyWhile(
    () => ({ text: LONG_TEXT, tail: 'tail' }),
    (_, box) => Reflect.set(box, 'part', null),
  ),

  'an array leaves its store while it is being copied': copyWhile(
    () => [LONG_TEXT, ...Array(20).fill('tail')],
    (list) => list.reverse(),
  ),

  'a Map leaves its store while it is being copied': copyWhile(
    () =>
      new Map([
        ['text', LONG_TEXT],
        ['tail', 'tail'],
      ]),
    (map) => map.clear(),
  ),

  "an object leaves its store while its shape's copier reads it": copyWhile<Record<string, string>>(
    () => ({ text: LONG_TEXT }),
    (object) => Reflect.set(object, 'another', 'key'),
    ({ heap }, object) => {
      object.tail = 'tail';
      heap.toJS(Array.from({ length: MANY_COPIES }, () => ({ text: '', tail: '' })));
    },
  ),

  "a shape's cell is freed by the collection in which it was made, and the shape is used again": {
    debug: true,
    moves: [
      first.does((user) => user.fetch('record')),
      collector.runsTo('handshake: start'),
      first.does(useShape),
      ...collector.finishes(),
      first.does(({ heap }) => Reflect.set(heap.root, 'rare', { rare: 2 })),
      collector.verifies(),
    ],
    shows: { freedByCount: 3 },
  },
};
