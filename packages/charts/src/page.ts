/** Writes a page of charts. Each chart's numbers also stand in a table, which needs no script. */
import { readFileSync } from 'node:fs';
import { FORMATS } from '@slideheap/figures/units';
import { escapeHtml, frameOf } from './document.js';
import type { BarChart, Chart, ChartPage, CurveChart, Section } from './types.js';

type Rows = NonNullable<Section['table']>;

function tag(name: string, text: string, attributes = ''): string {
  return `<${name}${attributes}>${escapeHtml(text)}</${name}>`;
}

function table([head, ...rows]: Rows): string {
  const row = (cells: readonly string[], name: string): string =>
    `<tr>${cells.map((cell) => tag(name, cell)).join('')}</tr>`;
  return `<table>${[row(head, 'th'), ...rows.map((cells) => row(cells, 'td'))].join('\n')}</table>`;
}

function barRows({ title, unit, bars }: BarChart): Rows {
  const format = FORMATS[unit];
  return [
    ['', title, 'range', ''],
    ...bars.map(({ name, value, range, note = '' }) => [
      name,
      value === undefined ? '-' : format(value),
      range?.map((end) => format(end)).join(' to ') ?? '',
      note,
    ]),
  ];
}

function curveRows({ x, y, curves }: CurveChart): Rows {
  return [
    ['', x.title, y.title],
    ...curves.flatMap(({ name, points }) =>
      points
        .toSorted(([a], [b]) => a - b)
        .map(([at, value]) => [name, FORMATS[x.unit](at), FORMATS[y.unit](value)]),
    ),
  ];
}

function figure(chart: Chart): string {
  return `<figure class="panel">${tag('figcaption', chart.title)}
<div data-chart="${escapeHtml(JSON.stringify(chart))}"></div>
<details><summary>Numbers</summary>${table('bars' in chart ? barRows(chart) : curveRows(chart))}</details></figure>`;
}

function section({ title, paragraphs = [], table: rows, charts = [] }: Section): string[] {
  return [
    tag('h2', title),
    ...paragraphs.map((text) => tag('p', text)),
    '<section>',
    ...charts.map(figure),
    '</section>',
    ...(rows ? [`<div class="panel">${table(rows)}</div>`] : []),
  ];
}

/** Only for the bundle of the command line, beside which the build puts the page's style and script. */
export function renderChartPage({ title, command, paragraphs, failures = [], sections }: ChartPage): string {
  const [style, script] = ['css', 'js'].map((ending) =>
    readFileSync(new URL(`pages/charts.${ending}`, import.meta.url), 'utf8'),
  );
  const body = [
    `<header>${tag('h1', title)}<button id="theme" type="button">Dark or light</button></header>`,
    `<p>${tag('code', command)}</p>`,
    ...paragraphs.map((text) => tag('p', text)),
    ...failures.map((text) => tag('p', text, ' class="failure"')),
    ...sections.flatMap(section),
  ];
  return frameOf(title, { style, script }).join(body.join('\n'));
}
