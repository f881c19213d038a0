/** Puts constants in the heap and reads them. A tree of the usual values is packed, and any other takes the cells of live objects. */
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { LevelHost } from '../handles/host.js';
import type { Stored } from '../stored/index.js';
import { CHARACTERS_IN_A_WEIGHT } from '../stored/packed-cells.js';
import type { Packed } from '../stored/packet.js';
import { UNREAD } from '../stored/primitives.js';
import type { Address, StoredValue } from '../stored/values.js';
import { createConstantCache, LEAST_WEIGHT } from './constant-cache.js';
import { markConstant } from './constant-marks.js';
import { decoded, type Undecoded } from './decoding.js';
import { type Draft, DraftNode } from './draft.js';
import { freezeCopy } from './freezing.js';
import { unpack } from './unpack.js';

/** Copying a part out of live objects costs as much as this many bytes of a packed body. */
const WEIGHT_OF_A_PART = 8;

function weightOf(draft: Draft): number {
  if (typeof draft === 'string') return draft.length / CHARACTERS_IN_A_WEIGHT;
  if (!(draft instanceof DraftNode)) return 0;
  let weight = draft.parts.length * WEIGHT_OF_A_PART;
  for (const part of draft.parts) if (typeof part === 'string') weight += weightOf(part);
  for (let node: DraftNode | undefined = draft; node !== undefined; node = node.next)
    if (node.kind === 'encoded') weight += WEIGHT_OF_A_PART + weightOf(node.payload as Draft);
  return weight;
}

/** All but `peek` run inside the heap. */
export function createConstants(m: RawMutator, { cells, classes, packedCells }: Stored, host: LevelHost) {
  const cache = createConstantCache(host);

  /** `buildLive` builds and roots the draft as live objects. No safepoint may come before the result is stored. */
  function build(whole: DraftNode | Packed, buildLive: (draft: Draft) => StoredValue): Address {
    if (!(whole instanceof DraftNode)) return packedCells.store(whole);
    const weight = weightOf(whole);
    const constant = packedCells.newConstant(buildLive(whole) as Address, weight);
    cells.unroot();
    return constant;
  }

  /** Reads a small packed cell that was found from outside the heap after `stamp`. The copy is made once that is known to have been alive. */
  function peek(cell: Address, stamp: number): unknown {
    return packedCells.peek(cell) && m.hasStamp(stamp) ? unpack(classes) : UNREAD;
  }

  /** Reads a packed cell that the caller keeps alive. This is no safepoint. */
  function readPacked(cell: Address, changeable?: object[]): object {
    step('constant: held');
    packedCells.load(cell);
    return unpack(classes, changeable);
  }

  /** The copy that this thread still has of a large constant, if any. A safepoint, which keeps the constant alive. */
  function find(constant: Address): object | undefined {
    if (packedCells.weightOf(constant) < LEAST_WEIGHT) return undefined;
    return cache.find(packedCells.nameOf(constant), (compare) =>
      m.withRoots([constant], () => m.blocking(compare)),
    );
  }

  /** Reads a constant that the caller keeps alive, and gives the result for `decoded`. `copyLive` copies live objects out. A safepoint. */
  function read(constant: Address, copyLive: (head: Address) => unknown): Undecoded {
    const known = find(constant);
    if (known !== undefined) return () => known;
    const [head, name, weight] = [
      cells.headOf(constant) as Address,
      packedCells.nameOf(constant),
      packedCells.weightOf(constant),
    ];
    const isPacked = packedCells.isContents(head);
    const changeable: object[] = [];
    const copied = isPacked ? m.blocking(() => readPacked(head, changeable)) : copyLive(head);
    return () => {
      const copy = decoded(copied);
      // What a `decode` gives may be anything.
      if (typeof copy !== 'object' || copy === null) return copy;
      if (!isPacked) markConstant(copy);
      const parts = isPacked ? changeable : freezeCopy(copy);
      if (weight >= LEAST_WEIGHT) cache.add(name, weight, copy, parts);
      return copy;
    };
  }

  return { build, peek, readPacked, find, read };
}

export type Constants = ReturnType<typeof createConstants>;
