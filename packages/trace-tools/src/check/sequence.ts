/** The collector's own steps: collections, handshakes and phases come one at a time, in the order of the protocol. */

import { formatMicroseconds } from '@slideheap/figures/units';
import type { TraceEvent, TraceHeader } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { printable } from '../text.js';
import { COMES_AFTER, FREEING, LASTING, type Protocol } from './protocol.js';
import { isSame, type Referee, ROUNDING_US, type Rule, SKEW_US, titleOf } from './rule.js';

interface Cycle {
  readonly number: number;
  readonly line: number;
  readonly protocol: Protocol | undefined;
  readonly isRecovery: boolean;
  readonly requested: Set<string>;
  readonly phases: Set<string>;
  /** Where in the protocol the next handshake stands. */
  position: number;
  /** The phase whose freed objects have not been published yet. */
  unpublished?: string;
}

export class Sequence implements Rule {
  private cycle: Cycle | undefined;
  private lastCycle = 0;
  /** The request that has no `handshake` line yet. */
  private open: EventOf<'request'> | undefined;
  private stopped = false;
  private ended = false;
  private mustRecover = false;
  private readonly lasting = new Set<string>();
  private previous = { end: -Infinity, line: 0 };

  constructor(
    private readonly referee: Referee,
    readonly protocol: Protocol | undefined,
    header: TraceHeader,
  ) {
    if (header.headroom !== undefined) this.lasting.add('publish');
  }

  accept(event: TraceEvent, line: number): void {
    if (this.ended) this.referee.report('order', line, 'an event follows the end of the trace');
    this.ended = event.type === 'end';
    if (event.type === 'cycle-start') this.startCycle(event, line);
    else if (event.type === 'request') this.request(event, line);
    else if (event.type === 'handshake') this.complete(event, line);
    else if (event.type === 'phase') this.phase(event, line);
    else if (event.type === 'cycle-end') this.endCycle(event, line);
    else if (event.type === 'restart') this.restart(event);
  }

  /** Whatever the dead collector had begun stays unfinished, and its last lines may be missing. */
  private restart({ cycle }: EventOf<'restart'>): void {
    this.cycle = undefined;
    this.open = undefined;
    this.stopped = false;
    this.lastCycle = cycle;
    this.mustRecover = true;
    // Its successor has a clock of its own.
    this.previous = { end: this.previous.end - SKEW_US, line: this.previous.line };
  }

  /** Holds the times to what the order of the lines says. */
  private advance(what: string, start: number, us: number, line: number): void {
    const early = this.previous.end - start;
    if (early > ROUNDING_US)
      this.referee.report(
        'time',
        line,
        `${what} comes ${formatMicroseconds(early)} before the end of the step in line ${this.previous.line}`,
      );
    this.previous = { end: start + us, line };
  }

  private requireNoneOpen(what: string, line: number): void {
    if (this.open) this.referee.report('order', line, `${what} before ${titleOf(this.open)} is complete`);
    this.open = undefined;
  }

  private requireCycle(what: string, number: number, line: number): Cycle | undefined {
    if (this.cycle?.number !== number) {
      const actual = this.cycle ? `collection ${this.cycle.number}` : 'no collection';
      this.referee.report(
        'cycles',
        line,
        `${what} belongs to collection ${number}, but ${actual} is in progress`,
      );
    }
    return this.cycle;
  }

  private startCycle({ t, cycle: number, reason }: EventOf<'cycle-start'>, line: number): void {
    const { referee, cycle, lastCycle } = this;
    if (cycle)
      referee.report(
        'cycles',
        line,
        `collection ${number} starts, but collection ${cycle.number} of line ${cycle.line} has not ended`,
      );
    else if (number !== lastCycle + 1)
      referee.report('cycles', line, `collection ${number} starts, but collection ${lastCycle + 1} is next`);
    if (this.stopped)
      referee.report('order', line, `collection ${number} starts, but the last stop has had no resume`);
    this.requireNoneOpen(`collection ${number} starts`, line);
    this.advance(`the start of collection ${number}`, t, 0, line);
    this.stopped = false;
    this.lastCycle = number;
    const isRecovery = reason === 'restart';
    if (isRecovery !== this.mustRecover)
      referee.report(
        'cycles',
        line,
        `collection ${number} ${isRecovery ? 'recovers, but no collector has just' : 'does not recover, but a new collector has'} taken over`,
      );
    this.mustRecover = false;
    const protocol = isRecovery ? this.protocol?.recovery : this.protocol;
    this.cycle = { number, line, protocol, isRecovery, requested: new Set(), phases: new Set(), position: 0 };
  }

