import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { root } from './bundle.mjs';

/** The markup, style and script that the command line puts into the pages that it writes. */
export function bundlePages(outdir) {
  // Every page carries a copy of uPlot, and so its licence.
  const licence = readFileSync(createRequire(import.meta.url).resolve('uplot/LICENSE'), 'utf8');
  return build({
    absWorkingDir: root,
    entryPoints: [
      ...['ts', 'css', 'html'].map((ending) => `packages/trace-viewer/src/viewer.${ending}`),
      ...['ts', 'css'].map((ending) => `packages/trace-viewer/src/story.${ending}`),
      ...['ts', 'css'].map((ending) => `packages/charts/src/browser/charts.${ending}`),
    ],
    entryNames: '[name]',
    outdir,
    tsconfig: 'tsconfig.json',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    loader: { '.html': 'copy' },
    banner: { js: `/* Includes uPlot.\n${licence.replaceAll('\r', '')}\n*/` },
    logLevel: 'warning',
  });
}
