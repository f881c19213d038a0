// Bundles the package into dist/ and the development tools into build/. It runs without pnpm.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, bundleExplainer, bundleTestBuild, root } from './bundle.mjs';
import { bundleForBrowsers, bundleForNode, bundlePool } from './bundle-library.mjs';
import { bundlePages } from './bundle-pages.mjs';
import { emitTypes } from './emit-types.mjs';

for (const folder of ['dist', 'build']) rmSync(join(root, folder), { recursive: true, force: true });
await Promise.all([
  bundleForNode('dist'),
  bundleForBrowsers('dist'),
  bundlePool('dist'),
  bundle('dist', {
    cli: 'harness/cli/launch.ts',
    command: 'harness/cli/main.ts',
    'workload-worker': 'workers/src/workload.ts',
    'stress/thread': 'workers/src/stress.ts',
  }),
  bundleTestBuild('dist/stress'),
  bundleExplainer('dist'),
  bundlePages('dist/pages'),
  bundle('build', {
    bench: 'harness/bench/main.ts',
    'bench-task': 'harness/bench/pool-task.ts',
    'bench-applications': 'harness/bench/applications/tasks.ts',
  }),
]);
emitTypes();
