import { execFile } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { memoryOrder, temporaryFolder } from '../../packages/slideheap/test/support.js';
import { runShape, SHAPES } from '../checks/stress/shapes.js';

const root = join(import.meta.dirname, '../..');

function stress(flags, from = root) {
  const args = [join(from, 'dist/cli.js'), 'stress', ...flags.split(' '), '--memory-order', memoryOrder];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { timeout: 55_000, killSignal: 'SIGKILL' }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** A copy of the package in which one bundle is broken. */
function brokenCopy(bundle, find, put) {
  const folder = temporaryFolder();
  for (const part of ['dist', 'package.json'])
    cpSync(join(root, part), join(folder, part), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const code = readFileSync(join(folder, 'dist', bundle), 'utf8');
  expect(code).toMatch(find);
  writeFileSync(join(folder, 'dist', bundle), code.replace(find, put));
  return folder;
}

test.each([
  [
    '--count 100 --seed 100000',
    /^schedules +100 from seed 100000.*\nthreads +4 threads.*nothing left\nok\n$/,
  ],
  ['--suite threads --count 100 --seed 1', /nothing left\nok\n$/],
  [
    '--suite kills --count 30 --seed 1',
    /30 threads killed.*nothing left\nkills +30 collectors killed.*\nok\n$/,
  ],
  ['--suite threads --count 30 --seed 1 --collector-threads 8', /nothing left\nok\n$/],
  [
    '--suite kills --count 6 --seed 2 --collector-threads 4',
    /nothing left\nkills +6 collectors killed meanwhile \(2 through a helper\).*\nok\n$/,
  ],
  ['--suite drift --count 8 --seed 1', /(.*never full.*\n){5}(.*full at.*\n){3}ok\n$/],
  [
    '--suite objects --count 5 --seed 1001',
    /^objects +\d+ schedules.*linearizable\nobjects +2 threads, 1 more killed.*nothing left\nok\n$/,
  ],
])('stress %s passes', async (flags, output) => {
  expect(await stress(flags)).toEqual({ status: 0, stdout: expect.stringMatching(output), stderr: '' });
});

test.each(Object.keys(SHAPES))('the shape "%s" survives, and is then freed', async (shape) => {
  await expect(runShape(shape, 300_000, { memoryOrder })).resolves.toBeDefined();
});

test('a failing schedule is printed with flags that replay it', async () => {
  const broken = brokenCopy('stress/schedule.js', /this\.heap\.marks\[value >> \w+\] =/, 'this.unused =');
  const first = await stress('--suite schedules --count 1000 --seed 0', broken);
  expect(first.status).toBe(1);
  const [, flags] = first.stdout.match(/slideheap stress (--suite schedules --seed \d+ --count 1)/);
  expect(await stress(flags, broken)).toEqual(first);
});

test('a failing schedule of the objects level is printed with flags that replay it', async () => {
  const broken = brokenCopy('stress/schedule.js', /phase\("anchors", \(\) => /, '$&false && ');
  const first = await stress('--suite objects --count 100 --seed 1', broken);
  expect(first).toMatchObject({ status: 1, stderr: expect.stringMatching(/freed/) });
  const [, flags] = first.stdout.match(/slideheap stress (--suite objects --seed \d+ --count 1)/);
  expect(await stress(flags, broken)).toEqual(first);
});

test('free threads on the objects level catch a collector that ignores anchors', async () => {
  const broken = brokenCopy('index.js', /phase\("anchors", \(\) => /, '$&false && ');
  expect(await stress('--suite objects --count 1 --seed 1', broken)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/linearizable\nFAILED.*--seed 1/),
  });
});

test('free threads catch a collector that ignores roots', async () => {
  const broken = brokenCopy('index.js', /this\.marks\[object >> \w+\] === this\.opened\.epoch/, 'false');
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
