/** A list of new objects holds runs of adjacent ones: the first object, the end, and the size of each. */
import type { IntStack } from './int-stack.js';

export const NEWBORN_RUN = 3;

/** Calls `visit` with one batch of the objects after another. It may change the batch. */
export function forEachNewborn(
  { items, length }: IntStack,
  batch: Int32Array,
  visit: (objects: Int32Array, count: number) => void,
): void {
  let count = 0;
  for (let run = 0; run < length; run += NEWBORN_RUN) {
    const end = items[run + 1];
    const size = items[run + 2];
    for (let object = items[run]; object < end; object += size) {
      batch[count++] = object;
      if (count < batch.length) continue;
      visit(batch, count);
      count = 0;
    }
  }
  visit(batch, count);
}
