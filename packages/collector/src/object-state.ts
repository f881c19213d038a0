/** What the collector knows of one object, in the words of the papers. */
import {
  BUFFER_MASK,
  CLEAN,
  COUNT_SHIFT,
  EPOCH_MASK,
  GRANULE_SHIFT,
  GRAY,
  HEADER,
  type HeapMemory,
  IN_TABLE,
  NEWBORN,
  REQUEST,
  SPILLED,
  WHITE,
} from '@slideheap/heap';
import type { ObjectState } from '@slideheap/trace';

/** `spilled` has the parts of counts that their headers have no room for. The object must not have been freed. */
export function stateOf({ words, marks }: HeapMemory, object: number, spilled?: Int32Array): ObjectState {
  const [mark, header] = [words[object], words[object + HEADER]];
  const epoch = words[REQUEST] & EPOCH_MASK;
  return {
    count: (header >>> COUNT_SHIFT) + (header & SPILLED ? (spilled?.[object >> GRANULE_SHIFT] ?? 0) : 0),
    dirty: mark === CLEAN ? 'clean' : mark === NEWBORN ? 'new' : 'logged',
    colour: header & GRAY ? 'gray' : header & WHITE ? 'white' : 'black',
    local: epoch !== 0 && marks[object >> GRANULE_SHIFT] === epoch,
    candidate: (header & BUFFER_MASK) !== 0,
    inTable: (header & IN_TABLE) !== 0,
  };
}
