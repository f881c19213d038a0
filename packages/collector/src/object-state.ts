/** What the collector knows of one object, in the words of the papers. */
import {
  BUFFER_MASK,
  birthOf,
  CLEAN,
  COUNT_SHIFT,
  EPOCH_MASK,
  GRANULE_SHIFT,
  GRAY,
  HEADER,
  type HeapMemory,
  hasBit,
  IN_TABLE,
  isClean,
  REQUEST,
  SPILLED,
  WHITE,
} from '@slideheap/heap';
import type { ObjectState } from '@slideheap/trace';
import type { Board } from './crew/board.js';

/** `board` has the collector's own tables. The object must not have been freed. */
export function stateOf({ words, marks }: HeapMemory, object: number, board?: Board): ObjectState {
  const [mark, header] = [words[object], words[object + HEADER]];
  const epoch = words[REQUEST] & EPOCH_MASK;
  return {
    count: (header >>> COUNT_SHIFT) + (header & SPILLED ? (board?.spilled[object >> GRANULE_SHIFT] ?? 0) : 0),
    dirty: mark > CLEAN ? 'logged' : isClean(mark, birthOf(words, words[REQUEST])) ? 'clean' : 'new',
    colour: header & GRAY ? 'gray' : header & WHITE ? 'white' : 'black',
    local: epoch !== 0 && marks[object >> GRANULE_SHIFT] === epoch,
    candidate: (header & BUFFER_MASK) !== 0,
    inTable: (header & IN_TABLE) !== 0,
    ...(board && hasBit(board.uncounted, object) && { uncounted: true }),
  };
}