  private request(request: EventOf<'request'>, line: number): void {
    const { handshake } = request;
    const title = titleOf(request);
    // Only the stop of `verify` may be given up, and that of a recovery, which then starts again.
    if (this.cycle?.isRecovery !== false && this.open?.handshake === 'stop' && handshake === 'resume') {
      this.open = undefined;
      if (this.cycle) this.cycle.position = 0;
    }
    this.requireNoneOpen(`${title} is requested`, line);
    this.advance(title, request.t, 0, line);
    if (this.cycle) this.requestInCycle(request, this.cycle, line);
    else if (this.protocol && handshake !== (this.stopped ? 'resume' : 'stop'))
      this.referee.report(
        'order',
        line,
        `${title} is requested between collections, where only a stop and then a resume belong`,
      );
    this.open = request;
    this.stopped = handshake === 'stop';
  }

  private requestInCycle(request: EventOf<'request'>, cycle: Cycle, line: number): void {
    const { referee } = this;
    const { protocol } = cycle;
    const title = titleOf(request);
    if (cycle.isRecovery && request.handshake === 'stop') cycle.requested.clear();
    this.requireCycle('a request', request.cycle, line);
    cycle.requested.add(request.handshake);
    if (!protocol) return;
    const due = protocol.handshakes.at(cycle.position);
    if (protocol.onTheFly && request.handshake === 'stop')
      referee.report(
        'held',
        line,
        `collection ${cycle.number} stops the threads, so each is held until all have answered`,
      );
    else if (request.handshake !== due)
      referee.report(
        'order',
        line,
        `${title} is requested, but ${due ? `${due} is next` : 'the collection has had all of its handshakes'}`,
      );
    // Going on from here keeps one fault from being reported at every later handshake.
    cycle.position =
      request.handshake === due
        ? cycle.position + 1
        : protocol.handshakes.indexOf(request.handshake) + 1 || cycle.position;
  }

  private complete(event: EventOf<'handshake'>, line: number): void {
    if (!isSame(event, this.open))
      this.referee.report(
        'order',
        line,
        `${titleOf(event)} is complete, but is not the one that was requested`,
      );
    else if (this.open && Math.abs(event.t - this.open.t) > ROUNDING_US)
      this.referee.report('time', line, `${titleOf(event)} does not begin at the time of its request`);
    this.previous = { end: event.t + event.us, line };
    this.open = undefined;
  }

  private phase({ t, us, phase, cycle: number }: EventOf<'phase'>, line: number): void {
    const window = (this.cycle ?? this).protocol?.windows.get(phase);
    if (!window) return;
    const what = `the ${printable(phase)} phase`;
    const cycle = this.requireCycle(what, number, line);
    if (!cycle) return;
    const { after, before } = window;
    const isEarly = !cycle.requested.has(after) || this.open?.handshake === after;
    const early = [...cycle.phases].find((other) => COMES_AFTER.get(other)?.includes(phase));
    cycle.phases.add(phase);
    if (LASTING.includes(phase)) this.lasting.add(phase);
    if (phase === 'publish' || FREEING.includes(phase))
      cycle.unpublished = phase === 'publish' ? undefined : phase;
    if (isEarly)
      this.referee.report(
        'phases',
        line,
        `${what} of collection ${number} runs before the ${after} handshake is complete`,
      );
    else if (before && cycle.requested.has(before))
      this.referee.report(
        'phases',
        line,
        `${what} of collection ${number} runs after the ${before} handshake was requested`,
      );
    else if (early)
      this.referee.report('phases', line, `${what} of collection ${number} runs after its ${early} phase`);
    else this.advance(what, t, us, line);
  }

  private endCycle({ t, cycle: number }: EventOf<'cycle-end'>, line: number): void {
    const { referee } = this;
    const cycle = this.requireCycle('an end', number, line);
    const protocol = cycle?.protocol;
    this.requireNoneOpen(`collection ${number} ends`, line);
    this.advance(`the end of collection ${number}`, t, 0, line);
    this.cycle = undefined;
    this.stopped = false;
    if (!cycle) this.lastCycle = number;
    if (!cycle || !protocol) return;
    const due = protocol.handshakes.at(cycle.position);
    if (due) referee.report('order', line, `collection ${number} ends without its ${due} handshake`);
    for (const phase of [...protocol.required, ...this.lasting])
      if (!cycle.phases.has(phase))
        referee.report('phases', line, `collection ${number} ends without its ${phase} phase`);
    if (cycle.unpublished && cycle.phases.has('publish'))
      referee.report(
        'phases',
        line,
        `collection ${number} does not publish what its ${cycle.unpublished} phase has freed`,
      );
  }
}
