// The library, once for Node and once for browsers. Each is one file, which carries its collector as text.
import { bundle, compile, replaceScheduling } from './bundle.mjs';

const ENTRY = 'packages/slideheap/src/index.ts';

/** The engine lies below the platform, and meets its host in one file. An import of `node:` fails the browser's build. */
const browserScheduling = replaceScheduling('packages/sync/src/scheduling-browser.ts');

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
    plugins: [browserScheduling],
  });
}
