/** The public types of a heap's options and statistics. Nothing here exists at run time. */

/** The path of a file, or its `file:` URL. */
export type FilePath =
  | string
  | {
      /** The whole URL. */
      readonly href: string;
    };

/** The options of `attachHeap`. */
export interface AttachOptions {
  /** This thread's name in traces, warnings and errors. The default is `main` or `worker <threadId>`. */
  readonly name?: string;
}

/** The options of `createHeap`. A wrong option, value or combination is refused with `ERR_INVALID_ARGUMENT`. */
export interface HeapOptions extends AttachOptions {
  /** A file from `heap.save`, whose contents `heap.root` starts with. One that is missing or damaged is refused with `ERR_BAD_FILE`. */
  readonly from?: FilePath | undefined;
  /**
   * The room for objects, from 4 MiB to 4 GiB: a number of bytes, a size such as `'512M'`, or `'auto'`, the default, for
   * as much as suits the machine. Pages of memory become resident only as they are used.
   */
  readonly maxBytes?: number | string;
  /** Lets the heap go on if the thread that created it ends without `close()`. The default is `false`. */
  readonly outliveCreator?: boolean;
  /**
   * How the collector finds garbage. `'age-oriented'`, the default, traces new objects and counts references to old
   * ones. `'rc'` counts references to all objects, and `'mark-sweep'` traces all objects. `'generational'` traces new
   * objects, and now and then all. `'none'` is for measurements, and **never frees anything**.
   */
  readonly plan?: 'rc' | 'age-oriented' | 'generational' | 'mark-sweep' | 'none';
  /**
   * How a collection interrupts the threads. With `'sliding'`, the default, no thread waits for another. `'snapshot'`
   * stops all of them as a collection starts, and `'stop-the-world'` for the whole collection.
   */
  readonly view?: 'sliding' | 'snapshot' | 'stop-the-world';
  /**
   * How a plan that counts references frees cycles. `'trial-deletion'`, the default, examines suspected objects.
   * `'backup-trace'` traces the whole heap now and then, and `'adaptive'` takes whichever costs less at the time.
   * `'none'` is for measurements, and **leaks garbage cycles** with all that they hold.
   */
  readonly cycles?: 'trial-deletion' | 'backup-trace' | 'adaptive' | 'none';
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
  /**
   * The filters that save trial deletion work. The default is `'all'`, but `'rc'` leaves out `'uncounted'`. `'bacon-rajan'`
   * chooses Bacon and Rajan's policy for candidates.
   */
  readonly cycleFilters?:
    | 'all'
    | 'none'
    | 'bacon-rajan'
    | readonly ('acyclic' | 'known-live' | 'early-blackening' | 'uncounted')[];
  /** The number of trial deletions that a new candidate sits out. The default is 1. */
  readonly candidateDelay?: 0 | 1 | 2;
  /**
   * The prefetch strategies of a plan that counts references. The default is `['delayed-increment',
   * 'decrement-buffer']`.
   */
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
  /** Adds `profile` to the statistics, and slows the threads and the collector severalfold. The default is `false`. */
  readonly profile?: boolean;
  /**
   * The file in which to record the collector's work, as JSON Lines. A name that ends in `.gz` gets gzip. The default
   * is `SLIDEHEAP_TRACE`, if that is set.
   */
  readonly trace?: string;
  /** Your program's own settings, such as its version. The trace's header has them, and `slideheap trace diff` lists those that differ. */
  readonly traceLabels?: Readonly<Record<string, string | number | boolean>>;
  /** Prints a line for each collection on standard error. `SLIDEHEAP_LOG=1` makes this the default. */
  readonly log?: boolean;
  /** Poisons freed memory, and checks every reference that the raw level is given. The default is `false`. */
  readonly debug?: boolean;
  /**
   * `'strict'` forces the memory fences that x86 does not need. `'auto'`, the default, is strict on other processors.
   */
  readonly memoryOrder?: 'auto' | 'strict';
  /**
   * How long a call waits for a collection that one thread is holding up, before it throws `ERR_COLLECTOR_TIMEOUT`. The
   * default is 30,000.
   */
  readonly stallTimeoutMs?: number;
}

/** A summary of many measured values. */
export interface Percentiles {
  /** The median. */
  readonly p50: number;
  /** The 99th percentile. */
  readonly p99: number;
  /** The 99.9th percentile. */
  readonly p999: number;
  /** The largest value. */
  readonly max: number;
}

