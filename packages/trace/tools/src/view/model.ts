/**
 * What a page carries, and how it is packed. The command writes this and the viewer reads it.
 *
 *     gzip of  [ start × n ][ length × n ][ label × n ][ cycle × n ][ slowest × n ][ overview, as JSON ]
 *
 * The columns hold every span, track after track, and each track in order of time. The page has the
 * bytes in base64, so no text from a trace ever stands in its markup.
 */
import type { TraceEvent } from '../../../src/events.js';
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
}

export interface Label {
  readonly name: string;
  readonly outcome: Outcome;
}

/** The spans of one kind on one thread: the rows of the columns from `from` up to `to`. */
export interface TrackRange {
  readonly thread: number;
  readonly kind: SpanKind;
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

export interface Overview {
  readonly title: string;
  readonly summary: Summary;
  readonly labels: readonly Label[];
  readonly tracks: readonly TrackRange[];
  readonly cycles: readonly CycleRecord[];
  readonly lifetimes: readonly Lifetime[];
  readonly utilisation: Utilisation;
}

const WIDE = Float64Array.BYTES_PER_ELEMENT;
const NARROW = Uint32Array.BYTES_PER_ELEMENT;
export const BYTES_PER_SPAN = 2 * WIDE + 3 * NARROW;

export function columnsOver(buffer: ArrayBuffer, spans: number): Columns {
  const narrow = (index: number): Uint32Array =>
    new Uint32Array(buffer, spans * (2 * WIDE + index * NARROW), spans);
  return {
    start: new Float64Array(buffer, 0, spans),
    us: new Float64Array(buffer, spans * WIDE, spans),
    label: narrow(0),
    cycle: narrow(1),
    slowest: narrow(2),
  };
}
