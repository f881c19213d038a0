/** A page of the trace viewer, used as a person would use it. */
import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { GUTTER, laneTop } from '../../packages/trace/viewer/src/paint.js';
import { scratchPath, slideheap } from '../test/run-fixtures/command.js';

/** From the top of a thread's lane to a row of its waits that no caption touches. */
const WAIT_ROW = 5;

export class ViewerPage {
  private constructor(readonly page: Page) {}

  /** The test fails if the page reports an error, opens a dialog or asks for any other file. */
  static async open(
    browser: Browser,
    trace: string,
    options: BrowserContextOptions = {},
  ): Promise<ViewerPage> {
    const out = scratchPath('page.html');
    expect((await slideheap('trace view', trace, '--out', out)).code).toBe(0);
    const url = pathToFileURL(out).href;
    const page = await browser.newPage({
      offline: true,
      viewport: { width: 1280, height: 1000 },
      ...options,
    });
    const troubles: string[] = [];
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
    page.on('dialog', (dialog) => troubles.push(dialog.message()));
    page.on('request', (request) => request.url() !== url && troubles.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(url);
    await page.locator('main').waitFor();
    return new ViewerPage(page);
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

  /** Where on the screen a lane's waits are, at a share of the timeline's width. */
  async pointAt(lane: number, share: number): Promise<[x: number, y: number]> {
    const box = await this.page
      .locator('#lanes')
      .evaluate((canvas) => canvas.getBoundingClientRect().toJSON());
    return [box.x + GUTTER + (box.width - GUTTER) * share, box.y + laneTop(lane, 0) + WAIT_ROW];
  }

  /** For each of the first threads in view, how many pixels across its lane have the colour of a slow answer. */
  async slowPixels(threads: number): Promise<number[]> {
    await this.settle();
    const rows = Array.from({ length: threads }, (_, i) => laneTop(i + 1, 0) + WAIT_ROW);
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
