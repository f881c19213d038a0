/** A run's report, written for people. */
import { labelled, type Row } from '@slideheap/figures/table';
import {
  formatBytes,
  formatCount,
  formatFigure,
  formatMicroseconds,
  formatPercentiles,
  plural,
} from '@slideheap/figures/units';
import type { Report } from '../run/report.js';

function measuredRows(report: Report): Row[] {
  const { operations, pauses, stalls, freed, liveBytes } = report;
  const rate = `${formatFigure(report.opsPerSecond)} a second`;
  const live = liveBytes === null ? '' : `, ${formatBytes(liveBytes)} live at the end`;
  const traced = freed.byTrace > 0 ? `, ${formatCount(freed.byTrace)} by tracing` : '';
  return [
    ['operations', `${formatCount(operations)} in ${formatFigure(report.seconds)} s, ${rate}`],
    ['latency', report.latencyUs.max > 0 ? formatPercentiles(report.latencyUs) : 'no samples'],
    ['pauses', pauses > 0 ? `${formatPercentiles(report.pauseUs)} (${plural(pauses, 'pause')})` : 'none'],
    [
      'stalls',
      stalls > 0
        ? `${formatMicroseconds(report.stallMs * 1000)} in ${plural(stalls, 'wait')} for memory`
        : 'none',
    ],
    [
      'collector',
      `${plural(report.collections, 'collection')}, ${formatMicroseconds(report.collectorMs * 1000)} of work, ${formatMicroseconds(report.collectorCpuMs * 1000)} of CPU on ${plural(report.collectorThreads, 'thread')}`,
    ],
    [
      'cpu',
      `${formatMicroseconds(report.cpuMs * 1000)} on all threads, ${formatFigure(report.cpuMs / report.seconds / 10)}% of one core`,
    ],
    [
      'memory',
      `${formatBytes(report.allocatedBytes)} allocated, ${formatBytes(report.peakBytes)} at the peak${live}`,
    ],
    [
      'freed',
      `${plural(freed.byCount, 'object')} by count, ${formatCount(freed.byCycle)} in cycles${traced}`,
    ],
  ];
}

function profileRows({ profile, work }: Report): Row[] {
  if (!profile || !work) return [];
  const repeats = Object.entries(profile.repeatedAccesses).map(
    ([window, count]) =>
      `${formatFigure((100 * count) / (profile.accesses || 1))}% within ${formatCount(Number(window))}`,
  );
  return [
    ['stores', `${formatCount(profile.stores)}, of which ${formatCount(work.logEntries)} logged`],
    ['accesses', `${formatCount(profile.accesses)}, repeated: ${repeats.join(', ')}`],
  ];
}

function verdict({ ok, interrupted, checked }: Report): string {
  if (ok) return "ok: the workload's checks passed";
  if (!interrupted) return 'FAILED';
  return checked ? "interrupted after the workload's checks passed" : 'interrupted before the checks';
}

export function formatReport(report: Report): string {
  const { heapBytes, verifiedObjects, leakedObjects, trace, droppedTraceEvents } = report;
  const parameters = Object.entries(report.parameters).map(([name, value]) => `${name} ${value}`);
  const setting = [report.workload, plural(report.threads, 'thread'), ...parameters, `seed ${report.seed}`];
  const rows: Row[] = [['workload', setting.join(', ')]];
  const collector = [report.plan, report.view, report.cycles].filter((name) => name !== 'none');
  if (heapBytes !== null)
    rows.push(['heap', [formatBytes(heapBytes), ...collector, `headroom ${report.headroom}`].join(', ')]);
  if (report.seconds > 0) rows.push(...measuredRows(report), ...profileRows(report));
  if (typeof verifiedObjects === 'number' && typeof leakedObjects === 'number')
    rows.push([
      'verified',
      `${plural(verifiedObjects, 'live object')}, ${formatCount(leakedObjects)} leaked`,
    ]);
  if (trace)
    rows.push([
      'trace',
      droppedTraceEvents ? `${trace} (${plural(droppedTraceEvents, 'event')} dropped)` : trace,
    ]);
  rows.push(['result', verdict(report)]);
  const lines = labelled(rows).map((line) => `${line}\n`);
  return (report.output.length > 0 ? '\n' : '') + lines.join('');
}
