/** A page that has dist/browser.js, with no bundler in between. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Browser } from 'playwright-core';
import { onTestFinished } from 'vitest';

export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const FILES: Record<string, string> = {
  '/slideheap.js': '../../../dist/browser.js',
  '/page-tools.js': 'page-tools.js',
};

/** Runs `body`, which is sent as text, on a new page's main thread. It gets the exports of page-tools.js. */
export async function inPage(
  browser: Browser,
  body: (tools) => unknown,
  headers: object = ISOLATED,
): Promise<unknown> {
  const server = createServer(({ url = '' }, response) => {
    const file = FILES[url];
    response.writeHead(200, { ...headers, 'Content-Type': file ? 'text/javascript' : 'text/html' });
    response.end(file ? readFileSync(new URL(file, import.meta.url)) : '<!doctype html><title>test</title>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  const uncaught = new Promise((_, reject) => page.on('pageerror', reject));
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return Promise.race([uncaught, page.evaluate(`import('/page-tools.js').then(${body})`)]);
}
