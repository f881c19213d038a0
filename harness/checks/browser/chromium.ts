/** One real Chromium for a file of tests. */
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = [process.env.CHROMIUM || 'chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find(existsSync);
  if (!path) throw new Error('No Chromium was found. Install it, or set CHROMIUM to its path.');
  return path;
}

export function useChromium(): () => Browser {
  let browser: Browser | undefined;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  afterAll(() => browser?.close());
  return () => browser as Browser;
}
