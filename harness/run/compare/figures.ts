/** What can be compared: each figure is taken from one run's report, or is `undefined` if that run has none. */

import { formatCount, type Unit } from '@slideheap/figures/units';
import { PROFILE_WINDOWS } from '@slideheap/heap';
import type { Report } from '../report.js';
import { searchesIn } from '../sufficiency.js';

export interface Figure {
  readonly title: string;
  readonly unit: Unit;
  /** `distilledUs` is the least processor time that an operation took, without the collector's, in any row of this load. */
  of(report: Report, distilledUs: number): number | undefined;
}

function figure(title: string, unit: Unit, of: Figure['of']): Figure {
  return { title, unit, of };
}

function share(part: number | undefined, whole: number | null | undefined): number | undefined {
  return part !== undefined && whole ? part / whole : undefined;
}

function phases(title: string, ...names: string[]): Figure {
  return figure(title, 'ms', ({ work }) =>
    work ? names.reduce((ms, name) => ms + work.phaseCpuMs[name], 0) : undefined,
  );
}

/** Counted by operation, a back-to-back run would favour the collector that puts all its delay into a few of them. */
function percentile(name: string, key: 'p99' | 'p999'): Figure {
  return figure(`${name} percentile of latency`, 'us', (run) => (run.latencyByTimeUs ?? run.latencyUs)[key]);
}

const COLLECTOR = figure("the collector's CPU time", 'ms', (run) => run.collectorCpuMs);

export const FIGURES: Readonly<Record<string, Figure>> = {
  throughput: figure('throughput, in operations a second', 'figure', (run) => run.opsPerSecond),
  latency: figure('longest operation', 'us', (run) => run.latencyUs.max),
  p99: percentile('99th', 'p99'),
  p999: percentile('99.9th', 'p999'),
  pause: figure('longest pause', 'us', (run) => run.pauseUs.max),
  stalls: figure('waits for memory', 'ms', (run) => run.stallMs),
  collector: COLLECTOR,
  'collector-cpu': COLLECTOR,
  'collector-wall': figure("the collector's working time by the clock", 'ms', (run) => run.collectorMs),
  'per-object': figure("the collector's CPU time for each new object, in ns", 'figure', (run) =>
    share(run.collectorCpuMs * 1e6, run.allocatedObjects),
  ),
  collections: figure('collections', 'count', (run) => run.collections),
  searches: figure('searches for cycles, by a trial or a whole trace', 'count', searchesIn),
  time: figure('time for an operation', 'us', (run) => share(1e6, run.opsPerSecond)),
  cpu: figure('CPU time for an operation', 'us', (run) => share(run.cpuMs * 1000, run.operations)),
  lbo: figure(
    'lower-bound overhead: CPU time over the least without a collector',
    'figure',
    (run, distilledUs) => share(run.cpuMs * 1000, run.operations * distilledUs),
  ),
  peak: figure('peak bytes', 'bytes', (run) => run.peakBytes),
  overhead: figure('peak bytes over live bytes', 'figure', (run) => share(run.peakBytes, run.liveBytes)),
  log: figure('most log in one collection', 'bytes', (run) => run.work?.peakLogBytes),
  candidates: figure('candidates tried', 'count', (run) => run.work?.candidates),
  traced: figure('objects traced by trial deletion', 'count', (run) => run.work?.traced),
  counted: figure('garbage freed by counting alone', 'share', ({ freed }) =>
    share(freed.byCount, freed.byCount + freed.byCycle + freed.byTrace),
  ),
  'cycle-freed': figure('garbage freed by trial deletion', 'share', ({ freed }) =>
    share(freed.byCycle, freed.byCount + freed.byCycle + freed.byTrace),
  ),
  swept: figure('garbage freed by tracing', 'share', ({ freed }) =>
    share(freed.byTrace, freed.byCount + freed.byCycle + freed.byTrace),
  ),
  reclaimed: figure('objects freed, of those made', 'share', ({ freed, allocatedObjects }) =>
    share(freed.byCount + freed.byCycle + freed.byTrace, allocatedObjects),
  ),
  stuck: figure('live objects with a stuck count', 'share', (run) =>
    run.cycles === 'backup-trace' ? share(run.stuckObjects ?? undefined, run.liveObjects) : undefined,
  ),
  'count-time': phases('CPU time in clearing and counting', 'clear', 'count', 'remember'),
  'release-time': phases('CPU time in decrements and release', 'release'),
  'free-list-time': phases('CPU time in building free lists', 'publish'),
  'counting-time': phases(
    'CPU time in counting, release and free lists',
    'clear',
    'count',
    'release',
    'publish',
  ),
  'trace-time': phases('CPU time in tracing and sweeping', 'trace', 'sweep'),
  'trial-time': phases('CPU time in trial deletion', 'mark', 'blacken', 'scan', 'collect'),
  'slow-stores': figure('stores that log', 'share', (run) =>
    share(run.work?.logEntries, run.profile?.stores),
  ),
  ...Object.fromEntries(
    PROFILE_WINDOWS.map((window) => [
      `repeats-${window}`,
      figure(`accesses repeated within ${formatCount(window)}`, 'share', ({ profile }) =>
        share(profile?.repeatedAccesses[window], profile?.accesses),
      ),
    ]),
  ),
};

export const USUAL_FIGURES = ['throughput', 'latency', 'pause', 'stalls', 'collector', 'cpu', 'peak'];
export const FIGURES_AT_RATE = USUAL_FIGURES.toSpliced(1, 0, 'p99');
