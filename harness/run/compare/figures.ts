/** What can be compared: each figure is taken from one run's report, or is `undefined` if that run has none. */

import { formatCount, type Unit } from '@slideheap/figures/units';
import { PROFILE_WINDOWS } from '@slideheap/heap';
import type { Report } from '../report.js';

export interface Figure {
  readonly title: string;
  readonly unit: Unit;
  of(report: Report): number | undefined;
}

function figure(title: string, unit: Unit, of: Figure['of']): Figure {
  return { title, unit, of };
}

function share(part: number | undefined, whole: number | null | undefined): number | undefined {
  return part !== undefined && whole ? part / whole : undefined;
}

function phases(title: string, ...names: string[]): Figure {
  return figure(title, 'ms', ({ work }) =>
    work ? names.reduce((ms, name) => ms + work.phaseMs[name], 0) : undefined,
  );
}

/** Counted by operation, a back-to-back run would favour the collector that puts all its delay into a few of them. */
function percentile(name: string, key: 'p99' | 'p999'): Figure {
  return figure(`${name} percentile of latency`, 'us', (run) => (run.latencyByTimeUs ?? run.latencyUs)[key]);
}

export const FIGURES: Readonly<Record<string, Figure>> = {
  throughput: figure('operations a second', 'figure', (run) => run.opsPerSecond),
  latency: figure('longest operation', 'us', (run) => run.latencyUs.max),
  p99: percentile('99th', 'p99'),
  p999: percentile('99.9th', 'p999'),
  pause: figure('longest pause', 'us', (run) => run.pauseUs.max),
  stalls: figure('waits for memory', 'ms', (run) => run.stallMs),
  collector: figure('collector time', 'ms', (run) => run.collectorMs),
  'collector-cpu': figure("CPU time of the collector's threads", 'ms', (run) => run.collectorCpuMs),
  cpu: figure('CPU time for an operation', 'us', (run) => share(run.cpuMs * 1000, run.operations)),
  peak: figure('peak bytes', 'bytes', (run) => run.peakBytes),
  overhead: figure('peak bytes over live bytes', 'figure', (run) => share(run.peakBytes, run.liveBytes)),
  log: figure('most log in one collection', 'bytes', (run) => run.work?.peakLogBytes),
  candidates: figure('candidates tried', 'count', (run) => run.work?.candidates),
  traced: figure('objects traced by trial deletion', 'count', (run) => run.work?.traced),
  counted: figure('garbage freed by counting alone', 'share', ({ freed }) =>
    share(freed.byCount, freed.byCount + freed.byCycle + freed.byTrace),
  ),
  stuck: figure('live objects with a stuck count', 'share', (run) =>
    run.cycles === 'backup-trace' ? share(run.stuckObjects ?? undefined, run.liveObjects) : undefined,
  ),
  'count-time': phases('time in clearing and counting', 'clear', 'count'),
  'release-time': phases('time in decrements and release', 'release'),
  'free-list-time': phases('time in building free lists', 'publish'),
  'counting-time': phases('time in counting, release and free lists', 'clear', 'count', 'release', 'publish'),
  'trace-time': phases('time in tracing and sweeping', 'trace', 'sweep'),
  'trial-time': phases('time in trial deletion', 'mark', 'blacken', 'scan', 'collect'),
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
