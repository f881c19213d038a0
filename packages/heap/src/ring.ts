/**
 * A ring of trace events for each thread slot. The thread writes events and `WRITTEN`; the collector
 * writes `READ`. A thread never waits for room: it counts the event as lost.
 *
 *     event   [ kind ][ time, in ms since the heap was created ][ four details ]
 *
 * The name of a mark or an operation follows its event, in UTF-16, and takes the room of one event for every 24 units.
 */
import type { ThreadSlot } from './units.js';

const RING_EVENTS = 512;
const EVENT_FLOATS = 6;
export const RING_FLOATS = RING_EVENTS * EVENT_FLOATS;
const UNITS_PER_FLOAT = 4;
const EVENT_UNITS = EVENT_FLOATS * UNITS_PER_FLOAT;
/** However many marks a program sets, they leave room for the thread's answers, pauses and stalls. */
const ROOM_FOR_MARKS = RING_EVENTS - 128;

const WRITTEN = 0;
const READ = 1;
const LOST = 2;
export const RING_CONTROL_WORDS = 16;

/** Details: the request, and the three figures of `Carried`. */
export const EVENT_ANSWER = 0;
/** The same, from a thread that answers as it enters the heap. */
export const EVENT_ANSWER_ON_ENTRY = 1;
/** Details: the request, and the length in ms. */
export const EVENT_PAUSE = 2;
/** Details: an index of `STALL_REASONS`, and the length in ms. */
export const EVENT_STALL = 3;
/** A safepoint has come late. Details: the last request that the thread had seen, and the ms since it saw that. */
export const EVENT_GAP = 4;
/** A trace leaves out shorter gaps between two safepoints. */
export const GAP_MS = 50;
/** Details: the length of the name, and the operations done or `NO_OPERATIONS`. */
export const EVENT_MARK = 5;
/** Details: the length of the name, and the length of the operation in ms. */
export const EVENT_OPERATION = 6;
export const NO_OPERATIONS = -1;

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

export function loseEvent({ ringControl }: Rings, slot: ThreadSlot): void {
  Atomics.add(ringControl, slot * RING_CONTROL_WORDS + LOST, 1);
}

/** Publishes the event and its text in one store, or counts it as lost if they would fill more than `room`. */
function append(heap: Rings, slot: ThreadSlot, room: number, event: number[], text: string): void {
  const { ringControl } = heap;
  const control = slot * RING_CONTROL_WORDS;
  if (unread(heap, slot) + 1 + Math.ceil(text.length / EVENT_UNITS) > room) {
    loseEvent(heap, slot);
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

/** `event` has the kind, the time and the details. */
export function writeEvent(heap: Rings, slot: ThreadSlot, event: number[]): void {
  append(heap, slot, RING_EVENTS, event, '');
}

export function writeNamedEvent(
  heap: Rings,
  slot: ThreadSlot,
  [kind, time, detail]: number[],
  name: string,
): void {
  append(heap, slot, ROOM_FOR_MARKS, [kind, time, name.length, detail], name);
}

/** Whether the collector should be woken to drain the ring. Only the ring's own thread may ask. */
export function isRingFilling(heap: Rings, slot: ThreadSlot): boolean {
  return unread(heap, slot) >= ROOM_FOR_MARKS / 4;
}

/** Visits and removes the events in a ring, and returns how many were lost since the last call. */
export function drainRing(
  heap: Rings,
  slot: ThreadSlot,
  visit: (event: Float64Array, name: string) => void,
): number {
  const { ringControl, rings } = heap;
  const control = slot * RING_CONTROL_WORDS;
  const written = Atomics.load(ringControl, control + WRITTEN);
  for (let position = ringControl[control + READ]; (position | 0) !== written; ) {
    const at = eventAt(slot, position++);
    const event = rings.subarray(at, at + EVENT_FLOATS);
    const length = event[0] >= EVENT_MARK ? event[2] : 0;
    let name = '';
    while (name.length < length) name += String.fromCharCode(...unitsAt(heap, slot, position++));
    visit(event, name.slice(0, length));
  }
  Atomics.store(ringControl, control + READ, written);
  return Atomics.exchange(ringControl, control + LOST, 0);
}
