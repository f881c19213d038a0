/** Pairs the lines of a trace into spans, and passes each on as it closes. It remembers only the open ones. */
import type { TraceEvent } from '@slideheap/trace/events';
import type { EventOf } from './read/trace.js';
import { COLLECTOR, type Outcome, type Span, type SpanKind, tenths } from './span.js';

const RECENT_CYCLES = 64;

interface Round {
  readonly request: EventOf<'request'>;
  readonly waiting: Set<number>;
  /** Threads whose answer may be among the dropped events. */
  readonly excused: Set<number>;
  slowest: number | undefined;
  longestUs: number;
  nextLongestUs: number;
}

export class Pairing {
  /** The latest moment that any line has reached. */
  now = 0;
  private readonly attached = new Set<number>();
  /** A stall's line names no collection, and comes when the stall is over, which may be a few collections on. */
  private readonly recentCycles: EventOf<'cycle-start'>[] = [];
  private cycle: EventOf<'cycle-start'> | undefined;
  private snoop: EventOf<'request'> | undefined;
  private round: Round | undefined;

  constructor(private readonly emit: (span: Span) => void) {}

  accept(event: TraceEvent): void {
    // Every `t` is a beginning, but for that of a collection's end.
    this.now = Math.max(this.now, 'us' in event && event.type !== 'cycle-end' ? event.t + event.us : event.t);
    switch (event.type) {
      case 'attach':
        this.attached.add(event.thread);
        break;
      case 'detach':
        this.attached.delete(event.thread);
        this.endWait(event.thread, event.t, 'thread left');
        break;
      case 'restart':
        this.endRound(event.t, 'given up');
        this.endCycle(event.t, 'unfinished');
        this.attached.clear();
        break;
      case 'dropped':
        this.round?.excused.add(event.thread);
        break;
      case 'cycle-start':
        this.endCycle(event.t, 'unfinished');
        this.cycle = event;
        if (this.recentCycles.push(event) > RECENT_CYCLES) this.recentCycles.shift();
        break;
      case 'cycle-end':
        this.endCycle((this.cycle?.t ?? 0) + event.us, 'done');
        break;
      case 'request':
        this.startRound(event);
        break;
      case 'answer':
        if (this.isOpen(event))
          this.endWait(event.thread, event.t, event.by === 'collector' ? 'answered for' : 'done');
        break;
      case 'handshake':
        if (this.isOpen(event)) this.endRound(event.t + event.us, 'done');
        if (event.handshake === 'fourth') this.endSnooping(event.t + event.us, 'done');
        break;
      case 'phase':
        this.pass('phase', COLLECTOR, event.phase, event, event.us, 'done');
        break;
      case 'share':
        this.share(event);
        break;
      case 'pause':
        this.pass('pause', event.thread, event.handshake, event, event.us, 'done');
        break;
      case 'stall':
        this.stall(event);
        break;
    }
  }

  /** Closes whatever the end of the file has left open. */
  finish(): void {
    this.endRound(this.now, 'unfinished');
    this.endCycle(this.now, 'unfinished');
  }

  private pass(
    kind: SpanKind,
    thread: number,
    name: string,
    { t, cycle }: { t: number; cycle: number },
    us: number,
    outcome: Outcome,
  ): void {
    this.emit({ kind, thread, name, cycle, start: t, us: tenths(Math.max(0, us)), outcome });
  }

  private share(share: EventOf<'share'>): void {
    const { t, cycle, phase, us } = share;
    this.emit({
      kind: 'share',
      thread: COLLECTOR,
      name: phase,
      cycle,
      start: t,
      us: tenths(us),
      outcome: 'done',
      share,
    });
  }

  private stall({ t, thread, reason, us }: EventOf<'stall'>): void {
    const began = this.recentCycles.findLast((start) => start.t <= t) ?? this.recentCycles.at(0);
    this.pass('stall', thread, reason, { t, cycle: began?.cycle ?? 0 }, us, 'done');
  }

  private isOpen({ cycle, handshake }: { cycle: number; handshake: string }): boolean {
    return this.round?.request.cycle === cycle && this.round.request.handshake === handshake;
  }

  private startRound(request: EventOf<'request'>): void {
    this.endRound(request.t, 'given up');
    if (request.handshake === 'snoop') this.snoop = request;
    this.round = {
      request,
      waiting: new Set(this.attached),
      excused: new Set(),
      slowest: undefined,
      longestUs: 0,
      nextLongestUs: 0,
    };
  }

  private endWait(thread: number, time: number, outcome: Outcome): void {
    const { round } = this;
    if (!round?.waiting.delete(thread)) return;
    const answered = outcome === 'done' || outcome === 'answered for';
    if (!answered && round.excused.has(thread)) return;
    const us = Math.max(0, time - round.request.t);
    round.nextLongestUs = Math.max(round.nextLongestUs, Math.min(us, round.longestUs));
    if (us >= round.longestUs) {
      round.longestUs = us;
      round.slowest = thread;
    }
    this.pass('wait', thread, round.request.handshake, round.request, us, outcome);
  }

  private endRound(time: number, outcome: Outcome): void {
    const { round } = this;
    if (!round) return;
    // A finished handshake had every answer, even one that the file lacks.
    if (outcome !== 'done') for (const thread of round.waiting) this.endWait(thread, time, outcome);
    const { t, cycle, handshake } = round.request;
    this.round = undefined;
    this.emit({
      kind: 'handshake',
      thread: COLLECTOR,
      name: handshake,
      cycle,
      start: t,
      us: tenths(Math.max(0, time - t)),
      outcome,
      slowest: round.slowest,
      aloneUs: tenths(round.longestUs - round.nextLongestUs),
    });
  }

  private endSnooping(time: number, outcome: Outcome): void {
    if (this.snoop) this.pass('snooping', COLLECTOR, 'snooping', this.snoop, time - this.snoop.t, outcome);
    this.snoop = undefined;
  }

  private endCycle(time: number, outcome: Outcome): void {
    this.endSnooping(time, 'unfinished');
    if (this.cycle)
      this.pass('cycle', COLLECTOR, this.cycle.reason, this.cycle, time - this.cycle.t, outcome);
    this.cycle = undefined;
  }
}
