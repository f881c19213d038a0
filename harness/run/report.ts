import { leaksOf } from '@slideheap/heap';
import type { HeapStats, Percentiles, VerifyReport } from 'slideheap';
import { mergeByKind, mergeLatencies, percentilesByTime, percentilesOf, UNNAMED } from './latency.js';
import type { Timings } from './loops.js';
import type { RunSettings } from './settings.js';

/** What a run has learnt so far. One that ends early leaves the rest unset. */
export interface Findings {
  heapBytes?: number;
  /** The workload's own estimate. */
  expectedLiveBytes?: number;
  readonly output: string[];
  /** Of each thread that has reported on the measured phase. */
  readonly timings: Timings[];
  seconds: number;
  operations: number;
  /** The whole process's CPU time in the measured phase. */
  cpuMs?: number;
  /** The most bytes that a collection met in the measured phase. */
  peakBytes?: number;
  /** Of the measured phase. */
  stats?: HeapStats;
  /** Of the measured phase and the full collection that follows it. */
  collected?: HeapStats;
  /** Of the whole run. */
  droppedTraceEvents?: number;
  snapshot?: string;
  checked: boolean;
  verified?: VerifyReport;
  leakedObjects?: number;
  error?: string;
  interrupted: boolean;
}

/** What `--json` prints. docs/cli.md describes each key. */
export interface Report {
  readonly ok: boolean;
  readonly error?: string;
  readonly interrupted: boolean;
  readonly workload: string;
  readonly parameters: Readonly<Record<string, number | boolean>>;
  readonly threads: number;
  readonly seed: number;
  readonly plan: string;
  readonly view: string;
  readonly cycles: string;
  /** The garbage that this collector never frees. */
  readonly leaks: ReturnType<typeof leaksOf>;
  readonly cycleFilters: readonly string[];
  readonly candidateDelay: number;
  readonly prefetch: readonly string[];
  readonly headroom: number;
  readonly heapBytes: number | null;
  readonly rate: number | null;
  readonly warmupSeconds: number;
  readonly seconds: number;
  readonly operations: number;
  readonly opsPerSecond: number;
  readonly latencyUs: Percentiles;
  readonly latencyByKindUs: Readonly<Record<string, Percentiles>>;
  readonly operationsByKind: Readonly<Record<string, number>>;
  /** Only without a rate. */
  readonly latencyByTimeUs?: Percentiles;
  /** Only with a rate, as are the next two. It is `null` if the schedule did not run to its end. */
  readonly keptUp?: boolean | null;
  readonly missedOperations?: number;
  readonly wakeUs?: Percentiles;
  readonly pauses: number;
  readonly pauseUs: Percentiles;
  readonly stalls: number;
  readonly stallMs: number;
  readonly collections: number;
  readonly collectorMs: number;
  readonly collectorCpuMs: number;
  readonly collectorThreads: number;
  readonly cpuMs: number;
  readonly allocatedObjects: number;
  readonly allocatedBytes: number;
  readonly peakBytes: number;
  readonly liveBytes: number | null;
  readonly liveObjects: number | null;
  readonly stuckObjects: number | null;
  readonly freed: HeapStats['freed'];
  readonly work: HeapStats['work'] | null;
  readonly profile?: HeapStats['profile'];
  readonly checked: boolean;
  readonly verifiedObjects?: number | null;
  readonly leakedObjects?: number | null;
  readonly snapshot?: string;
  readonly trace?: string;
  readonly droppedTraceEvents?: number;
  readonly output: readonly string[];
}

type LatencyKey = Extract<
  keyof Report,
  `latency${string}` | 'operationsByKind' | 'keptUp' | 'missedOperations' | 'wakeUs'
>;

function reportLatency(
  { rate, threads }: RunSettings,
  timings: readonly Timings[],
): Pick<Report, LatencyKey> {
  const byKind = mergeByKind(timings.map(({ latencies }) => latencies));
  const all = mergeLatencies(byKind.values());
  const named = [...byKind].filter(([kind]) => kind !== UNNAMED);
  const always = {
    latencyUs: percentilesOf(all),
    latencyByKindUs: Object.fromEntries(named.map(([kind, latencies]) => [kind, percentilesOf(latencies)])),
    operationsByKind: Object.fromEntries(named.map(([kind, { count }]) => [kind, count])),
  };
  if (rate === undefined) return { ...always, latencyByTimeUs: percentilesByTime(all) };
  const finished = timings.filter(({ keptUp }) => keptUp !== undefined).length === threads;
  return {
    ...always,
    keptUp: finished ? timings.every(({ keptUp }) => keptUp) : null,
    missedOperations: timings.reduce((sum, { missed }) => sum + missed, 0),
    wakeUs: percentilesOf(mergeLatencies(timings.map(({ wakes }) => wakes))),
  };
}

export function createReport(settings: RunSettings, findings: Findings): Report {
  const { workload, heap, algorithm } = settings;
  const { name, ...parameters } = workload;
  const { stats, collected, seconds, operations } = findings;
  // A run that ends before it has a heap writes no trace.
  const traced = heap.trace !== undefined && findings.droppedTraceEvents !== undefined;
  return {
    ok: findings.error === undefined && !findings.interrupted,
    error: findings.error,
    interrupted: findings.interrupted,
    workload: workload.name === 'file' ? workload.path : name,
    parameters: 'path' in parameters ? {} : parameters,
    threads: settings.threads,
    seed: settings.seed,
    plan: algorithm.plan,
    view: algorithm.view,
    cycles: algorithm.cycles,
    leaks: leaksOf(algorithm),
    cycleFilters: algorithm.filters,
    candidateDelay: algorithm.delay,
    prefetch: algorithm.prefetch,
    headroom: algorithm.headroom,
    heapBytes: findings.heapBytes ?? null,
    rate: settings.rate ?? null,
    warmupSeconds: settings.warmupSeconds,
    seconds,
    operations,
    opsPerSecond: seconds > 0 ? operations / seconds : 0,
    ...reportLatency(settings, findings.timings),
    pauses: stats?.pauses ?? 0,
    pauseUs: stats?.pauseUs ?? { p50: 0, p99: 0, p999: 0, max: 0 },
    stalls: stats?.stalls ?? 0,
    stallMs: stats?.stallMs ?? 0,
    collections: stats?.collections ?? 0,
    collectorMs: stats?.collectorMs ?? 0,
    collectorCpuMs: stats?.collectorCpuMs ?? 0,
    collectorThreads: stats?.collectorThreads ?? 1,
    cpuMs: findings.cpuMs ?? 0,
    allocatedObjects: stats?.allocatedObjects ?? 0,
    allocatedBytes: stats?.allocatedBytes ?? 0,
    peakBytes: Math.max(findings.peakBytes ?? 0, stats?.liveBytes ?? 0),
    liveBytes: collected?.liveBytes ?? null,
    liveObjects: collected?.liveObjects ?? null,
    stuckObjects: collected?.work.stuckObjects ?? null,
    freed: stats?.freed ?? { byCount: 0, byCycle: 0, byTrace: 0 },
    // The last stores of the measured phase are counted only by the collection that follows it.
    work: stats ? { ...stats.work, logEntries: (collected ?? stats).work.logEntries } : null,
    profile: stats?.profile,
    checked: findings.checked,
    ...(settings.verify && {
      verifiedObjects: findings.verified?.objects ?? null,
      leakedObjects: findings.leakedObjects ?? null,
    }),
    ...(traced && { trace: heap.trace, droppedTraceEvents: findings.droppedTraceEvents }),
    snapshot: findings.snapshot,
    output: findings.output,
  };
}
