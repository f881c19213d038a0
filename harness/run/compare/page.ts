/** A comparison as one HTML page: a bar for each median, and a whisker for its range. */
import { renderChartPage } from '@slideheap/charts/page';
import type { BarChart } from '@slideheap/charts/types';
import { formatFigure } from '@slideheap/figures/units';
import { FIGURES } from './figures.js';
import { bySetting, type Comparison, type Row } from './summary.js';
import { describeMethod, failuresOf } from './table.js';

function chartOf(name: string, rows: readonly Row[]): BarChart {
  const { title, unit } = FIGURES[name];
  const bars = rows.map(({ configuration, figures: { [name]: result } }) => ({
    name: configuration,
    value: result?.median,
    range: result && ([result.least, result.most] as const),
    note: result?.ratio && `${formatFigure(result.ratio.median)}×`,
  }));
  return { title, unit, bars };
}

export function formatPage(comparison: Comparison, figures: readonly string[]): string {
  return renderChartPage({
    title: 'Collectors compared',
    command: comparison.command,
    paragraphs: describeMethod(comparison, figures),
    failures: failuresOf(comparison.rows),
    sections: bySetting(comparison.rows).map(([title, rows]) => ({
      title,
      charts: figures.map((name) => chartOf(name, rows)),
    })),
  });
}
