import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../packages/slideheap/test/support.js';
import { ROOT } from './run-fixtures/command.js';
import { stress } from './run-fixtures/stress.js';

/** A copy of the package in which one bundle is broken. */
function brokenCopy(bundle, find, put) {
  const folder = temporaryFolder();
  for (const part of ['dist', 'package.json'])
    cpSync(join(ROOT, part), join(folder, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const code = readFileSync(join(folder, 'dist', bundle), 'utf8');
  expect(code).toMatch(find);
  writeFileSync(join(folder, 'dist', bundle), code.replace(find, put));
  return folder;
}

test('free threads and collectors are killed under load, and nothing is left', { tags: 'slow' }, async () => {
  const stdout = expect.stringMatching(
    /10 threads killed.*nothing left\nkills +10 collectors killed.*\nok\n$/,
  );
  expect(await stress('--suite kills --count 10 --seed 3')).toEqual({ status: 0, stdout, stderr: '' });
});

test('a failing schedule is printed with flags that replay it', { tags: 'slow' }, async () => {
  const broken = brokenCopy('stress/schedule.js', /this\.heap\.marks\[value >> \w+\] =/, 'this.unused =');
  const first = await stress('--suite schedules --count 1000 --seed 0', broken);
  expect(first.status).toBe(1);
  const [, flags] = first.stdout.match(/slideheap stress (--suite schedules --seed \d+ --count 1)/);
  expect(await stress(flags, broken)).toEqual(first);
});

test('a failing schedule of the objects level is printed with flags that replay it', {
  tags: 'slow',
}, async () => {
  const broken = brokenCopy('stress/schedule.js', /phase\("anchors", \(\) => /, '$&false && ');
  const first = await stress('--suite objects --count 100 --seed 1', broken);
  expect(first).toMatchObject({ status: 1, stderr: expect.stringMatching(/freed/) });
  const [, flags] = first.stdout.match(/slideheap stress (--suite objects --seed \d+ --count 1)/);
  expect(await stress(flags, broken)).toEqual(first);
});

test('free threads on the objects level catch a collector that ignores anchors', {
  tags: 'slow',
}, async () => {
  const broken = brokenCopy('index.js', /phase\("anchors", \(\) => /, '$&false && ');
  expect(await stress('--suite objects --count 1 --seed 1', broken)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/linearizable\nFAILED.*--seed 1/),
  });
});

test('free threads catch a collector that ignores roots', { tags: 'slow' }, async () => {
  const broken = brokenCopy('index.js', /this\.marks\[object >> \w+\] === epoch/, 'false');
  expect(await stress('--suite threads --seconds 50 --seed 1', broken)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/FAILED.*--seed 1/),
    stderr: expect.stringMatching(/freed|damaged/),
  });
});

test.each([
  '--suite nothing',
  '--count 0',
  '--seed x',
  '--suite shapes --seconds 1',
  '--suite drift --count 4',
  '--suite schedules --threads 2',
  '--suite schedules --collector-threads 5',
])('stress %s is wrong usage', async (flags) => {
  expect(await stress(flags)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^slideheap: .+\n$/),
  });
});
