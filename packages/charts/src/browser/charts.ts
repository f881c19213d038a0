/** The script of a page of charts. */
import type { Chart } from '../types.js';
import { drawBars } from './bars.js';
import { drawCurves } from './curves.js';
import { followTheme } from './theme.js';

/** As many as charts.css has. */
const COLOURS = 8;
const names: string[] = [];

function colourFor(name: string): string {
  if (!names.includes(name)) names.push(name);
  return `curve-${names.indexOf(name) % COLOURS}`;
}

followTheme();
for (const target of document.querySelectorAll<HTMLElement>('[data-chart]')) {
  const chart: Chart = JSON.parse(target.dataset.chart as string);
  if ('bars' in chart) drawBars(target, chart);
  else drawCurves(target, chart, colourFor);
}
