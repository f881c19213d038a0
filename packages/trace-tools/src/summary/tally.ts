/** Adds a trace up. Its memory grows with the number of threads, and not with the number of events. */
import type { TraceEvent } from '@slideheap/trace/events';
import { Pairing } from '../pairing.js';
import type { EventOf, Trace } from '../read/trace.js';
import { entryOf, type Span, tenths } from '../span.js';
import { labelThreads } from '../text.js';
import { CollectorTally } from './collectors.js';
import { Distribution } from './distribution.js';
import { type Evidence, findingsOf } from './findings.js';
import { Growth } from './growth.js';
import type { Summary, ThreadSummary } from './types.js';

const SLOW_HANDSHAKES = 256;

/** The lengths of some spans, and the longest of them. */
class Spans extends Distribution {
  worst: Span | null = null;

  take(span: Span): void {
    this.add(span.us);
    if (!this.worst || span.us > this.worst.us) this.worst = span;
  }
}

class ThreadTally {
  name = '';
  died = false;
  answeredFor = 0;
  aloneUs = 0;
  stallUs = 0;
  readonly pauses = new Spans();
  readonly waits = new Spans();

  constructor(readonly id: number) {}
}

class HandshakeTally {
  readonly rounds = new Spans();
  readonly pauses = new Spans();
  readonly waits = new Spans();
}

export class Tally {
  private readonly pairing: Pairing;
  private readonly threads = new Map<number, ThreadTally>();
  private readonly handshakes = new Map<string, HandshakeTally>();
  private readonly phases = new Map<string, Spans>();
  private readonly stalls = new Map<string, Spans>();
  private readonly reasons = new Map<string, number>();
  private readonly cycles = new Spans();
  private readonly pauses = new Spans();
  private readonly waits = new Spans();
  private readonly givenUp = new Spans();
  private readonly unanswered: Span[] = [];
  private readonly slowHandshakes: Span[] = [];
  private readonly collectors = new CollectorTally();
  private readonly growth = new Growth();
  private readonly freed = { byCount: 0, byCycle: 0, byTrace: 0 };
  private readonly heap = {
    allocatedObjects: 0,
    allocatedBytes: 0,
    peakBytes: 0,
    liveObjects: 0,
    liveBytes: 0,
  };
  private freedBytes = 0;
  private workUs = 0;
  private cpuUs: number | undefined;
  private fullCycles = 0;
  private readonly restarts = { count: 0, cycle: 0 };
  private isFull = false;
  private fullest: EventOf<'cycle-end'> | undefined;

  /** `also` sees every span as well. */
  constructor(
    private readonly trace: Trace,
    also?: (span: Span) => void,
  ) {
    this.pairing = new Pairing((span: Span) => {
      this.takeSpan(span);
      also?.(span);
    });
  }

  accept(event: TraceEvent): void {
    if (event.type === 'attach') this.thread(event.thread).name = event.name;
    else if (event.type === 'detach') this.thread(event.thread).died = event.died;
    else if (event.type === 'cycle-start') this.isFull = event.full;
    else if (event.type === 'restart')
      Object.assign(this.restarts, { count: this.restarts.count + 1, cycle: event.cycle + 1 });
    else if (event.type === 'cycle-end') this.takeTotals(event);
    else if (event.type === 'share') this.collectors.take(event);
    this.pairing.accept(event);
  }

  finish(): Summary {
    const { trace, pairing } = this;
    pairing.finish();
    const collectors = this.collectors.finish();
    const figures: Omit<Summary, 'findings'> = {
      header: trace.header,
      complete: trace.end !== undefined,
      events: trace.events,
      droppedEvents: trace.droppedEvents,
      durationUs: tenths(pairing.now),
      cycles: {
        count: this.cycles.count,
        full: this.fullCycles,
        reasons: [...this.reasons].map(([reason, count]) => ({ reason, count })),
        us: this.cycles.spread(),
        workUs: tenths(this.workUs),
        ...(this.cpuUs !== undefined && { cpuUs: tenths(this.cpuUs) }),
      },
      ...(collectors && { collectors }),
      phases: [...this.phases].map(([name, spans]) => ({ name, us: spans.spread() })),
      handshakes: [...this.handshakes].map(([name, { rounds, waits, pauses }]) => ({
        name,
        us: rounds.spread(),
        answerUs: waits.spread(),
        pauseUs: pauses.spread(),
        slowestAnswer: waits.worst,
      })),
      threads: this.summariseThreads(),
      pauseUs: this.pauses.spread(),
      worstPause: this.pauses.worst,
      slowestAnswer: this.waits.worst,
      stalls: [...this.stalls].map(([reason, spans]) => ({
        reason,
        us: spans.spread(),
        worst: spans.worst as Span,
      })),
      heap: this.heap,
      freed: this.freed,
      freedBytes: this.freedBytes,
      notes: trace.notes(),
    };
    const evidence: Evidence = {
      failure: trace.end?.failure,
      restarts: this.restarts,
      unanswered: this.unanswered,
      slowHandshakes: this.slowHandshakes,
      givenUp: this.givenUp.worst,
      rise: this.growth.steadyRise(),
      fullest: this.fullest,
    };
    return { ...figures, findings: findingsOf(figures, evidence) };
  }

