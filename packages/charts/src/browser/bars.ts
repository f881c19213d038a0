/** Draws a chart of bars that lie on their sides. Names and values are text above each bar, so they wrap and are never cut. */
import { FORMATS } from '@slideheap/figures/units';
import type { BarChart } from '../types.js';
import { element } from './dom.js';

export function drawBars(target: HTMLElement, { unit, bars }: BarChart): void {
  const most = Math.max(...bars.map(({ value = 0, range }) => range?.[1] ?? value)) || 1;
  const stretch = (className: string, from: number, to: number): HTMLElement => {
    const part = element('div', className);
    Object.assign(part.style, { left: `${(100 * from) / most}%`, width: `${(100 * (to - from)) / most}%` });
    return part;
  };
  for (const { name, value, range, note } of bars) {
    const figure = `${value === undefined ? '-' : FORMATS[unit](value)}${note ? ` (${note})` : ''}`;
    target.append(
      element('div', 'caption', element('span', '', name), element('span', '', figure)),
      element('div', 'track', stretch('bar', 0, value ?? 0), range ? stretch('whisker', ...range) : ''),
    );
  }
}
