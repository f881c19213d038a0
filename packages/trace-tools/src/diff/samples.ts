/** Reads from a trace the values that a diff compares, each with its time. */
import type { TraceEvent, TraceHeader } from '@slideheap/trace/events';
import { type Interval, union } from '../intervals.js';
import { Pairing } from '../pairing.js';
import type { EventOf, Trace } from '../read/trace.js';
import { type Choice, type Piece, Sections } from '../sections.js';
import { entryOf, type Span } from '../span.js';

interface Series {
  readonly times: number[];
  readonly values: number[];
}

export interface Samples {
  readonly header: TraceHeader;
  readonly section: string | null;
  /** The time to compare. */
  readonly intervals: readonly Interval[];
  /** The pieces for which a mark has counted operations. */
  readonly counted: readonly Piece[];
  /** Of the whole trace. A value has the time at which its pause, stall or collection ended. */
  readonly series: ReadonlyMap<string, Series>;
  /** The most that were attached at once. */
  readonly threads: number;
  readonly notes: readonly string[];
}

function valuesOf(end: EventOf<'cycle-end'>): Record<string, number | undefined> {
  return {
    work: end.workUs,
    cpu: end.cpuUs,
    handshakes: Math.max(0, end.us - end.workUs),
    allocated: end.newBytes,
    logged: end.logBytes,
    traced: end.traced + (end.marked ?? 0),
    found: end.liveBytes + end.freedBytes,
    left: end.liveBytes,
  };
}

export async function readSamples(trace: Trace, choice: Choice): Promise<Samples> {
  const series = new Map<string, Series>();
  const add = (key: string, time: number, value: number): void => {
    const { times, values } = entryOf(series, key, (): Series => ({ times: [], values: [] }));
    times.push(time);
    values.push(value);
  };
  /** Of the collection in progress. They count when it ends, so that they add up to its work. */
  const phases = new Map<string, number>();
  const longestPauses = new Map<number, Span>();
  const pairing = new Pairing((span: Span) => {
    const { kind, name, cycle, start, us } = span;
    if (kind === 'pause' && us > (longestPauses.get(cycle)?.us ?? -1)) longestPauses.set(cycle, span);
    if (kind === 'phase') phases.set(name, (phases.get(name) ?? 0) + us);
    if (kind === 'pause' || kind === 'stall') add(kind, start + us, us);
    if (kind === 'stall') add(`stall:${name}`, start + us, us);
  });
  const everyCounted: Piece[] = [];
  const sections = new Sections({
    choice,
    onPiece: (piece) => piece.operations !== undefined && everyCounted.push(piece),
  });
  const attached = new Set<number>();
  let threads = 0;

  await trace.read((event: TraceEvent) => {
    sections.accept(event);
    pairing.accept(event);
    if (event.type === 'attach') threads = Math.max(threads, attached.add(event.thread).size);
    else if (event.type === 'detach') attached.delete(event.thread);
    else if (event.type === 'cycle-start') phases.clear();
    else if (event.type === 'cycle-end') {
      for (const [key, value] of Object.entries(valuesOf(event)))
        if (value !== undefined) add(key, event.t, value);
      for (const [name, us] of phases) add(`phase:${name}`, event.t, us);
    }
  });
  sections.finish(pairing.now);
  for (const { start, us } of longestPauses.values()) add('longest-pause', start + us, us);

  const section = sections.choose(choice);
  const counted = section ? everyCounted.filter(({ name }) => name === section.name) : everyCounted;
  // The last piece of a program that was killed has costs but no count, and would spoil the ratio.
  const timeOfCounts = counted.length > 0 ? union(counted.map(({ start, end }) => [start, end])) : undefined;
  return {
    header: trace.header,
    section: section?.name ?? null,
    intervals: section ? (timeOfCounts ?? section.intervals) : [[0, pairing.now]],
    counted,
    series,
    threads,
    notes: trace.notes(),
  };
}
