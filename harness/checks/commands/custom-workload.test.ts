import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectError, ROOT, reportOf, scratchPath, slideheap } from '../../test/run-fixtures/command.js';

const EXAMPLE = readFileSync(join(ROOT, 'examples/workload.mjs'), 'utf8');

/** Writes a workload outside the project, where `slideheap` cannot be imported by name. */
function fileOf(source: string | Buffer, name = 'load.mjs'): string {
  const path = scratchPath(name);
  writeFileSync(path, source);
  return path;
}

interface Note {
  readonly hook: string;
  readonly thread: number;
  readonly draw: number;
}

/** Runs journal.mjs in a project that has the library installed. */
async function journal(flags: string): Promise<Note[]> {
  const path = fileOf(readFileSync(join(ROOT, 'harness/test/run-fixtures/journal.mjs')));
  const modules = join(path, '../node_modules');
  mkdirSync(modules);
  symlinkSync(ROOT, join(modules, 'slideheap'), 'junction');
  const { code, stderr } = await slideheap(`run --verify ${flags}`, path);
  expect(code, stderr).toBe(0);
  return stderr
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

describe('a good file', () => {
  test.each([1, 2, 8])('the example allocates through its heap ten times on %i threads', async (threads) => {
    const report = await reportOf(
      `./examples/workload.mjs --threads ${threads} --operations 800000 --heap 4M --verify`,
    );
    expect(report).toMatchObject({ ok: true, workload: './examples/workload.mjs', leakedObjects: 0 });
    expect(report.allocatedBytes).toBeGreaterThanOrEqual(10 * Number(report.heapBytes));
  });

  test('the one in the docs runs', async () => {
    const source = readFileSync(join(ROOT, 'docs/workloads.md'), 'utf8').match(/```js\r?\n([^`]+)```/)?.[1];
    const report = await reportOf('--operations 1000 --verify --debug', fileOf(source ?? ''));
    expect(report.leakedObjects).toBe(0);
  });

  test('may have a byte-order mark, CRLF and an odd name', async () => {
    const path = fileOf(`\uFEFF${EXAMPLE.replace(/\r?\n/g, '\r\n')}`, 'my lóad #1 100%.mjs');
    expect(await reportOf('--operations 100 --verify --debug', path)).toMatchObject({ leakedObjects: 0 });
  });

  test('has its hooks called in order, and the operations shared out exactly', async () => {
    const notes = await journal('--threads 3 --operations 7');
    expect(notes.map(({ hook }) => hook)).toEqual([
      'setup',
      ...Array(3).fill('setupThread'),
      ...Array(7).fill('operation'),
      'check',
      'teardown',
    ]);
    const threadsOf = (name: string): number[] =>
      notes.flatMap(({ hook, thread }) => (hook === name ? [thread] : [])).sort();
    expect(threadsOf('setupThread')).toEqual([0, 1, 2]);
    expect(threadsOf('operation')).toEqual([0, 0, 0, 1, 1, 2, 2]);
    expect(notes.at(-2)).toMatchObject({ thread: 0, threads: 3, operations: 7, calls: 7 });
  });

  test('draws numbers that the seed and the thread decide', async () => {
    const drawsOf = async (seed: number): Promise<number[]> =>
      (await journal(`--operations 4 --seed ${seed}`))
        .sort((a, b) => a.thread - b.thread)
        .map(({ draw }) => draw);
    const draws = await drawsOf(7);
    expect(await drawsOf(7)).toEqual(draws);
    expect(new Set([...draws, ...(await drawsOf(8))]).size).toBe(2 * draws.length);
  });

  test('prints to stdout, or to stderr under --json', async () => {
    const path = fileOf("export default async () => ({ operation() { console.log('hello'); } });");
    expect((await slideheap('run --operations 3', path)).stdout).toMatch(/^(hello\n){3}workload/);
    const { stdout, stderr } = await slideheap('run --operations 3 --json', path);
    expect(JSON.parse(stdout).ok).toBe(true);
    expect(stderr).toBe('hello\n'.repeat(3));
  });
});

describe('a file that is no workload', () => {
  test.each<[string, string | Buffer, string | RegExp]>([
    ['is empty', '', 'its default export must be'],
    ['has a syntax error', '\nexport default {,};', /load\.mjs:2\)/],
    ['throws as it loads', "\n\nthrow new Error('no config');", /no config .*load\.mjs:3\)/],
    ['has no operation', 'export default { setup() {} };', 'no operation(m)'],
    ['misspells a hook', 'export default { operation() {}, tearDown() {} };', "'tearDown' is not one of"],
    ['has a hook that is no function', 'export default { operation: 1 };', 'operation must be a function'],
    ['has an async hook', 'export default { async operation() {} };', 'synchronous'],
    ['has a bad size', "export default { liveBytes: '1M', operation() {} };", 'liveBytes must be'],
    ['imports a library that is not there', "import 'slideheap';", 'Export a function instead'],
    ['is UTF-16', Buffer.from(`\uFEFF${EXAMPLE}`, 'utf16le'), 'Save it as UTF-8'],
  ])('is refused if it %s', async (_what, source, message) => {
    const outcome = await slideheap('run --threads 1 --json', fileOf(source));
    expectError(outcome, 2, message);
    expect(outcome.stdout).toBe('');
  });

  test('is refused if it is missing, a folder or no module', async () => {
    expectError(await slideheap('run ./missing.mjs'), 2, './missing.mjs: there is no such file');
    expectError(await slideheap('run ./examples'), 2, 'it is a folder');
    expectError(await slideheap('run', fileOf(EXAMPLE, 'load.txt')), 2, 'Name it *.mjs');
  });

  test('a trace never overwrites the workload', async () => {
    const path = fileOf(EXAMPLE);
    expectError(await slideheap('run', path, '--trace', path), 2, 'would overwrite');
    expect(readFileSync(path, 'utf8')).toBe(EXAMPLE);
  });
});

describe('a workload that fails', () => {
  test.each(['setup', 'setupThread', 'operation', 'check', 'teardown'])(
    'in %s is named with its line',
    async (hook) => {
      const path = fileOf(
        `export default {\n operation() {},\n ${hook}() { throw new Error('two\\nlines'); } };`,
      );
      const outcome = await slideheap('run --threads 1 --operations 1 --json', path);
      expectError(outcome, 1, new RegExp(`${hook} failed on thread 0: two lines .*load\\.mjs:3\\)`));
      expect(JSON.parse(outcome.stdout).ok).toBe(false);
    },
  );

  test('while it holds a lock does not leave the other threads waiting', async () => {
    const path = fileOf(
      EXAMPLE.replace('let below', "if (thread === 1) throw new Error('gave up');\nlet below"),
    );
    const outcome = await slideheap('run --threads 3 --seconds 1000', path);
    expectError(outcome, 1, 'operation failed on thread 1: gave up');
    expect(outcome.stdout).toMatch(/^result +FAILED/m);
  });

  test('by ending its thread stops the others', async () => {
    const path = fileOf(
      'export default { operation(m, { thread }) { if (thread === 1) process.exit(3); } };',
    );
    expectError(await slideheap('run --seconds 1000', path), 1, 'thread 1 ended unexpectedly');
  });

  test('to clear its global is caught by --verify', async () => {
    const path = fileOf(EXAMPLE.replace('m.storeGlobal(stacks, NULL);', ''));
    const outcome = await slideheap('run --operations 10 --verify --json', path);
    expectError(outcome, 1, /objects leaked.*teardown/);
    // An array, its 64 stacks, and 10 messages with a text each.
    expect(JSON.parse(outcome.stdout)).toMatchObject({ ok: false, checked: true, leakedObjects: 85 });
  });
});
