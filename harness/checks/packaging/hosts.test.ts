// Test runners with realms of their own, and runtimes other than Node.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installProgram } from './nodes.mjs';
import { asInCheckout, INSTALL_MS, Project } from './project.js';

/** conda-forge has no Bun that is new enough, so this one is its makers' own package. */
const BUN = `@oven/bun-${process.platform}-${process.arch === 'arm64' ? 'aarch64' : process.arch}`;
const COMMAND = 'node_modules/slideheap/dist/cli.js';
/** Neither runtime is to look for updates or to report a crash. */
const QUIET = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

const project = new Project('harness/checks/packaging/consumer');
afterAll(() => project.remove());

beforeAll(async () => {
  await project.install(await project.pack(), 'jest@30.5.2', asInCheckout('vitest'), `${BUN}@1.5.0`);
  project.saveReadmeExample('example.mjs');
}, INSTALL_MS);

test.concurrent.each([
  ['Jest', 'node_modules/jest/bin/jest.js jest.test.js'],
  ['Jest with ES modules', '--experimental-vm-modules node_modules/jest/bin/jest.js jest-modules.test.mjs'],
  ["Vitest's vmThreads", 'node_modules/vitest/vitest.mjs run --pool=vmThreads realm.spec.mjs'],
])('the library and its pool work under %s, with no configuration', async (_, args) => {
  const { status, stdout, stderr } = await project.run('node', args.split(' '));
  expect(stdout + stderr).toMatch(/Tests:? +5 passed/);
  expect(status).toBe(0);
});

describe.concurrent('Bun 1.5', () => {
  const bun = async (...args: string[]): Promise<string> => {
    const { status, stdout, stderr } = await project.run(
      project.path(`node_modules/${BUN}/bin/bun`),
      args,
      QUIET,
    );
    expect([status, stderr]).toEqual([0, '']);
    return stdout;
  };

  test("runs the README's example", async () => {
    expect((await bun('example.mjs')).replace(/\s+/g, ' ')).toContain('"ann": { tags: [ "a", "b" ]');
  });

  test('sees a death only once the worker has stopped', async () => {
    expect(await bun('deaths.mjs')).toBe('owner-died, 0 steps later');
  });

  test('runs the pool', async () => {
    expect(await bun('pool.mjs')).toBe('true E_REFUSED 3');
  });

  test('runs the command, whose threads and collectors are killed', async () => {
    expect(await bun(COMMAND, ...'stress --suite kills --count 5'.split(' '))).toMatch(
      /nothing left.*\nok$/s,
    );
  });
});

test.concurrent.each([
  ['bun', '1.3.11', [], /slideheap does not run on Bun 1\.3\.11\. Use [^\n]+/],
  ['deno', '2.8.0', ['run', '--allow-all'], /slideheap does not run on Deno \(this is 2\.8\.0\)[^\n]+/],
])(
  '%s %s is named as the cause, by the library and by the command',
  async (name, version, flags, line) => {
    const runtime = installProgram(name, version);
    const example = await project.run(runtime, [...flags, 'example.mjs'], QUIET);
    const command = await project.run(runtime, [...flags, COMMAND, '--help'], QUIET);
    expect([example.status, command.status]).toEqual([1, 1]);
    expect(example.stderr).toMatch(line);
    expect(command.stderr.replace(line, 'LINE')).toBe('LINE\n');
  },
  INSTALL_MS,
);
