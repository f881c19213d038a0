/** The operations on single elements of an array, and those that change it. Each is atomic, but for `fill`. */
import { type Assignments, PLACES } from '../copy/assignments.js';
import type { Builder } from '../copy/copy-in.js';
import { decoded, decodeElements } from '../copy/decoding.js';
import type { Draft } from '../copy/draft.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { checkHoles, checkListLength } from '../stored/lists.js';
import {
  ABSENT,
  type Address,
  type StoredValue,
  smallInt,
  storedBoolean,
  VACATED,
} from '../stored/values.js';
import type { Runner } from './runner.js';

/** An index that counts from the end if it is negative, within a length. */
export function relativeIndex(index: number, length: number): number {
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

export function createElements(
  { cells, lists, listChanges }: Pick<Stored, 'cells' | 'lists' | 'listChanges'>,
  { read, write, remove, forUser }: Runner,
  build: Builder,
  { draftOne, draftMany, take }: Assignments,
) {
  const { change } = listChanges;
  const find = lists.get;

  function findLength(list: Address): StoredValue {
    return smallInt(lists.length(list));
  }

  function findPresence(list: Address, index: number): StoredValue {
    const value = find(list, index);
    return storedBoolean(value !== ABSENT && value !== VACATED);
  }

  /** Removes and returns an end of a list that is locked and not empty. The handle comes first, so a failure loses nothing. */
  function takeEnd(list: Address, length: number, atStart: boolean): unknown {
    const value = forUser(find(list, atStart ? 0 : length - 1));
    listChanges.cut(list, 1, atStart);
    return value;
  }

  function pushInside(handle: Handle, drafted: Draft): number {
    return listChanges.pushAlone(handle.use(), build(drafted));
  }

  /** Returns the elements that were removed, and the new length. */
  function splice(handle: Handle, start: number, most: number, values: unknown[]): [unknown[], number] {
    // Several values are drafted as one array, which keeps their aliases and needs one root.
    const isMany = values.length > 1;
    const drafted = isMany
      ? draftMany(values, () => PLACES.element)
      : draftOne(values[0], 'value', PLACES.element);
    const result = (values.length > 0 ? write : remove)(() => {
      const list = handle.use();
      const built = build(drafted);
      const items = (i: number): StoredValue => (isMany ? find(built as Address, i) : built);
      return change(list, (length): [unknown[], number] => {
        const index = relativeIndex(start, length);
        const removed: unknown[] = Array(Math.max(0, Math.min(most, length - index)));
        for (let i = 0; i < removed.length; i++) {
          cells.poll(i);
          const stored = find(list, index + i);
          if (stored !== ABSENT) removed[i] = forUser(stored);
        }
        listChanges.splice(list, index, removed.length, values.length, items);
        return [removed, length - removed.length + values.length];
      });
    });
    take(drafted);
    decodeElements(result[0]);
    return result;
  }

  return {
    takeEnd,
    splice,
    length: (handle: Handle): number => read(handle, findLength, undefined) as number,
    /** The element, or `MISSING` for a hole, or `PAST_END`. */
    get: (handle: Handle, index: number): unknown => read(handle, find, index),
    has: (handle: Handle, index: number): boolean => read(handle, findPresence, index) as boolean,

    push(handle: Handle, value: unknown): number {
      const drafted = draftOne(value, 'value', PLACES.element);
      const length = write(pushInside, handle, drafted);
      take(drafted);
      return length;
    },

    set(handle: Handle, index: number, value: unknown): void {
      const drafted = draftOne(value, index, PLACES.element);
      write(() => {
        const list = handle.use();
        const stored = build(drafted);
        change(list, () => listChanges.set(list, index, stored));
      });
      take(drafted);
    },

    remove(handle: Handle, index: number): void {
      remove(() =>
        change(handle.use(), (length) => index < length && listChanges.set(handle.address, index, ABSENT)),
      );
    },

    setLength(handle: Handle, wanted: number): void {
      remove(() =>
        change(handle.use(), (length) => {
          checkListLength(wanted);
          checkHoles(wanted - length, length);
          if (wanted < length) listChanges.cut(handle.address, length - wanted, false);
          else if (wanted > length) listChanges.append(handle.address, wanted - length, () => ABSENT);
        }),
      );
    },

    removeEnd: (handle: Handle, atStart: boolean): unknown =>
      decoded(
        remove(() =>
          change(handle.use(), (length) =>
            length === 0 ? undefined : takeEnd(handle.address, length, atStart),
          ),
        ),
      ),

    /** One copy of `value` goes in every place, as one object would. Readers may see the fill in progress. */
    fill(handle: Handle, value: unknown, start: number, end: number): void {
      const drafted = draftOne(value, 'value', PLACES.element);
      write(() => {
        const list = handle.use();
        const stored = build(drafted);
        change(list, (length) => {
          for (let i = relativeIndex(start, length); i < relativeIndex(end, length); i++) {
            cells.poll(i);
            listChanges.set(list, i, stored);
          }
        });
      });
      take(drafted);
    },

    reverse(handle: Handle): void {
      write(() => change(handle.use(), (length) => listChanges.reverse(handle.address, length)));
    },
  };
}

export type Elements = ReturnType<typeof createElements>;
