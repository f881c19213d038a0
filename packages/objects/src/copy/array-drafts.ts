/** Reads the elements of an array, in time and memory that do not grow with its holes. */
import { HeapError } from '@slideheap/heap';
import { checkHoles, checkListLength } from '../stored/lists.js';
import { toIndex } from '../stored/shape.js';
import type { Draft, DraftNode } from './draft.js';

/** After this many holes more than elements, it is faster to list an array's keys than to try each index. */
const SPARSE = 1024;
const SHORT_ARRAY = 8;

/** Reads the elements from the first hole on, and returns the index of each element of the array. */
function readAroundHoles(parts: Draft[], source: Draft[], firstHole: number, length: number): number[] {
  const indexes = Array.from({ length: firstHole }, (_, i) => i);
  const read = (index: number): void => {
    indexes.push(index);
    parts.push(source[index]);
  };
  let next = firstHole;
  for (; next < length && next < 2 * indexes.length + SPARSE; next++) if (next in source) read(next);
  if (next < length)
    for (const index of Object.keys(source).map(toIndex)) if (index >= next && index < length) read(index);
  checkHoles(length - indexes.length, indexes.length);
  return indexes;
}

/** Adds an array's elements to its node's parts, and notes its holes. */
export function readElements(node: DraftNode, maxBytes: number): void {
  const { parts } = node;
  const source = node.source as Draft[];
  const { length } = source;
  checkListLength(length);
  if (length * 4 > maxBytes)
    throw new HeapError(
      'ERR_HEAP_FULL',
      `A value of ${length * 4} bytes does not fit in a heap of ${maxBytes}. Raise maxBytes, or use a Map if the array is mostly holes.`,
    );
  for (let i = 0; i < length; i++) {
    const element = source[i];
    if (element === undefined && !(i in source)) {
      node.payload = { length, indexes: readAroundHoles(parts, source, i, length) };
      return;
    }
    parts.push(element);
  }
}

/** Whether an array that has this many elements has other properties too. To name each index of a long one would cost far more than to list its values. */
export function hasOtherKeys(source: object, elements: number, isSparse = false): boolean {
  return (
    (elements <= SHORT_ARRAY || isSparse ? Object.keys(source) : Object.values(source)).length > elements
  );
}
