/** The values of the checks that have no proxy: an instance with fields, and constants. */
import { isDeepStrictEqual } from 'node:util';
import type * as Library from 'slideheap';
import { type Item, textOf } from './world.js';

export class Cell {
  a: unknown = 1;
  b: unknown = null;
  sum = 0.5;
  count = 0;
}

/** Free threads use the shipped library, and schedules their own build of it. */
export function createSpecialValues({
  constant,
  registerClass,
}: Pick<typeof Library, 'constant' | 'registerClass'>) {
  registerClass(Cell, { name: 'Cell', fields: { a: 'any', b: 'any', sum: 'float64', count: 'int32' } });

  /** In turn it is a small packed cell, a large one, and live objects. */
  function newConstant(id: number): object {
    const part = { text: textOf(id).repeat(id % 4 === 1 ? 120 : 1) };
    return constant({ id, part, again: id % 4 === 2 ? part : [id + 0.5] });
  }

  /** It throws unless the constant is whole. */
  function tokenOfConstant(copy: unknown): string {
    const { id } = copy as Item;
    if (!Object.isFrozen(copy) || !isDeepStrictEqual(copy, newConstant(id)))
      throw new Error(`the constant ${id} is damaged`);
    return `=${id}`;
  }

  // Keys that come for the first time get no shape, and a schedule must not depend on those before it.
  newConstant(0);

  return { newConstant, tokenOfConstant };
}
