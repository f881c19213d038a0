/** `heap.mark`: an application's own lines in the trace. */
import {
  checkKeys,
  DOORBELL,
  describe,
  HeapError,
  type HeapMemory,
  isRingFilling,
  MAX_NAME_LENGTH,
  signal,
  writeMark,
} from '@slideheap/heap';
import type { Attachment } from '@slideheap/mutator';
import { now } from '@slideheap/sync';
import type { MarkOptions } from './api.js';

/** The arguments are checked without a trace too, so that turning one on never breaks a program. */
export function setMark(
  heap: HeapMemory,
  { slot, clockOffset }: Attachment,
  name: string,
  options: MarkOptions,
): void {
  if (typeof name !== 'string' || name === '' || name.length > MAX_NAME_LENGTH)
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `mark takes a name of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}.`,
    );
  checkKeys('mark', options, ['operations']);
  const { operations } = options;
  if (operations !== undefined && !(Number.isSafeInteger(operations) && operations >= 0))
    throw new HeapError(
      'ERR_INVALID_ARGUMENT',
      `operations must be a whole number from 0, not ${describe(operations)}.`,
    );
  if (!heap.trace) return;
  writeMark(heap, slot, now() + clockOffset, name, operations);
  if (isRingFilling(heap, slot)) signal(heap.words, DOORBELL);
}
