/** The lines of a trace file, as docs/traces.md describes them. Times are microseconds since the heap was created. */

export const TRACE_FORMAT = 'slideheap-trace';
export const TRACE_VERSION = 1;

export interface TraceHeader {
  readonly type: 'header';
  readonly format: typeof TRACE_FORMAT;
  readonly version: number;
  readonly startedAt: string;
  readonly plan: string;
  readonly view: string;
  readonly cycles: string;
  readonly memoryOrder: 'x86' | 'strict';
  readonly maxBytes: number;
  /** Older files of version 1 lack some of these. */
  readonly headroom?: number;
  readonly cycleFilters?: readonly string[];
  readonly candidateDelay?: number;
  readonly trialEvery?: number | 'auto';
  readonly prefetch?: readonly string[];
  readonly collectorThreads?: number | 'auto';
  readonly stallTimeoutMs?: number;
  readonly debug?: boolean;
  readonly profile?: boolean;
  readonly log?: boolean;
  readonly outliveCreator?: boolean;
  /** The program's own settings, from the option `traceLabels`. */
  readonly labels?: TraceLabels;
}

export type TraceLabels = Readonly<Record<string, string | number | boolean>>;

/**
 * Why a collection started: the threads had allocated enough, one of them found no room, `collect()` was called, a
 * thread ended, or a new collector took over.
 */
export type CycleReason = 'pace' | 'memory' | 'collect' | 'thread-ended' | 'restart';

export interface CycleTotals {
  readonly newObjects: number;
  readonly newBytes: number;
  readonly logEntries: number;
  readonly duplicateEntries: number;
  readonly reinforced: number;
  readonly logBytes: number;
  readonly candidates: number;
  readonly traced: number;
  readonly freedByCount: number;
  readonly freedByCycle: number;
  readonly freedByTrace: number;
  readonly freedBytes: number;
  readonly zeroCountTable: number;
  readonly liveObjects: number;
  readonly liveBytes: number;
  /** Older files of version 1 lack these three. */
  readonly marked?: number;
  readonly stuck?: number;
  readonly promoted?: number;
}

/** What set the trigger. */
export type TriggerReason = 'few-survivors' | 'survival' | 'headroom' | 'heap-size';
/** Why a collection did, or did not, search for garbage cycles, and why by those means. */
export type SearchReason =
  | 'plan'
  | 'full'
  | 'affordable'
  | 'growth'
  | 'age'
  | 'cheaper'
  | 'uncounted'
  | 'forced'
  | 'no-candidates'
  | 'put-off'
  | 'restart';

export interface SearchChoice {
  readonly search: 'none' | 'trial' | 'trace';
  readonly searchReason: SearchReason;
  /** What an adaptive collector expected each way to cost, in objects marked. */
  readonly countingCost?: number;
  readonly tracingCost?: number;
}

/** What the threads may allocate and log before a collection is due. */
export interface Trigger {
  readonly triggerBytes: number;
  readonly triggerReason: TriggerReason;
}

/** What the pacer chose in a collection, and why. The trigger is that of the next collection. */
export interface Pace extends SearchChoice, Trigger {
  /** What the collection left, less the garbage that is thought to be waiting for a search. */
  readonly estimatedLiveBytes: number;
  /** The size that `headroom` lets the heap grow to. */
  readonly goalBytes: number;
}

/** One collector thread's part in a job of a phase. A job that one thread does alone has none. */
export interface Share {
  /** The thread's number. The coordinator has 0. */
  readonly collector: number;
  readonly us: number;
  /** The part of `us` in which it waited for the others. */
  readonly idleUs: number;
  /** What it was given to start from: blocks, chunks of the log, runs of new objects, or objects. */
  readonly dealt: number;
  /** The references that it followed or counted, and those that it sent to other threads. */
  readonly references: number;
  readonly sent: number;
}

/** The log entries that a thread handed over with an answer, the references that it snooped since its last one, and the roots that it marked. */
export interface Carried {
  readonly logged: number;
  readonly snooped: number;
  readonly roots: number;
}

export interface ObjectState {
  /** The references to it that the collector has counted. */
  readonly count: number;
  /** Whether a thread has made or changed it since the last view. */
  readonly dirty: 'clean' | 'new' | 'logged';
  readonly colour: 'black' | 'gray' | 'white';
  /** It is a root or was snooped in this collection. */
  readonly local: boolean;
  readonly candidate: boolean;
  /** It is in the zero-count table. */
  readonly inTable: boolean;
  /** Its count stands still until the next trace of the whole heap. */
  readonly uncounted?: boolean;
}

