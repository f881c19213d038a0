import { findName, type HeapImage, type HeapMemory } from '@slideheap/heap';
import type { Layout, RawMutator } from '@slideheap/mutator';
import { createStored, type Stored } from '@slideheap/objects';

/**
 * The objects level's own readers, on an image. The thread is not attached, so they get a stand-in for its mutator,
 * which can do what reading needs: tell the numbers of types.
 */
export function readersOf(image: HeapImage): Stored {
  const { blocks, names, typeNames } = image;
  const heap = { names, typeNames, maxBytes: blocks.byteLength } as HeapMemory;
  const numberOf = ({ name }: Layout): number => findName(heap, typeNames, name);
  return createStored({ heap, numberOf, typeNumber: numberOf } as RawMutator, {
    words: new Int32Array(blocks),
    floats: new Float64Array(blocks),
    bytes: new Uint8Array(blocks),
    // A snapshot shows the sizes of binary values, and not their bytes.
    binary: new Uint8Array(0),
    strict: false,
  });
}
