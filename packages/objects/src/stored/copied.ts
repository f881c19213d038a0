import { type CopiedObjects, findName, type HeapMemory } from '@slideheap/heap';
import type { Layout, RawMutator } from '@slideheap/mutator';
import { createStored, type Stored } from './index.js';

/**
 * The level's own readers and writers, on a copy of a heap. The thread is not attached, so they get a stand-in for its mutator,
 * which tells the numbers of types and writes a slot, but allocates nothing. Without `binary`, no bytes can be read.
 */
export function storedInCopy(
  { blocks, names, typeNames }: CopiedObjects,
  binary = new ArrayBuffer(0),
): Stored {
  const words = new Int32Array(blocks);
  const heap = { names, typeNames, maxBytes: blocks.byteLength } as HeapMemory;
  const numberOf = ({ name }: Layout): number => findName(heap, typeNames, name);
  const write = (_: number, at: number, value: number): void => {
    words[at] = value;
  };
  const standIn = { heap, record: 0, numberOf, typeNumber: numberOf, write, safepoint(): void {} };
  return createStored(standIn as unknown as RawMutator, {
    words,
    floats: new Float64Array(blocks),
    bytes: new Uint8Array(blocks),
    binary: new Uint8Array(binary),
    strict: false,
  });
}
