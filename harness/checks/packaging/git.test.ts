import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { asInCheckout, CHECKOUT, INSTALL_MS, Project } from './project.js';

const project = new Project('harness/checks/packaging/consumer');
afterAll(() => project.remove());

beforeAll(async () => {
  // A repository of the files as they are now, so that what is not yet committed is tested too.
  const repository = project.path('repository');
  const list = (flags: string): Promise<string> =>
    project.output('git', ['-C', CHECKOUT, 'ls-files', ...flags.split(' ')]);
  const deleted = (await list('--deleted')).split('\n');
  for (const file of (await list('--cached --others --exclude-standard')).split('\n'))
    if (!deleted.includes(file)) cpSync(join(CHECKOUT, file), join(repository, file));
  const commit = '-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -m test';
  for (const command of ['init', 'add .', commit])
    await project.output('git', ['-C', repository, ...command.split(' ')]);
  await project.install(`git+${pathToFileURL(repository)}`, asInCheckout('typescript'));
}, INSTALL_MS);

test('installed from a git URL, the library runs', async () => {
  expect(await project.output('node', ['module.mjs'])).toBe('main,worker');
});

test('installed from a git URL, the command runs', async () => {
  const report = await project.npx(
    'slideheap',
    ...'run warehouse --operations 2000 --scale 0.02 --json'.split(' '),
  );
  expect(JSON.parse(report)).toMatchObject({ ok: true });
});

test('installed from a git URL, it has its types', async () => {
  expect(await project.npx('tsc', '-p', 'tsconfig.page.json')).toBe('');
});
