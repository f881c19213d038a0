/**
 * Writes the object form of the Trace Event format, as a stream.
 *
 * That format lets events come in any order, but the slices of one thread must nest. A wait overlaps the
 * pause that answers it, and snooping is no step of the collector's, so those have tracks of their own.
 * So has each collector thread, for its shares of jobs, and each thread for its sections, its operations and its gaps between safepoints.
 */
import type { TraceEvent } from '@slideheap/trace/events';
import { Pairing } from './pairing.js';
import type { EventOf, Trace } from './read/trace.js';
import { Sections } from './sections.js';
import { COLLECTOR, MOST_COLLECTORS, type Span, tenths } from './span.js';

type Args = Record<string, unknown>;

const PID = 1;
const CATEGORY = 'slideheap';
/** A start and a length are rounded apart, so neighbours can seem to overlap by this much. */
const ROUNDING_US = 0.25;
/** The track of collector thread 0. The others follow it, far above the track of any thread. */
const FIRST_SHARE_TRACK = 2 ** 30;
/** The tracks that a thread gets at their first use, with their names, and how far each is above its id. */
const SIDE_TRACKS = {
  section: ['sections', 2 ** 29],
  operation: ['operations', 2 ** 28],
  gap: ['no safepoint', 2 ** 27],
} as const;

/** Even tracks are threads, and the odd one after each is its companion. None is 0, or the process's own id. */
function trackOf(thread: number, companion = false): number {
  return 2 * (thread + 1) + Number(companion);
}

function titleOf({ kind, name, cycle }: Span): string {
  if (kind === 'cycle') return `cycle ${cycle}`;
  if (kind === 'handshake') return `${name} handshake`;
  return kind === 'phase' || kind === 'share' || kind === 'snooping' ? name : `${kind}: ${name}`;
}

class Exporter {
  private text = '';
  private separator = '';
  private readonly pairing = new Pairing((span: Span) =>
    span.kind in SIDE_TRACKS ? this.sideSlice(span) : this.slice(span),
  );
  private readonly sections = new Sections({ onSpan: (span: Span) => this.sideSlice(span) });
  private readonly sideTracks = new Set<number>();
  /** Where the last slice of each track ends. */
  private readonly ends = new Map<number, number>();
  private readonly names = new Map<number, string>();
  private readonly shareTracks = new Set<number>();
  private start: EventOf<'cycle-start'> | undefined;
  private totals: Args = {};

  constructor(private readonly view: string) {
    this.write({
      ph: 'M',
      name: 'process_name',
      tid: trackOf(COLLECTOR),
      ts: 0,
      args: { name: 'slideheap' },
    });
    this.nameTrack(trackOf(COLLECTOR), 'collector');
    if (view === 'sliding') this.nameTrack(trackOf(COLLECTOR, true), 'collector (snooping)');
  }

  accept(event: TraceEvent): void {
    switch (event.type) {
      case 'attach':
        this.names.set(event.thread, event.name);
        this.nameTrack(trackOf(event.thread), event.name);
        this.nameTrack(trackOf(event.thread, true), `${event.name} (awaited)`);
        this.instant('attach', event.t, event.thread);
        break;
      case 'detach':
        this.instant(event.died ? 'died' : 'detach', event.t, event.thread);
        break;
      case 'overdue':
        this.instant('overdue', event.t, event.thread, { cycle: event.cycle, handshake: event.handshake });
        break;
      case 'dropped':
        this.instant('dropped', event.t, event.thread, { events: event.events });
        break;
      case 'cycle-end':
        this.endCycle(event);
        break;
      case 'object':
        this.instant(`object: ${event.label}`, event.t, COLLECTOR, {
          step: event.step,
          ...event.state,
          freedBy: event.freedBy,
        });
        break;
      case 'restart':
        this.instant('restart', event.t, COLLECTOR);
        break;
      case 'end':
        this.instant('end', event.t, COLLECTOR, { failure: event.failure });
        break;
    }
    this.pairing.accept(event);
    this.sections.accept(event);
    if (event.type === 'cycle-start') this.start = event;
  }

  finish(): void {
    this.pairing.finish();
    this.sections.finish(this.pairing.now);
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }

  private write(event: Args): void {
    this.text += `${this.separator}\n${JSON.stringify({ pid: PID, cat: event.ph === 'M' ? '__metadata' : CATEGORY, ...event })}`;
    this.separator = ',';
  }

