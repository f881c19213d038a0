/** A user's value as something to look for in the heap. */
import { Handle, handleOf } from '../handles/handle.js';
import { type Key, keyOf } from '../stored/keys.js';
import type { Primitive } from '../stored/values.js';

/** A shared object stays a handle until the search begins, so that it stays alive until then. */
export type Sought = Key | Handle;

/** Gives `undefined` for a value that nothing in this heap can equal. It may run the user's code. */
export function soughtOf(value: unknown, beside: Handle): Sought | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null) return keyOf(value as Primitive);
  const handle = handleOf(value);
  return handle?.owner === beside.owner ? handle : undefined;
}

export function keyFor(sought: Sought): Key {
  return typeof sought === 'object' && sought instanceof Handle ? sought.reference() : sought;
}
