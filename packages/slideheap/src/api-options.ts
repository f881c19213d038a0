/** The public types of a heap's options and statistics. Nothing here exists at run time. */

export interface AttachOptions {
  /** This thread's name in traces, warnings and errors. By default `main` or `worker <threadId>`. */
  readonly name?: string;
}

export interface HeapOptions extends AttachOptions {
  /**
   * Room for objects, from 4 MiB to 4 GiB: a number of bytes, a size such as `'256M'`, the default, or `'auto'` for as
   * much as the machine allows.
   */
  readonly maxBytes?: number | string;
  /** The heap goes on if the thread that created it ends without `close()`. */
  readonly outliveCreator?: boolean;
  /** Count all objects, or trace the young ones and count the old, or trace all. */
  readonly plan?: 'rc' | 'age-oriented' | 'mark-sweep';
  /** Stop no two threads at once (the default), or all of them briefly, or all for the whole collection. */
  readonly view?: 'sliding' | 'snapshot' | 'stop-the-world';
  /** How a counting plan frees cycles. `'trial-deletion'` by default. `'adaptive'` traces when that costs less. */
  readonly cycles?: 'trial-deletion' | 'backup-trace' | 'adaptive';
  /**
   * How far the heap may grow past its live size between collections, as a share of it: from 0.01 to 100, and 1 by
   * default. More saves collector time, and less saves memory.
   */
  readonly headroom?: number;
  /**
   * The most threads that collect, from 1 to 64. They start with the heap, and share every collection. By default,
   * further threads start only when one does not keep up and a core is free. A browser has one.
   */
  readonly collectorThreads?: number;
  /** What spares trial deletion work: `'all'` by default. `'bacon-rajan'` is their whole candidate policy. */
  readonly cycleFilters?:
    | 'all'
    | 'none'
    | 'bacon-rajan'
    | readonly ('acyclic' | 'known-live' | 'early-blackening')[];
  /** The trials that a candidate for trial deletion sits out. 1 by default. */
  readonly candidateDelay?: 0 | 1 | 2;
  /** The prefetch strategies of a counting plan. By default, those that pay. */
  readonly prefetch?:
    | 'all'
    | 'none'
    | readonly (
        | 'modified-buffer'
        | 'delayed-increment'
        | 'decrement-buffer'
        | 'object-release'
        | 'free-list'
      )[];
  /** Adds `profile` to the statistics, and slows the threads and the collector severalfold. */
  readonly profile?: boolean;
  /** A file to record the collector's work in, as JSON Lines. */
  readonly trace?: string;
  /** Prints a line for each collection on standard error. */
  readonly log?: boolean;
  /** Poisons freed memory and checks every reference that the raw level is given. */
  readonly debug?: boolean;
  /** `'auto'`, the default, is strict everywhere but on x86. */
  readonly memoryOrder?: 'auto' | 'strict';
  /** How long a call waits for a collection that one thread is holding up. 30,000 by default. */
  readonly stallTimeoutMs?: number;
}

export interface Percentiles {
  readonly p50: number;
  readonly p99: number;
  readonly p999: number;
  readonly max: number;
}

export interface HeapStats {
  readonly maxBytes: number;
  /** Allocated and not yet freed. */
  readonly liveObjects: number;
  readonly liveBytes: number;
  /** The highest `liveBytes` since the heap was created. */
  readonly peakBytes: number;
  /** Threads attached now. */
  readonly threads: number;
  /** The threads that the collector had at the end of the last collection. */
  readonly collectorThreads: number;
  readonly allocatedObjects: number;
  readonly allocatedBytes: number;
  /** Objects freed, by the means that freed them. */
  readonly freed: { readonly byCount: number; readonly byCycle: number; readonly byTrace: number };
  readonly collections: number;
  /** Times that a new collector has taken over from one whose thread had ended. */
  readonly restarts: number;
  /** Time that the collections took, without their waits for handshakes. */
  readonly collectorMs: number;
  /** The processor time that all the collector's threads used in them. */
  readonly collectorCpuMs: number;
  /** Times that a thread lost time to a handshake or a stop, and how much: rounded up, by at most 3.2%. */
  readonly pauses: number;
  readonly pauseUs: Percentiles;
  /** Times that a thread waited for memory or lost time over dead handles, and the sum of that time. */
  readonly stalls: number;
  readonly stallMs: number;
  /** The parts of `stallMs`, by their reasons in traces: `pace`, `memory`, `log`, `handles` and `v8`. */
  readonly stallMsByReason: Readonly<Record<string, number>>;
  readonly droppedTraceEvents: number;
  readonly work: CollectorWork;
  /** Only in a heap that was created with `profile: true`. */
  readonly profile?: HeapProfile;
}

/** What the finished collections did. */
export interface CollectorWork {
  /** Stores that took the barrier's slow path, and logged an object. */
  readonly logEntries: number;
  /** The most log that one collection has taken, since the heap was created. */
  readonly peakLogBytes: number;
  /** Objects from which trial deletion started, and all that it traced. */
  readonly candidates: number;
  readonly traced: number;
  /** Objects that tracing found alive. */
  readonly marked: number;
  /** Objects whose sticky count was stuck after the last backup trace. */
  readonly stuckObjects: number;
  /** The time in each phase, by its name in traces. */
  readonly phaseMs: Readonly<Record<string, number>>;
}

export interface HeapProfile {
  /** Slots that threads wrote, a struct's first values included. */
  readonly stores: number;
  /** The collector's scans of an object and changes of a count. */
  readonly accesses: number;
  /** By window size: the accesses to an object that was among that many last accessed in the same collection. */
  readonly repeatedAccesses: Readonly<Record<number, number>>;
}

export interface StatsOptions {
  /** An earlier result of `stats` on this thread. `allocatedObjects` and all below it then count from there. */
  readonly since?: HeapStats;
}
