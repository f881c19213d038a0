/** A diff's figures, written for people. */
import { FORMATS, formatBytes, formatFigure, formatPercent, plural } from '@slideheap/figures/units';
import type { Diff, Difference } from './types.js';

/** A round amount of work, for one operation or byte costs too little to read well. */
export interface Scale {
  readonly amount: number;
  /** Such as `per 1,000 operations`. */
  readonly text: string;
}

export function scaleOf({ a, b, work }: Pick<Diff, 'a' | 'b' | 'work'>): Scale {
  if (work === 'second') return { amount: 1, text: 'per second' };
  if (work === 'operation') {
    const amount = 10 ** Math.floor(Math.log10(Math.min(a.operations ?? 1, b.operations ?? 1)));
    return { amount, text: `per ${amount === 1 ? 'operation' : plural(amount, 'operation')}` };
  }
  const amount = Math.min(a.allocatedBytes, b.allocatedBytes) >= 2 ** 28 ? 2 ** 30 : 2 ** 20;
  return { amount, text: `per ${formatBytes(amount)} allocated` };
}

export function formatValue({ unit, perWork }: Difference, value: number | null, { amount }: Scale): string {
  return value === null ? '-' : FORMATS[unit](perWork ? value * amount : value);
}

/** B against A, such as `+25%` or `3.1×`. It is empty if there is no ratio. */
export function formatChange({ a, b }: Difference): string {
  if (!a || b === null) return '';
  if (b >= 2 * a) return `${formatFigure(b / a)}×`;
  return `${b < a ? '-' : '+'}${formatPercent(Math.round(Math.abs(b / a - 1) * 1000) / 1000)}`;
}

function describeRatio(a: number, b: number): string {
  if (a === 0 || b === 0) return '';
  const factor = Math.max(a / b, b / a);
  return factor >= 2
    ? ` by a factor of ${formatFigure(factor)},`
    : ` by ${formatPercent(Math.abs(b / a - 1))},`;
}

export function describeChange(figure: Difference, scale: Scale): string {
  const { key, title, perWork, a, b, verdict } = figure;
  const subject = key === 'throughput' ? title[0].toUpperCase() + title.slice(1) : `The ${title}`;
  const [from, to] = [a, b].map((value) => formatValue(figure, value, scale));
  return `${subject} ${verdict === 'higher' ? 'rose' : 'fell'}${describeRatio(a ?? 0, b ?? 0)} from ${from} to ${to}${perWork ? ` ${scale.text}` : ''}.`;
}
