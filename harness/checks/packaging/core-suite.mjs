// `npm run test:nodes`: the tests that lean on Node's workers, ports and V8, on each newer Node.
import { spawnSync } from 'node:child_process';
import { delimiter, dirname } from 'node:path';
import { root } from '../../../scripts/bundle.mjs';
import { installNode, NEWER } from './nodes.mjs';

const CORE = [
  'packages/sync/test/',
  ...['lifecycle', 'faults', 'raw', 'pool', 'trace', 'parallel'].map(
    (name) => `packages/slideheap/test/${name}.test.ts`,
  ),
  ...[
    'behaviour',
    'binary',
    'classes',
    'collections',
    'silent-losses',
    'lifetimes',
    'no-scopes',
    'long-values',
    'waiting',
  ].map((name) => `packages/objects/test/${name}.test.ts`),
];

for (const version of NEWER) {
  // The objects level leans on V8, which differs most in the newest.
  const files =
    version === NEWER.at(-1) ? CORE : CORE.filter((file) => !file.startsWith('packages/objects/'));
  const node = installNode(version);
  console.log(`Node ${version}`);
  const { status } = spawnSync(node, ['node_modules/vitest/vitest.mjs', 'run', ...files], {
    cwd: root,
    env: { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` },
    stdio: 'inherit',
    timeout: 600_000,
  });
  if (status !== 0) process.exitCode = 1;
}
