import type { HeapMemory } from '@slideheap/heap';
import type { Mutator } from './api.js';
import { CheckedMutator } from './checked.js';
import { RawMutator } from './mutator.js';
import type { Attachment } from './thread.js';

// For the objects level.
export { type Anchors, createAnchors } from './anchors.js';
export type * from './api.js';
export { LONG_COPY_BYTES } from './builder.js';
export type { Holder } from './holders.js';
export { ANY_ARRAY, internLayout, type Layout, layoutOf, NUMBER_ARRAYS } from './layout.js';

export { arrayOf, globalSlot, layOutStruct, MAX_FIELDS, ref, struct, Text } from './schema.js';
export { charCodeAt, createTexts, isWide, SHORT_TEXT, type Texts, textWords } from './text.js';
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
export { HeapFull, mostBytesOf } from './heap-full.js';
export { rootsOf } from './holders.js';
