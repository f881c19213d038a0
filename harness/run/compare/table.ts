/** A comparison, written for people. */
import { tabulate } from '@slideheap/figures/table';
import { FORMATS, formatBytes, formatFigure, plural } from '@slideheap/figures/units';
import { shortcomingsOf } from '../sufficiency.js';
import { FIGURES, type Figure } from './figures.js';
import { bySetting, type Comparison, type Result, type Row, soundRunsOf } from './summary.js';

function describePace({ rate, rows }: Comparison, figures: readonly string[]): string[] {
  if (rate === null)
    return figures.includes('p99') || figures.includes('p999')
      ? [
          'Operations ran back to back, so percentiles weigh each by its time. Use --rate to count queues too.',
        ]
      : [];
  const behind = rows.flatMap((row) => {
    const { configuration, setting, runs } = row;
    const count = soundRunsOf(row).filter(({ keptUp }) => keptUp === false).length;
    return count > 0
      ? [`${configuration} (${setting}) did not keep up in ${count} of ${plural(runs.length, 'run')}.`]
      : [];
  });
  return [`Operations fell due at ${formatFigure(rate)} a second, and latency counts from then.`, ...behind];
}

function describeShortcomings({ rows }: Comparison): string[] {
  return rows.flatMap((row) => {
    const sound = soundRunsOf(row);
    const failed = row.runs.length - sound.length;
    const losses = failed > 0 ? [`failed in ${failed} of ${plural(row.runs.length, 'run')}.`] : [];
    return [...losses, ...shortcomingsOf(sound)].map(
      (note) => `"${row.configuration}" (${row.setting}) ${note}`,
    );
  });
}

/** Every table begins with the figures that say whether its runs were long enough. */
export function withCounts(figures: readonly string[]): string[] {
  return [...new Set(['collections', 'searches', ...figures])];
}

export function describeMethod(comparison: Comparison, figures: readonly string[]): string[] {
  const { machine, rounds, interrupted, leastHeaps = [] } = comparison;
  const extent = interrupted ? 'the rounds before the interruption' : plural(rounds, 'round');
  return [
    `${machine}. Median and range of ${extent}; ratios are to the first configuration.`,
    ...leastHeaps.map(
      ({ threads, minHeapBytes }) =>
        `With ${plural(threads, 'thread')}, the least heap of the first configuration is ${formatBytes(minHeapBytes)}.`,
    ),
    ...describePace(comparison, figures),
    ...describeShortcomings(comparison),
  ];
}

/** The median, the range, and the ratio with its range. */
function cellsOf({ unit }: Figure, result: Result | undefined): string[] {
  if (!result) return ['-', '', '', ''];
  const format = FORMATS[unit];
  const { median, least, most, ratio } = result;
  return [
    format(median),
    `${format(least)} to ${format(most)}`,
    ratio ? `${formatFigure(ratio.median)}×` : '',
    ratio ? `${formatFigure(ratio.least)} to ${formatFigure(ratio.most)}` : '',
  ];
}

export function failuresOf(rows: readonly Row[]): string[] {
  return rows
    .filter(({ error }) => error)
    .map((row) => `${row.configuration} (${row.setting}) failed: ${row.error}`);
}

function formatSetting(setting: string, rows: readonly Row[], figures: readonly string[]): string[] {
  // One table, so that the columns of all the figures line up.
  const lines = tabulate(
    figures.flatMap((name) =>
      rows.map((row) => [`    ${row.configuration}`, ...cellsOf(FIGURES[name], row.figures[name])]),
    ),
    'lrlrl',
  );
  return [
    '',
    setting,
    ...figures.flatMap((name) => [`  ${FIGURES[name].title}`, ...lines.splice(0, rows.length)]),
  ];
}

export function formatTable(comparison: Comparison, figures: readonly string[]): string {
  const tables = bySetting(comparison.rows).flatMap(([setting, rows]) =>
    formatSetting(setting, rows, withCounts(figures)),
  );
  return `${[...describeMethod(comparison, figures), ...tables].join('\n')}\n`;
}
