/** The viewer and the page of a race, used as a newcomer would use them. */
import { describe, expect, test } from 'vitest';
import {
  linesOf,
  save,
  textOf,
  withCounts,
  withEvents,
  withMarks,
} from '../../test/trace-fixtures/traces.js';
import { BROWSERS } from './browsers.js';
import { openPage, ViewerPage } from './viewer-page.js';

/** The lane of "reports", after the collector's, "café", "main" and "orders". */
const REPORTS = 4;

describe.each(BROWSERS)('%s', (_, useBrowser) => {
  const browser = useBrowser();
  const view = (lines, options) => ViewerPage.open(browser(), save(textOf(lines)), options);

  test('each handshake has its last thread, its pauses, and what each thread carried', async () => {
    const viewer = await view(withCounts());
    const row = viewer.page.locator('#steps > tr', { hasText: 'first handshake' });
    expect(await row.innerText()).toMatch(
      /Last: reports answered after 299 ms. 3 pauses, the longest .*logged\s+snooped\s+roots.*main\s+outside\s+-\s+10\s+11\s+12.*reports\s+299 ms\s+[\d.]+ .s\s+30\s+31\s+32/s,
    );
    await row.locator('tr', { hasText: 'reports' }).getByRole('button').last().click();
    expect(await viewer.text('#selection')).toMatch(
      /^reports was paused for .* first handshake of collection 1/,
    );
  });

  test('a pause can be clicked on each pixel of its mark, also at the end of a slow answer', async () => {
    const viewer = await view(linesOf());
    await viewer.press('s');
    await viewer.settle();
    const [, y] = await viewer.pointAt(REPORTS, 0);
    const pixels = await viewer.page.locator('#lanes').evaluate((canvas, row) => {
      const { left, top } = canvas.getBoundingClientRect();
      const { data } = canvas.getContext('2d').getImageData(0, row - top, canvas.width, 1);
      const dark = Array.from({ length: canvas.width }, (_, x) => x).filter((x) => data[4 * x] < 60);
      return dark.filter((x) => Math.abs(x / canvas.width - 0.775) < 0.01).map((x) => left + x + 0.5);
    }, y);
    expect(pixels.length).toBeGreaterThan(1);
    for (const x of pixels) {
      await viewer.page.mouse.click(pixels[0] - 50, y);
      expect(await viewer.text('#selection')).toMatch(/^reports answered/);
      await viewer.page.mouse.click(x, y);
      expect(await viewer.text('#selection')).toMatch(/^reports was paused/);
    }
  });

  test('lanes are sorted by name and counted, and long names keep their ends', async () => {
    const lines = linesOf();
    const nameOf = (number) => `${'a very long name '.repeat(5)}${number}`;
    for (const line of lines) if (line.type === 'attach') line.name = nameOf([10, 2, 33, 1][line.thread - 1]);
    const viewer = await view(lines);
    const texts = await viewer.page.locator('#lanes').evaluateHandle((canvas) => {
      const [context, drawn] = [canvas.getContext('2d'), []];
      context.fillText = (text) => drawn.push(text);
      return drawn;
    });
    await viewer.press('+');
    await viewer.settle();
    const drawn = await texts.jsonValue();
    expect(drawn).toContain('4 threads');
    expect(drawn.flatMap((text) => text.match(/^a very.*….* (\d+)$/)?.[1] ?? []).slice(-4)).toEqual([
      '1',
      '2',
      '10',
      '33',
    ]);
    await viewer.page.mouse.move(...(await viewer.pointAt(3, -0.05)));
    expect(await viewer.text('#tip')).toBe(`${nameOf(10)} (thread #1)`);
  });

  test('entering the number that is shown zooms to its collection, and the keys go on working there', async () => {
    const viewer = await view(linesOf());
    await viewer.page.locator('#cycle-number').click({ position: { x: 10, y: 10 } });
    await viewer.press('Enter');
    expect(await viewer.text('#selection')).toMatch(/^Collection 1: /);
    expect(await viewer.text('#range')).not.toMatch(/^758 ms/);
    await viewer.press(']');
    expect(await viewer.text('#cycle-title')).toBe('Collection 2');
  });

  test('a link brings the timeline into view, and keys keep the focus', async () => {
    const viewer = await view(linesOf(), { viewport: { width: 1280, height: 450 } });
    const { page } = viewer;
    await page.getByRole('button', { name: 'release' }).click();
    await viewer.settle();
    const { top, bottom } = await page
      .locator('#timeline')
      .evaluate((box) => box.getBoundingClientRect().toJSON());
    expect([top > -1, bottom < 451]).toEqual([true, true]);
    await page.getByRole('button', { name: 'snoop handshake' }).focus();
    await viewer.press(']');
    expect(await viewer.text('#cycle-title')).toBe('Collection 2');
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('snoop handshake');
  });

  test('the tip follows the keys, wherever the pointer rests', async () => {
    const viewer = await view(linesOf());
    await viewer.page.mouse.move(...(await viewer.pointAt(REPORTS, 0.5)));
    expect(await viewer.text('#tip')).toMatch(/^reports answered/);
    await viewer.press('w');
    expect(await viewer.text('#tip')).toMatch(/^café was paused/);
    const [[x, y], tip] = [await viewer.pointAt(1, 0.25), await viewer.page.locator('#tip').boundingBox()];
    expect(Math.hypot(tip.x - x, tip.y - y)).toBeLessThan(50);
    await viewer.press(...Array(8).fill('ArrowLeft'));
    await viewer.settle();
    expect(await viewer.page.locator('#tip').isHidden()).toBe(true);
  });

  test('a reload keeps the view, and an address that makes no sense does no harm', async () => {
    const viewer = await view(withMarks(linesOf(), [{ t: 715_000, name: 'measured' }]));
    const { page } = viewer;
    const shown = async () => {
      await page.locator('main').waitFor();
      const parts = ['#facts', '#range', '#selection', '#cycle-title'].map((part) => viewer.text(part));
      return [...(await Promise.all(parts)), await page.locator('#section').inputValue()];
    };
    const first = await shown();
    await page.getByLabel('Section').selectOption('(whole trace)');
    await page.locator('#timeline').focus();
    await viewer.press('+', 's');
    const chosen = await shown();
    await page.waitForFunction(() => location.hash.includes('kind=wait'));
    await page.reload();
    expect(await shown()).toEqual(chosen);
    await page.evaluate(() => history.replaceState(null, '', '#part=9&lane=-1&from=x&length=0&kind=wait'));
    await page.reload();
    expect(await shown()).toEqual(first);
  });

  test('gaps, operations and followed objects are shown', async () => {
    const viewer = await view(
      withEvents(
        withCounts(),
        { t: 20_000, type: 'gap', thread: 2, us: 185_000, mostUs: 205_000 },
        { t: 5000, type: 'operation', thread: 2, name: '<b>import', us: 200_500 },
        {
          t: 600_000,
          type: 'object',
          cycle: 2,
          label: '<i>order',
          address: 4096,
          step: 'release',
          freedBy: 'count',
        },
      ),
    );
    await viewer.page.locator('#findings li', { hasText: 'went' }).getByRole('button').click();
    expect(await viewer.text('#selection')).toBe(
      'orders went 185 ms to 205 ms without a safepoint, from 0.0200 s.',
    );
    await viewer.press('p');
    expect(await viewer.text('#selection')).toMatch('orders took 201 ms for the operation "<b>import"');
    expect(await viewer.text('#lives')).toMatch(
      /^<i>order\n.*collection 2, release: is freed, because it has no count/,
    );
    await viewer.page.locator('#lives button').click();
    expect(await viewer.text('#cycle-title')).toBe('Collection 2');
  });

  test('a reader steps back and forth through a race, with its objects drawn', async () => {
    const viewport = { width: 390, height: 800 };
    const page = await openPage(browser(), ['explain moving-reference --without snooping'], { viewport });
    const shown = async () =>
      `${await page.locator('#sentence').innerText()} ${await page.locator('.scene:visible').textContent()}`;
    expect(await shown()).toMatch(/^Globals hold p and q.*xcount 1, blackclean/);
    await page.getByRole('button', { name: 'Next ›' }).click();
    expect(await shown()).toMatch(/^T loads x/);
    expect(await page.locator('.scene:visible path.root').count()).toBe(1);
    await page.keyboard.press('End');
    expect(await shown()).toMatch(/^A live object was freed.*xfreed, but alive/);
    await page.getByRole('button', { name: '‹ Back' }).click();
    await page.keyboard.press('ArrowLeft');
    await page.reload();
    expect(await shown()).toMatch(/1 decrement of x.*dirty, logged null/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  });
});
