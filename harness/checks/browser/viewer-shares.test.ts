import { expect, test } from 'vitest';
import { Layout } from '../../../packages/trace-viewer/src/layout.js';
import { withShares } from '../../test/trace-fixtures/shares.js';
import { linesOf, repeated, save, textOf, VERSION_1 } from '../../test/trace-fixtures/traces.js';
import { useChromium } from './browsers.js';
import { ViewerPage } from './viewer-page.js';

const browser = useChromium();

test.each([4, 16, 64])(
  'each of %i collector threads has a lane, and the threads stay in sight',
  async (threads) => {
    const viewer = await ViewerPage.open(browser(), save(textOf(withShares(threads))));
    const { page } = viewer;
    expect(await viewer.text('#legend')).toContain('share of a job');
    expect((await viewer.slowPixels(4, threads)).map((pixels) => pixels > 0)).toEqual([
      false,
      false,
      false,
      true,
    ]);
    expect(await page.locator('#timeline').evaluate((box) => box.scrollHeight)).toBeLessThan(500);

    await page.getByRole('button', { name: 'release' }).click();
    await page.locator('h1').scrollIntoViewIfNeeded();
    await viewer.settle();
    const [x, y] = await viewer.pointAt(threads, 0.3, new Layout(threads));
    await page.mouse.move(x, y);
    const tip = await viewer.text('#tip');
    expect(tip).toMatch(`Collector ${threads - 1} in a release job of collection 1: `);
    expect(tip).toMatch(`handled ${threads},000 references and sent ${10 * (threads - 1)}.`);
    await page.mouse.click(x, y);
    expect(await viewer.text('#selection')).toBe(tip);
    await viewer.press('ArrowDown');
    expect(await viewer.text('#selection')).toBe('Lane: café');
    await viewer.press(...Array(threads - 1).fill('ArrowUp'), '0');
    expect(await viewer.text('#selection')).toBe('Lane: collector 1');
    await viewer.press('n');
    expect(await viewer.text('#selection')).toBe(
      'Collector 1 in a count job of collection 1: 8.15 ms from 0.5892 s. It waited 2.27 ms for the others, handled 2,000 references and sent 10.',
    );
  },
);

test('a trace without shares has no lane or colour for them', async () => {
  const viewer = await ViewerPage.open(browser(), VERSION_1);
  expect(await viewer.text('#legend')).not.toContain('share');
  await viewer.page.locator('#timeline').press('ArrowDown');
  expect(await viewer.text('#selection')).toBe('Lane: café');
});

test('with 64 collector threads and 130,000 shares, no frame draws more than its pixels can', async () => {
  const lines = withShares(64, linesOf(save(repeated(1000))), Infinity);
  const viewer = await ViewerPage.open(browser(), save(textOf(lines)));
  const drawn = await viewer.rectanglesWhileZooming(10);
  expect(Math.min(...drawn)).toBeGreaterThan(64);
  expect(Math.max(...drawn)).toBeLessThan(40_000);
});
