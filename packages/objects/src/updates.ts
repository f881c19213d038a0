/** Reads a property, an element or a Map's entry, and writes it, in one step. */
import { describe, HeapError } from '@slideheap/heap';
import { draft } from './draft.js';
import { changeList, slotOfElement } from './elements.js';
import { putEntry, slotOfEntry, soughtKey } from './entries.js';
import type { Handle } from './handle.js';
import { changeProperties, requireStringKey, toIndex } from './properties.js';
import type { Primitive } from './stored/primitives.js';
import { ABSENT } from './stored/types.js';

/** Given the present slot, it returns the new one, rooted, or `ABSENT` to leave it. */
type Change = (slot: number) => number;

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

/** Finds the place before the thread enters. The function that it returns changes the place under its lock. */
function locate(handle: Handle, wanted: unknown): (change: Change) => void {
  const { realm, kind } = handle;
  const { access, records, lists, primitives } = realm;
  const apply = (slot: number, change: Change, write: (slot: number) => void): void => {
    const changed = change(slot);
    if (changed !== ABSENT) write(changed);
  };
  if (kind === 'map') {
    const key = soughtKey(realm, wanted);
    if (key === undefined)
      throw invalid(`The key must be a primitive or a shared object, not ${describe(wanted)}.`);
    const hash = primitives.hash(key);
    return (change) =>
      access.locked(handle.object, () =>
        apply(slotOfEntry(handle, key, hash), change, (slot) => putEntry(handle, key, hash, slot)),
      );
  }
  const key = typeof wanted === 'number' ? String(wanted) : wanted;
  requireStringKey(key);
  if ((kind !== 'object' && kind !== 'array') || (kind === 'array' && key === 'length'))
    throw invalid(
      "Only an object's property, an array's element or a Map's entry can be updated atomically.",
    );
  const index = kind === 'array' ? toIndex(key) : -1;
  if (index >= 0)
    return (change) =>
      changeList(handle, () =>
        apply(slotOfElement(handle, index), change, (slot) => lists.set(handle.object, index, slot)),
      );
  return (change) =>
    changeProperties(handle, (holder) =>
      apply(records.get(holder, key), change, (slot) => records.put(holder, key, slot)),
    );
}

/** Returns the new value. A missing one counts as zero. */
export function add(handle: Handle, key: unknown, amount: unknown): number | bigint {
  const { realm } = handle;
  if (typeof amount !== 'number' && typeof amount !== 'bigint')
    throw invalid(`add takes a number or a BigInt, not ${describe(amount)}.`);
  const update = locate(handle, key);
  let sum = amount;
  handle.use();
  realm.run(() =>
    update((slot) => {
      const before = realm.primitives.decode(slot);
      if (before !== undefined && typeof before !== typeof amount)
        throw new HeapError(
          'ERR_TYPE_MISMATCH',
          `Cannot add a ${typeof amount} to ${describe(key)}, which holds something else.`,
        );
      sum = before === undefined ? amount : (before as number) + (amount as number);
      return realm.importer.build(sum);
    }),
  );
  return sum;
}

/** Compares as a Map compares keys. `undefined` also matches a place that is missing. */
export function compareAndSwap(handle: Handle, key: unknown, expected: unknown, value: unknown): boolean {
  const { realm } = handle;
  const drafted = draft(realm, value);
  const sought = soughtKey(realm, expected);
  if (sought === undefined)
    throw invalid(
      `The expected value must be a primitive or an object of this heap, not ${describe(expected)}. A copy equals nothing.`,
    );
  const update = locate(handle, key);
  const matches = (slot: number): boolean => {
    if (typeof expected === 'object') return slot === sought;
    const present = realm.primitives.decode(slot);
    return present === (expected as Primitive) || Object.is(present, expected);
  };
  let swapped = false;
  handle.use();
  realm.run(() => {
    const replacement = realm.importer.build(drafted);
    update((slot) => {
      swapped = matches(slot);
      return swapped ? replacement : ABSENT;
    });
  });
  return swapped;
}