/** What `heap.stats()` returns. The figures cover all threads. */
export interface HeapStats {
  /** The heap's room for objects. */
  readonly maxBytes: number;
  /**
   * The number of objects that are allocated and not yet freed, garbage included. It is exact while no thread
   * allocates.
   */
  readonly liveObjects: number;
  /**
   * The size of the objects that are allocated and not yet freed, garbage included. It is exact while no thread
   * allocates.
   */
  readonly liveBytes: number;
  /** The highest `liveBytes` since the heap was created. */
  readonly peakBytes: number;
  /** The number of threads that are attached now. */
  readonly threads: number;
  /** The number of threads that the collector had at the end of the last collection. */
  readonly collectorThreads: number;
  /** The number of objects allocated so far. */
  readonly allocatedObjects: number;
  /** The size of the objects allocated so far. */
  readonly allocatedBytes: number;
  /** The number of objects freed so far, by the means that freed them. */
  readonly freed: {
    /** The objects that were freed because their reference count fell to zero. */
    readonly byCount: number;
    /** The objects that trial deletion freed. */
    readonly byCycle: number;
    /** The objects that were freed because a trace did not reach them. */
    readonly byTrace: number;
  };
  /** The number of collections that have finished. */
  readonly collections: number;
  /** The number of times that a new collector has taken over from one whose thread had ended. */
  readonly restarts: number;
  /** The time that the collections took, without their waits for handshakes. */
  readonly collectorMs: number;
  /** The processor time that all the collector's threads used in collections. */
  readonly collectorCpuMs: number;
  /** The number of times that a thread lost time to a handshake or a stop. */
  readonly pauses: number;
  /** The lengths of the pauses in microseconds, rounded up by at most 3.2%. */
  readonly pauseUs: Percentiles;
  /** The number of times that a thread waited for memory, or lost time over dropped handles. */
  readonly stalls: number;
  /** The length of all stalls together. */
  readonly stallMs: number;
  /** The parts of `stallMs`, by their reasons in trace files: `pace`, `memory`, `log`, `handles` and `v8`. */
  readonly stallMsByReason: Readonly<Record<string, number>>;
  /** The number of events that are missing from the trace file. */
  readonly droppedTraceEvents: number;
  /** What the finished collections did. */
  readonly work: CollectorWork;
  /** Counts of stores, of the collector's accesses and of lifetimes. Only a heap that was created with `profile: true` has them. */
  readonly profile?: HeapProfile;
}

/** What the finished collections did, as `heap.stats().work` gives it. */
export interface CollectorWork {
  /** The number of stores that took the write barrier's slow path, and logged an object. */
  readonly logEntries: number;
  /** The size of the largest log that one collection has read, since the heap was created. */
  readonly peakLogBytes: number;
  /** The number of objects from which trial deletion started. */
  readonly candidates: number;
  /** The number of objects that trial deletion visited. */
  readonly traced: number;
  /** The number of objects that tracing found alive. */
  readonly marked: number;
  /** The number of objects whose two-bit count was stuck at its highest value after the last backup trace. */
  readonly stuckObjects: number;
  /** The time in each phase, by the phase's name in trace files. */
  readonly phaseMs: Readonly<Record<string, number>>;
  /** The processor time of each phase, on all of the collector's threads. */
  readonly phaseCpuMs: Readonly<Record<string, number>>;
  /** The number of collections that ran a trial deletion. */
  readonly trials: number;
  /** The number of collections that traced the whole heap. */
  readonly wholeTraces: number;
}

/** What `profile: true` adds to the statistics. */
export interface HeapProfile {
  /** The number of stores to slots. The values that a struct is made with are no stores. */
  readonly stores: number;
  /** The number of times that the collector scanned an object or changed a count. */
  readonly accesses: number;
  /**
   * For each window of 100 to 1,000,000 objects, the accesses to an object that was among that many distinct ones last
   * accessed in the same collection.
   */
  readonly repeatedAccesses: Readonly<Record<number, number>>;
  /**
   * The freed objects, by the number of collections that they survived. The keys are 0, 1, 2, 4 and so on to 1,024, and
   * each counts the lifetimes from it up to the next.
   */
  readonly lifetimes: Readonly<Record<number, number>>;
}

/** The options of `heap.stats()`. */
export interface StatsOptions {
  /**
   * An earlier result of `stats` on this thread. Running totals, such as `allocatedBytes`, `collections` and the
   * pauses, then count from that call.
   */
  readonly since?: HeapStats;
}
