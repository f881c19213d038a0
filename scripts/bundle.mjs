import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { restoreConstants, writeOutIntegers } from './constants.mjs';
import { OMISSIONS } from './omissions.mjs';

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

/** Changes source files as they are bundled. Each `find` must occur exactly once in its file. */
export function patching(patches) {
  const patched = new Map();
  for (const { file, find, put } of patches) {
    const path = join(root, file);
    const parts = (patched.get(path) ?? readFileSync(path, 'utf8')).split(find);
    if (parts.length !== 2)
      throw new Error(`${JSON.stringify(find)} matches ${parts.length - 1} places in ${file}.`);
    patched.set(path, parts.join(put));
  }
  const load = ({ path }) => (patched.has(path) ? { contents: patched.get(path), loader: 'ts' } : undefined);
  return { name: 'patches', setup: (builder) => builder.onLoad({ filter: /\.ts$/ }, load) };
}

/** The engine of `slideheap explain`: that of the test build, from which steps can be taken out. */
export function bundleExplainer(outdir) {
  const plugins = [seededScheduling, patching(OMISSIONS)];
  return bundle(outdir, { 'explain-worker': 'workers/src/explain.ts' }, { plugins });
}
