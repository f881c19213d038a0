/**
 * A ring of trace events for each thread slot. The thread writes events and `WRITTEN`; the collector
 * writes `READ`. A thread never waits for room: it counts the event as lost.
 *
 *     event   [ kind ][ time, in ms since the heap was created ][ first detail ][ second detail ]
 *
 * A mark's name follows its event, in UTF-16, and takes the room of one event for every 16 units.
 */
import type { ThreadSlot } from './units.js';

const RING_EVENTS = 512;
const EVENT_FLOATS = 4;
export const RING_FLOATS = RING_EVENTS * EVENT_FLOATS;
const UNITS_PER_FLOAT = 4;
const EVENT_UNITS = EVENT_FLOATS * UNITS_PER_FLOAT;
/** However many marks a program sets, they leave room for the thread's answers, pauses and stalls. */
const ROOM_FOR_MARKS = RING_EVENTS - 128;

const WRITTEN = 0;
const READ = 1;
const LOST = 2;
export const RING_CONTROL_WORDS = 16;

/** Details: the request, and 0. */
export const EVENT_ANSWER = 0;
/** Details: the request, and the length in ms. */
export const EVENT_PAUSE = 1;
/** Details: an index of `STALL_REASONS`, and the length in ms. */
export const EVENT_STALL = 2;
/** Details: the operations done or `NO_OPERATIONS`, and the length of the name. */
const EVENT_MARK = 3;
const NO_OPERATIONS = -1;

export const STALL_REASONS = ['pace', 'memory', 'log', 'handles', 'v8'] as const;
export type StallReason = (typeof STALL_REASONS)[number];

interface Rings {
  readonly ringControl: Int32Array;
  readonly rings: Float64Array;
}

function eventAt(slot: ThreadSlot, position: number): number {
  return slot * RING_FLOATS + (position & (RING_EVENTS - 1)) * EVENT_FLOATS;
}

function unitsAt({ rings }: Rings, slot: ThreadSlot, position: number): Uint16Array {
  const offset = rings.byteOffset + eventAt(slot, position) * rings.BYTES_PER_ELEMENT;
  return new Uint16Array(rings.buffer, offset, EVENT_UNITS);
}

function unread({ ringControl }: Rings, slot: ThreadSlot): number {
  const control = slot * RING_CONTROL_WORDS;
  return (ringControl[control + WRITTEN] - Atomics.load(ringControl, control + READ)) | 0;
}

/** Publishes the event and its text in one store, or counts it as lost if they would fill more than `room`. */
function append(heap: Rings, slot: ThreadSlot, room: number, event: number[], text: string): void {
  const { ringControl } = heap;
  const control = slot * RING_CONTROL_WORDS;
  if (unread(heap, slot) + 1 + Math.ceil(text.length / EVENT_UNITS) > room) {
    Atomics.add(ringControl, control + LOST, 1);
    return;
  }
  let position = ringControl[control + WRITTEN];
  heap.rings.set(event, eventAt(slot, position++));
  for (let from = 0; from < text.length; from += EVENT_UNITS) {
    const units = unitsAt(heap, slot, position++);
    for (let i = 0; i < EVENT_UNITS; i++) units[i] = text.charCodeAt(from + i);
  }
  Atomics.store(ringControl, control + WRITTEN, position);
}

export function writeEvent(heap: Rings, slot: ThreadSlot, ...event: [number, number, number, number]): void {
  append(heap, slot, RING_EVENTS, event, '');
}

export function writeMark(
  heap: Rings,
  slot: ThreadSlot,
  time: number,
  name: string,
  operations = NO_OPERATIONS,
): void {
  append(heap, slot, ROOM_FOR_MARKS, [EVENT_MARK, time, operations, name.length], name);
}

/** Whether the collector should be woken to drain the ring. Only the ring's own thread may ask. */
export function isRingFilling(heap: Rings, slot: ThreadSlot): boolean {
  return unread(heap, slot) >= ROOM_FOR_MARKS / 4;
}

/** Visits and removes the events in a ring, and returns how many were lost since the last call. */
export function drainRing(
  heap: Rings,
  slot: ThreadSlot,
  visit: (kind: number, time: number, first: number, second: number) => void,
  visitMark: (time: number, name: string, operations: number | undefined) => void,
): number {
  const { ringControl, rings } = heap;
  const control = slot * RING_CONTROL_WORDS;
  const written = Atomics.load(ringControl, control + WRITTEN);
  for (let position = ringControl[control + READ]; (position | 0) !== written; ) {
    const at = eventAt(slot, position++);
    const [kind, time, first, second] = rings.subarray(at, at + EVENT_FLOATS);
    if (kind !== EVENT_MARK) {
      visit(kind, time, first, second);
      continue;
    }
    let name = '';
    while (name.length < second) name += String.fromCharCode(...unitsAt(heap, slot, position++));
    visitMark(time, name.slice(0, second), first === NO_OPERATIONS ? undefined : first);
  }
  Atomics.store(ringControl, control + READ, written);
  return Atomics.exchange(ringControl, control + LOST, 0);
}
