/** Keeps the collector's clock, and merges its events with those from the threads' rings into the trace. */
import {
  DROPPED_EVENTS,
  drainRing,
  EVENT_ANSWER,
  EVENT_STALL,
  type HeapMemory,
  handshakeOf,
  LAST_CYCLE,
  SEQUENCE_MASK,
  SEQUENCE_SHIFT,
  STALL_REASONS,
} from '@slideheap/heap';
import { now } from '@slideheap/sync';
import type { TraceEvent, TraceWriter } from '@slideheap/trace';
import type { ShareDone } from './crew/coordinator.js';
import type { Member, Members } from './members.js';

type Untimed<Event> = Event extends unknown ? Omit<Event, 't'> : never;

/** That of a request which an earlier collector posted. Its events went with that collector. */
const UNKNOWN_CYCLE = -1;

export function microseconds(ms: number): number {
  return Math.round(ms * 10_000) / 10;
}

export class Recorder {
  /** The cycle in progress, or else the last one. */
  cycle: number;
  /** A thread's event names its request, and may be drained in a later cycle. */
  private readonly cycleOfSequence = new Float64Array(SEQUENCE_MASK + 1).fill(UNKNOWN_CYCLE);

  constructor(
    private readonly heap: HeapMemory,
    private readonly members: Members,
    private readonly clockOffset: number,
    private readonly writer: TraceWriter | undefined,
  ) {
    this.cycle = heap.accounts[LAST_CYCLE];
  }

  /** Records an event that began at `time`, by this thread's clock. */
  record(event: Untimed<TraceEvent>, time = now()): void {
    this.write(event, time + this.clockOffset);
  }

  recordRequest(request: number, time: number): void {
    this.cycleOfSequence[(request >> SEQUENCE_SHIFT) & SEQUENCE_MASK] = this.cycle;
    this.record({ type: 'request', ...this.about(request) }, time);
  }

  recordShare(phase: string, { seat, start, ms, idleMs, ...counts }: ShareDone): void {
    const times = { us: microseconds(ms), idleUs: microseconds(idleMs) };
    this.record({ type: 'share', cycle: this.cycle, phase, collector: seat, ...times, ...counts }, start);
  }

  about(request: number): { cycle: number; handshake: string } {
    const cycle = this.cycleOfSequence[(request >> SEQUENCE_SHIFT) & SEQUENCE_MASK];
    return { cycle, handshake: handshakeOf(request) };
  }

  drain({ slot, id: thread }: Member): void {
    if (!this.writer) return;
    const writeEvent = (kind: number, time: number, first: number, second: number): void => {
      const us = microseconds(second);
      if (kind === EVENT_STALL) this.write({ type: 'stall', thread, reason: STALL_REASONS[first], us }, time);
      else if (this.about(first).cycle === UNKNOWN_CYCLE) return;
      else if (kind === EVENT_ANSWER)
        this.write({ type: 'answer', ...this.about(first), thread, by: 'thread' }, time);
      else this.write({ type: 'pause', ...this.about(first), thread, us }, time);
    };
    const lost = drainRing(this.heap, slot, writeEvent, (time, name, operations) =>
      this.write({ type: 'mark', thread, name, operations }, time),
    );
    if (lost === 0) return;
    this.heap.accounts[DROPPED_EVENTS] += lost;
    this.record({ type: 'dropped', thread, events: lost });
  }

  drainAll(): void {
    if (this.writer) for (const member of this.members.all()) this.drain(member);
  }

  flush(): void {
    this.drainAll();
    if (this.writer) this.heap.accounts[DROPPED_EVENTS] += this.writer.flush();
  }

  close(failure?: string): void {
    this.flush();
    this.record({ type: 'end', droppedEvents: this.heap.accounts[DROPPED_EVENTS], failure });
    this.writer?.close();
  }

  private write(event: Untimed<TraceEvent>, heapTime: number): void {
    this.writer?.write({ t: microseconds(heapTime), ...event });
  }
}
