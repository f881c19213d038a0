/** One real browser for a file of tests. */
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { type Browser, chromium, firefox } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';

function find(variable: string, usual: string, ...others: string[]): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = [process.env[variable] || usual, ...others]
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find(existsSync);
  if (!path) throw new Error(`No ${usual} was found. Install it, or set ${variable} to its path.`);
  return path;
}

function use(launch: () => Promise<Browser>): () => Browser {
  let browser: Browser | undefined;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());
  return () => browser as Browser;
}

export function useChromium(): () => Browser {
  return use(() =>
    chromium.launch({ executablePath: find('CHROMIUM', 'chromium', 'chromium-browser', 'google-chrome') }),
  );
}

/** This channel drives an ordinary Firefox, over WebDriver BiDi. From 1.65 on, Playwright sends a command that Firefox ESR 153 lacks. */
function useFirefox(): () => Browser {
  return use(() =>
    firefox.launch({ channel: 'moz-firefox', executablePath: find('FIREFOX', 'firefox', 'firefox-esr') }),
  );
}

export const BROWSERS = Object.entries({ Chromium: useChromium, Firefox: useFirefox });
