/** A run's report, written for people. */
import { labelled, type Row, tabulate } from '@slideheap/figures/table';
import {
  formatBytes,
  formatCount,
  formatFigure,
  formatMicroseconds,
  formatPercent,
  formatPercentiles,
  plural,
} from '@slideheap/figures/units';
import { LEAK_SENTENCES } from '@slideheap/heap';
import type { Report } from '../run/report.js';

const LONGEST_KIND = 40;
const BAR_WIDTH = 30;

/** What a run that fell behind its schedule says about that. */
export function describeShortfall({ rate, opsPerSecond, missedOperations }: Report): string {
  const missed = missedOperations ? `, and never began ${plural(missedOperations, 'operation')}` : '';
  return `could not keep up with ${formatFigure(rate ?? 0)} a second: it ran ${formatFigure(opsPerSecond)}${missed}`;
}

function rateRows(report: Report): Row[] {
  const { rate, keptUp, wakeUs } = report;
  if (rate === null) return [];
  const outcome = keptUp ? 'kept up with' : 'cut short at';
  const rows = [
    ['rate', keptUp === false ? describeShortfall(report) : `${outcome} ${formatFigure(rate)} a second`],
  ];
  return wakeUs?.max
    ? [...rows, ['waking', `${formatPercentiles(wakeUs)}, which is part of the latency`]]
    : rows;
}

function kindLines({ latencyByKindUs, operationsByKind }: Report): string[] {
  const rows = Object.entries(latencyByKindUs).map(([kind, { p50, p99, p999, max }]) => [
    kind.slice(0, LONGEST_KIND).replace(/\p{Cc}/gu, ' '),
    formatCount(operationsByKind[kind]),
    ...[p50, p99, p999, max].map(formatMicroseconds),
  ]);
  return rows.length > 0 ? tabulate([['', 'count', 'p50', 'p99', 'p99.9', 'max'], ...rows]) : [];
}

function latencyRows(report: Report): Row[] {
  const { latencyUs, latencyByTimeUs } = report;
  if (latencyUs.max === 0) return [['latency', 'no samples']];
  const caveat = latencyByTimeUs
    ? [
        'Back to back, these leave out the requests that would queue behind a slow operation: use --rate.',
        `1% of the time went to operations of ${formatMicroseconds(latencyByTimeUs.p99)} or more.`,
      ]
    : ['Each counts from when the operation was due.'];
  return [
    ['latency', formatPercentiles(latencyUs)],
    ...caveat.map((line) => ['', line]),
    ...kindLines(report).map((line, i) => [i === 0 ? 'by kind' : '', line]),
  ];
}

function measuredRows(report: Report): Row[] {
  const { operations, pauses, stalls, freed, liveBytes } = report;
  const rate = `${formatFigure(report.opsPerSecond)} a second`;
  const live = liveBytes === null ? '' : `, ${formatBytes(liveBytes)} live at the end`;
  const traced = freed.byTrace > 0 ? `, ${formatCount(freed.byTrace)} by tracing` : '';
  const warmup = report.warmupSeconds > 0 ? `, after ${formatFigure(report.warmupSeconds)} s of warm-up` : '';
  return [
    ['operations', `${formatCount(operations)} in ${formatFigure(report.seconds)} s, ${rate}${warmup}`],
    ...rateRows(report),
    ...latencyRows(report),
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

/** A histogram, up to the longest lifetime that any object had. */
function lifetimeLines(lifetimes: Readonly<Record<number, number>>): string[] {
  const classes = Object.entries(lifetimes).map(([least, count]) => [Number(least), count]);
  const freed = classes.reduce((sum, [, count]) => sum + count, 0);
  if (freed === 0) return ['no object was freed'];
  const rows = classes
    .slice(0, classes.findLastIndex(([, count]) => count > 0) + 1)
    .map(([least, count], i) => {
      const [next] = classes[i + 1] ?? [];
      const range =
        next === undefined
          ? `${formatCount(least)} or more`
          : next - least > 1
            ? `${least} to ${formatCount(next - 1)}`
            : String(least);
      return [
        range,
        formatCount(count),
        formatPercent(count / freed),
        '#'.repeat(Math.ceil((BAR_WIDTH * count) / freed)),
      ];
    });
  return tabulate([['collections survived', 'objects', 'share'], ...rows], 'lrrl');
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
    ...lifetimeLines(profile.lifetimes).map((line, i) => [i === 0 ? 'lifetimes' : '', line]),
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
  const collector =
    report.plan === 'none'
      ? ['no collector']
      : [report.plan, report.view, report.cycles].filter((name) => name !== 'none');
  if (heapBytes !== null)
    rows.push(['heap', [formatBytes(heapBytes), ...collector, `headroom ${report.headroom}`].join(', ')]);
  const leak = LEAK_SENTENCES[report.leaks];
  if (leak) rows.push(['leaks', leak]);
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
  if (report.snapshot) rows.push(['snapshot', report.snapshot]);
  rows.push(['result', verdict(report)]);
  const lines = labelled(rows).map((line) => `${line}\n`);
  return (report.output.length > 0 ? '\n' : '') + lines.join('');
}
