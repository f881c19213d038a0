/**
 * What a page carries, and how it is packed. The command writes this and the viewer reads it.
 *
 *     gzip of  [ idle × s ][ references × s ][ sent × s ]
 *              [ start × n ][ length × n ][ label × n ][ cycle × n ][ slowest × n ][ overview, as JSON ]
 *
 * The columns hold all n spans, track after track, and each track in order of time. The s shares are the
 * first rows, and have three more columns. The page has the bytes in base64, so no text from a trace ever
 * stands in its markup.
 */
import type { TraceEvent } from '@slideheap/trace/events';
import type { Outcome, SpanKind } from '../span.js';
import type { Summary } from '../summary/types.js';

export interface Columns {
  readonly start: Float64Array;
  readonly us: Float64Array;
  /** An index of `Overview.labels`. */
  readonly label: Uint32Array;
  readonly cycle: Uint32Array;
  /** Of a handshake: the thread that answered last. Otherwise 0. */
  readonly slowest: Uint32Array;
  /** These three end with the last share. */
  readonly idleUs: Float64Array;
  readonly references: Float64Array;
  readonly sent: Float64Array;
}

/** How many rows the columns have, and how many of those are shares. */
export interface RowCounts {
  readonly spans: number;
  readonly shares: number;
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
const MORE_BYTES_PER_SHARE = 3 * WIDE;

export function bytesOfColumns({ spans, shares }: RowCounts): number {
  return spans * BYTES_PER_SPAN + shares * MORE_BYTES_PER_SHARE;
}

export function columnsOver(buffer: ArrayBuffer, { spans, shares }: RowCounts): Columns {
  const base = shares * MORE_BYTES_PER_SHARE;
  const ofShares = (index: number): Float64Array => new Float64Array(buffer, shares * index * WIDE, shares);
  const wide = (index: number): Float64Array => new Float64Array(buffer, base + spans * index * WIDE, spans);
  const narrow = (index: number): Uint32Array =>
    new Uint32Array(buffer, base + spans * (2 * WIDE + index * NARROW), spans);
  return {
    idleUs: ofShares(0),
    references: ofShares(1),
    sent: ofShares(2),
    start: wide(0),
    us: wide(1),
    label: narrow(0),
    cycle: narrow(1),
    slowest: narrow(2),
  };
}
