/**
 * The numbers behind `stats`.
 *
 *     objects alive = KNOWN_OBJECTS − FREED_BY_COUNT − FREED_BY_CYCLE − FREED_BY_TRACE + Σ threads' pending
 *     bits in `allocated` − bits in `freed` = the same, without the pending ones
 */

/** Indexes of `HeapMemory.accounts`. The collector writes them, while `ACCOUNTS_VERSION` is odd. */
export const KNOWN_OBJECTS = 0;
export const KNOWN_BYTES = 1;
export const FREED_BY_COUNT = 2;
export const FREED_BY_CYCLE = 3;
export const FREED_BY_TRACE = 4;
export const FREED_BYTES = 5;
export const PEAK_BYTES = 6;
export const COLLECTIONS = 7;
export const COLLECTOR_MS = 8;
export const DROPPED_EVENTS = 9;
export const LOG_ENTRIES = 10;
export const PEAK_LOG_BYTES = 11;
export const CANDIDATES = 12;
export const TRACED = 13;
export const MARKED = 14;
export const STUCK_OBJECTS = 15;
/** The live bytes that the last collection left. */
export const SURVIVING_BYTES = 16;
/** The number of the last cycle that was started. Unlike `STARTED`, it does not wrap. */
export const LAST_CYCLE = 17;
export const RESTARTS = 18;
export const COLLECTOR_CPU_MS = 19;
/** The collector's further threads, at the end of the last collection. */
export const HELPERS = 20;
/** The collections that ran a trial, and those that traced the whole heap. */
export const TRIALS = 21;
export const WHOLE_TRACES = 22;
export const ACCESSES = 23;
/** For each of `PROFILE_WINDOWS`, the accesses to an object that was among that many last accessed. */
export const REPEATED_ACCESSES = 24;
export const PROFILE_WINDOWS = [100, 1000, 10_000, 100_000, 1_000_000] as const;
/** For each of `LIFETIME_CLASSES`, the objects that were freed after surviving that many collections, but fewer than the next class. */
export const LIFETIMES = REPEATED_ACCESSES + PROFILE_WINDOWS.length;
export const LIFETIME_CLASSES = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024] as const;
/** For each of `PHASES`, the time spent in it. */
export const PHASE_MS = LIFETIMES + LIFETIME_CLASSES.length;
export const PHASES = [
  'adopt',
  'clear',
  'reinforce',
  'anchors',
  'consolidate',
  'count',
  'remember',
  'trace',
  'sweep',
  'release',
  'mark',
  'blacken',
  'scan',
  'collect',
  'publish',
  'rebuild',
] as const;
export type Phase = (typeof PHASES)[number];
/** And the processor time. */
export const PHASE_CPU_MS = PHASE_MS + PHASES.length;
export const ACCOUNTS = PHASE_CPU_MS + PHASES.length;

/** Indexes within a slot's share of `HeapMemory.tallies`. Each thread in the slot adds to them in turn. */
export const STALLS = 0;
/** Stores to objects that exist. They are counted only in a heap that is profiled. */
export const STORES = 1;
/** For each of `STALL_REASONS`, the time lost. */
export const STALL_MS = 2;
/** In a traced heap, when the thread last left with a request waiting, in ms since the heap was created. */
export const LEFT_AT = 7;
/** A cache line each. */
export const TALLIES = 8;

/** `HeapMemory.pauses` is a histogram of units of 0.1 µs, with 32 buckets to each power of two. Threads add atomically. */
const SUB_BUCKET_BITS = 5;
const UNITS_PER_US = 10;
export const PAUSE_BUCKETS = 32 << SUB_BUCKET_BITS;

export function pauseBucket(us: number): number {
  const units = Math.min(Math.ceil(us * UNITS_PER_US), 2 ** 32 - 1);
  const shift = Math.max(0, 31 - Math.clz32(units) - SUB_BUCKET_BITS);
  return (shift << SUB_BUCKET_BITS) + (units >>> shift);
}

/** The longest pause, in microseconds, that falls in `bucket`. */
export function pauseCeiling(bucket: number): number {
  const shift = Math.max(0, (bucket >> SUB_BUCKET_BITS) - 1);
  return ((bucket - (shift << SUB_BUCKET_BITS) + 1) * 2 ** shift - 1) / UNITS_PER_US;
}

export function liveBytesOf(accounts: Float64Array): number {
  return accounts[KNOWN_BYTES] - accounts[FREED_BYTES];
}

export function liveObjectsOf(accounts: Float64Array): number {
  return (
    accounts[KNOWN_OBJECTS] - accounts[FREED_BY_COUNT] - accounts[FREED_BY_CYCLE] - accounts[FREED_BY_TRACE]
  );
}
