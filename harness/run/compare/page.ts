/** A comparison as one HTML page: a bar for each median, a whisker for its range, and curves over the heap's size if that was swept. */
import { renderChartPage } from '@slideheap/charts/page';
import type { BarChart, Section } from '@slideheap/charts/types';
import type { Spread } from '@slideheap/figures/statistics';
import { formatFigure, plural } from '@slideheap/figures/units';
import { FIGURES } from './figures.js';
import { bySetting, type Comparison, type Row, soundRunsOf } from './summary.js';
import { describeMethod, failuresOf, withCounts } from './table.js';

/** What a sweep draws, besides the chosen figures. */
const SWEPT = ['time', 'cpu'];

function describeRatio({ median, least, most }: Spread): string {
  return `${formatFigure(median)}×, from ${formatFigure(least)} to ${formatFigure(most)}`;
}

/** The rows have one number of threads. Where only the headroom varies, the heap's size is its peak. */
function sweepOf(rows: readonly Row[], figures: readonly string[]): Section[] {
  if (bySetting(rows).length < 2) return [];
  const sizeOf = (row: Row): number => soundRunsOf(row)[0]?.heapBytes ?? Number.NaN;
  const isByPeak = new Set(bySetting(rows).map(([, [first]]) => first.heap)).size < bySetting(rows).length;
  const charts = [...new Set([...SWEPT, ...figures])].map((name) => {
    const { title, unit } = FIGURES[name];
    const curves = [...new Set(rows.map(({ configuration }) => configuration))].map((configuration) => ({
      name: configuration,
      points: rows
        .filter((row) => row.configuration === configuration && row.figures[name])
        .map(
          (row) =>
            [
              isByPeak ? Number(row.figures.peak?.median) : sizeOf(row),
              Number(row.figures[name]?.median),
            ] as const,
        ),
    }));
    const x = { title: isByPeak ? 'peak size of the heap' : 'size of the heap', unit: 'bytes' } as const;
    return { title, x, y: { title: 'median', unit }, curves };
  });
  return [{ title: `Against the heap's size, on ${plural(rows[0].threads, 'thread')}`, charts }];
}

function chartOf(name: string, rows: readonly Row[]): BarChart {
  const { title, unit } = FIGURES[name];
  const bars = rows.map(({ configuration, figures: { [name]: result } }) => ({
    name: configuration,
    value: result?.median,
    range: result && ([result.least, result.most] as const),
    note: result?.ratio && describeRatio(result.ratio),
  }));
  return { title, unit, bars };
}

export function formatPage(comparison: Comparison, figures: readonly string[]): string {
  const { rows } = comparison;
  const threads = [...new Set(rows.map((row) => row.threads))];
  return renderChartPage({
    title: 'Collectors compared',
    command: comparison.command,
    paragraphs: describeMethod(comparison, figures),
    failures: failuresOf(rows),
    sections: [
      ...threads.flatMap((count) =>
        sweepOf(
          rows.filter((row) => row.threads === count),
          figures,
        ),
      ),
      ...bySetting(rows).map(([title, own]) => ({
        title,
        charts: withCounts(figures).map((name) => chartOf(name, own)),
      })),
    ],
  });
}
