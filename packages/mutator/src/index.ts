import type { HeapMemory } from '@slideheap/heap';
import type { Mutator } from './api.js';
import { CheckedMutator } from './checked.js';
import { RawMutator } from './mutator.js';
import type { Attachment } from './thread.js';

export type * from './api.js';
// For the objects level.
export type { Place } from './handles.js';
export { ANY_ARRAY, type Layout, layoutOf, NUMBER_ARRAYS, TEXT } from './layout.js';
export { arrayOf, globalSlot, ref, struct, Text } from './schema.js';
export { readText, textEquals } from './text.js';
export { isReference, NULL, tagInt, untagInt } from './values.js';
export type { Attachment, RawMutator };

/** A thread's way into one heap. */
export interface Entrance {
  mutate<R>(body: (m: Mutator) => R): R;
  /** Refuses every later `mutate`. */
  detach(): void;
}

/** The brands of `Mutator` exist only for the user's type checker. Within the engine they are plain integers. */
export function createEntrance(heap: HeapMemory, attachment: Attachment): Entrance {
  return new (heap.debug ? CheckedMutator : RawMutator)(heap, attachment) as unknown as Entrance;
}
