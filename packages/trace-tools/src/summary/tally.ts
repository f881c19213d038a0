/** Adds up a trace, or one section of it. Its memory grows with the number of threads, and not with the number of events. */
import type { Carried, TraceEvent } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { addCarried, entryOf, type Span, tenths } from '../span.js';
import { labelThreads } from '../text.js';
import { LeastUtilisation } from '../utilisation.js';
import type { Background } from './background.js';
import { CollectorTally } from './collectors.js';
import { Distribution } from './distribution.js';
import { type Evidence, findingsOf } from './findings.js';
import { Growth } from './growth.js';
import type { Extent, Summary, ThreadSummary } from './types.js';

/** The longest of some spans. */
class Longest {
  private readonly spans: Span[] = [];

  constructor(private readonly count: number) {}

  take(span: Span): void {
    if (this.spans.push(span) === 2 * this.count) this.list();
  }

  /** The longest comes first. */
  list(): Span[] {
    this.spans.sort((a, b) => b.us - a.us).splice(this.count);
    return this.spans;
  }
}

/** The lengths of some spans, and the longest of them. */
class Spans extends Distribution {
  worst: Span | null = null;

  take(span: Span): void {
    this.add(span.us);
    if (!this.worst || span.us > this.worst.us) this.worst = span;
  }
}

class ThreadTally {
  answeredFor = 0;
  aloneUs = 0;
  stallUs = 0;
  carried: Carried | undefined;
  readonly pauses = new Spans();
  readonly waits = new Spans();
}

class HandshakeTally {
  readonly rounds = new Spans();
  readonly pauses = new Spans();
  readonly waits = new Spans();
}

export class Tally {
  private readonly threads = new Map<number, ThreadTally>();
  private readonly handshakes = new Map<string, HandshakeTally>();
  private readonly phases = new Map<string, Spans>();
  private readonly stalls = new Map<string, Spans>();
  private readonly reasons = new Map<string, number>();
  private readonly cycles = new Distribution();
  private readonly pauses = new Spans();
  private readonly waits = new Spans();
  private readonly slowHandshakes = new Longest(256);
  private readonly gaps = new Longest(10);
  private readonly operations = new Longest(10);
  private readonly withPauses = new LeastUtilisation();
  private readonly withStalls = new LeastUtilisation();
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
  private fullest: EventOf<'cycle-end'> | undefined;

  /** `covers` says whether a moment counts. */
  constructor(private readonly covers: (time: number) => boolean) {}

  accept(event: TraceEvent, background: Background): void {
    if (event.type === 'cycle-end' && this.covers(event.t)) this.takeTotals(event, background);
    else if (event.type === 'share' && this.covers(event.t)) this.collectors.take(event);
  }

  finish(background: Background, extent: Extent): Summary {
    const collectors = this.collectors.finish();
    const withPauses = this.withPauses.finish(extent.durationUs);
    const figures: Omit<Summary, 'findings'> = {
      ...extent,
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
      threads: this.summariseThreads(background),
      pauseUs: this.pauses.spread(),
      worstPause: this.pauses.worst,
      slowestAnswer: this.waits.worst,
      stalls: [...this.stalls].map(([reason, spans]) => ({
        reason,
        us: spans.spread(),
        worst: spans.worst as Span,
      })),
      utilisation: this.withStalls
        .finish(extent.durationUs)
        .map(([windowUs, withStalls], i) => ({ windowUs, withPauses: withPauses[i][1], withStalls })),
      longestGaps: this.gaps.list(),
      longestOperations: this.operations.list(),
      followed: background.lives.list,
      unlistedFollowed: background.lives.unlisted,
      heap: this.heap,
      freed: this.freed,
      freedBytes: this.freedBytes,
    };
    const evidence: Evidence = {
      ...background,
      slowHandshakes: this.slowHandshakes.list(),
      rise: this.growth.steadyRise(),
      fullest: this.fullest,
    };
    return { ...figures, findings: findingsOf(figures, evidence) };
  }

  private summariseThreads({ threads }: Background): ThreadSummary[] {
    const all = [...new Set([...threads.keys(), ...this.threads.keys()])].map((id) => ({
      id,
      name: '',
      died: false,
      ...threads.get(id),
      ...this.thread(id),
    }));
    const labels = labelThreads(all);
    return all.map(({ id, name, died, pauses, waits, answeredFor, aloneUs, stallUs, carried }) => ({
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
      ...(carried && { carried }),
    }));
  }

  private thread(id: number): ThreadTally {
    return entryOf(this.threads, id, () => new ThreadTally());
  }

  private handshake(name: string): HandshakeTally {
    return entryOf(this.handshakes, name, () => new HandshakeTally());
  }

  private takeTotals(totals: EventOf<'cycle-end'>, { isFull, reason }: Background): void {
    const { heap, freed } = this;
    this.cycles.add(tenths(totals.us));
    this.reasons.set(reason, (this.reasons.get(reason) ?? 0) + 1);
    this.workUs += totals.workUs;
    if (totals.cpuUs !== undefined) this.cpuUs = (this.cpuUs ?? 0) + totals.cpuUs;
    if (isFull) this.fullCycles++;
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

  /** A span counts where it ends, as it does in `heap.stats()`. */
  takeSpan(span: Span): void {
    const { name, outcome } = span;
    if (!this.covers(tenths(span.start + span.us))) return;
    switch (span.kind) {
      case 'phase':
        entryOf(this.phases, name, () => new Spans()).take(span);
        break;
      case 'handshake':
        this.handshake(name).rounds.take(span);
        if (span.slowest !== undefined) this.thread(span.slowest).aloneUs += span.aloneUs ?? 0;
        this.slowHandshakes.take(span);
        break;
      case 'wait':
        for (const { waits } of [this.thread(span.thread), this.handshake(name)]) waits.take(span);
        this.waits.take(span);
        if (outcome === 'answered for') this.thread(span.thread).answeredFor++;
        if (span.carried)
          this.thread(span.thread).carried = addCarried(this.thread(span.thread).carried, span.carried);
        break;
      case 'pause':
        for (const { pauses } of [this.thread(span.thread), this.handshake(name)]) pauses.take(span);
        for (const tally of [this.pauses, this.withPauses, this.withStalls]) tally.take(span);
        break;
      case 'stall':
        entryOf(this.stalls, name, () => new Spans()).take(span);
        this.thread(span.thread).stallUs += span.us;
        this.withStalls.take(span);
        break;
      case 'gap':
        this.gaps.take(span);
        break;
      case 'operation':
        this.operations.take(span);
        break;
    }
  }
}
