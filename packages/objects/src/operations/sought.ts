/** A user's value as something to look for in the heap. */
import { HeapError } from '@slideheap/heap';
import type { Assignments } from '../copy/assignments.js';
import { isConstant } from '../copy/constant-marks.js';
import { registrationOf } from '../copy/registry.js';
import { Handle, handleOf, type Owner } from '../handles/handle.js';
import { type Key, keyOf } from '../stored/keys.js';
import type { Primitive } from '../stored/values.js';

/** A shared object stays a handle until the search begins, so that it stays alive until then. */
export type Sought = Key | Handle;

/** Gives `undefined` for a value that nothing in this heap can equal. It may run the user's code. */
export function keyOrHandleOf(value: unknown, beside: Handle): Sought | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null) return keyOf(value as Primitive);
  const handle = handleOf(value);
  return handle?.owner === beside.owner ? handle : undefined;
}

/** Like `keyOrHandleOf`, but it throws for a plain object whose copy the heap may hold, which no search could find. */
export function soughtOf(value: unknown, beside: Handle): Sought | undefined {
  const sought = keyOrHandleOf(value, beside);
  if (sought !== undefined || typeof value !== 'object') return sought;
  refuseCopy(value as object);
  (beside.owner as Owner & { assignments: Assignments }).assignments.checkSought(value as object);
  return undefined;
}

/** Throws for a value that has no identity in the heap. */
export function refuseCopy(value: unknown): void {
  if (typeof value !== 'object' || value === null) return;
  const what = isConstant(value)
    ? 'A constant'
    : registrationOf(value)?.codec && 'An instance of a class with an encode';
  if (what !== undefined)
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `${what} is a new copy at each read, so it can be neither sought nor a key. Compare its contents, as with findIndex, or use its text as the key.`,
    );
}

export function keyFor(sought: Sought): Key {
  return typeof sought === 'object' && sought instanceof Handle ? sought.reference() : sought;
}
