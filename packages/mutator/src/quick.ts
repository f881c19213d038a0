/**
 * Short texts and short arrays in one pass, when the thread's run has a cell and no handshake is due: the same
 * fast path as a struct's `new`. Each gives 0 if the general way must be taken.
 */
import {
  CELL_WORDS,
  CLASS_OF_SIZE,
  FIRST_ELEMENT,
  HEADER,
  LENGTH,
  NEWBORN,
  REQUEST,
  RUN_LIMIT,
  RUN_WORDS,
  RUNS,
} from '@slideheap/heap';
import type { Builder } from './builder.js';
import { ANY_ARRAY, TEXT } from './layout.js';

const LONGEST = 64;
const TEXT_INDEX = TEXT.index;
const ARRAY_INDEX = ANY_ARRAY.index;

export function quickText(m: Builder, text: string): number {
  const { length } = text;
  if (length > LONGEST) return 0;
  const { words } = m;
  const sizeClass = CLASS_OF_SIZE[FIRST_ELEMENT + ((length + 3) >> 2)];
  const run = m.record + RUNS + sizeClass * RUN_WORDS;
  const object = words[run];
  const header = m.numbers[TEXT_INDEX];
  if (object >= words[run + RUN_LIMIT] || words[REQUEST] !== m.polled || header === 0) return 0;
  let all = 0;
  let packed = 0;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    all |= unit;
    packed = (i & 3 ? packed : 0) | (unit << ((i & 3) << 3));
    words[object + FIRST_ELEMENT + (i >> 2)] = packed;
  }
  if (all > 0xff) return 0;
  words[object] = NEWBORN;
  words[object + HEADER] = header;
  words[object + LENGTH] = length * 2;
  words[run] = object + CELL_WORDS[sizeClass];
  return object;
}

export function quickSlots(m: Builder, length: number): number {
  if (length > LONGEST) return 0;
  const { words } = m;
  const sizeClass = CLASS_OF_SIZE[FIRST_ELEMENT + length];
  const run = m.record + RUNS + sizeClass * RUN_WORDS;
  const array = words[run];
  const header = m.numbers[ARRAY_INDEX];
  if (array >= words[run + RUN_LIMIT] || words[REQUEST] !== m.polled || header === 0) return 0;
  words[array] = NEWBORN;
  words[array + HEADER] = header;
  words[array + LENGTH] = length;
  for (let i = 0; i < length; i++) words[array + FIRST_ELEMENT + i] = 0;
  words[run] = array + CELL_WORDS[sizeClass];
  return array;
}
