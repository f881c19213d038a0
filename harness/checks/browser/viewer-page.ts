/** A page of the trace viewer, used as a person would use it. */
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { Layout } from '../../../packages/trace-viewer/src/layout.js';
import { GUTTER } from '../../../packages/trace-viewer/src/paint.js';
import { scratchPath, slideheap } from '../../test/run-fixtures/command.js';

/** From the top of a thread's lane to a row of its waits that no caption touches. */
const WAIT_ROW = 5;
const WITHOUT_SHARES = new Layout(0);

/** Opens the page that a command writes. The test fails if it reports an error, opens a dialog or asks for any other file. */
export async function openPage(
  browser: Browser,
  command: [string, ...string[]],
  options: BrowserContextOptions = {},
): Promise<Page> {
  const out = scratchPath('page.html');
  expect((await slideheap(...command, '--out', out)).code).toBe(0);
  const url = pathToFileURL(out).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, ...options });
  const troubles: string[] = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  page.on('dialog', (dialog) => troubles.push(dialog.message()));
  page.on('request', (request) => request.url().split('#')[0] !== url && troubles.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  await page.goto(url);
  await page.locator('main').waitFor();
  return page;
}

export class ViewerPage {
  private constructor(readonly page: Page) {}

  static async open(browser: Browser, trace: string, options?: BrowserContextOptions): Promise<ViewerPage> {
    return new ViewerPage(await openPage(browser, ['trace view', trace], options));
  }

  /** Waits until what has been asked for is drawn. */
  async settle(): Promise<void> {
    await this.page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async text(selector: string): Promise<string> {
    await this.settle();
    return this.page.locator(selector).innerText();
  }

  /** Where on the screen a lane's waits or shares are, at a share of the timeline's width. */
  async pointAt(lane: number, share: number, layout = WITHOUT_SHARES): Promise<[x: number, y: number]> {
    const box = await this.page
      .locator('#lanes')
      .evaluate((canvas) => canvas.getBoundingClientRect().toJSON());
    const row = Math.min(WAIT_ROW, layout.heightOf(lane) / 2);
    return [box.x + GUTTER + (box.width - GUTTER) * share, box.y + layout.topOf(lane) + row];
  }

  /** Zooms in step by step, and counts the rectangles that the timeline draws for each step. */
  async rectanglesWhileZooming(steps: number): Promise<number[]> {
    await this.settle();
    const rectangles = await this.page.locator('#lanes').evaluateHandle((canvas: HTMLCanvasElement) => {
      const context = canvas.getContext('2d') as CanvasRenderingContext2D;
      const [calls, fillRect] = [[] as number[][], context.fillRect.bind(context)];
      context.fillRect = (...area) => {
        calls.push(area);
        fillRect(...area);
      };
      return calls;
    });
    const drawn: number[] = [];
    while (drawn.length < steps) {
      await this.press('+');
      await this.settle();
      drawn.push(await rectangles.evaluate((calls) => calls.splice(0).length));
    }
    return drawn;
  }

  /** For each of the first threads in view, how many pixels across its lane have the colour of a slow answer. */
  async slowPixels(threads: number, collectors = 0): Promise<number[]> {
    await this.settle();
    const layout = new Layout(collectors);
    const rows = Array.from({ length: threads }, (_, i) => layout.topOf(1 + collectors + i) + WAIT_ROW);
    return this.page.locator('#lanes').evaluate((canvas: HTMLCanvasElement, ys: number[]) => {
      const colour = getComputedStyle(canvas).getPropertyValue('--late');
      const rgb = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
      return ys.map((y) => {
        const { data } = (canvas.getContext('2d') as CanvasRenderingContext2D).getImageData(
          0,
          y,
          canvas.width,
          1,
        );
        return data.filter((_, at) => at % 4 === 0 && rgb.every((value, i) => data[at + i] === value)).length;
      });
    }, rows);
  }
}
