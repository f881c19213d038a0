/** Figures, written for people. Pages share this file, so it imports nothing. */

const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const TIME_UNITS = ['µs', 'ms', 's'];

export function formatCount(count: number): string {
  // Adding 0 turns -0 into 0.
  return (Math.round(count) + 0).toLocaleString('en-US');
}

/** Three significant digits, or all of the whole part. */
export function formatFigure(value: number): string {
  return Math.abs(value) >= 100 ? formatCount(value) : String(Number(value.toPrecision(3)));
}

/** In the largest unit of which the rounded value has at least one. */
function scaled(value: number, step: number, units: readonly string[]): string {
  const largest = units.findLastIndex((_, power) => Math.abs(value) >= step ** power * 0.9995);
  const power = Math.max(0, largest);
  return `${formatFigure(value / step ** power)} ${units[power]}`;
}

export function formatBytes(bytes: number): string {
  return scaled(bytes, 1024, BYTE_UNITS);
}

/** To the picosecond at most, which rids a difference of its floating-point noise. */
export function formatMicroseconds(us: number): string {
  return scaled(Math.round(us * 1e6) / 1e6, 1000, TIME_UNITS);
}

export function formatMilliseconds(ms: number): string {
  return formatMicroseconds(ms * 1000);
}

/** A moment on a time line, in seconds. */
export function formatMoment(us: number, decimals = 4): string {
  return `${(us / 1e6).toFixed(decimals)} s`;
}

/** A share of 0.5 gives `50%`. */
export function formatPercent(share: number): string {
  return `${formatFigure(share * 100)}%`;
}

/** Percentiles of times in microseconds. */
export function formatPercentiles(us: Record<'p50' | 'p99' | 'p999' | 'max', number>): string {
  return Object.entries({ p50: us.p50, p99: us.p99, 'p99.9': us.p999, max: us.max })
    .map(([name, value]) => `${name} ${formatMicroseconds(value)}`)
    .join(', ');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** The formats by name, for data that travels as JSON and is written later. */
export const FORMATS = {
  count: formatCount,
  figure: formatFigure,
  bytes: formatBytes,
  us: formatMicroseconds,
  ms: formatMilliseconds,
  share: formatPercent,
} satisfies Record<string, (value: number) => string>;

export type Unit = keyof typeof FORMATS;
