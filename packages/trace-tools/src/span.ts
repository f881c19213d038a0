/** A stretch of time on one thread. The summary, the export and the viewer all see a trace as these. */
import type { Carried, Share } from '@slideheap/trace/events';

/** The thread of the collector's own spans. Other ids start at 1. */
export const COLLECTOR = 0;
/** Collector threads have numbers of their own, from 0 and below this. */
export const MOST_COLLECTORS = 64;

/** A `wait` runs from a request until one thread has answered or is outside the heap. A `pause` is the time that the thread itself lost, and a `gap` a time without a safepoint. */
const SPAN_KINDS = [
  'cycle',
  'snooping',
  'handshake',
  'phase',
  'share',
  'wait',
  'pause',
  'stall',
  'gap',
  'operation',
  'section',
] as const;
export type SpanKind = (typeof SPAN_KINDS)[number];

const OUTCOMES = ['done', 'answered for', 'thread left', 'given up', 'unfinished'] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface Span {
  readonly kind: SpanKind;
  readonly thread: number;
  /** The handshake, phase, operation or section, or the reason for a collection or stall. */
  readonly name: string;
  /** The collection in progress, or else the last one. A section has 0. */
  readonly cycle: number;
  readonly start: number;
  readonly us: number;
  readonly outcome: Outcome;
  /** Of a handshake: the thread that was the last to answer. */
  readonly slowest?: number;
  /** Of a handshake: how long it waited for that thread and no other. */
  readonly aloneUs?: number;
  /** Of a handshake: how long it waited for that thread. The rest of its time was the collector's own. */
  readonly waitedUs?: number;
  /** Of a wait: what the answer carried. Older traces lack it. */
  readonly carried?: Carried;
  /** Of a gap: how long it may have been, for it may have begun before `start`. */
  readonly mostUs?: number;
  /** Of a share: which collector thread had it, and what that did. The span's `thread` is `COLLECTOR`. */
  readonly share?: Omit<Share, 'dealt'>;
}

/** To the precision of a trace, which also rids a sum or a difference of its floating-point noise. */
export function tenths(us: number): number {
  return Math.round(us * 10) / 10;
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

export function addCarried(sum: Carried | undefined, { logged, snooped, roots }: Carried): Carried {
  return {
    logged: logged + (sum?.logged ?? 0),
    snooped: snooped + (sum?.snooped ?? 0),
    roots: roots + (sum?.roots ?? 0),
  };
}
