import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { temporaryFolder } from './support.js';

const LONGEST_CELL = 120;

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

test.each(samples)('%s prints what it says', { tags: 'slow' }, async (_, code) => {
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/slideheap'));
  writeFileSync(join(cwd, 'sample.mjs'), code);
  const { stdout } = await promisify(execFile)(process.execPath, ['sample.mjs'], { cwd, timeout: 50_000 });
  expect(stdout).toBe([...code.matchAll(/\/\/ prints (.*\n)/g)].map(([, line]) => line).join(''));
});

test('the manual has samples', () => expect(samples.length).toBeGreaterThan(5));

const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, '');

/** The anchors that GitHub gives to a page's headings. A repeated heading gets a number. */
function anchorsOf(page) {
  const anchors = new Set([...proseOf(page).matchAll(/<a id="(.*?)">/g)].map(([, id]) => id));
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let n = 1; anchors.has(anchor); n++) anchor = `${slug}-${n}`;
    anchors.add(anchor);
  }
  return anchors;
}

test('every link leads to a file and a heading, and every page has a link to it', () => {
  const reference = readdirSync(join(root, 'docs/reference')).map((name) => `docs/reference/${name}`);
  const anchors = new Map([...pages, ...reference].map((page) => [page, anchorsOf(page)]));
  const links = [...anchors.keys()].flatMap((page) =>
    [...proseOf(page).matchAll(/\]\(([^\s:)#]*)(?:#([^\s)]*))?\)/g)].map(([, path, anchor]) => ({
      page,
      file: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    })),
  );
  const isBroken = ({ file, anchor }) =>
    !existsSync(join(root, file)) || (anchor && !anchors.get(file)?.has(anchor));
  expect(links.filter(isBroken)).toEqual([]);
  const isLinked = (target) => links.some(({ page, file }) => file === target && page !== target);
  expect(pages.filter((page) => page !== 'README.md' && !isLinked(page))).toEqual([]);
});

test('no table cell holds a paragraph', () => {
  const cells = pages.flatMap((page) =>
    (proseOf(page).match(/^\|(?![-:| ]+$).*/gm) ?? [])
      .flatMap((row) => row.split(/(?<!\\)\|/))
      .map((cell) => ({ page, text: cell.replace(/\]\(.*?\)|[[`*]/g, '').trim() })),
  );
  expect(cells.length).toBeGreaterThan(0);
  expect(cells.filter(({ text }) => text.length > LONGEST_CELL)).toEqual([]);
});

test('the manual explains every code of an error or a warning', () => {
  const sources = readdirSync(join(root, 'packages')).flatMap((name) =>
    (existsSync(join(root, 'packages', name, 'src'))
      ? readdirSync(join(root, 'packages', name, 'src'), { recursive: true })
      : []
    )
      .filter((file) => file.endsWith('.ts'))
      .map((file) => read(join('packages', name, 'src', file))),
  );
  const errors = read('packages/heap/src/errors.ts').match(/ERR_\w+/g);
  const warnings = sources.join('').match(/(?<=')SLIDEHEAP_\w+(?=')/g);
  const page = read('docs/api.md');
  expect([...errors, ...warnings].filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
