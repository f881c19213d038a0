import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { root } from './bundle.mjs';

const PACKAGES = join(root, 'dist/types/packages');
const ENTRIES = ['slideheap/src/index.d.ts', 'slideheap/src/pool/index.d.ts'];
const RELATIVE_IMPORT = /(?:from |import\()['"](\.[^'"]+)\.js['"]/g;
/** A heap is `AsyncDisposable`, whatever `lib` the user has chosen. */
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';

/** Imports of workspace packages become relative: users do not have those. */
function readDeclarations(file) {
  const toPackages = relative(dirname(file), PACKAGES).replaceAll('\\', '/');
  return readFileSync(file, 'utf8').replace(/@slideheap\/(\w+)/g, `${toPackages}/$1/src/index.js`);
}

/** Emits the declarations that the entry points reach, and no others. */
export function emitTypes() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: ['ignore', 2, 2] });
  const entries = ENTRIES.map((entry) => join(PACKAGES, entry));
  const reached = new Map(entries.map((file) => [file, PREAMBLE + readDeclarations(file)]));
  for (const [file, text] of reached) {
    for (const [, stem] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = join(dirname(file), `${stem}.d.ts`);
      if (!reached.has(imported)) reached.set(imported, readDeclarations(imported));
    }
  }
  rmSync(PACKAGES, { recursive: true });
  for (const [file, text] of reached) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
