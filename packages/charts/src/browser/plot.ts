/** uPlot in the colours of the theme. Every chart of every page is made of these parts. */
import UPlot from 'uplot';
import { colourOf, FONT } from './theme.js';

export type Format = (value: number) => string;

/** Steps between ticks that read well as KiB, MiB and GiB. */
export const BYTE_STEPS = Array.from({ length: 44 }, (_, power) => 2 ** power);

export function axis(format: Format, more: UPlot.Axis = {}): UPlot.Axis {
  return {
    font: FONT,
    labelFont: FONT,
    stroke: () => colourOf('faint'),
    grid: { stroke: () => colourOf('rule'), width: 1 },
    ticks: { show: false },
    values: (_, ticks: (number | null)[]) => ticks.map((tick) => (tick === null ? '' : format(tick))),
    ...more,
  };
}

/** `colour` is the name of a property of the style sheet. */
export function series(label: string, colour: string, format: Format, more: UPlot.Series = {}): UPlot.Series {
  return {
    label,
    stroke: () => colourOf(colour),
    width: 1.5,
    points: { show: false },
    value: (_, value: number | null | undefined) => (typeof value === 'number' ? format(value) : '–'),
    ...more,
  };
}

/** Draws a chart in `target`. It stays as wide as `widthOf`, and follows the theme. */
export function plot(
  target: HTMLElement,
  options: Omit<UPlot.Options, 'width'>,
  data: UPlot.AlignedData,
  widthOf = target,
): UPlot {
  const cursor: UPlot.Cursor = { y: false, drag: { x: false, y: false }, points: { show: false } };
  const chart = new UPlot({ width: widthOf.clientWidth, cursor, ...options }, data, target);
  const resizing = new ResizeObserver(() =>
    chart.setSize({ width: widthOf.clientWidth, height: options.height }),
  );
  const redraw = (): void => chart.redraw(false, true);
  resizing.observe(widthOf);
  document.addEventListener('themechange', redraw);
  chart.hooks.destroy = [
    () => resizing.disconnect(),
    () => document.removeEventListener('themechange', redraw),
  ];
  return chart;
}
