import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'acorn';
import { build, transform } from 'esbuild';

export const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * V8 loads and checks a top-level `var` or function at every use, and folds a `const`. Bundling turns each `const`
 * into a `var`. This turns them back, and makes each function a `const` too, at the top, where it was hoisted to.
 * A top-level `let` would be caught by the same net, so the result is parsed again, and one fails the build.
 */
async function restoreConstants(code) {
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const functions = [];
  let rest = '';
  for (const [i, { type, kind, id, start }] of body.entries()) {
    const text = code.slice(start, body[i + 1]?.start);
    if (type !== 'FunctionDeclaration') rest += kind === 'var' ? text.replace('var', 'const') : text;
    else
      functions.push(
        `const ${id.name} = ${code.slice(start, id.start)}${code.slice(id.end, body[i].end)};\n`,
      );
  }
  const restored = code.slice(0, body[0].start) + functions.join('') + rest;
  await transform(restored, { format: 'esm', logOverride: { 'assign-to-constant': 'error' } });
  return restored;
}

/** Bundles in memory, and gives the path and the text of each output. */
export async function compile(options) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    tsconfig: 'tsconfig.json',
    external: ['slideheap', 'commander', 'piscina'],
    // Drops the calls of `step`, which is empty outside the test build.
    minifySyntax: true,
    write: false,
    logLevel: 'warning',
    ...options,
  });
  return Promise.all(
    outputFiles.map(async ({ path, text }) => ({ path, text: await restoreConstants(text) })),
  );
}

export async function bundle(outdir, entryPoints, options = {}) {
  for (const { path, text } of await compile({ entryPoints, outdir, ...options })) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
}

/** Swaps the engine's one scheduling file for the seeded scheduler's, which makes `step` a yield point. */
const seededScheduling = {
  name: 'seeded scheduling',
  setup(builder) {
    builder.onResolve({ filter: /^\.\/scheduling\.js$/ }, () => ({
      path: join(root, 'harness/src/stress/schedules/scheduling.ts'),
    }));
  },
};

/** The test build: a second copy of the engine, which only `slideheap stress` and the tests load. */
export function bundleTestBuild(outdir, plugins = []) {
  return bundle(outdir, { schedule: 'workers/src/schedule.ts' }, { plugins: [seededScheduling, ...plugins] });
}