  private nameTrack(tid: number, name: string, place = tid): void {
    this.write({ ph: 'M', name: 'thread_name', tid, ts: 0, args: { name } });
    this.placeTrack(tid, place);
  }

  private placeTrack(tid: number, place: number): void {
    this.write({ ph: 'M', name: 'thread_sort_index', tid, ts: 0, args: { sort_index: place } });
  }

  /** Names a collector thread's track at its first use, and places it between the collector's and the threads'. */
  private shareTrack(collector: number): number {
    const tid = FIRST_SHARE_TRACK + collector;
    if (this.shareTracks.has(tid)) return tid;
    if (this.shareTracks.size === 0) {
      this.placeTrack(trackOf(COLLECTOR), -MOST_COLLECTORS - 2);
      if (this.view === 'sliding') this.placeTrack(trackOf(COLLECTOR, true), -MOST_COLLECTORS - 1);
    }
    this.shareTracks.add(tid);
    this.nameTrack(tid, `collector ${collector}`, collector - MOST_COLLECTORS);
    return tid;
  }

  private instant(name: string, ts: number, thread: number, args: Args = {}): void {
    // Chrome's Performance panel knows only the capital letter, and the other readers take both.
    this.write({ ph: 'I', s: 't', name, tid: trackOf(thread), ts, args });
  }

  private endCycle({ t, type: _, ...totals }: EventOf<'cycle-end'>): void {
    const args = { left: totals.liveBytes, freed: totals.freedBytes };
    this.write({ ph: 'C', name: 'heap bytes', tid: trackOf(COLLECTOR), ts: t, args });
    this.totals = totals;
  }

  private sideSlice({ kind, thread, name, start, us, mostUs }: Span): void {
    const [title, base] = SIDE_TRACKS[kind as keyof typeof SIDE_TRACKS];
    const tid = base + thread;
    if (!this.sideTracks.has(tid))
      this.nameTrack(tid, `${this.names.get(thread) ?? `#${thread}`} (${title})`, trackOf(thread));
    this.sideTracks.add(tid);
    // Operations may overlap, as a server's requests do, and a track's slices must not.
    const ts = Math.max(start, this.ends.get(tid) ?? start);
    const end = Math.max(ts, tenths(start + us));
    this.ends.set(tid, end);
    this.write({
      ph: 'X',
      name,
      tid,
      ts,
      dur: tenths(end - ts),
      args: kind === 'section' ? {} : { us, mostUs },
    });
  }

  /** A track's slices arrive in the order in which they end, the inner ones first. */
  private slice(span: Span): void {
    const { kind, thread, cycle, outcome, slowest, share } = span;
    const tid = share
      ? this.shareTrack(share.collector)
      : trackOf(thread, kind === 'wait' || kind === 'snooping');
    const previous = this.ends.get(tid) ?? -Infinity;
    const mayEnclose = kind === 'cycle' || kind === 'stall' || kind === 'phase';
    const encloses = mayEnclose && previous - span.start > ROUNDING_US;
    const ts = encloses ? span.start : Math.max(span.start, previous);
    // A stall's length leaves out any stall within it.
    const end = tenths(Math.max(span.start + span.us, previous));
    this.ends.set(tid, end);
    const args: Args = { cycle, outcome, ...span.carried };
    if (slowest !== undefined) args.slowest = this.names.get(slowest);
    if (share) Object.assign(args, { idleUs: share.idleUs, references: share.references, sent: share.sent });
    if (kind === 'cycle')
      Object.assign(args, { reason: span.name, full: this.start?.full }, outcome === 'done' && this.totals);
    this.write({ ph: 'X', name: titleOf(span), tid, ts, dur: tenths(end - ts), args });
  }
}

export async function* exportTrace(trace: Trace): AsyncGenerator<string> {
  const exporter = new Exporter(trace.header.view);
  yield '{"traceEvents":[';
  for await (const _ of trace.inBatches((event: TraceEvent) => exporter.accept(event))) yield exporter.take();
  exporter.finish();
  const otherData = { ...trace.header, notes: trace.notes() };
  yield `${exporter.take()}\n],"displayTimeUnit":"ms","otherData":${JSON.stringify(otherData)}}\n`;
}
