/** What `trace summary --json` prints. Times are in microseconds. */
import type { Carried, TraceHeader } from '@slideheap/trace/events';
import type { Life } from '../lives.js';
import type { SectionSummary } from '../sections.js';
import type { Span } from '../span.js';
import type { LeastShare } from '../utilisation.js';

export interface Spread {
  readonly count: number;
  readonly total: number;
  readonly p50: number;
  readonly p99: number;
  readonly p999: number;
  readonly max: number;
}

export interface ThreadSummary {
  readonly id: number;
  readonly name: string;
  /** The name as it is printed: escaped, shortened and unique. */
  readonly label: string;
  readonly died: boolean;
  readonly pauseUs: Spread;
  readonly answerUs: Spread;
  /** How many handshakes the collector answered for it, because it was outside the heap. */
  readonly answeredFor: number;
  /** How long handshakes waited for this thread and no other. */
  readonly aloneUs: number;
  readonly stallUs: number;
  /** The sums over its answers. Older traces lack them. */
  readonly carried?: Carried;
  readonly slowestAnswer: Span | null;
}

interface HandshakeSummary {
  readonly name: string;
  /** From the request until the collector had every answer. */
  readonly us: Spread;
  readonly answerUs: Spread;
  readonly pauseUs: Spread;
  readonly slowestAnswer: Span | null;
}

/** The sums of one collector thread's shares. */
export interface CollectorSummary {
  readonly collector: number;
  readonly jobs: number;
  readonly us: number;
  /** The part of `us` in which it waited for the others. */
  readonly idleUs: number;
  readonly references: number;
  readonly sent: number;
}

export interface Finding {
  readonly kind: string;
  readonly text: string;
  readonly thread?: number;
  readonly cycle?: number;
  /** The stretch of the trace that shows it. */
  readonly span?: Span;
}

/** The trace as a whole, and the part of it that a summary is of. */
export interface Extent {
  readonly header: TraceHeader;
  /** Whether the file has its last line. */
  readonly complete: boolean;
  readonly events: number;
  readonly droppedEvents: number;
  readonly traceUs: number;
  readonly sections: readonly SectionSummary[];
  /** `null` if the summary is of the whole trace. */
  readonly section: SectionSummary | null;
  /** The length of the section, or else of the trace. */
  readonly durationUs: number;
  readonly notes: readonly string[];
}

export interface Summary extends Extent {
  readonly cycles: {
    readonly count: number;
    readonly full: number;
    readonly reasons: readonly { readonly reason: string; readonly count: number }[];
    readonly us: Spread;
    readonly workUs: number;
    /** The processor time of all collector threads. Missing if no collection gives it. */
    readonly cpuUs?: number;
  };
  /** Missing if the trace has no shares. */
  readonly collectors?: readonly CollectorSummary[];
  readonly phases: readonly { readonly name: string; readonly us: Spread }[];
  readonly handshakes: readonly HandshakeSummary[];
  readonly threads: readonly ThreadSummary[];
  readonly pauseUs: Spread;
  readonly worstPause: Span | null;
  readonly slowestAnswer: Span | null;
  readonly stalls: readonly { readonly reason: string; readonly us: Spread; readonly worst: Span }[];
  readonly utilisation: readonly LeastShare[];
  /** The ten longest of each, the longest first. */
  readonly longestGaps: readonly Span[];
  readonly longestOperations: readonly Span[];
  /** The first objects that were followed, in the whole trace, and how many more there are. */
  readonly followed: readonly Life[];
  readonly unlistedFollowed: number;
  readonly heap: {
    readonly allocatedObjects: number;
    readonly allocatedBytes: number;
    readonly peakBytes: number;
    readonly liveObjects: number;
    readonly liveBytes: number;
  };
  readonly freed: { readonly byCount: number; readonly byCycle: number; readonly byTrace: number };
  readonly freedBytes: number;
  readonly findings: readonly Finding[];
}
