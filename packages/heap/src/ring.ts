/**
 * A ring of trace events for each thread slot. The thread writes events and `WRITTEN`; the collector
 * writes `READ`. A thread never waits for room: it counts the event as lost.
 *
 *     event   [ kind ][ time, in ms since the heap was created ][ first detail ][ second detail ]
 */
import type { ThreadSlot } from './units.js';

const RING_EVENTS = 512;
const EVENT_FLOATS = 4;
export const RING_FLOATS = RING_EVENTS * EVENT_FLOATS;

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

export const STALL_REASONS = ['pace', 'memory', 'log', 'handles', 'v8'] as const;
export type StallReason = (typeof STALL_REASONS)[number];

interface Rings {
  readonly ringControl: Int32Array;
  readonly rings: Float64Array;
}

function eventAt(slot: ThreadSlot, position: number): number {
  return slot * RING_FLOATS + (position & (RING_EVENTS - 1)) * EVENT_FLOATS;
}

export function writeEvent(heap: Rings, slot: ThreadSlot, ...event: [number, number, number, number]): void {
  const { ringControl } = heap;
  const control = slot * RING_CONTROL_WORDS;
  const written = ringControl[control + WRITTEN];
  if (((written - Atomics.load(ringControl, control + READ)) | 0) >= RING_EVENTS) {
    Atomics.add(ringControl, control + LOST, 1);
    return;
  }
  heap.rings.set(event, eventAt(slot, written));
  Atomics.store(ringControl, control + WRITTEN, written + 1);
}

/** Visits and removes the events in a ring, and returns how many were lost since the last call. */
export function drainRing(
  heap: Rings,
  slot: ThreadSlot,
  visit: (kind: number, time: number, first: number, second: number) => void,
): number {
  const { ringControl, rings } = heap;
  const control = slot * RING_CONTROL_WORDS;
  const written = Atomics.load(ringControl, control + WRITTEN);
  for (let position = ringControl[control + READ]; position !== written; position = (position + 1) | 0) {
    const at = eventAt(slot, position);
    const [kind, time, first, second] = rings.subarray(at, at + EVENT_FLOATS);
    visit(kind, time, first, second);
  }
  Atomics.store(ringControl, control + READ, written);
  return Atomics.exchange(ringControl, control + LOST, 0);
}
