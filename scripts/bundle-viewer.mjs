import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { root } from './bundle.mjs';

/** The markup, style and script that `slideheap trace view` puts into each page. */
export function bundleViewer(outdir) {
  // Every page carries a copy of uPlot, and so its licence.
  const licence = readFileSync(createRequire(import.meta.url).resolve('uplot/LICENSE'), 'utf8');
  return build({
    absWorkingDir: root,
    entryPoints: ['ts', 'css', 'html'].map((ending) => `packages/trace-viewer/src/viewer.${ending}`),
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    loader: { '.html': 'copy' },
    banner: { js: `/* Includes uPlot.\n${licence.replaceAll('\r', '')}\n*/` },
    logLevel: 'warning',
  });
}
