import {
  ACCESSES,
  CANDIDATES,
  COLLECTIONS,
  COLLECTOR_CPU_MS,
  COLLECTOR_MS,
  checkKeys,
  DROPPED_EVENTS,
  FREED_BY_COUNT,
  FREED_BY_CYCLE,
  FREED_BY_TRACE,
  HELPERS,
  HeapError,
  type HeapMemory,
  KNOWN_BYTES,
  KNOWN_OBJECTS,
  LIFETIME_CLASSES,
  LIFETIMES,
  LOG_ENTRIES,
  liveBytesOf,
  liveObjectsOf,
  MARKED,
  PEAK_BYTES,
  PEAK_LOG_BYTES,
  PHASE_CPU_MS,
  PHASE_MS,
  PHASES,
  PROFILE_WINDOWS,
  pauseCeiling,
  REPEATED_ACCESSES,
  RESTARTS,
  recordOf,
  STALL_MS,
  STALL_REASONS,
  STALLS,
  STORES,
  STUCK_OBJECTS,
  slotsInUse,
  TALLIES,
  THREAD_ID,
  TRACED,
  TRIALS,
  takeCensus,
  WHOLE_TRACES,
} from '@slideheap/heap';
import type { HeapStats, Percentiles, StatsOptions } from './api.js';

/** The running totals behind one result of `stats`. */
interface Totals {
  readonly accounts: Float64Array;
  readonly pauses: readonly number[];
  readonly stalls: number;
  /** For each of `STALL_REASONS`. */
  readonly stallMs: readonly number[];
  readonly stores: number;
  readonly threads: number;
  readonly maxBytes: number;
  readonly isProfiled: boolean;
}

function percentiles(histogram: readonly number[], total: number): Percentiles {
  const at = (share: number): number => {
    let bucket = 0;
    for (let seen = histogram[0]; seen < total * share; seen += histogram[bucket]) bucket++;
    return pauseCeiling(bucket);
  };
  return { p50: at(0.5), p99: at(0.99), p999: at(0.999), max: at(1) };
}

/** Each count is read as two words, because a BigInt for each would cost more than the rest of `stats`. */
function readPauses({ pauses }: HeapMemory): number[] {
  const halves = new Uint32Array(pauses.buffer, pauses.byteOffset, 2 * pauses.length);
  const counts: number[] = [];
  for (let i = 0; i < halves.length; i += 2) counts.push(halves[i] + halves[i + 1] * 2 ** 32);
  return counts;
}

function readTotals(heap: HeapMemory): Totals {
  const slots = slotsInUse(heap);
  const tally = (index: number): number =>
    slots.reduce((sum, slot) => sum + heap.tallies[slot * TALLIES + index], 0);
  return {
    accounts: takeCensus(heap),
    pauses: readPauses(heap),
    stalls: tally(STALLS),
    stallMs: STALL_REASONS.map((_, i) => tally(STALL_MS + i)),
    stores: tally(STORES),
    threads: slots.filter((slot) => Atomics.load(heap.words, recordOf(heap, slot) + THREAD_ID) !== 0).length,
    maxBytes: heap.maxBytes,
    isProfiled: heap.profile === true,
  };
}

export class StatsReader {
  private readonly totalsOf = new WeakMap<HeapStats, Totals>();

  constructor(private source: HeapMemory | Totals) {}

  /** Keeps the last totals, and lets go of the heap. */
  freeze(): void {
    this.source = this.totals();
  }

  private totals(): Totals {
    return 'words' in this.source ? readTotals(this.source) : this.source;
  }

  read(options: StatsOptions): HeapStats {
    checkKeys('stats', options, ['since']);
    const base = options.since && this.totalsOf.get(options.since);
    if (options.since !== undefined && !base)
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        'since must be an earlier result of stats() on this heap and thread.',
      );
    const totals = this.totals();
    const { accounts } = totals;
    const gain = (index: number): number => Math.max(0, accounts[index] - (base?.accounts[index] ?? 0));
    const gains = (keys: readonly (string | number)[], first: number): Record<string, number> =>
      Object.fromEntries(keys.map((key, i) => [key, gain(first + i)]));
    const histogram = totals.pauses.map((count, bucket) => count - (base?.pauses[bucket] ?? 0));
    const pauses = histogram.reduce((sum, count) => sum + count, 0);
    const stallMs = totals.stallMs.map((ms, i) => ms - (base?.stallMs[i] ?? 0));
    const stats: HeapStats = {
      maxBytes: totals.maxBytes,
      liveObjects: liveObjectsOf(accounts),
      liveBytes: liveBytesOf(accounts),
      peakBytes: Math.max(accounts[PEAK_BYTES], liveBytesOf(accounts)),
      threads: totals.threads,
      collectorThreads: 1 + accounts[HELPERS],
      allocatedObjects: gain(KNOWN_OBJECTS),
      allocatedBytes: gain(KNOWN_BYTES),
      freed: { byCount: gain(FREED_BY_COUNT), byCycle: gain(FREED_BY_CYCLE), byTrace: gain(FREED_BY_TRACE) },
      collections: gain(COLLECTIONS),
      restarts: gain(RESTARTS),
      collectorMs: gain(COLLECTOR_MS),
      collectorCpuMs: gain(COLLECTOR_CPU_MS),
      pauses,
      pauseUs: percentiles(histogram, pauses),
      stalls: totals.stalls - (base?.stalls ?? 0),
      stallMs: stallMs.reduce((sum, ms) => sum + ms),
      stallMsByReason: Object.fromEntries(STALL_REASONS.map((reason, i) => [reason, stallMs[i]])),
      droppedTraceEvents: gain(DROPPED_EVENTS),
      work: {
        logEntries: gain(LOG_ENTRIES),
        peakLogBytes: accounts[PEAK_LOG_BYTES],
        candidates: gain(CANDIDATES),
        traced: gain(TRACED),
        marked: gain(MARKED),
        stuckObjects: accounts[STUCK_OBJECTS],
        phaseMs: gains(PHASES, PHASE_MS),
        phaseCpuMs: gains(PHASES, PHASE_CPU_MS),
        trials: gain(TRIALS),
        wholeTraces: gain(WHOLE_TRACES),
      },
      ...(totals.isProfiled && {
        profile: {
          stores: totals.stores - (base?.stores ?? 0),
          accesses: gain(ACCESSES),
          repeatedAccesses: gains(PROFILE_WINDOWS, REPEATED_ACCESSES),
          lifetimes: gains(LIFETIME_CLASSES, LIFETIMES),
        },
      }),
    };
    this.totalsOf.set(stats, totals);
    return stats;
  }
}
