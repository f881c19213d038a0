// The library, for Node and for browsers, and its pool. Each form of the library is one file, which carries its collector as text.
import { join } from 'node:path';
import { bundle, compile, replaceScheduling, root, write } from './bundle.mjs';
import { shareExports, toCommonJS } from './formats.mjs';

const SOURCE = 'packages/slideheap/src';

async function compileLibrary(collector, options = {}) {
  const [{ text }] = await compile({ ...options, entryPoints: [collector], format: 'cjs' });
  const script = `(() => {'use strict';${text}})();\n//# sourceURL=slideheap-collector.js\n`;
  const define = { COLLECTOR_SOURCE: JSON.stringify(script) };
  const [library] = await compile({ ...options, entryPoints: [`${SOURCE}/index.ts`], define });
  return library.text;
}

async function writeBothForms(outdir, name, forImport, forRequire = forImport) {
  write(join(root, outdir, `${name}.js`), forImport);
  write(join(root, outdir, `${name}.cjs`), await toCommonJS(forRequire));
}

export async function bundleForNode(outdir) {
  const code = await compileLibrary('workers/src/collector.ts');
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
  const code = await compileLibrary('workers/src/collector-browser.ts', {
    // It chooses the platform, and makes any import of `node:` fail the build.
    platform: 'browser',
    target: 'es2023',
    // The engine lies below the platform, and meets its host in this one file.
    plugins: [replaceScheduling('packages/sync/src/scheduling-browser.ts')],
  });
  write(join(root, outdir, 'browser.js'), code);
}
