/** Draws a chart of bars that lie on their sides, each with its name on the left and its value on the right. */
import { FORMATS } from '@slideheap/figures/units';
import UPlot from 'uplot';
import type { BarChart } from '../types.js';
import { axis, plot, series } from './plot.js';
import { colourOf } from './theme.js';

const ROW_HEIGHT = 26;
const LONGEST_NAME = 36;
/** Wide enough for an average character of the axes' font. */
const CHARACTER_WIDTH = 6.4;

function shorten(name: string): string {
  const characters = [...name];
  return characters.length > LONGEST_NAME ? `${characters.slice(0, LONGEST_NAME - 1).join('')}…` : name;
}

function labels(texts: readonly string[], side: UPlot.Axis.Side, size: number): UPlot.Axis {
  return axis((row) => texts[row], {
    scale: 'x',
    side,
    size,
    stroke: () => colourOf('text'),
    grid: { show: false },
    splits: () => texts.map((_, row) => row),
  });
}

function drawWhiskers(chart: UPlot, bars: BarChart['bars']): void {
  const { ctx } = chart;
  ctx.save();
  ctx.strokeStyle = colourOf('text');
  ctx.lineWidth = 1.5 * devicePixelRatio;
  ctx.beginPath();
  for (const [row, { range }] of bars.entries()) {
    if (!range) continue;
    const y = chart.valToPos(row, 'x', true);
    ctx.moveTo(chart.valToPos(range[0], 'y', true), y);
    ctx.lineTo(chart.valToPos(range[1], 'y', true), y);
  }
  ctx.stroke();
  ctx.restore();
}

export function drawBars(target: HTMLElement, { title, unit, bars }: BarChart): void {
  const format = FORMATS[unit];
  const names = bars.map(({ name }) => shorten(name));
  const values = bars.map(
    ({ value, note }) => `${value === undefined ? '-' : format(value)}${note ? `  (${note})` : ''}`,
  );
  const most = Math.max(...bars.map(({ value = 0, range }) => range?.[1] ?? value));
  plot(
    target,
    {
      height: bars.length * ROW_HEIGHT + 2,
      padding: [1, 0, 1, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, ori: 1, dir: -1, range: [-0.5, bars.length - 0.5] },
        y: { ori: 0, range: [0, most || 1] },
      },
      axes: [
        labels(names, 3, 16 + CHARACTER_WIDTH * Math.max(...names.map((name) => name.length))),
        { show: false },
        labels(values, 1, 130),
      ],
      series: [
        {},
        series(title, 'curve-0', format, {
          width: 0,
          fill: () => colourOf('curve-0'),
          paths: UPlot.paths.bars?.({ size: [0.7, ROW_HEIGHT] }),
        }),
      ],
      hooks: { draw: [(chart: UPlot) => drawWhiskers(chart, bars)] },
    },
    [bars.map((_, row) => row), bars.map(({ value }) => value ?? null)],
  );
}
