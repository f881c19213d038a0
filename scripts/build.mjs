// Bundles the package into dist/ and the development tools into build/. It runs without pnpm.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { bundle, bundleTestBuild, LIBRARY, root } from './bundle.mjs';
import { bundleViewer } from './bundle-viewer.mjs';

/** Emits declarations, with imports of workspace packages made relative: users do not have those. */
function emitTypes() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: ['ignore', 2, 2] });
  const packages = join(root, 'dist/types/packages');
  for (const name of readdirSync(packages, { recursive: true }).filter((file) => file.endsWith('.d.ts'))) {
    const file = join(packages, name);
    const toPackages = relative(dirname(file), packages).replaceAll('\\', '/');
    writeFileSync(
      file,
      readFileSync(file, 'utf8').replace(/@slideheap\/(\w+)/g, `${toPackages}/$1/src/index.js`),
    );
  }
}

for (const folder of ['dist', 'build']) rmSync(join(root, folder), { recursive: true, force: true });
await Promise.all([
  bundle('dist', {
    ...LIBRARY,
    piscina: 'packages/slideheap/src/pool/index.ts',
    'pool-worker': 'workers/src/pool.ts',
    cli: 'harness/src/cli/main.ts',
    'workload-worker': 'workers/src/workload.ts',
    'stress/thread': 'workers/src/stress.ts',
  }),
  bundleTestBuild('dist/stress'),
  bundleViewer('dist/viewer'),
  bundle('build', { bench: 'harness/src/bench/main.ts' }),
]);
emitTypes();
