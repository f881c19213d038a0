/**
 * Sorts an array. The comparisons are the user's code, so they run with no lock, on the elements of one instant. One step
 * then puts in order those of them that are still there, and leaves any that has come since in its place.
 */
import { step } from '@slideheap/sync';
import { decodeElements } from '../copy/decoding.js';
import type { Instants } from '../copy/instants.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { ABSENT, type Address, type StoredValue } from '../stored/values.js';
import type { Runner } from './runner.js';

type Compare = (a: unknown, b: unknown) => number;

/** One operation obtains no more handles than this. */
const STRETCH = 2048;

/** The indexes of `values`, in the order that JavaScript's own `sort` would give them. */
function orderOf(values: readonly unknown[], compare: Compare | undefined): number[] {
  const indexes = [...values.keys()];
  const defined = indexes.filter((i) => values[i] !== undefined);
  if (compare !== undefined) defined.sort((a, b) => compare(values[a], values[b]));
  else if (defined.length > 1) {
    const texts = values.map((value) => `${value}`);
    defined.sort((a, b) => (texts[a] < texts[b] ? -1 : texts[a] > texts[b] ? 1 : 0));
  }
  return defined.concat(indexes.filter((i) => values[i] === undefined));
}

export function createSorting(
  { cells: { poll }, listChanges }: Pick<Stored, 'cells' | 'listChanges'>,
  { run, write, forUser }: Runner,
  instants: Instants,
) {
  /** Returns a test that holds for each of `values` as many times as it is among them. */
  function counting(values: readonly StoredValue[]): (value: StoredValue, i: number) => boolean {
    const counts = new Map<StoredValue, number>();
    values.forEach((value, i) => {
      poll(i);
      counts.set(value, (counts.get(value) ?? 0) + 1);
    });
    return (value, i) => {
      poll(i);
      const left = counts.get(value) ?? 0;
      if (left > 0) counts.set(value, left - 1);
      return left > 0;
    };
  }

  /** The elements of now, with those that were sorted put in their order. */
  function merge(now: readonly StoredValue[], sorted: readonly StoredValue[]): StoredValue[] {
    const wasSorted = now.map(counting(sorted));
    const stillThere = sorted.filter(counting(now));
    let next = 0;
    return now.map((value, i) => (wasSorted[i] ? stillThere[next++] : value));
  }

  /** The caller holds the lock, and keeps the values of `before` alive. */
  function rearrange(
    list: Address,
    length: number,
    before: readonly StoredValue[],
    sorted: readonly StoredValue[],
  ): void {
    const itemAt = listChanges.itemsOf(list, 0);
    const now = Array.from({ length }, (_, i) => {
      poll(i);
      return itemAt(i);
    });
    const isUnchanged = length === before.length && now.every((value, i) => value === before[i]);
    const result = isUnchanged ? sorted : merge(now, sorted);
    if (result.some((value, i) => value !== now[i]))
      listChanges.splice(list, 0, length, length, (i) => result[i]);
  }

  return function sort(handle: Handle, compare: Compare | undefined): void {
    // The anchors keep each address from being used again, so equal words are the same element.
    const holds = instants.newHolds();
    try {
      const { values: stored, size } = run(() => instants.take(handle.use(), Infinity, holds));
      const values: unknown[] = [];
      const readStretch = (): void => {
        for (const end = Math.min(values.length + STRETCH, stored.length); values.length < end; ) {
          poll(values.length);
          values.push(forUser(stored[values.length]));
        }
      };
      while (values.length < stored.length) run(readStretch);
      decodeElements(values);
      const sorted = orderOf(values, compare).map((i) => stored[i]);
      while (sorted.length < size) sorted.push(ABSENT);
      step('sort: compared');
      write(() =>
        listChanges.change(handle.use(), (length) => rearrange(handle.address, length, stored, sorted)),
      );
    } finally {
      holds.end();
    }
  };
}
