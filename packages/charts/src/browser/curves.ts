/** Draws a chart of curves. */
import { FORMATS } from '@slideheap/figures/units';
import type UPlot from 'uplot';
import type { Axis, CurveChart } from '../types.js';
import { axis, BYTE_STEPS, plot, series } from './plot.js';
import { colourOf } from './theme.js';

const HEIGHT = 280;
const CROSS_ARM = 6;
const WHOLE_STEPS = Array.from({ length: 15 }, (_, power) => [1, 2, 5].map((n) => n * 10 ** power)).flat();
const STEPS: Partial<Record<Axis['unit'], number[]>> = { bytes: BYTE_STEPS, count: WHOLE_STEPS };

function fits({ log }: Axis, value: number): boolean {
  return Number.isFinite(value) && (!log || value > 0);
}

/** A linear scale starts at 0. A logarithmic one spans whole decades. */
function scaleOf({ log }: Axis, values: readonly number[]): UPlot.Scale {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [1, 1];
  if (!log) return { time: false, range: [Math.min(0, least), most > 0 ? most * 1.05 : 1] };
  const range: [number, number] = [
    10 ** Math.floor(Math.log10(least)),
    10 ** (Math.floor(Math.log10(most)) + 1),
  ];
  return { time: false, distr: 3, range };
}

function axisOf({ title, unit, log }: Axis, more: UPlot.Axis): UPlot.Axis {
  const decades: UPlot.Axis = {
    splits: (_, __, least: number, most: number) =>
      Array.from({ length: Math.round(Math.log10(most / least)) + 1 }, (_, power) => least * 10 ** power),
    filter: (_, ticks) => ticks,
  };
  const steps = STEPS[unit];
  return axis(FORMATS[unit], {
    label: title,
    labelSize: 18,
    ...more,
    ...(log ? decades : steps && { incrs: steps }),
  });
}

function drawLevels(chart: UPlot, levels: readonly number[]): void {
  const { ctx, bbox } = chart;
  ctx.save();
  ctx.strokeStyle = colourOf('faint');
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([4 * devicePixelRatio]);
  ctx.beginPath();
  for (const level of levels) {
    const y = chart.valToPos(level, 'y', true);
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
  }
  ctx.stroke();
  ctx.restore();
}

function drawCrosses(chart: UPlot, curves: CurveChart['curves']): void {
  const { ctx } = chart;
  const arm = CROSS_ARM * devicePixelRatio;
  ctx.save();
  ctx.strokeStyle = colourOf('text');
  ctx.lineWidth = 1.5 * devicePixelRatio;
  ctx.beginPath();
  for (const [at, value] of curves.flatMap(({ points, crossed }) =>
    points.filter(([x]) => crossed?.includes(x)),
  )) {
    const [x, y] = [chart.valToPos(at, 'x', true), chart.valToPos(value, 'y', true)];
    for (const rise of [arm, -arm]) {
      ctx.moveTo(x - arm, y - rise);
      ctx.lineTo(x + arm, y + rise);
    }
  }
  ctx.stroke();
  ctx.restore();
}

export function drawCurves(
  target: HTMLElement,
  { x, y, curves, levels = [] }: CurveChart,
  colourFor: (name: string) => string,
): void {
  const shown = curves.map(
    ({ points }) => new Map(points.filter(([at, value]) => fits(x, at) && fits(y, value))),
  );
  const xs = [...new Set(shown.flatMap((points) => [...points.keys()]))].sort((a, b) => a - b);
  const ys = [...shown.flatMap((points) => [...points.values()]), ...levels];
  plot(
    target,
    {
      height: HEIGHT,
      padding: [12, 36, 0, 0],
      scales: { x: scaleOf(x, xs), y: scaleOf(y, ys) },
      axes: [axisOf(x, { size: 26, space: 80 }), axisOf(y, { size: 76 })],
      series: [
        series(x.title, 'faint', FORMATS[x.unit]),
        ...curves.map(({ name }) =>
          series(name, colourFor(name), FORMATS[y.unit], {
            width: 2,
            spanGaps: true,
            points: { show: true, size: 6, fill: () => colourOf(colourFor(name)) },
          }),
        ),
      ],
      hooks: {
        drawAxes: [(chart: UPlot) => drawLevels(chart, levels)],
        draw: [(chart: UPlot) => drawCrosses(chart, curves)],
      },
    },
    [xs, ...shown.map((points) => xs.map((at) => points.get(at) ?? null))],
  );
}
