/** Figures, written for people. */

export function formatCount(count: number): string {
  return Math.round(count).toLocaleString('en-US');
}

/** Three significant digits, or all of the whole part. */
export function formatFigure(value: number): string {
  return value >= 100 ? formatCount(value) : String(Number(value.toPrecision(3)));
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${formatFigure(bytes / 1024 ** power)} ${units[power]}`;
}

export function formatMicroseconds(us: number): string {
  if (us < 1000) return `${formatFigure(us)} µs`;
  return us < 1e6 ? `${formatFigure(us / 1000)} ms` : `${formatFigure(us / 1e6)} s`;
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
