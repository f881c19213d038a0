// The library, for Node and for browsers, and its pool. Each form of the library is one file, which carries its threads' scripts as text.
import { join } from 'node:path';
import { bundle, compile, replaceScheduling, root, write } from './bundle.mjs';
import { shareExports, toCommonJS } from './formats.mjs';

const SOURCE = 'packages/slideheap/src';

async function compileScript(name, entry, options) {
  const [{ text }] = await compile({ ...options, entryPoints: [entry], format: 'cjs' });
  return `(() => {'use strict';${text}})();\n//# sourceURL=slideheap-${name}.js\n`;
}

/** `threads` gives the entry point of each script. The library finds that of `collector` in `COLLECTOR_SOURCE`. */
async function compileLibrary(threads, options = {}) {
  const define = {};
  for (const [name, entry] of Object.entries(threads))
    define[`${name.toUpperCase()}_SOURCE`] = JSON.stringify(await compileScript(name, entry, options));
  const [library] = await compile({ ...options, entryPoints: [`${SOURCE}/index.ts`], define });
  return library.text;
}

async function writeBothForms(outdir, name, forImport, forRequire = forImport) {
  write(join(root, outdir, `${name}.js`), forImport);
  write(join(root, outdir, `${name}.cjs`), await toCommonJS(forRequire));
}

export async function bundleForNode(outdir) {
  const threads = { collector: 'workers/src/collector.ts', file: 'workers/src/file.ts' };
  const code = await compileLibrary(threads);
  await writeBothForms(
    outdir,
    'index',
    shareExports(code, 'import', 'require'),
    shareExports(code, 'require', 'import'),
  );
}

export async function bundlePool(outdir) {
  const [{ text }] = await compile({ entryPoints: [`${SOURCE}/pool/index.ts`] });
  await writeBothForms(outdir, 'piscina', text);
  await bundle(outdir, { 'pool-worker': 'workers/src/pool.ts' });
}

export async function bundleForBrowsers(outdir) {
  const threads = { collector: 'workers/src/collector-browser.ts' };
  const code = await compileLibrary(threads, {
    // It chooses the platform, and makes any import of `node:` fail the build.
    platform: 'browser',
    target: 'es2023',
    // The engine lies below the platform, and meets its host in this one file.
    plugins: [replaceScheduling('packages/sync/src/scheduling-browser.ts')],
  });
  write(join(root, outdir, 'browser.js'), code);
}
