/** What `trace diff` prints for people. */
import { labelled, paragraphs, type Row, tabulate } from '@slideheap/figures/table';
import { formatBytes, formatMicroseconds, plural } from '@slideheap/figures/units';
import { escapeControls, printable } from '../text.js';
import type { Diff, Difference, Side } from './types.js';
import { formatChange, formatValue, scaleOf } from './words.js';

function describeSide(path: string, { section, durationUs, operations, collections }: Side): string {
  return [
    `${escapeControls(path)}: ${section === null ? 'the whole trace' : `section "${printable(section)}"`}`,
    formatMicroseconds(durationUs),
    ...(operations === null ? [] : [plural(operations, 'operation')]),
    plural(collections, 'collection'),
  ].join(', ');
}

function describeSetting({ name, a, b }: Diff['settings'][number]): string {
  const write = (format: (value: unknown) => string): string[] =>
    [a, b].map((value) => (value === null ? '(not recorded)' : escapeControls(format(value))));
  const short = write((value) => (name === 'maxBytes' ? formatBytes(Number(value)) : String(value)));
  const [from, to] = short[0] === short[1] || short.includes('') ? write(JSON.stringify) : short;
  return `${printable(name)} from ${from} to ${to}`;
}

export function formatDiff(diff: Diff, paths: readonly [string, string]): string {
  const scale = scaleOf(diff);
  const rowOf = (figure: Difference): Row => [
    figure.title,
    ...[figure.a, figure.b].map((value) => formatValue(figure, value, scale)),
    formatChange(figure),
    formatValue(figure, figure.noise, scale),
    figure.verdict === 'higher' || figure.verdict === 'lower' ? figure.verdict : '',
  ];
  const part = (title: string, perWork: boolean): Row[] => [
    [title, 'A', 'B', 'change', 'noise'],
    ...diff.figures.filter((figure) => figure.perWork === perWork).map(rowOf),
  ];
  const changes = diff.changes.map(({ text }) => `- ${text}`);
  return paragraphs(
    labelled([
      ['A', describeSide(paths[0], diff.a)],
      ['B', describeSide(paths[1], diff.b)],
      [
        'settings',
        diff.settings.map(describeSetting).join(', ') ||
          (diff.a.header.cycleFilters ? 'the same' : 'no difference is recorded'),
      ],
    ]),
    tabulate([...part('', false), [], ...part(scale.text, true)], 'lrrrrl'),
    diff.notes.map((note) => `Note: ${note}`),
    changes.length > 0
      ? ['What changed by more than the noise', ...changes]
      : ['Nothing changed by more than the noise.'],
  );
}
