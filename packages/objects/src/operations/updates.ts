/** Reads a property, an element or a Map's entry, and writes it, in one step. */
import { describe, HeapError, invalid } from '@slideheap/heap';
import { type Assignments, PLACES } from '../copy/assignments.js';
import type { Builder } from '../copy/copy-in.js';
import type { Handle } from '../handles/handle.js';
import type { Stored } from '../stored/index.js';
import { MISSING, PAST_END } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import { ABSENT, type StoredValue } from '../stored/values.js';
import type { Entries } from './entries.js';
import { type Properties, requireStringKey } from './properties.js';
import type { RawPlaces } from './raw-places.js';
import type { Runner } from './runner.js';
import { keyFor, soughtOf } from './sought.js';

/** Given the present value, it returns the new one, rooted, or `ABSENT` to leave it. */
type Change = (present: StoredValue) => StoredValue;

function propertyKeyOf(wanted: unknown): string {
  const key = typeof wanted === 'number' ? String(wanted) : wanted;
  requireStringKey(key);
  return key;
}

function sumOf(key: unknown, before: unknown, amount: number | bigint): number | bigint {
  if (before === undefined) return amount;
  if (typeof before === typeof amount) return (before as number) + (amount as number);
  throw new HeapError(
    'ERR_TYPE_MISMATCH',
    `Cannot add a ${typeof amount} to ${describe(key)}, which holds something else.`,
  );
}

function apply(present: StoredValue, change: Change, put: (value: StoredValue) => void): void {
  const changed = change(present);
  if (changed !== ABSENT) put(changed);
}

export function createUpdates(
  { cells, locked, primitives, keys, records, lists, listChanges }: Stored,
  { write }: Runner,
  build: Builder,
  properties: Pick<Properties, 'change'>,
  entries: Pick<Entries, 'find' | 'put'>,
  rawPlaces: Pick<RawPlaces, 'update'>,
  { draftOne, take }: Assignments,
) {
  /** A place that is missing holds `undefined`. */
  function decode(stored: StoredValue): unknown {
    const value = primitives.decode(stored);
    return value === MISSING || value === PAST_END ? undefined : value;
  }

  /** Finds the place before the thread enters. The function that it returns changes the place under its lock. */
  function locate(handle: Handle, wanted: unknown): (change: Change) => void {
    const kind = cells.kindOf(handle.use());
    if (kind === 'map') {
      const sought = soughtOf(wanted, handle);
      if (sought === undefined)
        throw invalid(`The key must be a primitive or a shared object, not ${describe(wanted)}.`);
      const hash = keys.hashOf(keyFor(sought));
      return (change) =>
        locked(handle.use(), () =>
          apply(entries.find(handle.address, sought), change, (value) =>
            entries.put(handle.address, keyFor(sought), hash, value),
          ),
        );
    }
    const key = propertyKeyOf(wanted);
    if (
      (kind !== 'object' && kind !== 'instance' && kind !== 'array') ||
      (kind === 'array' && key === 'length')
    )
      throw invalid(
        "Only an object's property, an array's element or a Map's entry can be updated atomically.",
      );
    const index = kind === 'array' ? toIndex(key) : -1;
    if (index >= 0)
      return (change) =>
        listChanges.change(handle.use(), () =>
          apply(lists.get(handle.address, index), change, (value) =>
            listChanges.set(handle.address, index, value),
          ),
        );
    return (change) =>
      properties.change(handle.use(), (holder) =>
        apply(records.get(holder, key), change, (value) => records.put(holder, key, value)),
      );
  }

  /** Returns the new value. A missing one counts as zero. */
  function add(handle: Handle, key: unknown, amount: unknown): number | bigint {
    if (typeof amount !== 'number' && typeof amount !== 'bigint')
      throw invalid(`add takes a number or a BigInt, not ${describe(amount)}.`);
    const kind = cells.kindOf(handle.use());
    let sum = amount;
    const addTo = (before: unknown): number | bigint => {
      sum = sumOf(key, before, amount);
      return sum;
    };
    if (kind === 'raw') write(() => rawPlaces.update(handle.use(), propertyKeyOf(key), addTo));
    else {
      const update = locate(handle, key);
      write(() =>
        update((present) => {
          const after = addTo(decode(present));
          const isInPlace =
            kind !== 'array' && typeof after === 'number' && primitives.overwrite(present, after);
          return isInPlace ? ABSENT : build(after);
        }),
      );
    }
    return sum;
  }

  /** Compares as a Map compares keys. `undefined` also matches a place that is missing. */
  function compareAndSwap(handle: Handle, key: unknown, expected: unknown, value: unknown): boolean {
    const drafted = draftOne(value, 'value', Array.isArray(handle.facade) ? PLACES.element : PLACES.value);
    const sought = soughtOf(expected, handle);
    if (sought === undefined)
      throw invalid(
        `The expected value must be a primitive or an object of this heap, not ${describe(expected)}. A copy equals nothing.`,
      );
    let swapped = false;
    const matches = (before: unknown, stored: StoredValue | undefined): boolean => {
      swapped =
        typeof expected === 'object'
          ? stored === keyFor(sought)
          : before === expected || Object.is(before, expected);
      return swapped;
    };
    if (cells.kindOf(handle.use()) === 'raw')
      write(() =>
        rawPlaces.update(handle.use(), propertyKeyOf(key), (before, stored) =>
          matches(before, stored) ? drafted : MISSING,
        ),
      );
    else {
      const update = locate(handle, key);
      write(() => {
        const replacement = build(drafted);
        update((present) => {
          // An object is compared by its address, so a long string there need not be read.
          const before = typeof expected === 'object' ? undefined : decode(present);
          return matches(before, present) ? replacement : ABSENT;
        });
      });
    }
    if (swapped) take(drafted);
    return swapped;
  }

  return { add, compareAndSwap };
}
