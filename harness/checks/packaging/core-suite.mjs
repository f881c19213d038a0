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
  'packages/objects/test/',
];

for (const version of NEWER) {
  const node = installNode(version);
  console.log(`Node ${version}`);
  const { status } = spawnSync(node, ['node_modules/vitest/vitest.mjs', 'run', ...CORE], {
    cwd: root,
    env: { ...process.env, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` },
    stdio: 'inherit',
    timeout: 600_000,
  });
  if (status !== 0) process.exitCode = 1;
}
