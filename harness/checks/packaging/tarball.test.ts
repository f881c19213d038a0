import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { installNode, NEWER, OLDEST } from './nodes.mjs';
import { asInCheckout, CHECKOUT, INSTALL_MS, Project } from './project.js';

const TOOLS = ['publint@0.3.25', '@arethetypeswrong/cli@0.18.5', 'tsx@4.23.16'];
const WORKED = { status: 0, stdout: 'main,worker', stderr: '' };

const project = new Project('harness/checks/packaging/consumer');
const installed = project.path('node_modules/slideheap');
let tarball: string;

afterAll(() => project.remove());

beforeAll(async () => {
  tarball = await project.pack();
  await project.install(
    tarball,
    ...TOOLS,
    ...['typescript', '@types/node', 'esbuild', 'vitest'].map(asInCheckout),
  );
  cpSync(join(CHECKOUT, 'examples/json-document'), project.path('pool'), { recursive: true });
}, INSTALL_MS);

describe('the tarball', () => {
  test('passes publint', async () => {
    expect(await project.npx('publint', 'run', '--strict', tarball)).toContain('All good');
  });

  test('passes Are The Types Wrong', async () => {
    const { status, stdout } = await project.run('npx', [
      '--no',
      '--',
      'attw',
      tarball,
      '--profile',
      'node16',
    ]);
    expect(status, stdout).toBe(0);
  });

  test.each(['node', 'page'])('gives full types to a strict %s project', async (kind) => {
    expect(await project.npx('tsc', '-p', `tsconfig.${kind}.json`)).toBe('');
  });

  test('imports no workspace package, and the library only what Node has', () => {
    const importsOf = (file: string): string[] =>
      [
        ...readFileSync(join(installed, file), 'utf8').matchAll(
          /(?:\bfrom |\b(?:import|require)\()\\?["']([^"'\\ ]+)/g,
        ),
      ].map(([, name]) => name);
    const files = readdirSync(installed, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /\.c?[jt]s$/.test(file),
    );
    expect(files.flatMap(importsOf).filter((name) => name.startsWith('@slideheap'))).toEqual([]);
    expect(importsOf('dist/index.js')).toContain('node:worker_threads');
    expect(importsOf('dist/index.js').filter((name) => !name.startsWith('node:'))).toEqual([]);
    expect(importsOf('dist/browser.js')).toEqual([]);
  });

  test("runs its README's example", async () => {
    const printed = project.saveReadmeExample('example.mjs');
    expect(await project.output('node', ['example.mjs'])).toBe(printed);
  });

  test('has the command', async () => {
    const flags = 'run warehouse --operations 2000 --scale 0.02 --verify --json';
    expect(JSON.parse(await project.npx('slideheap', ...flags.split(' ')))).toMatchObject({
      ok: true,
      leakedObjects: 0,
    });
  });

  test('plays a race, also with a step taken out, and writes its page', async () => {
    const flags = 'explain two-threads-log --without consolidation --json --out race.html';
    expect(JSON.parse(await project.npx('slideheap', ...flags.split(' ')))).toMatchObject({
      outcome: 'live object freed',
    });
  });

  test('has the pool, also for an application that is bundled without it', async () => {
    const plain = await project.output('node', ['pool/main.mjs']);
    await project.npx(
      'esbuild',
      ...'pool/main.mjs --bundle --platform=node --format=esm --external:slideheap --outfile=pool/bundled.mjs'.split(
        ' ',
      ),
    );
    expect(plain).not.toBe('');
    expect(await project.output('node', ['pool/bundled.mjs'])).toBe(plain);
  });
});

describe.concurrent.each([...OLDEST, ...NEWER])('on Node %s, the collector starts', (version) => {
  let node: string;
  beforeAll(() => {
    node = installNode(version);
  }, INSTALL_MS);

  test.each([
    ['from an ES module', ['module.mjs']],
    ['inside a worker', ['nested.mjs']],
    ['under a TypeScript loader', ['--import', 'tsx', 'typed.mts']],
    ['with --input-type', ['--input-type=module', '-e', "import './module.mjs'"]],
  ])('%s', async (_, args) => {
    expect(await project.run(node, args)).toEqual(WORKED);
  });

  test('from CommonJS', async () => {
    expect(await project.run(node, ['common.cjs'])).toEqual(WORKED);
  });

  test.each(['require', 'import'])(
    'as one library, for a program that loads it by %s and then the other way',
    async (first) => {
      expect(await project.run(node, ['both.cjs', first])).toEqual({ ...WORKED, stdout: '[] true' });
    },
  );

  test('without the preloads of NODE_OPTIONS', async () => {
    const outcome = await project.run(node, ['module.mjs'], { NODE_OPTIONS: '--require ./preload.cjs' });
    expect(outcome).toEqual(WORKED);
  });

  test.each(['threads', 'forks'])('under the %s of vitest', async (pool) => {
    const args = ['node_modules/vitest/vitest.mjs', 'run', `--pool=${pool}`, 'user.spec.mjs'];
    expect(await project.output(node, args)).toMatch(/Tests +1 passed/);
  });

  test.each([
    ['module.mjs', 'esm'],
    ['common.cjs', 'cjs'],
  ])('from %s, minified by esbuild into one file that stands alone', async (entry, format) => {
    const elsewhere = new Project('harness/checks/packaging/consumer');
    try {
      const outfile = elsewhere.path(entry);
      await project.npx(
        'esbuild',
        entry,
        '--bundle',
        '--minify',
        '--platform=node',
        `--format=${format}`,
        `--outfile=${outfile}`,
      );
      expect(await elsewhere.run(node, [entry])).toEqual(WORKED);
    } finally {
      elsewhere.remove();
    }
  });
});
