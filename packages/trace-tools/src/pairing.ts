/** Pairs the lines of a trace into spans, and passes each on as it closes. It remembers only the open ones. */
import type { Carried, TraceEvent } from '@slideheap/trace/events';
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
  /** The line of a stall, a gap or an operation names no collection. It comes when that is over, which may be a few collections on. */
  private readonly recentCycles: EventOf<'cycle-start'>[] = [];
  /** By thread, the last line on a gap that had not ended. A later line on that gap takes its place. */
  private readonly openGaps = new Map<number, EventOf<'gap'>>();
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
        this.endGap(event.thread);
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
        if (this.isOpen(event)) this.answer(event);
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
        this.ofThread('stall', event.reason, event);
        break;
      case 'operation':
        this.ofThread('operation', event.name, event);
        break;
      case 'gap':
        this.openGaps.set(event.thread, event);
        if (event.mostUs !== undefined) this.endGap(event.thread);
        break;
    }
  }

  /** Closes whatever the end of the file has left open. */
  finish(): void {
    for (const thread of this.openGaps.keys()) this.endGap(thread);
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

  private ofThread(kind: SpanKind, name: string, event: EventOf<'stall' | 'operation' | 'gap'>): void {
    const { t, thread, us } = event;
    const { cycle = 0 } =
      this.recentCycles.findLast((start) => start.t <= t) ?? this.recentCycles.at(0) ?? {};
    const bound = event.type === 'gap' && event.mostUs !== undefined && { mostUs: event.mostUs };
    this.emit({ kind, thread, name, cycle, start: t, us: tenths(us), outcome: 'done', ...bound });
  }

  /** A thread keeps nobody waiting once it is outside the heap, however late the answer is then given. */
  private answer({
    t,
    thread,
    by,
    insideUs = Infinity,
    logged,
    snooped = 0,
    roots = 0,
  }: EventOf<'answer'>): void {
    const end = Math.min(t, (this.round as Round).request.t + insideUs);
    const carried = logged === undefined ? undefined : { logged, snooped, roots };
    this.endWait(thread, end, by === 'collector' ? 'answered for' : 'done', carried);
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

  private endWait(thread: number, time: number, outcome: Outcome, carried?: Carried): void {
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
    const { t: start, cycle, handshake: name } = round.request;
    this.emit({
      kind: 'wait',
      thread,
      name,
      cycle,
      start,
      us: tenths(us),
      outcome,
      ...(carried && { carried }),
    });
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
      waitedUs: tenths(round.longestUs),
    });
  }

  private endGap(thread: number): void {
    const gap = this.openGaps.get(thread);
    if (gap) this.ofThread('gap', 'no safepoint', gap);
    this.openGaps.delete(thread);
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
