import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { restoreConstants, writeOutIntegers } from './constants.mjs';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Bundles in memory, and gives the path and the text of each output. */
export async function compile(options) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    tsconfig: 'tsconfig.json',
    external: ['slideheap', 'commander', 'piscina', 'string-width'],
    // Drops the calls of `step`, which is empty outside the test build.
    minifySyntax: true,
    write: false,
    logLevel: 'warning',
    ...options,
  });
  return Promise.all(
    outputFiles.map(async ({ path, text }) => ({
      path,
      text: await writeOutIntegers(await restoreConstants(text)),
    })),
  );
}

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}

export async function bundle(outdir, entryPoints, options = {}) {
  for (const { path, text } of await compile({ entryPoints, outdir, ...options })) write(path, text);
}

/** Swaps the engine's one scheduling file for another, which may build on it. */
export function replaceScheduling(file) {
  const path = join(root, file);
  return {
    name: 'scheduling',
    setup(builder) {
      builder.onResolve({ filter: /^\.\/scheduling\.js$/ }, ({ importer }) =>
        importer === path ? undefined : { path },
      );
    },
  };
}

/** It makes `step` a yield point. */
const seededScheduling = replaceScheduling('harness/checks/schedules/scheduling.ts');

/** The test build: a second copy of the engine, which only `slideheap stress` and the tests load. */
export function bundleTestBuild(outdir, plugins = []) {
  return bundle(outdir, { schedule: 'workers/src/schedule.ts' }, { plugins: [seededScheduling, ...plugins] });
}
