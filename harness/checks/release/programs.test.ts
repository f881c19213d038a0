import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { releasedProject } from './project.js';

const project = releasedProject();
afterAll(() => project.remove());

const read = (file) => readFileSync(project.path(file), 'utf8');

async function runSample(where, name) {
  const said = [...read(`samples/${name}`).matchAll(/\/\/ prints (.*)/g)].map(([, line]) => line).join('\n');
  const outcome = await where.run(process.execPath, [`samples/${name}`]);
  expect(outcome).toEqual({ status: 0, stdout: said, stderr: '' });
}

/** The path of each key in a JSON value, with the type of what it holds. The elements of an array count as one. */
function keysOf(value, path = '') {
  if (typeof value !== 'object' || value === null) return [`${typeof value} ${path.slice(1)}`];
  return Object.entries(value).flatMap(([key, part]) =>
    keysOf(part, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

async function runCommands(where, paragraph) {
  for (const entry of paragraph.split(/\n(?! )/)) {
    const [command, ...lines] = entry.split('\n');
    const output = await where.output(process.execPath, [
      'node_modules/slideheap/dist/cli.js',
      ...command.split(' '),
    ]);
    const released = lines.flatMap((line) => {
      const [type, ...keys] = line.trim().split(/:? /);
      return keys.map((key) => `${type} ${key}`);
    });
    const found = released.length > 0 ? keysOf(JSON.parse(output)) : [];
    expect(
      released.filter((key) => !found.includes(key)),
      command,
    ).toEqual([]);
  }
}

const paragraphs = read('commands.txt').trim().split('\n\n').slice(1);

test.concurrent.each(readdirSync(project.path('samples')))('the sample %s prints what it says', (name) =>
  runSample(project, name),
);

test.concurrent.each([
  ['lru-cache/main.mjs', /^40000 requests, \d{5} hits, 500 pages cached$/],
  [
    'json-document/main.mjs',
    /^(\{"id":\d+,"category":"\w+","cents":10072,"stock":\{"count":1\d\},"sale":\{"percent":20,"cents":8058\}\}\n?){4}$/,
  ],
  ['lock-free-queue.mjs', /^sum 125000500000, 1 node left$/],
])('the example %s runs', async (file, output) => {
  const outcome = await project.run(process.execPath, [`examples/${file}`]);
  expect(outcome).toEqual({ status: 0, stdout: expect.stringMatching(output), stderr: '' });
});

test.concurrent.each(paragraphs.map((paragraph) => [paragraph.split(' ', 3).join(' '), paragraph]))(
  'slideheap %s … runs, and gives the keys that it gave',
  (_, paragraph) => runCommands(project, paragraph),
);

test.each([
  ['a method that is gone', /\bredeem\b/g, (broken) => runSample(broken, 'objects-3.mjs'), /status: 1/],
  [
    'a flag that is gone',
    /--depth\b/g,
    (broken) => runCommands(broken, 'run binary-trees --depth 6'),
    /--depth/,
  ],
  [
    'a key that is gone',
    /\bleakedObjects\b/g,
    (broken) => runCommands(broken, 'run ./load.mjs --operations 9 --verify --json\n  number: leakedObjects'),
    /number leakedObjects/,
  ],
])('%s is noticed', async (_, find, check, complaint) => {
  const broken = releasedProject({ files: /\.js$/, find, put: '$&Renamed' });
  onTestFinished(() => broken.remove());
  await expect(check(broken)).rejects.toThrow(complaint);
});
