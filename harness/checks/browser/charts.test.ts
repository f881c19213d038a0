import { cpSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { bundle, root } from '../../../scripts/bundle.mjs';
import { scratchPath } from '../../test/run-fixtures/command.js';
import { useChromium } from './browsers.js';

const browser = useChromium();
const NAME = '</script><img src=x onerror=alert(1)> "&amp;';

/** The writer finds the page's style and script beside its own bundle. */
async function write(content): Promise<string> {
  const file = scratchPath('charts.html');
  await bundle(dirname(file), { page: 'packages/charts/src/page.ts' }, { outExtension: { '.js': '.mjs' } });
  cpSync(join(root, 'dist/pages'), join(dirname(file), 'pages'), { recursive: true });
  const { renderChartPage } = await import(join(dirname(file), 'page.mjs'));
  writeFileSync(file, renderChartPage(content));
  return pathToFileURL(file).href;
}

test('a page draws curves and bars offline, and shows every name as text', async () => {
  const x = { title: NAME, unit: 'count' };
  const y = { title: 'p99', unit: 'us', log: true };
  const curves = [
    {
      name: NAME,
      points: [
        [4, 9000],
        [1, 0],
        [2, 30],
      ],
    },
    {
      name: 'other',
      points: [
        [1, 2],
        [3, 5],
      ],
    },
  ];
  const long = `${'age-oriented/stop-the-world/'.repeat(4)}${NAME}`;
  const bars = [
    { name: long, value: 2048, range: [1024, 4096], note: '1.2×, from 1.1 to 1.4' },
    { name: 'failed' },
  ];
  const charts = [
    { title: NAME, x, y, curves, levels: [100] },
    { title: 'bars', unit: 'bytes', bars },
    { title: 'empty', x, y, curves: [{ name: 'other', points: [] }] },
  ];
  const url = await write({
    title: NAME,
    command: NAME,
    paragraphs: [],
    sections: [{ title: NAME, charts }],
  });
  const page = await browser().newPage({ offline: true, viewport: { width: 390, height: 800 } });
  onTestFinished(() => page.close());
  const troubles: string[] = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  await page.goto(url);

  /** For each chart, whether it has a pixel in the colour of the first curve. */
  const drawn = () =>
    page.locator('canvas').evaluateAll((canvases: HTMLCanvasElement[]) =>
      canvases.map((canvas) => {
        const colour = getComputedStyle(canvas).getPropertyValue('--curve-0');
        const rgb = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.some((_, at) => at % 4 === 0 && rgb.every((value, i) => data[at + i] === value));
      }),
    );
  await expect.poll(drawn).toEqual([true, false]);
  const widths = await page
    .locator('.track, .bar, .whisker')
    .evaluateAll((parts) => parts.map((part) => part.offsetWidth));
  expect(widths.slice(1, 3).map((width) => (width / widths[0]).toFixed(2))).toEqual(['0.50', '0.75']);
  expect(await page.locator('.caption').first().innerText()).toBe(`${long}\n2 KiB (1.2×, from 1.1 to 1.4)`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  expect(await page.title()).toBe(NAME);
  expect(await page.locator('.u-legend').first().innerText()).toContain(NAME);
  expect(await page.locator('details').nth(1).textContent()).toContain(`${NAME}2 KiB1 KiB to 4 KiB`);
  expect(await page.locator('img').count()).toBe(0);
  expect(troubles).toEqual([]);
});
