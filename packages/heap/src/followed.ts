/**
 * The objects that `heap.follow` was given. The table is no root, so it keeps none of them alive.
 *
 * An entry is 0, `CLAIMED` or an object. A thread claims one by compare-and-swap, writes the label, and then stores the
 * object, which it holds meanwhile. The collector clears the entry when it frees the object, before the cell is used again.
 */
import { FOLLOWED_FRONTIER, raise } from './control.js';
import { MAX_NAME_LENGTH } from './threads.js';

export const MAX_FOLLOWED = 1024;
/** A label's length, and then the label. */
export const LABEL_UNITS = 1 + MAX_NAME_LENGTH;
const CLAIMED = -1;

interface Table {
  readonly words: Int32Array;
  readonly followed: Int32Array;
  readonly followedLabels: Uint16Array;
}

/** Tells whether the table had room. */
export function addFollowed(
  { words, followed, followedLabels }: Table,
  object: number,
  label: string,
): boolean {
  for (let entry = followed.indexOf(0); entry >= 0; entry = followed.indexOf(0, entry + 1)) {
    raise(words, FOLLOWED_FRONTIER, entry + 1);
    if (Atomics.compareExchange(followed, entry, 0, CLAIMED) !== 0) continue;
    followedLabels.set(
      [label.length, ...label.split('').map((unit) => unit.charCodeAt(0))],
      entry * LABEL_UNITS,
    );
    Atomics.store(followed, entry, object);
    return true;
  }
  return false;
}

export function labelOfFollowed({ followedLabels }: Table, entry: number): string {
  const first = entry * LABEL_UNITS + 1;
  return String.fromCharCode(...followedLabels.subarray(first, first + followedLabels[first - 1]));
}
