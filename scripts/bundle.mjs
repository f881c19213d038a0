import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** The library's two bundles. The first finds the second beside itself. */
export const LIBRARY = {
  index: 'packages/slideheap/src/index.ts',
  'collector-worker': 'workers/src/collector.ts',
};

export function bundle(outdir, entryPoints, options = {}) {
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    tsconfig: 'tsconfig.json',
    external: ['slideheap', 'commander', 'hdr-histogram-js', 'piscina'],
    // Inlines the layout's constants. Bundling turns `const` into `var`, which V8 would load at every use.
    minifySyntax: true,
    logLevel: 'warning',
    ...options,
  });
}
