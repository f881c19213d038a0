import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { releasedProject } from './project.js';

const TSC = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

async function compile(broken?) {
  const project = releasedProject(broken);
  try {
    return await project.run(process.execPath, [
      TSC,
      '-p',
      '.',
      '--skipLibCheck',
      String(broken !== undefined),
    ]);
  } finally {
    project.remove();
  }
}

test('every released name and signature compiles against the types of today', async () => {
  expect(await compile()).toEqual({ status: 0, stdout: '', stderr: '' });
});

test.each([
  ['a type that is no longer exported', /\bVerifyReport\b/g, 'Verdict', /no exported member.*VerifyReport/],
  ['a function that is gone', /\buntagInt\b/g, 'untag', /'untagInt' is missing/],
  ['an option that is gone', /\bstallTimeoutMs\?/g, 'stallMs?', /stallTimeoutMs|keyof HeapOptions/],
  ["an option's value that is gone", /'mark-sweep'/g, "'trace'", /mark-sweep/],
  ['a parameter that takes less', 'writeSnapshot(file: string', "writeSnapshot(file: 'a'", /writeSnapshot/],
  ['a parameter that must now be given', 'unroot(count?:', 'unroot(count:', /unroot/],
  ['a result that may now be missing', 'readonly stallMs:', 'readonly stallMs?:', /stallMs/],
])('%s is noticed', async (_, find, put, complaint) => {
  const { stdout } = await compile({ files: /\.d\.[cm]?ts$/, find, put });
  expect(stdout).toMatch(/^consumer\.mts/m);
  expect(stdout).toMatch(complaint);
});
