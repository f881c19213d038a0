/** One collection, or one object's life, step by step. */
import type { Pace, TraceEvent, TraceHeader, Trigger } from '@slideheap/trace/events';
import { purposeOf } from '../glossary.js';
import { type Life, Lives } from '../lives.js';
import { triggerOf } from '../pace.js';
import { Pairing } from '../pairing.js';
import { TraceFileError } from '../read/errors.js';
import type { EventOf, Trace } from '../read/trace.js';
import type { Span, SpanKind } from '../span.js';
import { labelThreads, printable } from '../text.js';

export interface Step extends Span {
  readonly purpose: string;
  /** Of a handshake: the time to each thread's answer, the soonest first, and the pauses that it caused. */
  readonly waits: Span[];
  readonly pauses: Span[];
}

export interface CycleStory {
  readonly header: TraceHeader;
  readonly cycle: number;
  readonly start: EventOf<'cycle-start'>;
  /** The trigger under which it began. */
  readonly trigger: Trigger | null;
  /** What it did to the objects that are followed. */
  readonly followed: readonly Life[];
  /** Missing if the trace ends first. */
  readonly end: EventOf<'cycle-end'> | null;
  readonly steps: readonly Step[];
  /** The stalls that overlap the collection. */
  readonly stalls: readonly Span[];
  readonly threads: readonly { readonly id: number; readonly name: string; readonly label: string }[];
  readonly notes: readonly string[];
}

function toSteps(spans: readonly Span[], header: TraceHeader): Step[] {
  const partsOf = (step: Span, kind: SpanKind): Span[] =>
    step.kind === 'handshake' ? spans.filter((span) => span.kind === kind && span.name === step.name) : [];
  return spans
    .filter(({ kind }) => kind === 'handshake' || kind === 'phase')
    .map((step) => ({
      ...step,
      purpose: purposeOf(step, header),
      waits: partsOf(step, 'wait').sort((a, b) => a.us - b.us),
      pauses: partsOf(step, 'pause'),
    }));
}

export async function tellCycle(trace: Trace, cycle: number): Promise<CycleStory> {
  const threads = new Map<number, { id: number; name: string }>();
  const spans: Span[] = [];
  let start: EventOf<'cycle-start'> | undefined;
  let end: EventOf<'cycle-end'> | undefined;
  let lastCycle = 0;
  let paceBefore: Pace | undefined;
  const lives = new Lives((event) => event.cycle === cycle && start !== undefined && !end);

  const pairing = new Pairing((span: Span) => {
    // A thread's lines can come late, and the stops of `verify` carry the number of the collection before them.
    if (!start || (end && span.start >= end.t)) return;
    if (span.kind === 'stall' ? span.start + span.us > start.t : span.cycle === cycle) spans.push(span);
  });
  await trace.read((event: TraceEvent) => {
    if (event.type === 'attach') threads.set(event.thread, { id: event.thread, name: event.name });
    if (event.type === 'cycle-start') lastCycle = event.cycle;
    if (event.type === 'cycle-start' && event.cycle === cycle) start = event;
    pairing.accept(event);
    lives.accept(event);
    if (event.type === 'cycle-end' && event.cycle === cycle - 1) paceBefore = event.pace;
    if (event.type === 'cycle-end' && event.cycle === cycle) end = event;
  });
  pairing.finish();
  if (!start)
    throw new TraceFileError(
      `has no collection ${cycle}: ${lastCycle > 0 ? `its last is ${lastCycle}` : 'no collection ran'}`,
    );

  const labels = labelThreads(threads.values());
  const involved = new Set(spans.map(({ thread }) => thread));
  return {
    header: trace.header,
    cycle,
    start,
    trigger: triggerOf(start, paceBefore) ?? null,
    followed: lives.list,
    end: end ?? null,
    steps: toSteps(spans, trace.header),
    stalls: spans.filter(({ kind }) => kind === 'stall'),
    threads: [...threads.values()]
      .filter(({ id }) => involved.has(id))
      .map((thread) => ({ ...thread, label: labels.get(thread.id) as string })),
    notes: trace.notes(),
  };
}

/** Every change of the objects that were followed under one label. */
export async function tellLives(trace: Trace, label: string): Promise<{ followed: Life[]; notes: string[] }> {
  const lives = new Lives((event) => event.label === label);
  await trace.read((event: TraceEvent) => lives.accept(event));
  if (lives.list.length === 0)
    throw new TraceFileError(`follows no object with the label "${printable(label)}"`);
  return { followed: lives.list, notes: trace.notes() };
}
