/** A comparison as one HTML page with no script: a bar for each median, and a whisker for its range. */
import { FIGURES } from './figures.js';
import { bySetting, type Comparison, type Row } from './summary.js';
import { cellsOf, describeMethod, failuresOf } from './table.js';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif; }
body { margin: 2rem auto; max-width: 90rem; padding: 0 1rem; }
code { overflow-wrap: anywhere; }
section { display: grid; gap: 1.5rem 3rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 34rem), 1fr)); }
table { border-collapse: collapse; table-layout: fixed; width: 100%; }
caption { font-weight: 600; text-align: left; }
th { font-weight: 400; overflow-wrap: anywhere; text-align: left; width: 36%; }
td { font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap; }
td:first-of-type { width: 34%; }
svg { display: block; height: 18px; width: 100%; }
rect { fill: #4c8fd6; }
tr:first-child rect { fill: #8b949e; }
line { stroke: currentColor; stroke-width: 1.5; }
.failure { color: #d1433b; }`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function chart(name: string, rows: readonly Row[]): string {
  const figure = FIGURES[name];
  const top = Math.max(...rows.map((row) => row.figures[name]?.most ?? 0));
  const at = (value: number): string => `${top > 0 ? ((value / top) * 100).toFixed(2) : 0}%`;
  const bars = rows.map(({ configuration, figures }) => {
    const result = figures[name];
    const [median, range, ratio] = cellsOf(figure, result);
    const bar = result
      ? `<svg role="img"><title>${range}</title><rect y="2" height="14" width="${at(result.median)}"/><line y1="9" y2="9" x1="${at(result.least)}" x2="${at(result.most)}"/></svg>`
      : '';
    return `<tr><th>${escapeHtml(configuration)}</th><td>${bar}</td><td>${median}</td><td>${ratio}</td></tr>`;
  });
  return `<table><caption>${figure.title}</caption>\n${bars.join('\n')}</table>`;
}

export function formatPage(comparison: Comparison, figures: readonly string[]): string {
  const sections = bySetting(comparison.rows).map(
    ([setting, rows]) =>
      `<h2>${escapeHtml(setting)}</h2>\n<section>${figures.map((name) => chart(name, rows)).join('\n')}</section>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>slideheap compare</title>
<style>${STYLE}</style>
<h1>Collectors compared</h1>
<p><code>${escapeHtml(comparison.command)}</code></p>
<p>${escapeHtml(describeMethod(comparison))}</p>
${failuresOf(comparison.rows)
  .map((failure) => `<p class="failure">${escapeHtml(failure)}</p>`)
  .join('\n')}
${sections.join('\n')}
</html>
`;
}
