// The library, once for Node and once for browsers. Each is one file, which carries its collector as text.
import { join } from 'node:path';
import { bundle, compile, root } from './bundle.mjs';

const ENTRY = 'packages/slideheap/src/index.ts';
const BROWSER = 'packages/slideheap/src/browser';

/** What the browser bundle gets for each of these imports. Any other `node:` import fails the build. */
const BROWSER_MODULES = new Map([
  ['./platform.js', `${BROWSER}/platform.ts`],
  ['./level-host.js', `${BROWSER}/level-host.ts`],
  ['./scheduling.js', 'packages/sync/src/scheduling-browser.ts'],
  ['node:worker_threads', `${BROWSER}/node-names.ts`],
  ['node:fs', `${BROWSER}/node-names.ts`],
]);

const browserModules = {
  name: 'browser modules',
  setup(builder) {
    builder.onResolve({ filter: /^(\.\/|node:)/ }, ({ path, importer }) => {
      const replacement = BROWSER_MODULES.has(path) && join(root, BROWSER_MODULES.get(path));
      // A replacement may build on the module that it replaces, and on its own neighbours.
      return replacement && replacement !== importer ? { path: replacement } : undefined;
    });
  },
};

async function bundleLibrary(outdir, name, collector, options = {}) {
  const [{ text }] = await compile({ ...options, entryPoints: [collector], format: 'cjs' });
  const script = `(() => {'use strict';${text}})();\n//# sourceURL=slideheap-collector.js\n`;
  await bundle(
    outdir,
    { [name]: ENTRY },
    { ...options, define: { COLLECTOR_SOURCE: JSON.stringify(script) } },
  );
}

export function bundleForNode(outdir) {
  return bundleLibrary(outdir, 'index', 'workers/src/collector.ts');
}

export function bundleForBrowsers(outdir) {
  return bundleLibrary(outdir, 'browser', 'workers/src/collector-browser.ts', {
    platform: 'browser',
    target: 'es2023',
    plugins: [browserModules],
    inject: [`${BROWSER}/process.ts`],
  });
}
