/** Keeps the collector's clock, and merges its events with those from the threads' rings into the trace. */
import {
  ANSWERED,
  type Carried,
  DROPPED_EVENTS,
  drainRing,
  EVENT_ANSWER_ON_ENTRY,
  EVENT_GAP,
  EVENT_MARK,
  EVENT_OPERATION,
  EVENT_PAUSE,
  EVENT_STALL,
  GAP_MS,
  type HeapMemory,
  handshakeOf,
  LAST_CYCLE,
  LEFT_AT,
  NO_OPERATIONS,
  REQUEST,
  RUNNING,
  SEQUENCE_MASK,
  STALL_REASONS,
  STATE,
  sequenceOf,
  TALLIES,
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
  /** When each request was sure to have been posted, by the heap's clock. */
  private readonly postedAt = new Float64Array(SEQUENCE_MASK + 1).fill(Number.NaN);
  /** The gap of each thread that was last recorded before its end. */
  private readonly openGaps = new WeakMap<Member, { start: number; ms: number }>();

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
    this.cycleOfSequence[sequenceOf(request)] = this.cycle;
    this.record({ type: 'request', ...this.about(request) }, time);
  }

  notePosted(request: number): void {
    this.postedAt[sequenceOf(request)] = now() + this.clockOffset;
  }

  /** The ms since a request was posted, or NaN if this collector has not posted it. */
  sincePosted(request: number): number {
    return now() + this.clockOffset - this.postedAt[sequenceOf(request)];
  }

  /** Records the answer that the collector gave at `time` for a thread that was outside the heap. */
  recordAnswerFor(member: Member, request: number, carried: Carried, time: number): void {
    const insideUs = this.insideUs(member, request);
    this.record(
      { type: 'answer', ...this.about(request), thread: member.id, by: 'collector', ...carried, insideUs },
      time,
    );
  }

  recordShare(phase: string, { seat, start, ms, idleMs, ...counts }: ShareDone): void {
    const times = { us: microseconds(ms), idleUs: microseconds(idleMs) };
    this.record({ type: 'share', cycle: this.cycle, phase, collector: seat, ...times, ...counts }, start);
  }

  about(request: number): { cycle: number; handshake: string } {
    const cycle = this.cycleOfSequence[sequenceOf(request)];
    return { cycle, handshake: handshakeOf(request) };
  }

  /**
   * Records the gap that a thread is still in, for the thread or the process may end in it. Unless this is the `last` chance,
   * it does so only each time that the gap has doubled.
   */
  recordOpenGap(member: Member, last: boolean): void {
    const { words } = this.heap;
    const answered = Atomics.load(words, member.record + ANSWERED);
    if (words[member.record + STATE] !== RUNNING || sequenceOf(answered) === sequenceOf(words[REQUEST]))
      return;
    const [start, end] = [this.startOfGap(answered), now() + this.clockOffset];
    const known = this.openGaps.get(member);
    if (!last && end - start < 2 * (known?.start === start ? known.ms : GAP_MS)) return;
    this.openGaps.set(member, { start, ms: end - start });
    this.writeGap(member.id, start, end);
  }

  drain(member: Member): void {
    if (!this.writer) return;
    const lost = drainRing(this.heap, member.slot, (event, name) => this.writeOfThread(member, event, name));
    if (lost === 0) return;
    this.heap.accounts[DROPPED_EVENTS] += lost;
    this.record({ type: 'dropped', thread: member.id, events: lost });
  }

  drainAll(): void {
    if (this.writer) for (const member of this.members.all()) this.drain(member);
  }

  flush(last = false): void {
    if (!this.writer) return;
    this.drainAll();
    for (const member of this.members.all()) this.recordOpenGap(member, last);
    this.heap.accounts[DROPPED_EVENTS] += this.writer.flush();
  }

  close(failure?: string): void {
    this.flush(true);
    this.record({ type: 'end', droppedEvents: this.heap.accounts[DROPPED_EVENTS], failure });
    this.writer?.close();
  }

  /** How long after a request a thread left the heap, or 0 if it was outside already. */
  private insideUs({ slot }: Member, request: number): number {
    const leftAt = this.heap.tallies[slot * TALLIES + LEFT_AT];
    return microseconds(Math.max(0, leftAt - this.postedAt[sequenceOf(request)]));
  }

  private writeOfThread(member: Member, event: Float64Array, name: string): void {
    const [kind, time, first, second, snooped, roots] = event;
    const thread = member.id;
    const us = microseconds(second);
    if (kind === EVENT_MARK)
      this.write(
        { type: 'mark', thread, name, operations: second === NO_OPERATIONS ? undefined : second },
        time,
      );
    else if (kind === EVENT_OPERATION) this.write({ type: 'operation', thread, name, us }, time);
    else if (kind === EVENT_STALL)
      this.write({ type: 'stall', thread, reason: STALL_REASONS[first], us }, time);
    else if (kind === EVENT_GAP) this.writeGap(thread, this.startOfGap(first), time, us);
    else if (this.about(first).cycle === UNKNOWN_CYCLE) return;
    else if (kind === EVENT_PAUSE) this.write({ type: 'pause', ...this.about(first), thread, us }, time);
    else {
      const insideUs = kind === EVENT_ANSWER_ON_ENTRY ? this.insideUs(member, first) : undefined;
      const carried = { logged: second, snooped, roots };
      this.write({ type: 'answer', ...this.about(first), thread, by: 'thread', ...carried, insideUs }, time);
    }
  }

  /** A thread that has seen no request after `seen` has had no safepoint since the next one was posted. */
  private startOfGap(seen: number): number {
    return this.postedAt[(sequenceOf(seen) + 1) & SEQUENCE_MASK];
  }

  private writeGap(thread: number, start: number, end: number, mostUs?: number): void {
    if (end - start >= GAP_MS)
      this.write({ type: 'gap', thread, us: microseconds(end - start), mostUs }, start);
  }

  private write(event: Untimed<TraceEvent>, heapTime: number): void {
    this.writer?.write({ t: microseconds(heapTime), ...event });
  }
}
