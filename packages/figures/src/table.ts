/** Text in columns, for a terminal. */
import stringWidth from 'string-width';

export type Row = readonly string[];

const LABEL_WIDTH = 12;

/**
 * Gives one line for each row. A row may be shorter than the others.
 *
 * `alignment` has `l` or `r` for each column, and its last letter holds for all further columns.
 * By default the first column is text, set to the left, and the others are figures, set to the right.
 */
export function tabulate(rows: readonly Row[], alignment = 'lr'): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries())
      widths[column] = Math.max(widths[column] ?? 0, stringWidth(cell));
  const pad = (cell: string, column: number): string => {
    const gap = ' '.repeat(widths[column] - stringWidth(cell));
    return (alignment[column] ?? alignment.at(-1)) === 'l' ? cell + gap : gap + cell;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

/** Gives one line for each label and its text. Every text starts in one column, also across calls. */
export function labelled(rows: readonly Row[]): string[] {
  return rows.map(([label, text]) => `${label.padEnd(LABEL_WIDTH - 1)} ${text}`);
}

/** Joins groups of lines, with a blank line between two groups. An empty group is left out. */
export function paragraphs(...parts: readonly string[][]): string {
  return `${parts.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}
