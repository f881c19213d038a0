/** The public types of a heap's options and statistics. Nothing here exists at run time. */

export interface AttachOptions {
  /** This thread's name in traces, warnings and errors. By default `main` or `worker <threadId>`. */
  readonly name?: string;
}

export interface HeapOptions extends AttachOptions {
  /** Room for objects, from 4 MiB to 4 GiB: a number of bytes, or a size such as `'256M'`, the default. */
  readonly maxBytes?: number | string;
  readonly plan?: 'rc';
  readonly view?: 'sliding';
  readonly cycles?: 'trial-deletion';
  /** A file to record the collector's work in, as JSON Lines. */
  readonly trace?: string;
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
  readonly allocatedObjects: number;
  readonly allocatedBytes: number;
  /** Objects freed, by the means that freed them. */
  readonly freed: { readonly byCount: number; readonly byCycle: number; readonly byTrace: number };
  readonly collections: number;
  /** Time that the collector worked, without its waits for handshakes. */
  readonly collectorMs: number;
  /** Times that a thread lost time to a handshake or a stop, and how much: rounded up, by at most 3.2%. */
  readonly pauses: number;
  readonly pauseUs: Percentiles;
  /** Times that a thread waited for memory, and the sum of those waits. */
  readonly stalls: number;
  readonly stallMs: number;
  readonly droppedTraceEvents: number;
}

export interface StatsOptions {
  /** An earlier result of `stats` on this thread. `allocatedObjects` and all below it then count from there. */
  readonly since?: HeapStats;
}
