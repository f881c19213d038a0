/** What can be compared: each figure is taken from one run's report, or is `undefined` if that run has none. */
import { PROFILE_WINDOWS } from '@slideheap/heap';
import type { Report } from '../report.js';
import { formatBytes, formatCount, formatFigure, formatMicroseconds } from '../units.js';

export interface Figure {
  readonly title: string;
  of(report: Report): number | undefined;
  format(value: number): string;
}

function figure(title: string, format: Figure['format'], of: Figure['of']): Figure {
  return { title, format, of };
}

const milliseconds = (ms: number): string => formatMicroseconds(ms * 1000);
const percent = (share: number): string => `${formatFigure(share * 100)}%`;

function share(part: number | undefined, whole: number | null | undefined): number | undefined {
  return part !== undefined && whole ? part / whole : undefined;
}

function phases(title: string, ...names: string[]): Figure {
  return figure(title, milliseconds, ({ work }) =>
    work ? names.reduce((ms, name) => ms + work.phaseMs[name], 0) : undefined,
  );
}

export const FIGURES: Readonly<Record<string, Figure>> = {
  throughput: figure('operations a second', formatFigure, (run) => run.opsPerSecond),
  latency: figure('longest operation', formatMicroseconds, (run) => run.latencyUs.max),
  p999: figure('99.9th percentile of an operation', formatMicroseconds, (run) => run.latencyUs.p999),
  pause: figure('longest pause', formatMicroseconds, (run) => run.pauseUs.max),
  stalls: figure('waits for memory', milliseconds, (run) => run.stallMs),
  collector: figure('collector time', milliseconds, (run) => run.collectorMs),
  'collector-cpu': figure("CPU time of the collector's threads", milliseconds, (run) => run.collectorCpuMs),
  cpu: figure('CPU time for an operation', formatMicroseconds, (run) =>
    share(run.cpuMs * 1000, run.operations),
  ),
  peak: figure('peak bytes', formatBytes, (run) => run.peakBytes),
  overhead: figure('peak bytes over live bytes', formatFigure, (run) => share(run.peakBytes, run.liveBytes)),
  log: figure('most log in one collection', formatBytes, (run) => run.work?.peakLogBytes),
  candidates: figure('candidates tried', formatCount, (run) => run.work?.candidates),
  traced: figure('objects traced by trial deletion', formatCount, (run) => run.work?.traced),
  counted: figure('garbage freed by counting alone', percent, ({ freed }) =>
    share(freed.byCount, freed.byCount + freed.byCycle + freed.byTrace),
  ),
  stuck: figure('live objects with a stuck count', percent, (run) =>
    run.cycles === 'backup-trace' ? share(run.stuckObjects ?? undefined, run.liveObjects) : undefined,
  ),
  'count-time': phases('time in clearing and counting', 'clear', 'count'),
  'release-time': phases('time in decrements and release', 'release'),
  'free-list-time': phases('time in building free lists', 'publish'),
  'counting-time': phases('time in counting, release and free lists', 'clear', 'count', 'release', 'publish'),
  'trace-time': phases('time in tracing and sweeping', 'trace', 'sweep'),
  'trial-time': phases('time in trial deletion', 'mark', 'blacken', 'scan', 'collect'),
  'slow-stores': figure('stores that log', percent, (run) =>
    share(run.work?.logEntries, run.profile?.stores),
  ),
  ...Object.fromEntries(
    PROFILE_WINDOWS.map((window) => [
      `repeats-${window}`,
      figure(`accesses repeated within ${formatCount(window)}`, percent, ({ profile }) =>
        share(profile?.repeatedAccesses[window], profile?.accesses),
      ),
    ]),
  ),
};

export const USUAL_FIGURES = ['throughput', 'latency', 'pause', 'stalls', 'collector', 'cpu', 'peak'];
