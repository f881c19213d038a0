/** Every thread that was attached at a request answers it, or is answered for, or leaves. */

import { formatMicroseconds } from '@slideheap/figures/units';
import type { TraceEvent } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { isSame, type Referee, type Rule, SKEW_US, titleOf } from './rule.js';

interface Round {
  readonly request: EventOf<'request'>;
  readonly line: number;
  readonly waiting: Set<number>;
  latest?: { readonly answer: EventOf<'answer'>; readonly line: number };
}

const OF_THREAD = [
  'detach',
  'answer',
  'overdue',
  'pause',
  'stall',
  'gap',
  'operation',
  'mark',
  'dropped',
] as const;

function isOfThread(event: TraceEvent): event is EventOf<(typeof OF_THREAD)[number]> {
  return OF_THREAD.some((type) => type === event.type);
}

export class Answers implements Rule {
  private readonly attached = new Set<number>();
  private round: Round | undefined;
  /** A stop that was given up. Its laggard may still answer it, just before it answers the resume. */
  private abandoned: EventOf<'request'> | undefined;

  constructor(private readonly referee: Referee) {}

  accept(event: TraceEvent, line: number): void {
    const { attached, referee } = this;
    if (event.type === 'attach') {
      if (attached.has(event.thread))
        referee.report('threads', line, `${referee.who(event.thread)} attaches twice`);
      attached.add(event.thread);
    } else if (isOfThread(event) && !attached.has(event.thread)) {
      referee.report(
        'threads',
        line,
        `this ${event.type} is of ${referee.who(event.thread)}, which is not attached`,
      );
    }
    switch (event.type) {
      case 'restart':
        attached.clear();
        this.round = undefined;
        break;
      case 'detach':
        attached.delete(event.thread);
        this.round?.waiting.delete(event.thread);
        break;
      case 'dropped':
        // A thread's losses are written before the line that completes the handshake, as its answer would be.
        this.round?.waiting.delete(event.thread);
        break;
      case 'request':
        this.abandoned = this.round?.request;
        this.round = { request: event, line, waiting: new Set(attached) };
        break;
      case 'answer':
        this.answer(event, line);
        break;
      case 'handshake':
        this.complete(event, line);
        break;
    }
  }

  private answer(answer: EventOf<'answer'>, line: number): void {
    const { round, referee } = this;
    if (round && isSame(answer, round.request)) {
      // A second answer is no fault: a thread whose stack overflows in the first gives it again.
      round.waiting.delete(answer.thread);
      if (answer.t > (round.latest?.answer.t ?? -Infinity)) round.latest = { answer, line };
      const early = round.request.t - answer.t;
      if (early > SKEW_US)
        referee.report(
          'time',
          line,
          `${referee.who(answer.thread)} answers ${titleOf(answer)} ${formatMicroseconds(early)} before its request`,
        );
    } else if (!isSame(answer, this.abandoned)) {
      referee.report(
        'answers',
        line,
        `${referee.who(answer.thread)} answers ${titleOf(answer)}, which is not in progress`,
      );
    }
  }

  private complete(event: EventOf<'handshake'>, line: number): void {
    const { round, referee } = this;
    this.round = undefined;
    this.abandoned = undefined;
    if (!round || !isSame(event, round.request)) return;
    for (const thread of round.waiting)
      referee.report(
        'answers',
        line,
        `${titleOf(event)} is complete, but ${referee.who(thread)} has not answered the request of line ${round.line}`,
      );
    if (!round.latest) return;
    const { answer } = round.latest;
    const late = answer.t - event.t - event.us;
    if (late > SKEW_US)
      referee.report(
        'time',
        round.latest.line,
        `${referee.who(answer.thread)} answers ${titleOf(event)} ${formatMicroseconds(late)} after it was complete`,
      );
  }
}
