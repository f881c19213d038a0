import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { openHeap, temporaryFolder } from './support.js';

const root = join(import.meta.dirname, '../../..');
const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);
const read = (file) => readFileSync(join(root, file), 'utf8');

const samples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```js\n(import .*?)^```/gms)]
    .map(([, code], i) => [`${page}, sample ${i + 1}`, code])
    .filter(([, code]) => code.includes('// prints ')),
);

test.each(samples)('%s prints what it says', async (_, code) => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/slideheap'));
  writeFileSync(join(cwd, 'sample.mjs'), code);
  const { stdout } = await promisify(execFile)(process.execPath, ['sample.mjs'], { cwd, timeout: 50_000 });
  expect(stdout).toBe([...code.matchAll(/\/\/ prints (.*\n)/g)].map(([, line]) => line).join(''));
});

test('the manual has samples, and its links lead somewhere', () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^:)#]+)(?:#[^)]*)?\)/g)].map(([, link]) => join(dirname(page), link)),
  );
  expect(links.filter((link) => !existsSync(join(root, link)))).toEqual([]);
  expect(pages.filter((page) => page !== 'README.md' && !links.includes(page))).toEqual([]);
  expect(samples.length).toBeGreaterThan(5);
});

test('the reference names every export, member, statistic and error code', async () => {
  const heap = await openHeap();
  const members = [];
  for (
    let level = Object.getPrototypeOf(heap);
    level !== Object.prototype;
    level = Object.getPrototypeOf(level)
  )
    members.push(...Object.getOwnPropertyNames(level).filter((name) => name !== 'constructor'));
  const codes = read('packages/heap/src/errors.ts').match(/ERR_\w+/g);
  const names = [
    ...Object.keys(await import('slideheap')),
    ...members,
    ...Object.keys(heap.stats()),
    ...codes,
  ];
  expect(names.filter((name) => !new RegExp(`\`(await )?${name}\\b`).test(read('docs/api.md')))).toEqual([]);
});
