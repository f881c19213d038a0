/** An application's own lines in the trace. The arguments are checked without a trace too, so that turning one on never breaks a program. */
import {
  addFollowed,
  BLOCK_FRONTIER,
  BLOCK_WORDS,
  checkKeys,
  DOORBELL,
  describe,
  EVENT_MARK,
  EVENT_OPERATION,
  type HeapMemory,
  invalid,
  isRingFilling,
  loseEvent,
  MAX_NAME_LENGTH,
  NO_OPERATIONS,
  signal,
  writeNamedEvent,
} from '@slideheap/heap';
import type { Attachment } from '@slideheap/mutator';
import { now } from '@slideheap/sync';
import type { MarkOptions } from './api.js';

/** A trace's reader takes no longer time, which is some 28 years. */
const LONGEST_MS = 9e11;

interface Tracing {
  readonly memory: HeapMemory;
  readonly attachment: Attachment;
}

function checkName(what: string, name: string): void {
  if (typeof name !== 'string' || name === '' || name.length > MAX_NAME_LENGTH)
    throw invalid(`${what} of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}.`);
}

function write({ memory, attachment }: Tracing, kind: number, name: string, detail: number, agoMs = 0): void {
  if (!memory.trace) return;
  const { slot, clockOffset } = attachment;
  writeNamedEvent(memory, slot, [kind, now() + clockOffset - agoMs, detail], name);
  if (isRingFilling(memory, slot)) signal(memory.words, DOORBELL);
}

export function setMark(tracing: Tracing, name: string, options: MarkOptions): void {
  checkName('mark takes a name', name);
  checkKeys('mark', options, ['operations']);
  const { operations } = options;
  if (operations !== undefined && !(Number.isSafeInteger(operations) && operations >= 0))
    throw invalid(`operations must be a whole number from 0, not ${describe(operations)}.`);
  write(tracing, EVENT_MARK, name, operations ?? NO_OPERATIONS);
}

export function traceOperation(tracing: Tracing, name: string, ms: number): void {
  checkName('traceOperation takes a name', name);
  if (typeof ms !== 'number' || !(ms >= 0 && ms <= LONGEST_MS))
    throw invalid(`traceOperation takes a length in milliseconds, from 0, not ${describe(ms)}.`);
  write(tracing, EVENT_OPERATION, name, ms, ms);
}

/** The caller keeps `object` alive until this returns. */
export function follow({ memory, attachment }: Tracing, object: number, label: string): void {
  checkName('follow takes a label', label);
  const end = Atomics.load(memory.words, BLOCK_FRONTIER) * BLOCK_WORDS;
  if (!Number.isInteger(object) || object < BLOCK_WORDS || object >= end)
    throw invalid(`follow takes a shared object or a reference to one, not ${describe(object)}.`);
  if (memory.trace && !addFollowed(memory, object, label)) loseEvent(memory, attachment.slot);
}
