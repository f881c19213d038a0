/**
 * Reads the entries that a container had at one instant.
 *
 * The first try takes no lock. It checks before it uses each entry that the lock's word has not changed, so that no
 * writer has come. If one has, the second try takes the lock, but only to note the entries and anchor their cells.
 */
import type { Anchors } from '@slideheap/mutator';
import { isFree, step } from '@slideheap/sync';
import { Holds } from '../handles/holds.js';
import type { EntryKey } from '../stored/containers.js';
import type { Stored } from '../stored/index.js';
import { type Address, isAddress, type StoredValue } from '../stored/values.js';

export interface Instant {
  readonly keys: EntryKey[];
  readonly values: StoredValue[];
  /** The numbers that were in the boxes among `values`, which a writer may overwrite. */
  readonly numbers: (number | undefined)[];
  /** An array's length, or a table's size. */
  readonly size: number;
}

/** What becomes of the entries. `keyOf` and `put` may pass safepoints. */
export interface Reader<Target> {
  keyOf(target: Target, key: EntryKey): unknown;
  /** A `number` takes the place of what the box `value` has by now. */
  put(target: Target, key: unknown, value: StoredValue, number?: number): void;
  /** Forgets the entries of the first try. */
  reset(target: Target): void;
}

export function createInstants(
  anchors: Anchors,
  { cells, primitives, containers }: Pick<Stored, 'cells' | 'primitives' | 'containers'>,
) {
  const { load, lockOf, kindOf, poll } = cells;
  const { forEach, change } = containers;

  /** The first `most` entries of a container that the caller keeps alive. `holds` keeps them alive. A safepoint. */
  function take(container: Address, most: number, holds: Holds): Instant {
    const keys: EntryKey[] = [];
    const values: StoredValue[] = [];
    const numbers: (number | undefined)[] = [];
    const hasStoredKeys = kindOf(container) !== 'array';
    const note = (key: EntryKey, value: StoredValue): boolean => {
      if (hasStoredKeys && typeof key === 'number' && isAddress(key as StoredValue))
        holds.add(key as Address);
      if (isAddress(value)) holds.add(value);
      if (hasStoredKeys) numbers.push(primitives.numberIn(value));
      keys.push(key);
      return values.push(value) < most;
    };
    return { keys, values, numbers, size: change(container, () => forEach(container, note)) };
  }

  /** The second try of `read`. */
  function readLocked<Target>(
    container: Address,
    most: number,
    reader: Reader<Target>,
    target: Target,
  ): number {
    const holds = new Holds(anchors);
    try {
      const { keys, values, numbers, size } = take(container, most, holds);
      step('instant: taken');
      reader.reset(target);
      for (let i = 0; i < values.length; i++) {
        poll(i);
        reader.put(target, reader.keyOf(target, keys[i]), values[i], numbers[i]);
      }
      return size;
    } finally {
      holds.end();
    }
  }

  /** Gives `reader` the first `most` entries of a container that the caller keeps alive, and returns its size. */
  function read<Target>(container: Address, most: number, reader: Reader<Target>, target: Target): number {
    const lock = lockOf(container);
    const seen = load(lock);
    if (isFree(seen)) {
      let left = most;
      const size = forEach(container, (stored, value) => {
        if (load(lock) !== seen) return false;
        const key = reader.keyOf(target, stored);
        // The key may have been a safepoint.
        if (key !== stored && load(lock) !== seen) return false;
        reader.put(target, key, value);
        return --left > 0;
      });
      if (load(lock) === seen) return size;
    }
    return readLocked(container, most, reader, target);
  }

  return { take, read, readLocked, newHolds: (): Holds => new Holds(anchors) };
}

export type Instants = ReturnType<typeof createInstants>;
