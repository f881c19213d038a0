import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useChromium } from './browsers.js';
import { inPage } from './library-page.js';

const browser = useChromium();

const [page, worker] = ['main.js', 'worker.js'].map((name) =>
  readFileSync(new URL(`../release/a6bac92/page/${name}`, import.meta.url), 'utf8'),
);

/** Runs in the page, in the place of a bundler. It is text, because the test runner would rewrite its import. */
const RUN = `async () => {
  const resolved = (code) => code.replace("'slideheap'", JSON.stringify(location.origin + '/slideheap.js'));
  const urlOf = (code) => URL.createObjectURL(new Blob([resolved(code)], { type: 'text/javascript' }));
  const printed = [];
  console.log = (line) => printed.push(line);
  await import(urlOf(${JSON.stringify(page)}.replace('./worker.js', urlOf(${JSON.stringify(worker)}))));
  return printed;
}`;

test("the page and the worker in the manual of commit a6bac92 run on today's build", async () => {
  expect(await inPage(browser(), RUN)).toEqual(['from a worker']);
});
