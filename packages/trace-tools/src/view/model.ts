/**
 * What a page carries, and how it is packed. The command writes this and the viewer reads it.
 *
 *     gzip of  [ three details × d ]
 *              [ start × n ][ length × n ][ label × n ][ cycle × n ][ slowest × n ][ overview, as JSON ]
 *
 * The columns hold all n spans, track after track, and each track in order of time. The d shares, waits and gaps
 * are the first rows, and have three more columns. The page has the bytes in base64, so no text from a trace ever
 * stands in its markup.
 */
import type { TraceEvent, Trigger } from '@slideheap/trace/events';
import type { Outcome, Span, SpanKind } from '../span.js';
import type { Summary } from '../summary/types.js';

export interface Columns {
  readonly start: Float64Array;
  readonly us: Float64Array;
  /** An index of `Overview.labels`. */
  readonly label: Uint32Array;
  readonly cycle: Uint32Array;
  /** Of a handshake: the thread that answered last. Otherwise 0. */
  readonly slowest: Uint32Array;
  /** They end with the last row that has details: see `detailsOf`. */
  readonly details: readonly Float64Array[];
}

/** How many rows the columns have, and how many of those have details. */
export interface RowCounts {
  readonly spans: number;
  readonly detailed: number;
}

/** The three further numbers of a span, if its kind has them. NaN stands for one that the trace lacks. */
export function detailsOf({ kind, share, carried, mostUs = Number.NaN }: Span): number[] | undefined {
  if (share) return [share.idleUs, share.references, share.sent];
  if (carried) return [carried.logged, carried.snooped, carried.roots];
  return kind === 'wait' || kind === 'gap' ? [mostUs, 0, 0] : undefined;
}

/** The reverse of `detailsOf`. */
export function withDetails(span: Span, [first, second, third]: number[], collector = 0): Span {
  const { kind, us } = span;
  if (kind === 'share')
    return { ...span, share: { collector, us, idleUs: first, references: second, sent: third } };
  if (Number.isNaN(first)) return span;
  if (kind === 'wait') return { ...span, carried: { logged: first, snooped: second, roots: third } };
  return kind === 'gap' ? { ...span, mostUs: first } : span;
}

export interface Label {
  readonly name: string;
  readonly outcome: Outcome;
}

/** The spans of one kind on one thread: the rows of the columns from `from` up to `to`. */
export interface TrackRange {
  readonly thread: number;
  readonly kind: SpanKind;
  /** Of shares: the number of their collector thread. */
  readonly collector?: number;
  readonly from: number;
  readonly to: number;
}

export interface CycleRecord {
  readonly cycle: number;
  readonly start: number;
  readonly reason: string;
  readonly full: boolean;
  readonly trigger: Trigger | undefined;
  end?: Extract<TraceEvent, { type: 'cycle-end' }>;
}

export interface Lifetime {
  readonly thread: number;
  readonly from: number;
  to?: number;
}

/** For each length of window, the least share of any such window that any one thread had for itself. */
export interface Utilisation {
  readonly windowUs: number[];
  readonly withPauses: number[];
  readonly withStalls: number[];
}

/** The figures of the whole trace, or of one section. */
export interface Part {
  readonly summary: Summary;
  readonly utilisation: Utilisation;
  /** How many pauses fall in each bin of length that has any. */
  readonly pauseBins: readonly (readonly [bin: number, count: number])[];
}

/** Bin `b` holds the lengths in microseconds whose logarithm, times this, rounds down to `b`. */
export const BINS_PER_DECADE = 4;

export interface Overview {
  readonly title: string;
  /** The whole trace, and then each section. */
  readonly parts: readonly Part[];
  /** The index of the part that the page opens with. */
  readonly chosen: number;
  readonly labels: readonly Label[];
  readonly tracks: readonly TrackRange[];
  readonly cycles: readonly CycleRecord[];
  readonly lifetimes: readonly Lifetime[];
}

const WIDE = Float64Array.BYTES_PER_ELEMENT;
const NARROW = Uint32Array.BYTES_PER_ELEMENT;
const BYTES_PER_SPAN = 2 * WIDE + 3 * NARROW;
const BYTES_OF_DETAILS = 3 * WIDE;

export function bytesOfColumns({ spans, detailed }: RowCounts): number {
  return spans * BYTES_PER_SPAN + detailed * BYTES_OF_DETAILS;
}

export function columnsOver(buffer: ArrayBuffer, { spans, detailed }: RowCounts): Columns {
  const base = detailed * BYTES_OF_DETAILS;
  const wide = (index: number): Float64Array => new Float64Array(buffer, base + spans * index * WIDE, spans);
  const narrow = (index: number): Uint32Array =>
    new Uint32Array(buffer, base + spans * (2 * WIDE + index * NARROW), spans);
  return {
    details: [0, 1, 2].map((index) => new Float64Array(buffer, detailed * index * WIDE, detailed)),
    start: wide(0),
    us: wide(1),
    label: narrow(0),
    cycle: narrow(1),
    slowest: narrow(2),
  };
}
