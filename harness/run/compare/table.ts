/** A comparison, written for people. */
import { formatFigure, plural } from '../units.js';
import { FIGURES, type Figure } from './figures.js';
import { bySetting, type Comparison, type Result, type Row } from './summary.js';

export function describeMethod({ machine, rounds, interrupted }: Comparison): string {
  const extent = interrupted ? 'the rounds before the interruption' : plural(rounds, 'round');
  return `${machine}. Median and range of ${extent}; ratios are to the first configuration.`;
}

/** The median, the range, and the ratio with its range. */
export function cellsOf({ format }: Figure, result: Result | undefined): string[] {
  if (!result) return ['-', '', '', ''];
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
  const tables = figures.map((name) =>
    rows.map((row) => [row.configuration, ...cellsOf(FIGURES[name], row.figures[name])]),
  );
  const width = (column: number): number => Math.max(...tables.flat().map((cells) => cells[column].length));
  const formatRow = (cells: string[]): string =>
    `    ${cells.map((cell, i) => (i % 2 === 1 ? cell.padStart(width(i)) : cell.padEnd(width(i)))).join('  ')}`.trimEnd();
  return [
    '',
    setting,
    ...tables.flatMap((table, i) => [`  ${FIGURES[figures[i]].title}`, ...table.map(formatRow)]),
  ];
}

export function formatTable(comparison: Comparison, figures: readonly string[]): string {
  const tables = bySetting(comparison.rows).flatMap(([setting, rows]) =>
    formatSetting(setting, rows, figures),
  );
  return `${[describeMethod(comparison), ...tables].join('\n')}\n`;
}
