/** Names from a trace, made safe to print. The viewer shares this file, so it imports nothing. */

const LONGEST_NAME = 60;
const KEPT_END = 19;

/** Spells out, as JSON does, whatever could move a terminal's cursor, break a line or reorder its text. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A name from a trace, safe to print and short enough for a table. A long one loses its middle, for names often differ at the end. */
export function printable(name: string): string {
  const characters = [...name.slice(0, 2 * LONGEST_NAME + 2)];
  if (characters.length <= LONGEST_NAME) return escapeControls(name);
  const end = [...name.slice(-2 * KEPT_END - 1)].slice(-KEPT_END);
  return escapeControls([...characters.slice(0, LONGEST_NAME - KEPT_END - 1), '…', ...end].join(''));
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
