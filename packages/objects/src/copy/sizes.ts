/** Refuses a value that not even an empty heap could hold. To build it would fill the heap, and hold up every thread. */
import type { HeapMemory } from '@slideheap/heap';
import { HeapFull, isWide, mostBytesOf } from '@slideheap/mutator';
import { fitsSmallInt } from '../stored/values.js';
import { type BinaryDraft, type Draft, DraftNode, type Holes } from './draft.js';
import { Packing } from './pack.js';

const SLOT_BYTES = 4;
/** The least that a cell takes, and what a string has before its characters. */
const CELL_BYTES = 16;
const TEXT_BYTES = 12;
/** No part takes more than this, leaving out its characters and its bytes. */
export const MOST_PART_BYTES = 32;

function bytesOfPart(part: Draft): number {
  if (typeof part === 'string')
    return part === '' ? 0 : Math.max(CELL_BYTES, TEXT_BYTES + part.length * (isWide(part) ? 2 : 1));
  return typeof part === 'bigint' || (typeof part === 'number' && !fitsSmallInt(part)) ? CELL_BYTES : 0;
}

/** A bound from below. */
function bytesOf(top: Draft): number {
  if (!(top instanceof DraftNode)) return bytesOfPart(top);
  let bytes = 0;
  for (const part of top.parts) bytes += SLOT_BYTES + bytesOfPart(part);
  for (let node: DraftNode | undefined = top; node !== undefined; node = node.next) {
    const { kind, payload, count } = node;
    bytes += CELL_BYTES;
    if (payload instanceof Packing) bytes += payload.body.length * SLOT_BYTES + payload.text.length;
    else if (kind === 'encoded' || kind === 'constant') bytes += bytesOf(payload as Draft);
    // Its numbers have no boxes.
    else if (kind === 'struct') bytes -= count * CELL_BYTES;
    else if (kind === 'map' || kind === 'set') bytes += count * SLOT_BYTES;
    else if (kind === 'array' && payload !== undefined)
      bytes += ((payload as Holes).length - count) * SLOT_BYTES;
    else if ((kind === 'view' || kind === 'buffer') && (payload as BinaryDraft).buffer === undefined)
      bytes += (payload as BinaryDraft).bytes.length;
  }
  return bytes;
}

export function checkSize(heap: HeapMemory, draft: Draft): void {
  const bytes = bytesOf(draft);
  if (bytes > mostBytesOf(heap)) throw new HeapFull(heap, bytes);
}