/** `restart` says that the collector which freed it has died. */
export type FreedBy = 'count' | 'cycle' | 'trace' | 'restart';

interface OfHandshake {
  readonly cycle: number;
  readonly handshake: string;
}

export type TraceEvent = { readonly t: number } & (
  | { readonly type: 'attach'; readonly thread: number; readonly name: string }
  | { readonly type: 'detach'; readonly thread: number; readonly died: boolean }
  | ({
      readonly type: 'cycle-start';
      readonly cycle: number;
      readonly reason: CycleReason;
      readonly full: boolean;
    } & Partial<Trigger>)
  | ({ readonly type: 'request' } & OfHandshake)
  | ({
      readonly type: 'answer';
      readonly thread: number;
      readonly by: 'thread' | 'collector';
      /** If the thread was outside the heap before the answer: how long after the request it left, or 0. */
      readonly insideUs?: number;
    } & OfHandshake &
      Partial<Carried>)
  | ({ readonly type: 'overdue'; readonly thread: number } & OfHandshake)
  | ({ readonly type: 'handshake'; readonly us: number } & OfHandshake)
  | ({ readonly type: 'pause'; readonly thread: number; readonly us: number } & OfHandshake)
  | { readonly type: 'phase'; readonly cycle: number; readonly phase: string; readonly us: number }
  | ({ readonly type: 'share'; readonly cycle: number; readonly phase: string } & Share)
  | { readonly type: 'stall'; readonly thread: number; readonly reason: string; readonly us: number }
  | ({
      readonly type: 'cycle-end';
      readonly cycle: number;
      readonly us: number;
      readonly workUs: number;
      /** Older files of version 1 lack these three. */
      readonly pace?: Pace;
      /** The collector threads that took part, and the processor time that they used. */
      readonly collectorThreads?: number;
      readonly cpuUs?: number;
    } & CycleTotals)
  /** From `heap.mark`. `operations` were done since the thread's previous mark. */
  | { readonly type: 'mark'; readonly thread: number; readonly name: string; readonly operations?: number }
  /** The thread was in the heap for `us` without a safepoint. The gap may have begun earlier, but lasted no more than `mostUs`. */
  | { readonly type: 'gap'; readonly thread: number; readonly us: number; readonly mostUs?: number }
  /** From `heap.traceOperation`. */
  | { readonly type: 'operation'; readonly thread: number; readonly name: string; readonly us: number }
  /** A step has changed the state of an object that `heap.follow` was given, or has freed it. */
  | {
      readonly type: 'object';
      readonly cycle: number;
      readonly label: string;
      readonly address: number;
      readonly step: string;
      readonly state?: ObjectState;
      readonly freedBy?: FreedBy;
    }
  /** A new collector has taken over. `cycle` is the last that was started. The threads follow, as if they attached. */
  | { readonly type: 'restart'; readonly cycle: number }
  | { readonly type: 'dropped'; readonly thread: number; readonly events: number }
  | { readonly type: 'end'; readonly droppedEvents: number; readonly failure?: string }
);

/**
 * One finished collection, as the `log` option prints it and the diagnostics channel `slideheap:collection` publishes
 * it.
 */
export interface CollectionReport {
  /** The collection's number. */
  readonly cycle: number;
  /** Why the collection started. */
  readonly reason: CycleReason;
  /** Whether the collection had to free all garbage, cycles included. */
  readonly full: boolean;
  /** When the collection began, counted from the heap's creation. */
  readonly atMs: number;
  /** The length of the collection. */
  readonly ms: number;
  /** The part of `ms` in which the collector did not wait for a handshake. */
  readonly workMs: number;
  /** The number of objects that the collection freed. */
  readonly freedObjects: number;
  /** The size of the objects that the collection freed. */
  readonly freedBytes: number;
  /** The most bytes that were in use during the collection, garbage included. */
  readonly peakBytes: number;
  /** The number of objects that the collection left, without those that were allocated while it ran. */
  readonly liveObjects: number;
  /** The size of the objects that the collection left, without those that were allocated while it ran. */
  readonly liveBytes: number;
}
