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

type Change<Part> = (part: Part, box: Box<Part>) => unknown;

/**
 * The first player copies a part out, and stands in its long text while the second changes it and the heap is collected.
 * After the first change, that is in the copy's second try. The copy must be the box as it was at one of those moments.
 */
function copyWhile<Part>(
  make: () => Part,
  changes: Change<Part>[],
  prepare = (_user: User, _part: Part): void => {},
): Script<User> {
  const boxOf = ({ heap }: User): Box<Part> => heap.root.box as Box<Part>;
  const states = changes
    .map((_, count) => count + 1)
    .concat(0)
    .map((count) => {
      const box = { part: make() };
      for (const change of changes.slice(0, count)) change(box.part, box);
      return box;
    });
  return {
    debug: true,
    moves: [
      first.does((user) => {
        user.heap.root.box = { part: make() };
        user.heap.scope(() => prepare(user, boxOf(user).part as Part));
        user.fetch('box');
      }),
      ...collector.finishes(2),
      first.does((user) => {
        const copy = user.heap.toJS(boxOf(user));
        if (!states.some((state) => isDeepStrictEqual(copy, state))) throw new Error('a copy is damaged');
      }, 'leave'),
      ...changes.flatMap((change, i) => [
        ...(i === 0 ? [] : [first.goesOn('instant: taken'), first.goesOn('leave')]),
        second.does((user) => user.heap.scope(() => void change(boxOf(user).part as Part, boxOf(user)))),
        ...collector.finishes(2),
      ]),
      first.goesOn(),
    ],
  };
}

function useCopier({ heap }: User): void {
  heap.toJS(Array.from({ length: MANY_COPIES }, () => ({ text: '', tail: '' })));
}

const record = (): Record<string, string> => ({ text: LONG_TEXT, tail: 'tail' });
const map = (): Map<string, string> => new Map(Object.entries(record()));
/** No state of a record has the old text with the new tail. */
const changeBoth = (part: Record<string, string>): unknown =>
  Object.assign(part, { text: 'new', tail: 'new' });

/** Makes an object whose shape no other has, and lets go of it. */
function useShape({ heap }: User): void {
  heap.release(heap.create({ rare: 1 }));
}

/** Without poison, the store that has been freed still shows the object that has been freed. */
function dropsFromStore(prepare: (user: User) => void): Script<User> {
  const make = (): Record<string, unknown> => ({ text: LONG_TEXT, tail: {} });
  const moveToStore = (user: User, object: Record<string, unknown>): void => {
    prepare(user);
    for (const key of Object.keys(object)) delete object[key];
    Object.assign(object, make());
  };
  return {
    ...copyWhile(make, [(object) => Object.assign(object, { another: 'key', tail: null })], moveToStore),
    debug: false,
  };
}

export const COPIES: Cases = {
  'an object is dropped while it is being copied': copyWhile(record, [
    (_, box) => Reflect.set(box, 'part', null),
  ]),
  'both fields of an object change while it is being copied': copyWhile(record, [changeBoth]),
  "both fields of an object change while its shape's copier reads it": copyWhile(
    record,
    [changeBoth],
    useCopier,
  ),
  'an array leaves its store while it is being copied': copyWhile(
    () => [LONG_TEXT, ...Array(20).fill('tail')],
    [(list) => list.reverse()],
  ),
  'a short array is reversed while it is being copied': copyWhile(
    () => [LONG_TEXT, 'tail'],
    [(list) => list.reverse()],
  ),
  'a Map leaves its store while it is being copied': copyWhile(map, [(part) => part.clear()]),

  "a Map's value is freed while its long key is being copied": copyWhile(
    () => new Map([[LONG_TEXT, { n: 'value' }]]),
    [(part) => part.clear()],
  ),

  'a Map is emptied during the second try of a copy': copyWhile(map, [
    (part) => part.set('more', 'more'),
    (part) => part.clear(),
  ]),

  'two doubles are overwritten during the second try of a copy': {
    ...copyWhile(
      () => ({ before: 0.5, text: LONG_TEXT, after: 0.5 }),
      [1.5, 2.5].map((value) => (part) => Object.assign(part, { before: value, after: value })),
    ),
    strict: false,
  },

  'an object leaves its store and drops a value while it is being copied': dropsFromStore(() => {}),
  "an object leaves its store and drops a value while its shape's copier reads it": dropsFromStore(useCopier),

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
