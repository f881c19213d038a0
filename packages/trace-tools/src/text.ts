/** Figures and names, written for people. The viewer shares this file, so it imports nothing. */

const COUNT = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const FIGURE = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });
const LONGEST_NAME = 60;

export function count(value: number): string {
  return COUNT.format(value);
}

export function counted(value: number, one: string, many = `${one}s`): string {
  return `${count(value)} ${value === 1 ? one : many}`;
}

function scaled(value: number, step: number, units: readonly string[]): string {
  const largest = units.findLastIndex((_, power) => Math.abs(value) >= step ** power - step ** power / 2000);
  const power = Math.max(0, largest);
  return `${FIGURE.format(value / step ** power)} ${units[power]}`;
}

export function duration(us: number): string {
  return scaled(Math.round(us * 10) / 10, 1000, ['µs', 'ms', 's']);
}

export function size(bytes: number): string {
  return scaled(bytes, 1024, ['B', 'KiB', 'MiB', 'GiB']);
}

export function percent(share: number): string {
  return `${share > 0 && share < 0.1 ? Number((share * 100).toPrecision(2)) : Math.round(share * 100)}%`;
}

export function describePercentiles({
  p50,
  p99,
  p999,
  max,
}: Record<'p50' | 'p99' | 'p999' | 'max', number>): string {
  return `p50 ${duration(p50)}, p99 ${duration(p99)}, p99.9 ${duration(p999)}, max ${duration(max)}`;
}

/** A moment, as the time since the heap was created. */
export function moment(us: number): string {
  return `${(us / 1e6).toFixed(4)} s`;
}

/** Spells out, as JSON does, whatever could move a terminal's cursor, break a line or reorder its text. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A name from a trace, safe to print and short enough for a table. */
export function printable(name: string): string {
  const characters = [...name.slice(0, 2 * LONGEST_NAME + 2)];
  return escapeControls(
    characters.length > LONGEST_NAME ? `${characters.slice(0, LONGEST_NAME - 1).join('')}…` : name,
  );
}

/** What to call each thread: its name, and its id too where the name does not tell it from the others. */
export function labelThreads(threads: Iterable<{ id: number; name: string }>): Map<number, string> {
  const names = [...threads].map(({ id, name }): [number, string] => [id, printable(name).trim()]);
  const uses = new Map<string, number>([
    ['', 1],
    ['collector', 1],
  ]);
  for (const [, name] of names) uses.set(name, (uses.get(name) ?? 0) + 1);
  return new Map(names.map(([id, name]) => [id, uses.get(name) === 1 ? name : `${name} #${id}`.trim()]));
}