  private summariseThreads(): ThreadSummary[] {
    const labels = labelThreads(this.threads.values());
    return [...this.threads.values()].map(
      ({ id, name, died, pauses, waits, answeredFor, aloneUs, stallUs }) => ({
        id,
        name,
        label: labels.get(id) as string,
        died,
        pauseUs: pauses.spread(),
        answerUs: waits.spread(),
        answeredFor,
        aloneUs: tenths(aloneUs),
        stallUs: tenths(stallUs),
        slowestAnswer: waits.worst,
      }),
    );
  }

  private thread(id: number): ThreadTally {
    return entryOf(this.threads, id, () => new ThreadTally(id));
  }

  private handshake(name: string): HandshakeTally {
    return entryOf(this.handshakes, name, () => new HandshakeTally());
  }

  private takeTotals(totals: EventOf<'cycle-end'>): void {
    const { heap, freed } = this;
    this.workUs += totals.workUs;
    if (totals.cpuUs !== undefined) this.cpuUs = (this.cpuUs ?? 0) + totals.cpuUs;
    if (this.isFull) this.fullCycles++;
    freed.byCount += totals.freedByCount;
    freed.byCycle += totals.freedByCycle;
    freed.byTrace += totals.freedByTrace;
    this.freedBytes += totals.freedBytes;
    heap.allocatedObjects += totals.newObjects;
    heap.allocatedBytes += totals.newBytes;
    heap.peakBytes = Math.max(heap.peakBytes, totals.liveBytes + totals.freedBytes);
    heap.liveObjects = totals.liveObjects;
    heap.liveBytes = totals.liveBytes;
    if (totals.liveBytes > (this.fullest?.liveBytes ?? 0)) this.fullest = totals;
    this.growth.add({ t: totals.t, cycle: totals.cycle, bytes: totals.liveBytes });
  }

  private takeSpan(span: Span): void {
    const { name, outcome } = span;
    switch (span.kind) {
      case 'cycle':
        if (outcome !== 'done') break;
        this.cycles.take(span);
        this.reasons.set(name, (this.reasons.get(name) ?? 0) + 1);
        break;
      case 'phase':
        entryOf(this.phases, name, () => new Spans()).take(span);
        break;
      case 'handshake':
        this.handshake(name).rounds.take(span);
        if (span.slowest !== undefined) this.thread(span.slowest).aloneUs += span.aloneUs ?? 0;
        if (outcome === 'given up') this.givenUp.take(span);
        if (this.slowHandshakes.push(span) === 2 * SLOW_HANDSHAKES)
          this.slowHandshakes.sort((a, b) => b.us - a.us).length = SLOW_HANDSHAKES;
        break;
      case 'wait':
        for (const { waits } of [this.thread(span.thread), this.handshake(name)]) waits.take(span);
        this.waits.take(span);
        if (outcome === 'answered for') this.thread(span.thread).answeredFor++;
        if (outcome === 'unfinished') this.unanswered.push(span);
        break;
      case 'pause':
        for (const { pauses } of [this.thread(span.thread), this.handshake(name)]) pauses.take(span);
        this.pauses.take(span);
        break;
      case 'stall':
        entryOf(this.stalls, name, () => new Spans()).take(span);
        this.thread(span.thread).stallUs += span.us;
        break;
    }
  }
}

export async function summarise(trace: Trace): Promise<Summary> {
  const tally = new Tally(trace);
  await trace.read((event: TraceEvent) => tally.accept(event));
  return tally.finish();
}
